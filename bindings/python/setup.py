"""Puts the Java engine into the wheel. It is built from the checkout that this folder lies in."""

import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

CHECKOUT = Path(__file__).resolve().parent.parent.parent


class BuildWithEngine(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        if not (CHECKOUT / "mvnw").exists():
            self.warn("this is no checkout, so the package gets no engine and will need the kronflow command")
            return
        subprocess.run([str(CHECKOUT / "kronflow"), "--version"], check=True)
        engine = Path(self.build_lib) / "kronflow" / "engine"
        shutil.rmtree(engine, ignore_errors=True)
        # The start-up cache fits only the JDK and the place that made it.
        shutil.copytree(CHECKOUT / ".build" / "current", engine, ignore=shutil.ignore_patterns("docs", "*.jsa", "stamp"))


setup(cmdclass={"build_py": BuildWithEngine})
