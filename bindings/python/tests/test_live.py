import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import kronflow
from kronflow._engine import Engine


def dispatch(demand=1.0):
    return {"problem": "allocation", "graph": {"kind": "ring"},
            "agents": {"count": 3, "cost": "a*x^2", "params": {"a": 1}, "demand": demand}}


def cost(demand):
    return kronflow.solve(dispatch(demand)).objective


def test_a_solver_follows_its_numbers():
    with kronflow.Solver(dispatch(), "tracking-admm", tol=1e-9) as solver:
        solver.update(demand=[7, 0, 0], params={"a": np.array([1, 0.5, 0.25])})
        with pytest.raises(kronflow.InputError, match="3 numbers"):
            solver.update(demand=[1, 2])
        solver.step(5)
        assert solver.result().steps == 5
        assert solver.solve().status == "converged"
        np.testing.assert_allclose(solver.x, [[1], [2], [4]], rtol=1e-6)
        np.testing.assert_allclose(solver.state("prices"), 2, rtol=1e-6)
    with pytest.raises(kronflow.KronflowError, match="closed"):
        solver.step()


def test_an_interrupt_keeps_the_engine_and_a_dead_one_is_replaced():
    solver = kronflow.Solver(dispatch(), "tracking-admm")
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        solver.step(10**15)
    assert solver.result().steps > 0
    threading.Timer(0.3, Engine.current().process.kill).start()
    with pytest.raises(kronflow.KronflowError, match="died"):
        solver.step(10**15)
    assert cost(2) == pytest.approx(12)


def test_threads_and_forks_get_their_own_answers():
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(cost, [1, 2, 3])) == pytest.approx([3, 12, 27])
    with multiprocessing.get_context("fork").Pool(2) as processes:
        assert processes.map(cost, [1, 2]) == pytest.approx([3, 12])


def test_a_report_names_no_temporary_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kronflow.solve(dispatch(), report="page.html", max_steps=50)
    assert "kronflow-" not in (tmp_path / "page.html").read_text()
