"""Times whole jobs, from the start of a process to its answer: the kronflow command beside NumPy, JAX and Numba.

python jobs.py [JOB...] prints a Markdown table. It needs JAX and Numba, and runs each peer as a process of its own.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parent
Job = tuple[dict[str, Any], list[str], dict[str, Any]]
RING = {"problem": "consensus", "graph": {"kind": "ring"}}


def sweep(steps: Any, rounds: int) -> list[str]:
    return ["compare", "--algorithms=gradient-tracking", f"--max-steps={rounds}",
            "--sweep=step=" + ",".join(map(str, steps.tolist()))]


def quadratic(folder: Path, rng: Any) -> Job:
    weight, centre, steps = rng.uniform(0.5, 2, 20), rng.normal(size=(20, 4)), np.geomspace(1e-4, 2e-2, 256)
    np.savez(folder / "agents.npz", a=weight, c=centre)
    problem = {**RING, "dimension": 4, "agents": [{"table": "agents.npz", "cost": "a*sumsq(x - c)"}]}
    return problem, sweep(steps, 10000), {"weight": weight, "centre": centre, "steps": steps, "rounds": 10000}


def logistic(folder: Path, rng: Any) -> Job:
    rows, labels = 1.0 * (rng.random((1600, 120)) < 0.115), rng.choice([-1.0, 1.0], 1600)
    steps = np.geomspace(1e-4, 2e-3, 64)
    np.savez(folder / "rows.npz", A=rows, b=labels)
    group = {"count": 20, "data": {"file": "rows.npz"}, "cost": "sum(softplus(-b * (A @ x))) + 0.05*sumsq(x)"}
    signed = (rows * labels[:, None]).reshape(20, 80, -1)
    return {**RING, "agents": [group]}, sweep(steps, 2000), {"signed": signed, "steps": steps, "rounds": 2000}


def softmax(folder: Path, rng: Any) -> Job:
    rows, labels = rng.random((16000, 400)), rng.integers(0, 10, 16000)
    np.savez(folder / "rows.npz", A=rows, b=labels)
    group = {"count": 16, "data": {"file": "rows.npz"},
             "cost": "crossentropy(A @ reshape(x, 400, 10), b) + 0.05*sumsq(x)"}
    arrays = {"rows": rows.reshape(16, 1000, 400), "targets": np.eye(10)[labels].reshape(16, 1000, 10), "rounds": 1000}
    return {**RING, "dimension": 4000, "agents": [group]}, ["solve", "--algorithm=dgd", "--step=1e-5",
                                                            "--max-steps=1000"], arrays


def dispatch(folder: Path, rng: Any, near: Any, graph: dict[str, Any], rounds: int) -> Job:
    ranges = {"beta": (2, 5), "gamma": (0.5, 2), "low": (15, 20), "high": (40, 50), "load": (25, 38)}
    table = {name: rng.uniform(*limits, len(near)) for name, limits in ranges.items()}
    np.savez(folder / "agents.npz", **table)
    group = {"table": "agents.npz", "cost": "beta*abs(x - 35) + gamma*x^2", "lower": "low", "upper": "high",
             "demand": "load", "start": "load"}
    words = ["solve", "--algorithm=allocation-flow", "--param=k2=26", "--integrator=euler", "--step=2e-3",
             f"--max-steps={rounds}", "--points=points.npy"]
    return {"problem": "allocation", "graph": graph, "agents": [group]}, words, {**table, "near": near, "rounds": rounds}


def torus(folder: Path, rng: Any) -> Job:
    node = np.arange(10**6, dtype=np.int32).reshape(1000, 1000)
    near = np.column_stack([np.roll(node, shift, axis).ravel() for axis in (0, 1) for shift in (-1, 1)])
    return dispatch(folder, rng, near, {"kind": "torus", "rows": 1000, "cols": 1000}, 2000)


def scattered(folder: Path, rng: Any) -> Job:
    while True:
        cycles = [rng.permutation(10**6) for _ in range(2)]
        ahead = [np.roll(cycle, shift)[np.argsort(cycle)] for cycle in cycles for shift in (-1, 1)]
        near = np.column_stack(ahead).astype(np.int32)
        if np.diff(np.sort(near)).all():
            break
    np.save(folder / "edges.npy", np.vstack([np.column_stack([cycle, np.roll(cycle, 1)]) for cycle in cycles]))
    return dispatch(folder, rng, near, {"file": "edges.npy"}, 300)


JOBS: dict[str, tuple[Callable[[Path, Any], Job], str, list[str]]] = {
    "quadratic-sweep": (quadratic, "quadratic", ["numpy", "jax"]),
    "logistic-sweep": (logistic, "logistic", ["numpy", "jax"]),
    "softmax": (softmax, "softmax", ["numpy", "jax"]),
    "torus": (torus, "dispatch", ["numba"]),
    "random": (scattered, "dispatch", ["numba"]),
}


def timed(command: list[str], folder: Path) -> tuple[float, str]:
    began = time.perf_counter()
    printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stdout
    return time.perf_counter() - began, printed


def race(name: str, folder: Path) -> str:
    make, kind, tools = JOBS[name]
    problem, words, arrays = make(folder, np.random.default_rng(0))
    (folder / "problem.json").write_text(json.dumps(problem))
    np.savez(folder / "peer.npz", **arrays)
    peers = {tool: timed([sys.executable, str(HERE / "job_peers.py"), kind, tool], folder) for tool in tools}
    seconds, printed = timed([str(HERE.parents[1] / "kronflow"), *words, "problem.json", "--tol=0", "--json"], folder)
    points = folder / "points.npy"
    answers = np.load(points) if points.exists() else [run["x"] for run in np.ravel(json.loads(printed))]
    tool = min(peers, key=lambda each: peers[each][0])
    if not np.isclose(np.square(answers).sum(), float(peers[tool][1]), rtol=1e-8):
        sys.exit(f"{name}: the answers differ")
    return f"| `{name}` | {seconds:.1f} s | {tool}, {peers[tool][0]:.1f} s | {peers[tool][0] / seconds:.1f} |"


if __name__ == "__main__":
    print("| Job | Kronflow | Quickest peer | Times as fast |\n|---|---|---|---|")
    for job in sys.argv[1:] or JOBS:
        with tempfile.TemporaryDirectory() as path:
            print(race(job, Path(path)), flush=True)
