"""A solver that lives on between calls."""

from __future__ import annotations

import itertools
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._command import flags
from ._engine import Engine, InputError, KronflowError
from ._files import Folder
from ._runs import Result, result_of

_numbers = itertools.count()


class Solver:
    """Steps a method, changes the problem's numbers and reads the state. It takes what solve takes."""

    def __init__(self, problem: Any, algorithm: Any = "auto", **options: Any) -> None:
        self._name = next(_numbers)
        self._closed = False
        with tempfile.TemporaryDirectory(prefix="kronflow-") as path, Engine.lock:
            self._folder = Folder(Path(path))
            words = [self._folder.problem(problem), *flags({**options, "algorithm": self._folder.method(algorithm)})]
            self._engine = Engine.current()
            self._counts, self._dimensions = np.array(self._engine.ask("open", self._name, *words)).T

    def _ask(self, verb: str, *words: Any) -> Any:
        with Engine.lock:
            if self._closed or not self._engine.is_current():
                raise KronflowError("the solver is closed" if self._closed else
                                    "the solver's engine has died, or belongs to another process; make a new solver")
            return self._engine.ask(verb, self._name, *words)

    def _set(self, group: int, name: str, values: Any, agents: int) -> None:
        numbers = np.asarray(self._folder.by_agent(values, name or "the demand", group if name else None), dtype=float)
        numbers = np.full(agents, numbers) if numbers.ndim == 0 else numbers.ravel()
        with Engine.lock:
            if self._engine.is_current():
                self._engine.reserve(numbers.size)
                self._engine.shared[:numbers.size] = numbers
            self._ask("set", group, name, numbers.size)

    def update(self, demand: Any = None, params: Mapping[str, Any] | None = None, group: int = 0) -> None:
        """Gives every agent a new demand, or the agents of one group new parameters. The state stays."""
        if not 0 <= group < len(self._counts):
            raise InputError(f"there is no group {group}")
        for name, values in (params or {}).items():
            self._set(group, name, values, self._counts[group])
        if demand is not None:
            self._set(0, "", demand, self._counts.sum())

    def step(self, count: int = 1) -> None:
        self._ask("step", int(count))

    def solve(self) -> Result:
        return result_of(self._ask("solve"), self._folder)

    def result(self) -> Result:
        """Judges the present state."""
        return result_of(self._ask("result"), self._folder)

    def state(self, name: str) -> Any:
        """A state of the method, with a row for each agent if all have equally many numbers."""
        with Engine.lock:
            while (count := self._ask("get", name)) > len(self._engine.shared):
                self._engine.reserve(count)
            numbers = self._engine.shared[:count].copy()
        agents = self._counts.sum()
        if np.ptp(self._dimensions) and count == self._counts @ self._dimensions:
            return np.split(numbers, np.repeat(self._dimensions, self._counts).cumsum()[:-1])
        return numbers if count % agents else numbers.reshape(agents, -1)

    @property
    def x(self) -> Any:
        """The agents' present answers, with no judging."""
        return self.state("")

    def close(self) -> None:
        if not self._closed and self._engine.is_current():
            self._ask("close")
        self._closed = True

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()
