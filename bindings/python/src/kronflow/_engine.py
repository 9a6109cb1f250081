"""The one Java process that does the work, and the pipes and the shared file that lead to it."""

from __future__ import annotations

import json
import mmap
import os
import select
import shutil
import struct
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from pathlib import Path
from typing import IO, Any, cast

import numpy as np

BAD_INPUT = 2
# After Ctrl-C, an engine that has not stopped within so many seconds is killed.
PATIENCE = 5.0
# Shorter runs show no progress.
QUIET_SECONDS = 1.0


class KronflowError(RuntimeError):
    """The engine failed."""


class InputError(KronflowError, ValueError):
    """The engine refused its input. The message names the place and the cause."""


def refusal(code: int, message: str) -> KronflowError:
    return (InputError if code == BAD_INPUT else KronflowError)(message.strip())


def launcher() -> list[str]:
    here = Path(__file__).resolve()
    if os.environ.get("KRONFLOW"):
        return [os.environ["KRONFLOW"]]
    if (here.parent / "engine").is_dir():
        return ["bash", str(here.parent / "engine/bin/kronflow")]
    checkouts = [str(folder / "kronflow") for folder in here.parents if (folder / "mvnw").exists()]
    found = checkouts[0] if checkouts else shutil.which("kronflow")
    if found is None:
        raise KronflowError("the kronflow command was not found; put it on the PATH, or name it in KRONFLOW")
    return [found]


class Engine:
    """Hold the lock around each use."""

    lock = threading.RLock()
    _current: Engine | None = None

    def __init__(self) -> None:
        self.command = launcher()
        self._log = tempfile.TemporaryFile()
        try:
            # In a session of its own, it does not see the terminal's Ctrl-C.
            self.process = subprocess.Popen([*self.command, "engine"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                            stderr=self._log, bufsize=0, start_new_session=True)
        except OSError as cause:
            raise KronflowError(f"cannot start {self.command[-1]}: {cause.strerror}") from None
        self._requests = cast(IO[bytes], self.process.stdin)
        self._answers = cast(IO[bytes], self.process.stdout)
        self._unread = bytearray()
        self.shared: Any = np.empty(0)
        self.text = ""

    @classmethod
    def current(cls) -> Engine:
        """One that has died is replaced."""
        if cls._current is not None and cls._current.process.poll() is not None:
            warnings.warn("the Kronflow engine had died, so a new one is started", stacklevel=2)
            cls._current = None
        if cls._current is None:
            cls._current = Engine()
        return cls._current

    @classmethod
    def forget(cls) -> None:
        """A forked child must neither use its parent's engine nor keep it alive."""
        if cls._current is not None:
            cls._current._requests.close()
            cls._current._answers.close()
        cls._current, cls.lock = None, threading.RLock()

    def is_current(self) -> bool:
        return self is Engine._current and self.process.poll() is None

    def _send(self, *words: Any) -> None:
        body = "".join(f"{word}\0" for word in words).encode()
        rest = memoryview(struct.pack(">i", len(body)) + body)
        try:
            while rest:
                rest = rest[self._requests.write(rest):]
        except BrokenPipeError:
            raise self._death() from None

    def _death(self) -> KronflowError:
        self.process.kill()
        self.process.wait()
        Engine._current = None
        self._log.seek(0)
        cause = self._log.read().decode(errors="replace").partition("error: ")[2].strip()
        code = self.process.returncode
        return KronflowError(cause or f"the engine died with code {code}; the next call starts another")

    def _line(self, patience: float | None) -> Any:
        searched = 0
        while (end := self._unread.find(b"\n", searched)) < 0:
            searched = len(self._unread)
            if patience is not None and not select.select([self._answers], [], [], patience)[0]:
                raise self._death()
            more = self._answers.read(1 << 16)
            if not more:
                raise self._death()
            self._unread += more
        line, self._unread = self._unread[:end], self._unread[end + 1:]
        return json.loads(line)

    def _answer(self, patience: float | None) -> Any:
        began, shown = time.monotonic(), False
        while "message" in (answer := self._line(patience)):
            message = answer["message"]
            if not message.startswith("\r"):
                self.text += message
            elif time.monotonic() - began > QUIET_SECONDS and ("ipykernel" in sys.modules or sys.stderr.isatty()):
                print(message.replace("\033[K", "").ljust(80), end="", file=sys.stderr, flush=True)
                shown = True
        if shown:
            print("\r" + " " * 80, end="\r", file=sys.stderr, flush=True)
        return answer

    def ask(self, *words: Any) -> Any:
        """Leaves what the engine printed in text, and turns its warnings into Python's."""
        self.text = ""
        self._send(*words)
        try:
            answer = self._answer(None)
        except KronflowError:
            raise
        except BaseException:
            self._cancel()
            raise
        for line in self.text.splitlines():
            if line.startswith("warning: "):
                warnings.warn(line.removeprefix("warning: "), stacklevel=5)
        if "error" in answer:
            raise refusal(answer["code"], answer["error"])
        return answer["value"]

    def _cancel(self) -> None:
        try:
            self._send("cancel")
            self._answer(PATIENCE)
        except BaseException:
            self._death()

    def reserve(self, count: int) -> None:
        """Makes the shared array at least this long."""
        if count > len(self.shared):
            roomy = os.path.isdir("/dev/shm") and shutil.disk_usage("/dev/shm").free > 16 * count
            with tempfile.NamedTemporaryFile(prefix="kronflow-", dir="/dev/shm" if roomy else None) as file:
                file.truncate(8 * count)
                self.ask("map", file.name)
                self.shared = np.frombuffer(mmap.mmap(file.fileno(), 8 * count))


os.register_at_fork(after_in_child=Engine.forget)
