"""The guided search on made-up goals, whose optima are found by looking at every layout."""

import random
from dataclasses import replace

import pytest

from superstructures.layouts import layouts
from synthesis import generate, load_case
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.search.layout_search import LayoutSearch


class Landscape:
    """A stand-in for the worker pool, which takes each objective from a function."""

    def __init__(self, goal):
        self.goal = goal

    def run(self, jobs, stop):
        for job in jobs:
            layout = job.task.layout
            outcome = Outcome(layout, "solved", self.goal(layout), scale=1000.0)
            yield replace(outcome, design="audited") if job.audit else outcome


@pytest.fixture(scope="module")
def superstructure():
    return generate(load_case("nitric-acid"))


def run_search(superstructure, goal):
    search = LayoutSearch(Landscape(goal), "guided", lambda: False, lambda *_: None)
    return search.all_layouts(superstructure, search.conventional_plant(superstructure), 0.0, top=3)


def additive(superstructure, seed):
    chance = random.Random(seed)
    effects = {
        (choice, value): chance.uniform(-100, 100)
        for choice, values in superstructure.allowed.items()
        for value in values
    }
    return lambda layout: sum(effects[pair] for pair in layout.items())


@pytest.mark.parametrize("seed", range(4))
def test_it_finds_the_best_of_independent_choices_in_few_layouts(superstructure, seed):
    goal, every = additive(superstructure, seed), list(layouts(superstructure))
    evaluated = run_search(superstructure, goal)
    assert evaluated.solved()[0].objective == min(map(goal, every))
    assert len(evaluated.outcomes) < len(every) / 6


def test_a_choice_is_not_credited_with_what_another_could_replace(superstructure):
    """Extra gas only costs a plant that raises steam, but is nearly as good as the steam."""

    def goal(layout):
        steam, gas = layout["bottoming_cycle"] != "none", layout["extra_gas"] != "none"
        places = sum(superstructure.allowed[c].index(value) for c, value in layout.items())
        return places + (-600 + 100 * gas if steam else -400 * gas)

    without = [layout for layout in layouts(superstructure) if layout["bottoming_cycle"] == "none"]
    incumbent = run_search(superstructure, goal).incumbents()["bottoming_cycle", "none"]
    assert incumbent.objective == min(map(goal, without))
