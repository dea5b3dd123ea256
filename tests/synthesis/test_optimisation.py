"""What must hold of any search, whatever its numbers."""

import signal
import time
from types import SimpleNamespace

import pytest

import synthesis
from synthesis import optimisation
from synthesis.checking.audit import audit
from synthesis.model import deadline
from synthesis.model.network import plant_of
from synthesis.solving.ipopt import solver
from synthesis.solving.ipopt.problem import Problem
from synthesis.solving.nlp.single import solve_layout
from synthesis.solving.search import layout_search

LOOP = {"expander": "reactor_outlet", "separation_side": "low", "regenerator": "reactor_feed"}
LOOP |= {"exit_gas_recovery": "expander", "feed_stages": "3"}


@pytest.fixture
def loop(superstructure_for):
    def solved(overrides):
        as_known = {"practice": "textbook", "thermo.parameters": "none"} | overrides
        return solve_layout(superstructure_for("ammonia-thesis", as_known), LOOP)

    return solved


def test_twice_the_feed_takes_twice_the_work(loop, known_design):
    single, double = known_design("ammonia")[0], loop({"feed.0.flow": "131300 kg/h"})
    assert double.net_work_kW == pytest.approx(2 * single.net_work_kW, rel=1e-4)
    assert double.product_kg_h == pytest.approx(2 * single.product_kg_h, rel=1e-4)


def test_the_order_of_components_does_not_matter(loop, known_design):
    reverse = {"Ar": 0.004, "CH4": 0.018, "H2": 0.732, "N2": 0.246}
    design = loop({"feed.0.composition": reverse, "reactor.reactions": ["3 H2 + N2 = 2 NH3"]})
    assert design.objective == pytest.approx(known_design("ammonia")[0].objective, rel=1e-4)


@pytest.mark.parametrize(
    "freedom",
    [
        {"equipment.expander_efficiency": 0.85},
        {"reactor.pressure": "180 to 250 bar"},
        {"recycle.purge_fraction": {"min": 0.03, "max": 0.1}},
        {"equipment.minimum_approach": "3 K"},
    ],
    ids=lambda freedom: next(iter(freedom)),
)
def test_more_freedom_never_makes_a_layout_worse(loop, known_design, freedom):
    assert loop(freedom).objective < known_design("ammonia")[0].objective


@pytest.mark.long
def test_a_better_expander_never_makes_the_search_worse(superstructure_for, hot_gas_result):
    better = superstructure_for("hot-gas", {"equipment.expander_efficiency": 0.9})
    result = synthesis.optimise(better, top=1, jobs=1, decide=False)
    assert result.designs[0].objective < hot_gas_result.designs[0].objective
    assert result.conventional.objective == pytest.approx(hot_gas_result.conventional.objective)


@pytest.mark.long
def test_production_is_kept_only_when_asked(superstructure_for):
    """An expander gains from a hot reactor, whose equilibrium makes less."""
    fix = {"expander": "reactor_outlet", "bottoming_cycle": "none", "exit_gas_recovery": "none"}
    shares = {}
    for keep in (True, False):
        overrides = {"objective.keep_production": keep, "feed.0.pressure": "62 bar"}
        overrides |= {"steam.pressure": "160 bar", "reactor.outlet_temperature.max": "650 degC"}
        overrides |= {"practice": "textbook"}
        result = synthesis.optimise(
            superstructure_for("shift", overrides, **fix), top=3, jobs=1, decide=False
        )
        shares[keep] = [d.product_kg_h / result.conventional.product_kg_h for d in result.designs]
    assert min(shares[True]) > 1 - 1e-5
    assert min(shares[False]) < 0.99


def test_the_guided_search_ranks_as_the_exhaustive_one(superstructure_for, hot_gas_result):
    reference = synthesis.optimise(
        superstructure_for("hot-gas"), top=3, jobs=1, method="exhaustive", decide=False
    )
    assert reference.search.pruned == 0
    for found, expected in zip(hot_gas_result.designs, reference.designs, strict=True):
        assert found.choices == expected.choices
        assert found.objective == pytest.approx(expected.objective, rel=1e-5)


def assert_partial_and_audited(result, superstructure):
    assert result.search.partial
    assert 0 < result.search.pruned < result.search.layouts
    assert any("stopped early" in warning for warning in result.warnings)
    assert result.designs
    for design in result.designs:
        assert audit(design, superstructure, plant_of(superstructure)) == []


def test_ctrl_c_gives_the_best_so_far(superstructure_for):
    superstructure, pressed = superstructure_for("hot-gas"), []

    def press(stage, solved, best):
        if stage == "all layouts" and not pressed:
            pressed.append(solved)
            signal.raise_signal(signal.SIGINT)

    result = synthesis.optimise(superstructure, jobs=1, progress=press)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert_partial_and_audited(result, superstructure)


@pytest.mark.parametrize("method", ["guided", "exhaustive"])
def test_a_time_limit_gives_the_best_so_far(superstructure_for, monkeypatch, method):
    """On a clock by which each layout takes a second."""
    superstructure, began, seconds = superstructure_for("hot-gas"), time.perf_counter(), [0]
    clock = SimpleNamespace(perf_counter=lambda: began + seconds[-1], time=lambda: 1e12)
    monkeypatch.setattr(optimisation, "time", clock)
    result = synthesis.optimise(
        superstructure,
        method=method,
        jobs=1,
        time_limit=5.5,
        progress=lambda stage, solved, best: seconds.append(solved),
    )
    assert seconds[-1] == 6
    assert_partial_and_audited(result, superstructure)


@pytest.mark.parametrize(
    ("method", "limit"),
    [
        ("guided", 12.5),
        ("guided", 21.5),
        pytest.param("gdpopt", 12.5, marks=pytest.mark.long),
        pytest.param("gdpopt", 21.5, marks=pytest.mark.long),
    ],
)
def test_a_time_limit_stops_multistarts_and_audits_too(
    superstructure_for, monkeypatch, method, limit
):
    """On a clock by which each NLP takes a second."""
    superstructure, solve, now = superstructure_for("hot-gas"), Problem.solve, [0.0]

    def taking_a_second(*arguments):
        solution = solve(*arguments)
        now[0] += 1
        return solution

    clock = SimpleNamespace(perf_counter=lambda: now[0], time=lambda: 1e3 + now[0])
    for module in (optimisation, layout_search, deadline):
        monkeypatch.setattr(module, "time", clock)
    monkeypatch.setattr(Problem, "solve", taking_a_second)
    # Ipopt's own clock is the real one.
    monkeypatch.setattr(solver, "seconds_left", lambda: deadline.seconds_left() and 1e3)
    result = synthesis.optimise(superstructure, method=method, jobs=1, time_limit=limit)
    assert limit < now[0] < limit + layout_search.AUDIT_OVERRUN + 1
    assert result.search.partial
    for design in result.designs:
        assert audit(design, superstructure, plant_of(superstructure)) == []


def test_a_search_that_had_no_time_does_not_blame_the_limits(superstructure_for):
    with pytest.raises(synthesis.InfeasibleError, match="more time"):
        synthesis.optimise(superstructure_for("hot-gas"), jobs=1, time_limit=1e-9)


@pytest.mark.parametrize(
    "options", [{"top": 0}, {"jobs": -1}, {"time_limit": float("nan")}, {"method": "best"}]
)
def test_senseless_options_are_refused(superstructure_for, options):
    with pytest.raises(synthesis.InputError, match=next(iter(options)).replace("_", " ")):
        synthesis.optimise(superstructure_for("hot-gas"), **options)
