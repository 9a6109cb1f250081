"""Writes a problem that is held in memory as the files that the engine reads."""

from __future__ import annotations

import json
import os
import warnings
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._command import absolute
from ._engine import InputError
from ._labelled import in_order, is_labelled, numbers

PER_AGENT = ("lower", "upper", "demand", "start")


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if hasattr(value, "toarray"):
        return value.toarray().tolist()
    if hasattr(value, "tolist") or is_labelled(value):
        return np.asarray(value).tolist()
    raise InputError(f"a {type(value).__name__} cannot be part of a problem")


def _is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def _statement(name: str, value: Any) -> str:
    """A field of a PYPOWER case as MATPOWER writes it. One that is no matrix is written so that the reader names it."""
    matrix = None if isinstance(value, (str, Mapping)) else numbers(getattr(value, "toarray", lambda: value)(), name)
    if matrix is None:
        return f"mpc.{name} = '{value if name == 'version' else 'unknown'}';\n"
    rows = "".join(" ".join(map(repr, row)) + ";\n" for row in np.atleast_2d(matrix).tolist())
    return f"mpc.{name} = [\n{rows}];\n"


class Folder:
    """A temporary folder that fills with the parts of one run."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.names: list[Any] | None = None
        self._firsts = [0]
        self._count = 0

    def file(self, extension: str) -> str:
        self._count += 1
        return str(self.path / f"{self._count}.{extension}")

    def _document(self, name: str, content: Mapping[str, Any]) -> str:
        Path(name).write_text(json.dumps(content, default=_plain), encoding="utf-8")
        return name

    def method(self, method: Any) -> str:
        return self._document(self.file("json"), method) if isinstance(method, Mapping) else absolute(os.fspath(method))

    def problem(self, problem: Any) -> str:
        if _is_path(problem):
            return str(os.path.abspath(problem))
        content = dict(problem)
        if {"bus", "gen", "branch"} <= content.keys():
            (self.path / "case.m").write_text("".join(_statement(*field) for field in content.items()), encoding="utf-8")
            return str(self.path / "case.m")
        if "graph" in content:
            content["graph"] = self._graph(content["graph"])
        if "agents" in content:
            groups = content["agents"]
            content["agents"] = [self._group(group) for group in ([groups] if isinstance(groups, Mapping) else groups)]
        return self._document(str(self.path / "problem.json"), content)

    def by_agent(self, value: Any, what: str, group: int | None) -> Any:
        """In the order of one group's agents, or of all."""
        return in_order(value, self.names, self._firsts[group] if group and group < len(self._firsts) else 0, what)

    def _arrays(self, arrays: Mapping[str, Any]) -> str:
        """As numpy.savez writes them, which takes some names for its own arguments."""
        name = self.file("npz")
        with zipfile.ZipFile(name, "w") as archive:
            for key, value in arrays.items():
                with archive.open(key + ".npy", "w", force_zip64=True) as member:
                    np.save(member, np.asarray(value), allow_pickle=False)
        return name

    def _name_nodes(self, nodes: list[Any]) -> dict[Any, int]:
        """Every phase of a switching graph takes the order of the first."""
        if self.names is None or set(self.names) != set(nodes):
            self.names = nodes
        return {node: place for place, node in enumerate(self.names)}

    def _graph(self, graph: Any) -> Any:
        if isinstance(graph, Mapping):
            if "switching" in graph:
                return {**graph, "switching": [self._graph(phase) for phase in graph["switching"]]}
            if "nodes" in graph and isinstance(graph.get("edges"), np.ndarray) and "params" not in graph:
                rest = {key: value for key, value in graph.items() if key not in ("edges", "nodes")}
                return {**rest, "file": self._arrays({"edges": graph["edges"], "nodes": graph["nodes"]})}
            return {**graph, "file": os.path.abspath(graph["file"])} if "file" in graph else graph
        if hasattr(graph, "is_directed"):
            return self._networkx(graph)
        if is_labelled(graph):
            if len(set(graph.index)) != len(graph) or set(graph.index) != set(graph.columns):
                raise InputError("the rows and the columns of an adjacency frame must have the same labels, each once")
            nodes = list(self._name_nodes(list(graph.index)))
            graph = numbers(graph.loc[nodes, nodes], "the graph")
        # In an adjacency matrix, entry (i, j) is the weight with which i hears j.
        matrix = graph.tocsr() if hasattr(graph, "tocsr") else numbers(graph, "the graph")
        if matrix is None or matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            raise InputError("a graph is a mapping, a NetworkX graph or a square matrix")
        hears, heard = matrix.nonzero()
        arcs = np.column_stack([heard, hears, np.asarray(matrix[hears, heard]).ravel()])
        return self._graph({"edges": arcs, "nodes": matrix.shape[0], "directed": bool((matrix != matrix.T).sum())})

    def _networkx(self, graph: Any) -> Any:
        places = self._name_nodes(list(graph.nodes))
        weights: dict[tuple[int, int], float] = {}
        for a, b, weight in graph.edges(data="weight", default=1):
            weights[places[a], places[b]] = weights.get((places[a], places[b]), 0) + weight
        if len(weights) < graph.number_of_edges():
            warnings.warn("the graph has parallel edges, whose weights are added up", stacklevel=2)
        edges = np.array([(*ends, weight) for ends, weight in weights.items()])
        return self._graph({"edges": edges, "nodes": len(places), "directed": graph.is_directed()})

    def _rows(self, features: Any, labels: Any) -> str:
        if is_labelled(features) and is_labelled(labels) and not features.index.equals(labels.index):
            labels = in_order(labels, list(features.index), 0, "b")
        targets = numbers(labels, "b")
        parts = {"b": np.asarray(labels).astype(str) if targets is None else targets}
        if hasattr(features, "tocsr"):
            rows = features.tocsr()
            return self._arrays({**parts, "format": b"csr", "indptr": rows.indptr, "indices": rows.indices,
                                 "data": rows.data, "shape": rows.shape})
        dense = numbers(features, "A")
        if dense is None or labels is None:
            raise InputError("the data needs labels b, and features A that are all numbers")
        return self._arrays({**parts, "A": dense})

    def _data(self, data: Mapping[str, Any]) -> dict[str, Any]:
        content = {key: value for key, value in data.items() if key not in ("A", "b")}
        if "A" in data:
            content["file"] = (data["A"], data.get("b"))
        for key in content.keys() & {"file", "test"}:
            content[key] = os.path.abspath(content[key]) if _is_path(content[key]) else self._rows(*content[key])
        return content

    def _group(self, group: Mapping[str, Any]) -> dict[str, Any]:
        content, first = dict(group), self._firsts[-1]
        if "data" in content:
            content["data"] = self._data(content["data"])
        if _is_path(content.get("table")):
            return {**content, "table": os.path.abspath(content["table"])}
        table = in_order(content.pop("table", {}), self.names, first, "the table")
        columns = {str(name): table[name] for name in getattr(getattr(table, "dtype", None), "names", None) or table}
        parameters = content.pop("params", {})
        labelled = [len(value) for value in [*parameters.values(), *map(content.get, PER_AGENT)] if is_labelled(value)
                    and self.names is not None and set(value.index) <= set(self.names)]
        count = len(next(iter(columns.values()))) if columns else content.get("count", labelled[0] if labelled else 1)
        self._firsts.append(first + count)

        def per_agent(value: Any) -> bool:
            if not (isinstance(value, np.ndarray) or is_labelled(value)) or value.ndim == 0:
                return False
            if 1 < count == len(value) == content.get("dimension") and value.ndim == 1 and not labelled:
                raise InputError("an array as long as both the agents and the dimension must be a list or in 'table'")
            return bool(1 < count == len(value))

        columns.update({name: value for name, value in parameters.items() if per_agent(value)})
        content["params"] = {name: value for name, value in parameters.items() if not per_agent(value)}
        for key in [key for key in PER_AGENT if per_agent(content.get(key))]:
            columns["own_" + key], content[key] = content[key], "own_" + key
        if columns:
            arrays = {name: numbers(value if is_labelled(table) and name in table else
                                    in_order(value, self.names, first, name), name) for name, value in columns.items()}
            content["table"] = self._arrays({name: np.full(count, "text") if array is None else array
                                             for name, array in arrays.items()})
        return content
