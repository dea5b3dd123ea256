"""Each family of layouts wins somewhere, against every rival that is left open."""

import pytest

import synthesis
from superstructures.layouts import layouts
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search.jobs import Job, SubproblemSolver

# Choices that change every rival alike are closed, to keep the contests small.
PLAIN = {"regenerator": "none", "feed_trim": "none", "economiser": "none"}
# An exit-gas expander is just one more stage, which would blur the count of stages.
STAGES = PLAIN | {"exit_gas_recovery": "none", "suction_cooler": "none", "bottoming_cycle": "none"}
STEAM = {"bottoming_cycle": "none,steam", "boiler_position": "none,after_regenerator"}
AIR = STAGES | {"feed_stages": "1", "feed_expander": "none"}


def absorber(least, delivery):
    step = {
        "model": "split",
        "temperature": "40 degC",
        "pressure": {"min": f"{least} bar"},
        "recovery": {"H2O": 0.999, "CO2": 0.95},
    }
    return {"separation": [step], "exit_gas.pressure": f"{delivery} bar", "product": None}


@pytest.fixture
def wins(superstructure_for):
    """Solves every layout. The best has these choices, and clearly beats all that lack one."""

    def contest(case, overrides, fix, ties=(), **family):
        superstructure = superstructure_for(case, {"practice": "textbook", **overrides}, **fix)
        solver = SubproblemSolver.of(superstructure)
        outcomes = [solver.perform(Job(Task(layout)))[0] for layout in layouts(superstructure)]
        assert "failed" not in {outcome.status for outcome in outcomes}
        solved = sorted((o for o in outcomes if o.status == "solved"), key=lambda o: o.objective)
        best = next(o for o in solved if family.items() <= o.layout.items())
        rivals = [o for o in solved if not family.items() <= o.layout.items()]
        scale = abs(best.objective)
        assert rivals[0].objective > best.objective - 1e-4 * scale, rivals[0].layout
        rival = next(o for o in rivals if not set(ties) & o.layout.items())
        assert rival.objective > best.objective + 0.005 * scale, rival.layout
        design = solver.perform(Job(Task(best.layout), audit=True, known=best))[0].design
        assert design.objective == pytest.approx(best.objective, rel=1e-3)
        return design

    return contest


def at(design, port):
    return design.streams[design.ports[port]]


def test_expansion_after_the_separation(wins):
    """The absorber needs the pressure, so the gas can only be expanded behind it, reheated."""
    fix = AIR | STEAM | {"expander": "none,reactor_outlet,after_separation", "extra_gas": "none"}
    design = wins("oxidation", {}, fix, expander="after_separation")
    assert at(design, "tail_expander.inlet").temperature_K > 800


def test_two_stages_behind_the_separation(wins):
    """The absorber halves the gas, so the effluent has heat enough to reheat it twice."""
    design = wins("shift", absorber(56, 3), STAGES, expander="two_stage", separation_side="high")
    assert at(design, "tail_expander_2.inlet").temperature_K > 700


def test_two_stages_with_the_separation_between(wins):
    """The whole hot gas expands as far as the absorber allows, and what is left expands on."""
    family = {"expander": "two_stage", "separation_side": "intermediate"}
    design = wins("shift", absorber(15, 3), STAGES | STEAM, **family)
    assert at(design, "separation_1.inlet").pressure_bar == pytest.approx(15, rel=1e-4)


def test_two_stages_on_the_effluent(wins):
    """One machine takes a ratio of 4, and the gas has 16 to give."""
    overrides = {"feed.0.pressure": "17 bar", "equipment.maximum_expander_ratio": 4}
    design = wins("hot-gas", overrides, STAGES | STEAM, expander="two_stage")
    assert at(design, "expander_2.outlet").pressure_bar < 1.1


def test_separation_on_the_low_side(wins):
    """The gas is wanted at a low pressure that the absorber accepts: expand all of it, hot.

    An intermediate pressure includes this design, with an idle machine.
    """
    family = {"expander": "reactor_outlet", "separation_side": "low"}
    ties = [("separation_side", "intermediate")]
    design = wins("shift", absorber(10, 10), STAGES, ties, **family)
    assert at(design, "separation_1.inlet").pressure_bar == pytest.approx(10, rel=1e-4)


def test_separation_at_an_intermediate_pressure(wins):
    """Expanding hot and recompressing cold pays, and the gas is cheapest to compress in two
    steps with the absorber, which cools and halves it, between them."""
    fix = STAGES | {"suction_cooler": "none,cooler"}
    family = {"expander": "reactor_outlet", "separation_side": "intermediate"}
    design = wins("shift", absorber(40, 57), fix, **family)
    assert at(design, "expander.outlet").pressure_bar < 35
    assert at(design, "separation_1.inlet").pressure_bar < 56


