"""The peers of jobs.py. python job_peers.py KIND TOOL reads peer.npz, and prints the sum of the answer's squares."""

from __future__ import annotations

import importlib
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

KIND, TOOL = sys.argv[1:]
tool: Any = importlib.import_module(TOOL)
xp: Any = tool.numpy if TOOL == "jax" else np
if TOOL == "jax":
    tool.config.update("jax_enable_x64", True)


def iterate(advance: Callable[..., Any], state: Any, rounds: Any, *data: Any) -> Any:
    """JAX compiles the whole loop, with the data as arguments so that they are not folded into it."""
    if TOOL == "jax":
        return tool.jit(lambda first, *rest: tool.lax.scan(
            lambda now, _: (advance(now, *rest), None), first, length=int(rounds))[0])(state, *data)
    for _ in range(rounds):
        state = advance(state, *data)
    return state


def mix(values: Any) -> Any:
    return (xp.roll(values, 1, axis=0) + values + xp.roll(values, -1, axis=0)) / 3


def track(slope: Callable[[Any], Any], zeros: Any, steps: Any, rounds: Any) -> Any:
    def advance(state: Any) -> Any:
        points, tracker, before = state
        points = mix(points) - steps * tracker
        after = slope(points)
        return points, mix(tracker) + (after - before), after
    return iterate(advance, (zeros, slope(zeros), slope(zeros)), rounds)[0]


def quadratic(weight: Any, centre: Any, steps: Any, rounds: Any) -> Any:
    twice, target = xp.asarray(2 * weight[:, None, None]), xp.asarray(centre[:, :, None])
    return track(lambda x: twice * (x - target), xp.zeros((*centre.shape, len(steps))), steps, rounds)


def logistic(signed: Any, steps: Any, rounds: Any) -> Any:
    rows, turned = xp.asarray(signed), xp.asarray(signed.swapaxes(1, 2).copy())
    return track(lambda x: 0.1 * x - turned @ xp.reciprocal(1 + xp.exp(rows @ x)),
                 xp.zeros((*turned.shape[:2], len(steps))), steps, rounds)


def softmax(rows: Any, targets: Any, rounds: Any) -> Any:
    def advance(x: Any, features: Any, wanted: Any) -> Any:
        odds = xp.exp(features @ x)
        errors = odds / odds.sum(axis=2, keepdims=True) - wanted
        return mix(x) - 1e-5 * (features.swapaxes(1, 2) @ errors + 0.1 * x)
    return iterate(advance, xp.zeros((len(rows), rows.shape[2], targets.shape[2])), rounds, rows, targets)


def flow(beta: Any, gamma: Any, low: Any, high: Any, load: Any, near: Any, rounds: int) -> Any:
    """Each agent's price and excess lie side by side, so that a neighbour costs one cache line."""
    free, integral = load.copy(), np.zeros(len(load))
    now, later = np.zeros((len(load), 2)), np.zeros((len(load), 2))
    for _ in range(rounds):
        for i in prange(len(load)):
            price, excess = now[i, 0], now[i, 1]
            price_gap = excess_gap = 0.0
            for k in range(4):
                price_gap += price - now[near[i, k], 0]
                excess_gap += excess - now[near[i, k], 1]
            output = max(low[i], min(high[i], free[i]))
            free[i] += 2e-3 * (output - free[i] + price - beta[i] * np.sign(output - 35) - 2 * gamma[i] * output)
            integral[i] -= 1e-2 * excess_gap
            later[i, 0] = price + 2e-3 * (5 * excess - 26 * price_gap)
            later[i, 1] = integral[i] + load[i] - max(low[i], min(high[i], free[i]))
        now, later = later, now
    return np.clip(free, low, high)


def dispatch(rounds: Any, **arrays: Any) -> Any:
    return tool.njit(parallel=True, fastmath=True)(flow)(rounds=int(rounds), **arrays)


prange: Any = getattr(tool, "prange", range)
print(np.square(np.asarray(globals()[KIND](**np.load("peer.npz")))).sum())
