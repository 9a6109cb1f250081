import os
import signal
import threading

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import kronflow

RANDOM = np.random.default_rng(1)
SLOPES, LOADS = RANDOM.uniform(1, 2, 6), RANDOM.uniform(1, 5, 6)
CENTRES = RANDOM.normal(size=(6, 2))


@pytest.mark.parametrize("graph", [nx.cycle_graph("abcdef"), nx.to_scipy_sparse_array(nx.path_graph(6))])
def test_dispatch_has_its_closed_form(graph):
    agents = {"count": 6, "cost": "a*x^2", "params": {"a": SLOPES}, "demand": LOADS}
    result = kronflow.solve({"problem": "allocation", "graph": graph, "agents": agents})
    price = LOADS.sum() / (0.5 / SLOPES).sum()
    np.testing.assert_allclose(result.x[:, 0], price / (2 * SLOPES), rtol=1e-5)
    np.testing.assert_allclose(result.price, [price], rtol=1e-5)


def test_sparse_least_squares_matches_numpy():
    rows, labels = scipy.sparse.random(40, 3, 0.7, random_state=1), RANDOM.normal(size=40)
    agents = {"count": 4, "data": {"A": rows, "b": labels}, "cost": "sumsq(A @ x - b)"}
    result = kronflow.solve({"problem": "consensus", "graph": {"kind": "ring"}, "agents": agents})
    np.testing.assert_allclose(result.x[0], np.linalg.lstsq(rows.toarray(), labels, rcond=None)[0], atol=1e-5)


def test_iterates_and_errors_match_numpy():
    agents = {"table": {"c": CENTRES}, "dimension": 2, "cost": "sumsq(x - c)"}
    problem = {"problem": "consensus", "graph": {"kind": "ring"}, "agents": agents}
    mixing = (np.eye(6) + nx.to_numpy_array(nx.cycle_graph(6))) / 3
    points = [np.zeros((6, 2))]
    for _ in range(6):
        points.append(mixing @ points[-1] - 0.2 * (points[-1] - CENTRES))
    limits = {"max_steps": 6, "tol": 0, "trace_every": 2}
    np.testing.assert_allclose(kronflow.solve(problem, "dgd", step=0.1, states=True, **limits).states, points[::2])

    trace = pd.DataFrame(kronflow.compare(problem, ["dgd:step=0.1", "nids"], **limits).trace)
    last = trace[trace.label == "dgd:step=0.1"].iloc[-1]
    best = ((CENTRES - CENTRES.mean(0)) ** 2).sum()
    assert last.suboptimality == pytest.approx(((points[-1].mean(0) - CENTRES) ** 2).sum() / best - 1)
    assert last.distance == pytest.approx(np.sqrt(((points[-1] - CENTRES.mean(0)) ** 2).sum(1).mean()))
    assert last.bits == 6 * 12 * 2 * 64


def test_bad_input_raises_our_message():
    with pytest.raises(kronflow.InputError, match="unknown key 'cots'"):
        kronflow.solve({"problem": "consensus", "agents": {"cots": "x^2"}})


def test_blocks_of_several_lengths_come_back_as_a_list():
    agents = [{"cost": "sumsq(x - 1)"}, {"dimension": 2, "cost": "sumsq(x - 3)"}]
    first, second = kronflow.solve({"problem": "partitioned", "graph": {"kind": "path"}, "agents": agents}).x
    np.testing.assert_allclose(first, [2], rtol=1e-5)
    np.testing.assert_allclose(second, [2, 2], rtol=1e-5)


def test_ctrl_c_stops_the_run():
    problem = {"problem": "consensus", "agents": {"cost": "(x - 1)^2"}}
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            kronflow.solve(problem, "dgd", tol=0, max_seconds=60)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert kronflow.solve(problem).status == "converged"
