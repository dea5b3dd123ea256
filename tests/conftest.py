import gc
import os
import pickle
import signal
from functools import cache
from pathlib import Path

import pytest
from filelock import FileLock

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")
gc.set_threshold(100_000)  # as the command does

CASES = Path(__file__).parent / "cases"

_LARGE = (
    "[whole-plant]",
    "[fischer-tropsch-path]",
    "[fischer-tropsch]",
    "[gas-to-liquids]",
    "[methanol-kinetic]",
    "[phthalic-anhydride]",
)
_LOW_SIDE = {"expander": "reactor_outlet", "separation_side": "low", "regenerator": "reactor_feed"}
_STEAM = {"bottoming_cycle": "steam", "boiler_position": "after_regenerator"}
_TEXTBOOK = {"practice": "textbook", "thermo.parameters": "none"}  # which `thermo` can recompute
_PLAIN = {"practice": "textbook"}

# A case, overrides, and a layout. Together they hold every kind of unit that a result may list.
_DESIGNS = {
    "ammonia": (
        "ammonia-thesis",
        _TEXTBOOK,
        _LOW_SIDE | {"exit_gas_recovery": "expander", "feed_stages": "3"},
    ),
    "methanol": (
        "methanol-thesis",
        _TEXTBOOK,
        _LOW_SIDE | {"bottoming_cycle": "steam", "feed_stages": "3"},
    ),
    "utilities": (
        "ammonia-thesis",
        _TEXTBOOK
        | {"equipment.refrigeration_cop": None, "equipment.exchanger_pressure_drop": "1 %"},
        {"feed_trim": "utility"} | _STEAM,
    ),
    "gas turbine": (
        "fuel-gas",
        _PLAIN,
        _STEAM | {"exit_gas_recovery": "gas_turbine", "boiler_position": "turbine_exhaust"},
    ),
    "steam injection": (
        "hot-gas",
        _PLAIN,
        _STEAM | {"expander": "reactor_outlet", "bottoming_cycle": "steam_injection"},
    ),
    "extra air": ("oxidation", _PLAIN, {"expander": "after_separation", "extra_gas": "air"}),
}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The largest plants are long, in whichever test."""
    for item in items:
        if item.name.endswith(_LARGE):
            item.add_marker(pytest.mark.long)


@pytest.fixture(autouse=True)
def _ctrl_c_works():
    """A shell starts a background job with SIGINT ignored, and its child processes inherit that."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """As `functools.cache` for a function of a name, but shared by all workers of this test run."""
    own = tmp_path_factory.getbasetemp()
    folder = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own

    def decorate(solve):
        @cache
        def solved(name):
            path = folder / f"{solve.__name__}-{name}.pickle"
            with FileLock(f"{path}.lock"):
                if not path.exists():
                    path.write_bytes(pickle.dumps(solve(name)))
            return pickle.loads(path.read_bytes())

        return solved

    return decorate


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Compiled templates go into a folder of this test run, which its workers share."""
    own = tmp_path_factory.getbasetemp()
    folder = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    os.environ["SYNTHESIS_CACHE"] = str(folder / "cache")
    from synthesis.solving.reduced_space.code_cache import loops_folder

    # As after a first large search, or the solver of a test would depend on the order of tests.
    loops_folder().mkdir(parents=True, exist_ok=True)


@pytest.fixture(scope="session")
def brief_search():
    """As `optimise` on one core, but each stage ends once it has a design among so many layouts."""
    import synthesis
    from synthesis.solving.search.neighbourhoods import Neighbourhoods

    next_round = Neighbourhoods.next_round

    def search(superstructure, conventional, others, **options):
        def briefly(self):
            evaluated = self.evaluated
            most = (
                others
                if evaluated.superstructure.allowed == superstructure.allowed
                else conventional
            )
            room = most - len(evaluated.outcomes)
            if not evaluated.solved():
                return next_round(self)
            steps = next_round(self) if room > 0 else []
            return [step for step in steps if step.layout not in evaluated][:room]

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Neighbourhoods, "next_round", briefly)
            return synthesis.optimise(superstructure, jobs=1, **{"decide": False} | options)

    return search


@pytest.fixture(scope="session")
def shipped_result(once, brief_search):
    """The result of a shipped case, by name. Only two have a whole search and a decision.

    benchmarks/speed.py runs the whole searches, and benchmarks/report.py checks their drawings.
    """
    import synthesis
    from superstructures.layouts import count_layouts

    @once
    def result(name):
        superstructure = synthesis.generate(synthesis.load_case(name))
        if name in ("ammonia", "cracker"):
            return synthesis.optimise(superstructure, jobs=1)
        is_small = count_layouts(superstructure) < 20
        return brief_search(superstructure, *((6, 24) if is_small else (2, 8)))

    return result


@pytest.fixture(scope="session")
def case_path():
    return lambda name: CASES / f"{name}.toml"


@pytest.fixture(scope="session")
def superstructure_for(case_path):
    """Of a case, with overrides and with choices fixed by keyword."""
    import synthesis

    def generate(name, overrides=(), **fix):
        return synthesis.generate(
            synthesis.load_case(case_path(name), overrides=overrides, fix=fix)
        )

    return generate


@pytest.fixture(scope="session")
def known_design(superstructure_for, once):
    """One of `_DESIGNS` by name, and its superstructure."""
    from synthesis.solving.nlp.single import solve_layout

    @cache
    def generated(name):
        return superstructure_for(*_DESIGNS[name][:2])

    @once
    def known(name):
        return solve_layout(generated(name), _DESIGNS[name][2])

    def solved(name):
        return known(name), generated(name)

    return solved


@pytest.fixture(scope="session", params=_DESIGNS)
def design_name(request):
    return request.param


@pytest.fixture(scope="session")
def hot_gas_result(superstructure_for, once):
    """A free search of the smallest case, in one process."""
    import synthesis

    @once
    def searched(name):
        return synthesis.optimise(superstructure_for(name), top=3, jobs=1)

    return searched("hot-gas")
