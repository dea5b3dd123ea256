import pytest

from impact_factors.reading.practice import TEXTBOOK
from superstructures.layouts import completed, narrowed
from synthesis import generate, load_case
from synthesis.analysis.design import design_of
from synthesis.audit import audit
from synthesis.model.gdp import Program
from synthesis.model.network import Network, plant_of
from synthesis.search.engine import Engine, Task
from synthesis.search.outcome import solve
from synthesis.search.repair import audited
from synthesis.search.single import solve_layout


def test_a_pinch_between_the_nodes_is_mended(superstructure_for):
    """The regenerator pinches at the effluent's dew point, whose own node is taken out here."""
    overrides = {
        "feed.0.temperature": "30 degC",
        "feed.0.composition": {"H2O": 0.6, "CO": 0.4},
        "feed.0.pressure": "62 bar",
        "reactor.pressure_drop": "57 bar",
        "exit_gas.pressure": "1.1 bar",
    }
    whole = superstructure_for("shift", overrides)
    layout = completed(whole, {"regenerator": "reactor_feed", "feed_trim": "utility"})
    single = narrowed(whole, {choice: (value,) for choice, value in layout.items()})
    network = Network(single, plant_of(single))
    program = Program(network)
    for constraint, (_, limit) in program.limits.items():
        if limit.description.endswith("at the dew point"):
            constraint.deactivate()
    engine, task = Engine(program), Task(layout)

    first = solve(engine, task)
    crossed = design_of(network, layout, first.point, first.objective)
    (fault,) = audit(crossed, single, network.plant)
    assert fault.pinch.shortfall > 1
    assert 0 < fault.pinch.duty_share < 1

    mended = audited(engine, task, first).design
    profile = next(unit.profile for unit in mended.units.values() if unit.profile)
    closest = min(hot - cold for hot, cold in zip(profile.hot_K, profile.cold_K, strict=True))
    assert closest > 15 - 0.02
    assert mended.objective == pytest.approx(solve_layout(whole, layout).objective, rel=2e-3)


def test_a_slight_mend_keeps_the_optimum():
    """A boiler is 0.06 K too tight here, and with a wider approach the usual start loses 6 %."""
    choices = {
        "expander": "two_stage",
        "separation_side": "intermediate",
        "bottoming_cycle": "steam",
        "boiler_position": "before_expander",
        "economiser": "boiler",
        "feed_stages": "2",
    }
    whole = generate(load_case("nitric-acid", overrides=TEXTBOOK))
    task = Task(completed(whole, choices))
    engine = Engine(Program(Network(whole, plant_of(whole))))
    first = solve(engine, task)
    mended = audited(engine, task, first)
    assert mended.settings
    assert mended.design.objective == pytest.approx(first.objective, rel=1e-3)
