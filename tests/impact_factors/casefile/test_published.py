import pytest

from impact_factors.case import Range
from impact_factors.casefile.published import case_for, published_designs
from impact_factors.casefile.reading import parse_case, shipped_text
from impact_factors.errors import InputError
from impact_factors.rules.choices import CHOICES

PLANT = shipped_text("nitric-acid")
ENTRIES = """
[choices]
expander = "none"
[published]
set = { "reactor.pressure" = "9 bar" }
[published.figure]
net = { formula = "net_work", tolerance = "10 %" }
[published.design.first]
choices = { expander = "after_separation" }
pins = { "reactor.inlet" = { temperature = "500 K" } }
waivers = ["free_heat"]
figures = { net = -200 }
[published.design.second]
like = "first"
choices = { feed_stages = 2 }
set = { "equipment.maximum_expander_temperature" = "" }
pins = { "reactor.inlet" = {} }
"""


def test_a_choice_that_is_not_named_is_the_simplest():
    first, _ = published_designs(parse_case(PLANT + ENTRIES))
    simplest = {choice: values[0] for choice, values in CHOICES.items()}
    assert first.choices == simplest | {"expander": "after_separation"}
    assert (first.figures[0].lowest, first.figures[0].highest) == (-220, -180)


def test_pins_join_the_limits_and_the_fixed_choices_go():
    case = parse_case(PLANT + ENTRIES)
    changed = case_for(case, published_designs(case)[0])
    assert changed.reactor.pressure == Range.at(9e5)
    assert changed.limits[0] == case.limits[0]
    assert (changed.limits[1].at, changed.limits[1].temperature) == ("reactor.inlet", Range.at(500))
    assert not changed.choices


def test_a_design_inherits_all_but_the_figures():
    case = parse_case(PLANT + ENTRIES)
    second = published_designs(case)[1]
    assert (second.choices["expander"], second.choices["feed_stages"]) == ("after_separation", "2")
    assert (second.waivers, second.figures) == (("free_heat",), ())
    changed = case_for(case, second)
    assert changed.limits == case.limits
    assert changed.equipment.maximum_expander_temperature == pytest.approx(1143.15)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"after_separation"', '"after_seperation"', "Did you mean after_separation"),
        ('["free_heat"]', '["free_lunch"]', "first.waivers"),
        ('["free_heat"]', '"free_heat"', "Give a list"),
        ('like = "first"', 'like = "second"', "Name an earlier design"),
        ("figures = { net", "figures = { nett", "Did you mean net"),
        ("figures = {", "figurs = {", "Did you mean figures"),
        ("net = -200", "net = nan", "not a number"),
        ('"10 %"', "0", "not positive"),
        (', tolerance = "10 %"', "", "either tolerance or within"),
        ('tolerance = "10 %"', "within = [0, 1]", "on either side of -200"),
        ('{ temperature = "500 K" }', '"500 K"', "not a table"),
    ],
)
def test_a_wrong_entry_is_refused_with_a_remedy(old, new, message):
    with pytest.raises(InputError, match=message):
        published_designs(parse_case(PLANT + ENTRIES.replace(old, new)))
