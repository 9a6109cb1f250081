"""Optimisation over networks of agents. This package keeps one Java engine, and hands it all the numerics."""

from ._engine import InputError, KronflowError
from ._runs import Comparison, Result, compare, solve
from ._solver import Solver

__version__ = "0.1.0"
__all__ = ["Comparison", "InputError", "KronflowError", "Result", "Solver", "compare", "solve"]