def test_separation_on_the_high_side(wins):
    """The absorber needs the reactor's pressure, and there is no use for steam: expanding hot and
    recompressing cold is the only power cycle. The other sides can at best match it."""
    fix = STAGES | {"suction_cooler": "none,cooler"}
    family = {"expander": "reactor_outlet", "separation_side": "high"}
    ties = [("separation_side", "low"), ("separation_side", "intermediate")]
    design = wins("shift", absorber(59, 58), fix, ties, **family)
    assert design.net_work_kW < 0
    assert at(design, "expander.outlet").pressure_bar < 40


def test_a_boiler_ahead_of_the_expander(wins):
    """The gas is 500 K hotter than the expander can stand."""
    overrides = {
        "feed.0.temperature": "1100 degC",
        "feed.0.pressure": "15 bar",
        "equipment.maximum_expander_temperature": "600 degC",
    }
    family = {"expander": "reactor_outlet", "boiler_position": "before_expander"}
    design = wins("hot-gas", overrides, {"exit_gas_recovery": "none"}, **family)
    assert at(design, "expander.inlet").temperature_K == pytest.approx(873.15, abs=0.1)


def test_a_feed_expander(wins):
    """The feed has the pressure, and the reactor leaves none; the effluent heats it first."""
    overrides = {"reactor.pressure": "22 bar", "feed.0.temperature": "420 degC"}
    design = wins("shift", overrides, STAGES | STEAM, feed_expander="heated")
    assert at(design, "feed_expander.inlet").temperature_K > 700


def test_extra_air_round_the_reactor(wins):
    """Linnhoff: the effluent has more heat than the tail gas can take, and more air takes it
    to the expander, which beats a back-pressure steam turbine."""
    fix = AIR | {"expander": "after_separation", "bottoming_cycle": "none,steam"}
    design = wins("oxidation", {"steam.exhaust_pressure": "3 bar"}, fix, extra_gas="air")
    assert at(design, "extra_air.outlet").mass_flow_kg_h > 5000


def test_a_steam_cycle_under_the_expander(wins):
    """The exhaust is still hot, and a condensing turbine takes steam far below the stack's
    pressure, where injected steam stops."""
    family = {"expander": "reactor_outlet", "bottoming_cycle": "steam"}
    design = wins("hot-gas", {}, {"exit_gas_recovery": "none"}, **family)
    assert design.choices["boiler_position"] == "after_regenerator"


def test_steam_injection(wins):
    """Ling: the site has only a small back-pressure turbine, so the expander uses steam better."""
    overrides = {
        "feed.0.pressure": "6 bar",
        "steam.exhaust_pressure": "3 bar",
        "steam.turbine_efficiency": 0.7,
    }
    fix = {"exit_gas_recovery": "none", "economiser": "none"}
    design = wins("hot-gas", overrides, fix, bottoming_cycle="steam_injection")
    assert at(design, "expander.inlet").flows_kmol_s["H2O"] > 0.1


def test_a_gas_turbine(wins):
    """The fuel is compressed already, and a combined cycle beats the site's 40 %."""
    design = wins("fuel-gas", {}, {}, exit_gas_recovery="gas_turbine")
    assert design.choices["boiler_position"] == "turbine_exhaust"


def test_reactor_and_expander_topping_a_gas_turbine(wins):
    """Rao: the reactor makes hot fuel at three times the pressure that the combustor can use."""
    overrides = {"exit_gas.use": "fuel", "site.fuel_efficiency": 0.3, "product": None}
    family = {"expander": "reactor_outlet", "exit_gas_recovery": "gas_turbine"}
    design = wins("shift", overrides, PLAIN | STEAM, **family)
    assert at(design, "combustor.inlet").pressure_bar < 20.3


@pytest.mark.long
def test_the_conventional_plant(superstructure_for):
    """The gas is needed at the reactor's pressure, and a condensing turbine makes more of its
    heat than an expander does whose work goes mostly into recompression."""
    fix = PLAIN | STEAM | {"separation_side": "high", "expander": "none,reactor_outlet"}
    overrides = absorber(50, 57.6) | {"practice": "textbook"}  # a suction drum would tip it
    result = synthesis.optimise(
        superstructure_for("shift", overrides, **fix), top=1, jobs=1, decide=False
    )
    assert result.designs[0].choices == result.conventional.choices
    assert "The conventional plant is best" in repr(result)
    worth = next(entry for entry in result.choice_worth if entry.choice == "expander")
    assert worth.best_with > worth.best_without
