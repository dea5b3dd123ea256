import os
from functools import cache

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture(scope="session")
def shipped_result():
    """The result of a shipped case, by name. Each is optimised once for all tests."""
    import synthesis

    @cache
    def result(name):
        return synthesis.optimise(synthesis.generate(synthesis.load_case(name)))

    return result
