"""Turns keywords into the command's options, and runs it in the engine."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._engine import Engine, refusal

VERDICTS = (0, 3, 4)
REPEATED = {"param": "param", "params": "param", "sweep": "sweep"}
# The engine keeps the working directory that it started in, so these are made absolute.
PATHS = {"report", "figures", "csv", "latex", "checkpoint", "resume", "partition", "start", "out", "points"}


def absolute(word: Any) -> str:
    """A word that names a file, perhaps with settings after it, as in mine.yaml:step=1."""
    name = str(word).split(":")[0]
    return os.path.join(os.getcwd(), str(word)) if os.path.isfile(name) and ("." in name or "/" in name) else str(word)


def _listed(value: Any) -> str:
    return ",".join(map(str, np.ravel(value).tolist())) if np.ndim(value) else str(value)


def flags(options: Mapping[str, Any]) -> list[str]:
    """max_steps=5 becomes --max-steps=5, and params={"k1": 2} becomes --param=k1=2."""
    words = []
    for name, value in options.items():
        flag = "--" + REPEATED.get(name, name).replace("_", "-")
        if isinstance(value, Mapping):
            words += [f"{flag}={key}={_listed(item)}" for key, item in value.items()]
        elif value is True:
            words.append(flag)
        elif value is not None and value is not False:
            text = os.path.abspath(value) if name in PATHS else absolute(value) if name == "weights" else _listed(value)
            words.append(f"{flag}={text}")
    return words


def run(arguments: Sequence[str], shown: str) -> None:
    """A report gives what is shown as the way to reproduce it."""
    with Engine.lock:
        engine = Engine.current()
        code = engine.ask("run", shown, *arguments)
        if code not in VERDICTS:
            raise refusal(code, engine.text.partition("error: ")[2] or engine.text)
