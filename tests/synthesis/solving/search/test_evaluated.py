from superstructures.layouts import complete_layout
from synthesis import generate, load_case
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.search.evaluated import EvaluatedLayouts


def test_an_idle_expander_gets_no_credit_for_the_units_that_came_with_it():
    """Such as the cooler and the drum ahead of its recompressor."""
    evaluated = EvaluatedLayouts(generate(load_case("methanol-from-co2")))
    plain = {"regenerator": "reactor_feed"}
    expands = plain | {"expander": "reactor_outlet", "suction_cooler": "cooler"}
    usual, other = (
        complete_layout(evaluated.superstructure, choices) for choices in (plain, expands)
    )
    evaluated.add(Outcome(usual, "solved", 100.0))
    idle = frozenset(["expander"])
    evaluated.add(Outcome(other, "solved", 90.0, negligible=idle, idle=idle))
    assert [outcome.layout for outcome in evaluated.ranking(5)[0]] == [usual]
    assert evaluated.goal(evaluated.incumbents()["expander", "reactor_outlet"]) == 100.0
    evaluated.add(Outcome(other, "solved", 90.0))
    assert [outcome.layout for outcome in evaluated.ranking(5)[0]] == [other, usual]
