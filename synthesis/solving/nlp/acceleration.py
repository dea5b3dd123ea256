"""Whether a search uses the reduced-space solver.

The policy is set once, in the main process, so that every worker chooses alike.
"""

import math
import os
from functools import cache

from pyomo.common import dependencies

from synthesis.solving.ipopt.problem import SolverType
from synthesis.solving.reduced_space.code_cache import loops_folder

SWITCH = "SYNTHESIS_ACCELERATOR"  # "off" or "on", in place of the choice by size
_SIZE_TO_LOAD = 50_000  # a smaller search would not win back the time to load it
_SIZE_TO_COMPILE = 250_000  # or to compile it, which happens once after installing
_SECONDS_TO_COMPILE = 30.0  # a shorter time limit has no room for that
_EXTRA_LAYOUTS = 10  # the restarts and audits of any search cost as much as so many


def size_of(layouts: int, variables: int) -> int:
    return (layouts + _EXTRA_LAYOUTS) * variables


def least_size(time_limit: float | None = None) -> float:
    """Of a search that is to be accelerated."""
    if (switch := os.environ.get(SWITCH, "").lower()) in ("on", "off"):
        return 0 if switch == "on" else math.inf
    if os.path.isdir(loops_folder()):
        return _SIZE_TO_LOAD
    return math.inf if time_limit and time_limit < _SECONDS_TO_COMPILE else _SIZE_TO_COMPILE


@cache
def accelerator() -> SolverType | None:
    """None where numba is not installed, or does not work with the installed NumPy."""
    # Pyomo would follow numba's import of SciPy with one of scipy.stats, which takes a second.
    # It still imports that when it needs SciPy itself.
    hooks = getattr(dependencies, "DeferredImportCallbackFinder", None)
    getattr(hooks, "_callbacks", {}).pop("scipy", None)
    try:
        from synthesis.solving.reduced_space.solver import ReducedSpaceSolver
    except (ImportError, OSError):
        return None
    return ReducedSpaceSolver
