"""Prints the seconds that a million agents take from NumPy to the command and back, and the command's own share."""

import time

import kronflow
import numpy as np


def once() -> tuple[float, float]:
    table = dict(zip("ad", np.random.default_rng(1).uniform(1, 2, (2, 1_000_000))))
    agents = {"table": table, "cost": "a*x^2", "demand": "d"}
    problem = {"problem": "allocation", "graph": {"kind": "torus", "rows": 1000, "cols": 1000}, "agents": agents}
    start = time.perf_counter()
    result = kronflow.solve(problem, max_steps=0, tol=0)
    return time.perf_counter() - start, sum(result.seconds.values())


print(*min(once() for _ in range(3)))
