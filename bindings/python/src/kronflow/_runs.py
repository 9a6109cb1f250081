"""solve and compare, and what they return."""

from __future__ import annotations

import csv
import json
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ._command import flags, run
from ._files import Folder


class Result(dict[str, Any]):
    """The fields of the command's result, as keys and as attributes. x, price and the like are arrays."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


class Comparison(list[Result]):
    """A result for each run. pandas.DataFrame accepts the table and the trace."""

    table: dict[str, Any]
    trace: dict[str, Any]


def _column(cells: Sequence[str]) -> Any:
    try:
        return np.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return np.array(cells)


def _columns(file: str) -> dict[str, Any]:
    with open(file, newline="", encoding="utf-8") as lines:
        return {name: _column(cells) for name, *cells in zip(*csv.reader(lines))}


def result_of(fields: dict[str, Any], folder: Folder) -> Result:
    for key in fields.keys() & {"x", "price", "busPrices", "angles", "flows"}:
        try:
            fields[key] = np.array(fields[key], dtype=float)
        except ValueError:
            # The agents' blocks differ in length.
            fields[key] = [np.array(block, dtype=float) for block in fields[key]]
    if folder.names is not None:
        fields["names"] = folder.names
    return Result(fields)


def _points(file: str) -> Any:
    points = np.load(file)[0]
    # Blocks that are shorter than the longest end in NaN.
    if np.isnan(points[:, -1]).any() and not np.isnan(points[:, 0]).any():
        return [block[~np.isnan(block)] for block in points]
    return points


def _run(command: str, problem: Any, folder: Folder, options: dict[str, Any]) -> Any:
    out = folder.file("json")
    keywords = {name: value for name, value in options.items()
                if value is not None and str(folder.path) not in str(value)}
    shown = [repr(str(problem)) if isinstance(problem, (str, Path)) else "problem",
             *(f"{name}={value!r}" for name, value in keywords.items())]
    run([command, folder.problem(problem), *flags({**options, "out": out})], f"kronflow.{command}({', '.join(shown)})")
    return json.loads(Path(out).read_text(encoding="utf-8"))


def solve(problem: Any, algorithm: Any = "auto", *, trace: bool = False, states: bool = False, **options: Any) -> Result:
    """Solves a problem, given as a dict or a file. Other keywords are the command's options, such as max_steps."""
    with tempfile.TemporaryDirectory(prefix="kronflow-") as path:
        folder = Folder(Path(path))
        history = folder.file("csv") if trace or ("trace_every" in options and not states) else None
        points = folder.file("npy") if states else None
        answer = folder.file("npy")
        options.update(algorithm=folder.method(algorithm), trace=history, states=points, points=answer)
        result = result_of(_run("solve", problem, folder, options), folder)
        result["x"] = _points(answer)
        if history:
            result["trace"] = _columns(history)
        if points:
            result["states"] = np.load(points)
        return result


def compare(problem: Any, algorithms: Sequence[Any], *, trace: bool = True, **options: Any) -> Comparison:
    """Runs several methods. sweep={"step": [0.1, 0.2]} varies a setting, and params={"rho": 1} fixes one."""
    with tempfile.TemporaryDirectory(prefix="kronflow-") as path:
        folder = Folder(Path(path))
        table, history = folder.file("csv"), folder.file("csv") if trace else None
        methods = list(map(folder.method, algorithms.split(",") if isinstance(algorithms, str) else algorithms))
        options.update(algorithms=methods, csv=table, trace=history)
        comparison = Comparison(result_of(fields, folder) for fields in _run("compare", problem, folder, options))
        comparison.table = _columns(table)
        comparison.trace = _columns(history) if history else {}
        return comparison
