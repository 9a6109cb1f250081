"""Keeps the meaning of labelled and masked arrays: pandas' frames and Series, and NumPy's masked arrays."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._engine import InputError


def is_labelled(value: Any) -> bool:
    return hasattr(value, "iloc")


def in_order(value: Any, nodes: Sequence[Any] | None, first: int, what: str) -> Any:
    """A frame or a Series in the order of the graph's nodes from the first on, if its index holds them."""
    if not is_labelled(value) or nodes is None:
        return value
    labels, wanted = list(value.index), list(nodes[first:first + len(value)])
    if labels == wanted:
        return value
    if type(value.index).__name__ == "RangeIndex" and labels == list(range(len(labels))):
        if all(isinstance(node, (int, np.integer)) for node in wanted) and wanted != sorted(wanted):
            warnings.warn(f"{what} has a default index, so its rows follow the graph's nodes in their order, which is "
                          f"{wanted[:4]}...; to match them by number, give it an index of its own", stacklevel=2)
        return value
    if len(set(labels)) == len(labels) and set(labels) == set(wanted):
        return value.iloc[value.index.get_indexer(wanted)]
    if set(labels) & set(nodes):
        raise InputError(f"the index of {what} holds some of the graph's nodes, but not exactly those of its agents")
    return value


def numbers(value: Any, what: str) -> Any:
    """An array of floats, in which what is missing or masked is NaN; or None if the value holds anything else."""
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask) and value.dtype.kind in "fiub":
        warnings.warn(f"{what} has masked values, and the numbers under the mask are used", stacklevel=2)
    if hasattr(value, "dtype") and getattr(value.dtype, "kind", "") in ("M", "m", "c", "U", "S"):
        return None
    try:
        if is_labelled(value):
            if value.isna().any(axis=None):
                value = value.astype(object).where(value.notna(), np.nan).to_numpy()
        array = np.asarray(value)
        array = np.array(array.tolist()) if array.dtype == object else array
        return None if array.dtype.kind in "USMmc" else array.astype(float, copy=False)
    except (TypeError, ValueError):
        return None
