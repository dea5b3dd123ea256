"""A search with nothing to find stops early, with a reason and a remedy that works."""

from dataclasses import replace

import pytest

from superstructures.layouts import complete_layout
from synthesis import InfeasibleError, generate, load_case, optimise
from synthesis.results.headline import headline
from synthesis.results.result import ChoiceWorth, Rejection
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.single import solve_layout
from synthesis.solving.search.layout_search import LayoutSearch


def refusal_of(superstructure):
    """The error message, and the number of layouts solved before it."""
    counts = []
    with pytest.raises(InfeasibleError) as refusal:
        optimise(
            superstructure,
            jobs=1,
            decide=False,
            progress=lambda _, count, best: counts.append(count),
        )
    return str(refusal.value), max(counts)


@pytest.mark.long
def test_a_false_second_liquid_of_the_textbook_equation():
    textbook = load_case("methanol-from-co2", overrides={"thermo.parameters": "none"})
    words, count = refusal_of(generate(textbook))
    assert 'thermo.parameters = "built_in"' in words and count < 30
    assert solve_layout(generate(load_case("methanol-from-co2")), {"regenerator": "reactor_feed"})


@pytest.mark.long
def test_a_second_liquid_that_was_ruled_out(superstructure_for):
    words, count = refusal_of(superstructure_for("aniline", {"thermo.liquids": "one"}))
    assert 'thermo.liquids = "two"' in words and count < 30
    two = superstructure_for("aniline", {"thermo.liquids": "two"})
    assert solve_layout(two, {"regenerator": "reactor_feed"})


class Shortfalls:
    """A stand-in for the worker pool: each layout misses one limit by a made-up amount, if any."""

    def __init__(self, shortfall):
        self.shortfall = shortfall

    def run(self, jobs, stop):
        for job in jobs:
            layout, missed = job.task.layout, self.shortfall(job.task.layout)
            if missed > 0:
                yield Outcome(layout, "infeasible", shortfall=missed, misses=frozenset(["limit"]))
            else:
                yield Outcome(layout, "solved", 1.0, design="audited" if job.audit else None)


def run_search(shortfall):
    superstructure = generate(load_case("ammonia", overrides={"choices": None}))
    search = LayoutSearch(Shortfalls(shortfall), "guided", lambda: False, lambda *_: None)
    search.conventional_plant(superstructure)
    return search.all_layouts(superstructure, top=1)


def test_a_limit_that_no_choice_helps_with_ends_the_search():
    evaluated = run_search(lambda layout: 10 - 0.01 * len("".join(layout.values())))
    assert not evaluated.solved() and len(evaluated.outcomes) < 40


def test_a_limit_that_takes_three_choices_is_met():
    needed = {"feed_stages": "3", "feed_trim": "utility", "expander": "two_stage"}
    assert run_search(lambda layout: len(needed.items() - layout.items())).solved()


@pytest.mark.parametrize("solved", [None, 5.0])
def test_expanders_that_failed_have_not_lost(hot_gas_result, superstructure_for, solved):
    usual = hot_gas_result.conventional
    layout = complete_layout(superstructure_for("hot-gas"), {"expander": "reactor_outlet"})
    text = headline(
        replace(
            hot_gas_result,
            designs=[usual],
            rejections=[Rejection("failed", "the solver did not converge", 3, layout, 3)],
            choice_worth=[ChoiceWorth("expander", "reactor_outlet", solved, usual.objective)],
        )
    )
    assert "3 layouts with an expander failed" in text and "does better" not in text
