"""How the inner loops are compiled: once for each installation, and then read from a cache."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from synthesis.solving.reduced_space import code_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Unsigned, which spares numba a test for a negative index at every access.
Index = np.uint32


def compiled(function: Function) -> Function:
    """A division by zero gives an infinity, as in NumPy, and the line search rejects the point."""
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(code_cache.loops_folder())
    try:
        return cast(Function, numba.njit(error_model="numpy", cache=True)(function))
    except RuntimeError:  # no folder for the cache can be written
        return cast(Function, numba.njit(error_model="numpy")(function))
    finally:
        config.CACHE_DIR = usual


# Each call of NumPy's own in compiled code costs compilation time, so the loops share these.


@compiled
def empty(size: int) -> np.ndarray:
    return np.empty(size)


@compiled
def zeros(size: int) -> np.ndarray:
    array = empty(size)
    for i in range(size):
        array[i] = 0.0
    return array
