import pytest

from impact_factors.case import Range
from impact_factors.casefile.published import (
    FigureEvidence,
    case_for,
    published_designs,
    published_rates,
    published_scenarios,
)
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
KNOWN = 'basis = "known_difference", reason = "A misprint."'
FITTED = 'basis = "calibrated"\nreason = "Fitted."\n'


def first_figure(entries):
    return published_designs(parse_case(PLANT + entries))[0].figures[0]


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
        ("[published]", '[published]\nbasis = "guess"', "calibrated, recomputed or known_diff"),
        ("[published]", "[published]\nbasis = 1", "Give text"),
        ("[published]", '[published]\nbasis = "calibrated"', "needs a reason"),
        ("-200", '{ value = -200, basis = "recomputed", reason = " " }', "needs a reason"),
        ("-200", '{ value = -200, arithmetic = "yes" }', "true or false"),
        ("-200", '{ reason = "Why." }', "value is missing"),
        ("-200", "{ value = -200, recorded = -300 }", "Only a known difference"),
        ("-200", f"{{ value = -200, {KNOWN} }}", "computes today"),
        ("-200", f"{{ value = -200, {KNOWN}, recorded = -210 }}", "nothing differs"),
        ("-200", f"{{ value = -200, {KNOWN}, recorded = nan }}", "not a number"),
    ],
)
def test_a_wrong_entry_is_refused_with_a_remedy(old, new, message):
    with pytest.raises(InputError, match=message):
        published_designs(parse_case(PLANT + ENTRIES.replace(old, new)))


def test_a_figure_is_predicted_unless_the_file_says_otherwise():
    assert first_figure(ENTRIES).evidence == FigureEvidence("predicted", "", arithmetic=False)


def test_the_most_specific_basis_holds_and_brings_its_own_reason():
    entries = ENTRIES.replace("[published]\n", f"[published]\n{FITTED}")
    assert first_figure(entries).evidence == FigureEvidence("calibrated", "Fitted.")
    entries = entries.replace("waivers", 'reason = "Inferred."\nwaivers')
    assert first_figure(entries).evidence == FigureEvidence("calibrated", "Inferred.")
    entries = entries.replace('"10 %"', '"10 %", basis = "predicted"')
    assert first_figure(entries).evidence == FigureEvidence("predicted", "")
    entries = entries.replace("-200", '{ value = -200, basis = "recomputed", reason = "Ours." }')
    assert first_figure(entries).evidence == FigureEvidence("recomputed", "Ours.")


def test_what_is_like_a_calibration_is_one_too():
    entries = ENTRIES.replace("waivers", f"{FITTED}waivers") + "figures = { net = 1 }\n"
    entries += f"[published.rates.a]\n{FITTED}[published.rates.b]\nlike = 'a'\nfigures.net = 1\n"
    entries += f"[published.scenario.low]\n{FITTED}figures.net = 1\n"
    case = parse_case(PLANT + entries)
    figures = [
        *published_designs(case)[1].figures,
        *published_rates(case)[1].figures,
        *published_scenarios(case)["low"],
    ]
    assert [figure.evidence.basis for figure in figures] == ["calibrated"] * 3


@pytest.mark.parametrize(("tolerance", "drift"), [('"10 %"', 3), ("0.5", 0.5)])
def test_a_known_difference_is_held_to_one_percent_or_a_finer_tolerance(tolerance, drift):
    entries = ENTRIES.replace("-200", f"{{ value = -200, {KNOWN}, recorded = -300 }}")
    figure = first_figure(entries.replace('"10 %"', tolerance))
    assert all(figure.accepts(-300 + share * drift) for share in (-0.99, 0.99))
    assert not any(figure.accepts(-300 + share * drift) for share in (-1.01, 1.01))
    assert not figure.accepts(-200)


@pytest.mark.parametrize(
    ("tolerance", "wide"),
    [('tolerance = "10 %"', False), ("tolerance = 21", True), ("within = [-201, -150]", True)],
)
def test_a_tolerance_above_a_tenth_on_either_side_is_wide(tolerance, wide):
    assert first_figure(ENTRIES.replace('tolerance = "10 %"', tolerance)).has_wide_tolerance == wide
