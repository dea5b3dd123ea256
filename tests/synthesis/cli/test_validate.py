import json

import pytest

from impact_factors.casefile.published import published_designs, published_rates
from impact_factors.casefile.reading import load_case, shipped_cases, shipped_text
from synthesis.cli.main import main
from synthesis.studies.validation.costs import published_money


def entries_of(name):
    case = load_case(name)
    return [*published_designs(case), *published_rates(case)]


STUDIES = [name for name in shipped_cases() if entries_of(name)]


def changed(tmp_path, old, new):
    text = shipped_text("flue-gas")
    assert old in text
    path = tmp_path / "changed.toml"
    path.write_text(text.replace(old, new), encoding="utf-8")
    return str(path)


def test_the_thesis_and_ling_are_among_the_studies():
    thesis = {"phthalic-anhydride", "methanol", "ammonia", "ethylene-oxide", "syngas"}
    assert {*thesis, "flue-gas"} <= set(STUDIES)


@pytest.mark.parametrize("name", STUDIES)
def test_every_published_figure_is_reproduced(name, capsys):
    status = main(["validate", name, "--json"])
    records = json.loads(capsys.readouterr().out)
    of_designs = sum(len(one.figures) for one in entries_of(name))
    assert len(records) == of_designs + len(list(published_money(name)))
    for record in records:
        assert list(record) == ["case", "figure", "published", "computed", "tolerance", "ok"]
        expected = pytest.approx(record["published"], abs=record["tolerance"])
        assert record["computed"] == expected, record["figure"]
    assert status == 0


def test_a_figure_out_of_tolerance_fails(tmp_path, capsys):
    assert main(["validate", changed(tmp_path, "ratio = 1.16", "ratio = 1.3")]) == 1
    text = capsys.readouterr().out
    assert "FAIL" in text and "1 of 1 figures are out of tolerance" in text
    assert max(map(len, text.splitlines())) <= 80


def test_the_columns_stay_apart_however_fine_the_tolerance(capsys):
    assert main(["validate", "four-streams"]) == 0
    (row,) = (line for line in capsys.readouterr().out.splitlines() if "cold utility" in line)
    published, computed, deviation, allowed = map(float, row.split()[3:-1])
    assert (published, computed, deviation, allowed) == (2100, 2100, 0, 1e-6)


def test_a_design_that_cannot_be_built_fails_and_says_why(tmp_path, capsys):
    assert main(["validate", changed(tmp_path, "13.6 kg/s", "30 kg/s")]) == 1
    text = capsys.readouterr().out
    assert "no design" in text and "The layout" in text


def test_a_wrong_formula_is_an_error_of_input(tmp_path, capsys):
    assert main(["validate", changed(tmp_path, "\"work('expander')", "\"work('expandr')")]) == 2
    message = capsys.readouterr().err
    assert "published.figure.ratio.formula" in message and "expandr" in message


def test_a_case_with_no_figures_says_so(capsys):
    assert main(["validate", "nitric-acid"]) == 0
    assert "no published figures" in capsys.readouterr().out
