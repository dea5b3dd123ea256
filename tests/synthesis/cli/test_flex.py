import json

import pytest

from synthesis.cli.main import main


@pytest.fixture
def saved(unranked_result, tmp_path):
    unranked_result.save(tmp_path / "result.json")
    return tmp_path


def test_an_unranked_design_is_rated_by_its_name(saved, unranked_result, capsys):
    assert main(["flex", str(saved), "--design", "A1"]) == 0
    assert "design A1" in capsys.readouterr().out
    assert "Flexibility of design A1" in (saved / "flex.html").read_text(encoding="utf-8")
    rating = json.loads((saved / "flex.json").read_bytes())
    design = unranked_result.unranked[0].design
    assert (rating["rank"], rating["design"], rating["choices"]) == (None, "A1", design.choices)
    assert rating["points"][0]["design"]["net_work_kW"] == pytest.approx(design.net_work_kW, 1e-2)


@pytest.mark.parametrize(
    ("name", "words"), [("A3", "A1 to A2"), ("B1", "such as A1"), ("0", "not above zero")]
)
def test_a_wrong_name_is_refused(saved, capsys, name, words):
    assert main(["flex", str(saved), "--design", name]) == 2
    assert words in capsys.readouterr().err
