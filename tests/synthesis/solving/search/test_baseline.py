"""The conventional plant: searched as hard as the rest, and replaced by any better one."""

import pytest

from superstructures.layouts import is_conventional, units_of
from synthesis import generate, load_case, optimise
from synthesis.results.headline import headline
from synthesis.solving.search.baseline import KEPT_SHARE, best_of


@pytest.fixture(scope="module")
def superstructure():
    return generate(load_case("ammonia"))


def plain_goal(superstructure, job):
    """Anything added costs 1, but a working expander gains 100."""
    layout = job.task.layout
    added = sum(superstructure.choices[choice].index(value) for choice, value in layout.items())
    return 500.0 + added - 100 * (layout["expander"] != "none" and not job.task.idle)


def test_a_plant_that_needs_two_changes_at_once_is_found(superstructure, search_landscape):
    def goal(job):
        layout = job.task.layout
        both = layout["regenerator"] == "reactor_feed" and layout["feed_stages"] == "3"
        return plain_goal(superstructure, job) - 200 * both

    usual = best_of(search_landscape(superstructure, goal)[0]).layout
    assert (usual["regenerator"], usual["feed_stages"]) == ("reactor_feed", "3")


def test_a_better_plant_that_turns_up_later_replaces_it_and_sets_the_floor(
    superstructure, search_landscape
):
    """Only the search of all layouts reaches the good optimum of the plant with a feed trim."""

    def goal(job):
        layout = job.task.layout
        objective, production = plain_goal(superstructure, job), 10.0
        if layout["feed_trim"] != "none" and job.scope == "allowed":
            objective, production = objective - 50, 12.0
        elif job.task.kept_production > production:
            objective, production = objective + 30, job.task.kept_production
        return {"objective": objective, "production": production}

    baseline, evaluated = search_landscape(superstructure, goal)
    usual = best_of(baseline)
    assert is_conventional(usual.layout) and usual.layout["feed_trim"] != "none"
    assert evaluated.kept_production == pytest.approx(KEPT_SHARE * 12.0)
    assert min(o.production for o in evaluated.reported(3)) >= evaluated.kept_production


@pytest.mark.parametrize(
    ("fix", "gain", "counts"),
    [
        ({}, 100, True),
        ({"expander": "none"}, 100, True),
        ({"expander": "after_separation"}, 100, True),
        ({}, 3, True),  # since it would be ranked first
        ({"expander": "none"}, 3, False),
    ],
)
def test_a_design_whose_expander_is_idle_is_a_conventional_one(search_landscape, fix, gain, counts):
    """The expander never works here, but the recompressor that comes with it gains."""
    superstructure = generate(load_case("ammonia", fix=fix))

    def goal(job):
        layout = job.task.layout
        added = sum(superstructure.choices[choice].index(value) for choice, value in layout.items())
        objective = 500.0 + added - gain * (layout["expander"] == "reactor_outlet")
        idle = frozenset(
            unit.name for unit in units_of(superstructure, layout) if unit.kind == "expander"
        )
        return {"objective": objective, "negligible": idle}

    baseline, evaluated = search_landscape(superstructure, goal)
    assert best_of(baseline).layout["expander"] == ("reactor_outlet" if counts else "none")
    assert best_of(baseline).objective <= best_of(evaluated).objective


@pytest.mark.long
def test_it_does_not_move_with_fixed_choices(superstructure_for):
    """Release 0.1 settled on a plant of 787 kJ/kg here, and so said that the expander saves 174.

    Its own run of the usual conventional layout gave 594, and the expander lost 18 with 99.9 % of
    the production. The last 0.1 % costs 11 more.
    """
    overrides = {
        "thermo.parameters": "none",
        "equipment.compressor_efficiency": 0.75,
        "equipment.expander_efficiency": 0.82,
    }
    fix = {
        "expander": "reactor_outlet",
        "separation_side": "intermediate",
        "regenerator": "reactor_feed",
        "purge_position": "before_regenerator",
        "feed_stages": "3",
        "suction_cooler": "cooler",
    } | dict.fromkeys(["bottoming_cycle", "exit_gas_recovery", "feed_trim"], "none")
    result = optimise(
        superstructure_for("ammonia-textbook", overrides, **fix), jobs=1, decide=False
    )
    assert result.conventional.objective == pytest.approx(594, abs=0.5)
    assert result.designs[0].objective - result.conventional.objective == pytest.approx(29, abs=1)
    assert headline(result).startswith("The conventional plant is best")


@pytest.mark.long
def test_the_best_conventional_design_and_the_conventional_plant_are_one(superstructure_for):
    narrowed = superstructure_for("missed-baseline", exit_gas_recovery="none", expander="none")
    result = optimise(narrowed, top=1, jobs=1, decide=False)
    assert result.designs[0].objective == result.conventional.objective
    assert result.designs[0].choices == result.conventional.choices


@pytest.mark.long
def test_the_reason_why_there_is_none_comes_first(superstructure_for):
    result = optimise(superstructure_for("infeasible-baseline"), jobs=1, decide=False)
    assert result.conventional is None
    assert headline(result).startswith("No conventional plant meets the limits.")
    assert "unit.converter.inlet.pressure" in result.why_no_conventional
    assert "unit.mug_mixer.outlet.pressure" in result.why_no_conventional
