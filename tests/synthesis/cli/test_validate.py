import json
import re

import pytest

from impact_factors.casefile.published import published_designs, published_rates
from impact_factors.casefile.reading import shipped_cases, shipped_text
from synthesis.cli.main import main
from synthesis.studies.validation import PLANTS
from synthesis.studies.validation.costs import published_money
from synthesis.studies.validation.sources import case_of


def entries_of(name):
    case = case_of(name)
    return [*published_designs(case), *published_rates(case)]


STUDIES = [name for name in (*shipped_cases(), *PLANTS) if entries_of(name)]
LONG = ("fischer-tropsch", "methanol-loops")
OLD_KEYS = ("case", "figure", "published", "computed", "tolerance", "ok")
NEW_KEYS = ("basis", "reason", "recorded", "arithmetic", "wide_tolerance", "better")

# Rate figures solve no design, so they are quick. The computed value is 17.5.
RATES = """
[published.figure]
K = { formula = "1000 * K_a", tolerance = "%s" }
[published.rates.cold]
gas = { temperature = "650 K", pressure = "200 bar", composition = { N2 = 0.25, H2 = 0.75 } }
figures.K = %s
"""
DIFFERENCE = '{ value = 12, basis = "known_difference", reason = "A misprint.", recorded = %s }'


@pytest.fixture
def screen(tmp_path, capsys):
    """The exit status and the screen, for a case with one figure."""

    def validated(figure, tolerance="1 %"):
        path = tmp_path / "rates.toml"
        plant = shipped_text("ammonia-beds").partition("[published]")[0]
        path.write_text(plant + RATES % (tolerance, figure), encoding="utf-8")
        status = main(["validate", str(path)])
        output = capsys.readouterr()
        assert all(len(line) <= 80 for line in output.out.splitlines() if str(path) not in line)
        return status, " ".join((output.out + output.err).split())

    return validated


def changed(tmp_path, old, new):
    text = shipped_text("flue-gas")
    assert old in text
    path = tmp_path / "changed.toml"
    path.write_text(text.replace(old, new), encoding="utf-8")
    return str(path)


def test_the_thesis_and_ling_are_among_the_studies():
    thesis = {"phthalic-anhydride", "methanol", "ammonia", "ethylene-oxide", "syngas"}
    assert {*thesis, "flue-gas"} <= set(STUDIES)


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=pytest.mark.long if n in LONG else ()) for n in STUDIES]
)
def test_every_figure_agrees_or_differs_as_recorded(name, capsys):
    status = main(["validate", name, "--json"])
    records = json.loads(capsys.readouterr().out)
    of_designs = sum(len(one.figures) for one in entries_of(name))
    assert len(records) == of_designs + len(list(published_money(name)))
    for record in records:
        assert list(record) == [*OLD_KEYS, *NEW_KEYS]
        assert record["ok"] is True, record["figure"]
        agrees = record["computed"] == pytest.approx(record["published"], abs=record["tolerance"])
        differs = record["basis"] == "known_difference"
        assert agrees != differs, record["figure"]
        assert (record["recorded"] is not None) == differs
        assert record["reason"] or record["basis"] == "predicted"
    assert status == 0


def test_a_figure_out_of_tolerance_fails(tmp_path, capsys):
    assert main(["validate", changed(tmp_path, "ratio = 1.16", "ratio = 1.3")]) == 1
    text = capsys.readouterr().out
    assert "FAIL" in text and "1 of 1 figures are out of tolerance" in text
    assert "Calibrated: 0 of 1" in text and "Known differences: 1 of 1 as recorded" in text
    assert max(map(len, text.splitlines())) <= 80


def test_the_columns_stay_apart_however_fine_the_tolerance(capsys):
    assert main(["validate", "four-streams"]) == 0
    (row,) = (line for line in capsys.readouterr().out.splitlines() if "cold utility" in line)
    published, computed, deviation, allowed = map(float, row.split()[3:7])
    assert (published, computed, deviation, allowed) == (2100, 2100, 0, 1e-6)


def test_a_design_that_cannot_be_built_fails_and_says_why(tmp_path, capsys):
    assert main(["validate", changed(tmp_path, "13.6 kg/s", "30 kg/s")]) == 1
    text = capsys.readouterr().out
    assert "no design" in text and "The layout" in text
    assert "1 of 1 known differences are not as recorded" in text


def test_a_wrong_formula_is_an_error_of_input(tmp_path, capsys):
    assert main(["validate", changed(tmp_path, "\"work('expander')", "\"work('expandr')")]) == 2
    message = capsys.readouterr().err
    assert "published.figure.ratio.formula" in message and "expandr" in message


def test_a_case_with_no_figures_says_so(capsys):
    assert main(["validate", "nitric-acid"]) == 0
    assert "no published figures" in capsys.readouterr().out


def test_a_file_that_states_no_basis_is_counted_as_predicted(screen):
    status, text = screen("17.45")
    assert status == 0 and "predicted ok" in text and "Note" not in text
    assert "Predicted: 1 of 1 within tolerance" in text
    assert all(f"{name}: none" in text for name in ("Calibrated", "Recomputed", "differences"))
    assert "is a calibration" not in text


def test_a_calibration_says_that_it_is_one_and_why(screen):
    status, text = screen('{ value = 17.45, basis = "calibrated", reason = "K is fitted." }')
    assert status == 0 and "calibrated 1 ok" in text and "Note 1: Calibrated. K is fitted." in text
    assert "Predicted: none" in text and "is a calibration" in text


def test_a_recalculation_is_not_shown_as_published(capsys):
    assert main(["validate", "ammonia-beds"]) == 0
    text = capsys.readouterr().out
    table, _, closing = text.partition("\n\n")
    assert "published" not in table and len(re.findall(r"recomputed 1 +ok", table)) == 2
    assert "Recomputed: 2 of 2" in closing and "Predicted: none" in closing


def test_a_known_difference_is_listed_and_does_not_fail(screen):
    status, text = screen(DIFFERENCE % 17.5)
    assert status == 0 and "known diff 1 miss" in text and "A misprint." in text
    assert "Known differences: 1 of 1 as recorded" in text and "within tolerance" not in text


@pytest.mark.parametrize("recorded", [17, 18])
def test_a_known_difference_that_moves_either_way_fails(screen, recorded):
    status, text = screen(DIFFERENCE % recorded)
    assert status == 1 and f"It was recorded as {recorded}" in text
    assert "1 of 1 known differences are not as recorded" in text


def test_arithmetic_and_wide_tolerances_are_marked_and_counted(screen):
    status, text = screen("{ value = 16, arithmetic = true }", "25 %")
    assert status == 0 and "4.00* predicted 1 ok" in text and "Predicted, arithmetic only" in text
    assert "own inputs: 1 of the 1" in text and "(*): 1 of the 1" in text


@pytest.mark.parametrize(("side", "reference"), [("lower", 25), ("higher", 12)])
def test_a_figure_may_beat_a_plant_on_one_side_only(screen, side, reference):
    better = f'10 %", better = "{side}'
    status, text = screen(reference, better)
    assert status == 0 and "better predicted ok" in text and "published plant: 1 of the 1" in text
    assert screen(37 - reference, better)[0] == 1


def test_a_wrong_basis_is_an_error_of_input(screen):
    status, text = screen('{ value = 17.45, basis = "calibratd" }')
    assert status == 2 and "figures.K.basis" in text and "Did you mean calibrated?" in text
