"""The NumPy and SciPy peers: peers.py METHOD FOLDER STEP SHAPE.

Each writes its answer after CHECK_STEPS to FOLDER/peer.f64, and prints the best seconds per step.
METHOD grid instead runs the paper's flow towards the optimum SHAPE, and prints its seconds and the error left.
"""
import sys
import time
from pathlib import Path

import numpy as np
import scipy.sparse as sparse

CHECK_STEPS, TRIALS, GRID_SECONDS = 40, 9, 60
method, folder, h, shape = sys.argv[1], Path(sys.argv[2]), float(sys.argv[3]), sys.argv[4]


def column(name):
    return np.fromfile(folder / f"{name}.f64")


def laplacian(phase):
    starts, heard = (np.fromfile(folder / f"{name}{phase}.i32", np.int32) for name in ("starts", "neighbours"))
    adjacency = sparse.csr_matrix((np.ones(len(heard)), heard, starts), shape=(len(starts) - 1,) * 2)
    return (sparse.diags(np.diff(starts).astype(float)) - adjacency).tocsr()


def dot(a, b):
    return a * b if a.ndim == 1 else np.einsum("ij,ij->i", a, b)[:, None]


phases = [laplacian(k) for k in range(len(list(folder.glob("starts*"))))]
L = phases[0]
if (folder / "gamma.f64").exists():
    lower, upper, demand, beta, curvature = *map(column, ("pmin", "pmax", "load", "beta")), 2 * column("gamma")
    x = np.zeros_like(demand)
    project = lambda v: np.minimum(np.maximum(v, lower), upper)
    gradient = lambda y: curvature * y + (beta if method == "grid" else beta * np.sign(y - 35))
else:
    n = len(list(folder.glob("c?.f64")))
    centre = np.column_stack([column(f"c{k}") for k in range(n)]) if n > 1 else column("c0")
    per_agent = lambda values: values[:, None] if n > 1 else values
    curvature, r = per_agent(2 * column("a")), per_agent(column("r"))
    x, demand, unit = centre.copy(), 0.1, centre / dot(centre, centre)
    gradient = lambda y: curvature * (y - centre)
    if shape == "ball":
        project = lambda v: v * (r / np.maximum(np.sqrt(dot(v, v)), r))
        condition = lambda v: (dot(v, v) - r, 2 * v)
    else:
        project = lambda v: v - np.maximum(dot(centre, v) - r, 0) * unit
        condition = lambda v: (dot(centre, v) - r, centre)


def allocation(x, k2=5):
    s, w, step, per_phase = np.zeros_like(x), np.zeros_like(x), 0, 10
    y = project(x)
    while True:
        now = phases[step // per_phase % len(phases)]
        u = (now @ w if method.endswith("free") else w) - y
        u += demand
        x += h * (y - x - gradient(y) + s)
        s += (5 * h) * u - (k2 * h) * (now @ s)
        w -= (5 * h) * (now @ u)
        y, step = project(x), step + 1
        yield y


def partial_consensus(x, delta=9):
    dual = np.zeros_like(x)
    while True:
        flow = L @ x
        x += (2 * delta * h) * (project(x - gradient(x) - L @ dual - flow) - x)
        dual += h * flow
        yield x


def diminishing(x):
    z, t = np.zeros_like(r), 0
    while True:
        b, (g, slope) = 0.9 / (t + 5), condition(x)
        if method == "saddle-flow":
            x -= h * (L @ x) + (h * b) * (gradient(x) + z * slope)
            z = np.clip(z + (h * b) * g, 0, 50)
        else:
            x -= h * (L @ x) + ((h * b) * (g > 0)) * slope
        t += h
        yield x


def gradient_tracking(x):
    mixing = (sparse.identity(L.shape[0]) - L / 5).tocsr()
    old = gradient(x)
    y = old.copy()
    while True:
        x = mixing @ x - h * y
        new = gradient(x)
        y = mixing @ y
        y += new - old
        old = new
        yield x


def timed(steps, count):
    start = time.perf_counter()
    for _ in range(count):
        next(steps)
    return (time.perf_counter() - start) / count


def grid():
    start, steps, error = time.perf_counter(), allocation(x, 26), np.inf
    while error > 1e-6 and time.perf_counter() - start < GRID_SECONDS:
        timed(steps, 1000)
        y = next(steps)
        error = max(abs((curvature / 2 * y + beta) @ y / float(shape) - 1), abs(y.sum() / demand.sum() - 1))
    print(time.perf_counter() - start, error)


def benchmark():
    steps = {"allocation-flow": allocation, "allocation-flow-free": allocation, "saddle-flow": diminishing,
             "feasibility-flow": diminishing, "partial-consensus-flow": partial_consensus,
             "gradient-tracking": gradient_tracking}[method](x)
    count = 1 + int(0.2 / timed(steps, CHECK_STEPS - 1))
    next(steps).tofile(folder / "peer.f64")
    print(min(timed(steps, count) for _ in range(TRIALS)))


grid() if method == "grid" else benchmark()
