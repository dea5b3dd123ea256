from dataclasses import replace

import pytest

from synthesis.output.drawing import superstructure_drawing
from synthesis.output.drawing.chosen import chosen_path
from synthesis.output.drawing.conditions import ConditionSummary, summarise_condition
from synthesis.results.result import Alternative, Outline, UnitResult

CHOICES = {
    "expander": ["none", "reactor_outlet", "two_stage"],
    "regenerator": ["none", "reactor_feed"],
    "exit_gas_recovery": ["none", "gas_turbine"],
}
OUTLINE = Outline(
    CHOICES,
    [
        Alternative("feed", "feed", '<b>&"\\N', ""),
        Alternative("regenerator", "exchanger", "", "regenerator = reactor_feed"),
        Alternative("reactor", "reactor", "", ""),
        Alternative("expander", "expander", "", "expander != none"),
        Alternative("expander_2", "expander", "", "expander = two_stage and regenerator = none"),
        Alternative("valve", "valve", "", "exit_gas_recovery = none"),
        Alternative("exit", "outlet", "", "exit_gas_recovery = none"),
        Alternative("turbine", "gas_turbine", "", "exit_gas_recovery = gas_turbine"),
        Alternative("stack", "outlet", "", "exit_gas_recovery = gas_turbine"),
    ],
    [
        ("feed", "main", "regenerator", "cold"),
        ("regenerator", "cold", "reactor", "main"),
        ("reactor", "main", "expander", "main"),
        ("expander", "main", "expander_2", "main"),
        ("expander_2", "main", "regenerator", "hot"),
        ("regenerator", "hot", "valve", "main"),
        ("valve", "main", "exit", "main"),
        ("regenerator", "hot", "turbine", "main"),
        ("turbine", "main", "stack", "main"),
    ],
)


@pytest.fixture
def chosen(loop):
    units = {
        kind: UnitResult(kind, kind, [], [], 0, 0, 0, 0)
        for kind in ("reactor", "expander", "valve")
    }
    choices = {"expander": "reactor_outlet", "regenerator": "none", "exit_gas_recovery": "none"}
    return replace(loop, units=units, choices=choices)


def test_the_path_runs_past_absent_units_but_not_down_a_dead_branch(chosen):
    built, flowing = chosen_path(OUTLINE, chosen)
    assert built == {"feed", "reactor", "expander", "valve", "exit"}
    assert flowing == set(OUTLINE.connections[:7])


def test_a_jacket_is_built_though_a_design_lists_only_its_reactor(chosen):
    units = [replace(u, kind="jacket") if u.name == "valve" else u for u in OUTLINE.units]
    listed = {tag: unit for tag, unit in chosen.units.items() if tag != "valve"}
    built, _ = chosen_path(replace(OUTLINE, units=units), replace(chosen, units=listed))
    assert "valve" in built


def test_the_chosen_path_is_marked(chosen, svg_texts, assert_clean):
    drawing = superstructure_drawing(OUTLINE, chosen)
    assert_clean(drawing, crossings=0)
    texts = svg_texts(drawing)
    assert texts["unit unit-expander chosen"] == ["expander", "= reactor outlet", "/ two stage"]
    assert texts["unit unit-feed chosen"] == ['<b>&"\\N']
    assert {"hot side", "cold side"} < set(texts["unit unit-regenerator not-chosen"])
    assert texts["choice choice-expander"][1:] == ["○ none", "● reactor outlet", "○ two stage"]
    assert "[1] expander = two stage and regenerator = none" in texts["notes"]
    states = [classes.split()[-1] for classes in texts if classes.startswith("connection ")]
    assert (states.count("chosen"), states.count("not-chosen")) == (8, 2)  # one more to the fork


def test_without_a_design_nothing_is_marked(assert_clean):
    drawing = superstructure_drawing(OUTLINE)
    assert_clean(drawing, crossings=0)
    assert "chosen" not in drawing.svg()
    assert ("unit expander", "unit expander_2") in drawing.geometry.panels


def test_a_unit_is_grouped_under_the_choice_that_all_its_clauses_agree_on():
    when = "expander = none and regenerator != none or expander = two_stage and regenerator != none"
    summary = summarise_condition(Alternative("recuperator", "exchanger", "", when), CHOICES)
    assert summary[:2] == ("regenerator", ("reactor_feed",))
    assert summarise_condition(
        Alternative("reactor", "reactor", "", ""), CHOICES
    ) == ConditionSummary("", (), "")
