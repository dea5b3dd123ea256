"""The search on made-up goals, whose optima are found by looking at every layout."""

import random
from itertools import combinations

import pytest

from superstructures.layouts import count_layouts, layouts, neighbours
from synthesis import generate, load_case


@pytest.fixture(scope="module")
def superstructure():
    return generate(load_case("nitric-acid"))


def random_goal(superstructure, seed, interaction=0.0):
    """Each value has an effect, and so does each pair of values."""
    chance = random.Random(seed)
    values = [(c, v) for c, values in superstructure.allowed.items() if values[1:] for v in values]
    effects = {(value,): chance.uniform(-100, 100) for value in values}
    effects |= {pair: chance.gauss(0, interaction) for pair in combinations(values, 2)}

    def goal(layout):
        own = [(c, layout[c]) for c, values in superstructure.allowed.items() if values[1:]]
        return sum(effects[part] for size in (1, 2) for part in combinations(own, size))

    return goal


@pytest.mark.parametrize("seed", range(4))
def test_it_finds_the_best_of_independent_choices_in_few_layouts(
    superstructure, search_landscape, seed
):
    goal, every = random_goal(superstructure, seed), list(layouts(superstructure))
    _, evaluated = search_landscape(superstructure, lambda job: goal(job.task.layout))
    assert evaluated.solved()[0].objective == pytest.approx(min(map(goal, every)), abs=0.2)
    assert len(evaluated.outcomes) < len(every) / 5


@pytest.mark.parametrize("seed", range(4))
def test_no_single_change_improves_a_reported_design(superstructure, search_landscape, seed):
    """Though the choices interact, and a third of the first cold starts end in a false optimum."""
    goal = random_goal(superstructure, seed, interaction=15.0)

    def solved(job):
        is_cold = not job.known and not (job.near and (job.near.predictions or job.near.own))
        is_false = random.Random(str(job.task.layout)).random() < 1 / 3
        return goal(job.task.layout) + 500 * (is_false and is_cold)

    _, evaluated = search_landscape(superstructure, solved)
    incumbents = evaluated.incumbents()
    assert len(incumbents) > 25
    for (choice, value), outcome in incumbents.items():
        assert outcome.design and outcome.objective == goal(outcome.layout)
        for other in neighbours(superstructure, outcome.layout):
            assert other[choice] != value or goal(other) > outcome.objective - 0.2


def test_a_choice_is_not_credited_with_what_another_could_replace(superstructure, search_landscape):
    """Extra gas only costs a plant that raises steam, but is nearly as good as the steam."""

    def goal(layout):
        steam, gas = layout["bottoming_cycle"] != "none", layout["extra_gas"] != "none"
        places = sum(superstructure.allowed[c].index(value) for c, value in layout.items())
        return places + (-600 + 100 * gas if steam else -400 * gas)

    without = [layout for layout in layouts(superstructure) if layout["bottoming_cycle"] == "none"]
    _, evaluated = search_landscape(superstructure, lambda job: goal(job.task.layout))
    assert evaluated.incumbents()["bottoming_cycle", "none"].objective == min(map(goal, without))


def test_the_exhaustive_method_solves_every_layout_and_most_from_a_prediction(
    superstructure, search_landscape
):
    goal, cold = random_goal(superstructure, 0, interaction=60.0), []

    def solved(job):
        cold.append(not (job.near and job.near.predictions) and not job.known)
        return goal(job.task.layout)

    _, evaluated = search_landscape(superstructure, solved, "exhaustive")
    assert len(evaluated.outcomes) == count_layouts(superstructure)
    assert evaluated.solved()[0].objective == min(map(goal, layouts(superstructure)))
    assert sum(cold) < len(cold) / 10


def test_a_leader_that_leaves_a_stage_idle_is_restarted(superstructure, search_landscape):
    """Only a restart makes the third stage work, and it then beats two."""

    def goal(job):
        layout = job.task.layout
        others = sum(
            layout[choice] != values[0]
            for choice, values in superstructure.allowed.items()
            if choice != "feed_stages"
        )
        if layout["feed_stages"] != "3":
            return 100.0 * others - 10 * int(layout["feed_stages"])
        if job.cold_starts:
            return 100.0 * others - 30
        return {"objective": 100.0 * others - 19, "negligible": frozenset(["feed_1_compressor_3"])}

    baseline, _ = search_landscape(superstructure, goal)
    assert baseline.solved()[0].objective == -30


def test_a_plant_whose_fixed_expander_is_idle_still_counts_by_its_machines(search_landscape):
    superstructure = generate(load_case("flue-gas", fix={"expander": "reactor_outlet"}))

    def goal(job):
        has_steam = job.task.layout["bottoming_cycle"] != "none"
        idle = frozenset(["expander"])
        return {"objective": -100.0 * has_steam, "machines": int(has_steam), "negligible": idle}

    _, evaluated = search_landscape(superstructure, goal)
    assert [(o.machines, o.objective) for o in evaluated.by_machines()] == [(0, 0), (1, -100)]
