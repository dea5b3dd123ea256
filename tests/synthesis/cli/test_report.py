import csv
import json
import subprocess
import sys

import openpyxl
import pytest

from synthesis.cli.main import main


@pytest.fixture
def saved(loop_result, tmp_path):
    loop_result.save(tmp_path / "result.json")
    return tmp_path / "result.json"


def test_every_format_is_written_without_a_solver(saved, tmp_path):
    script = (
        "import sys; from synthesis.cli.main import main; status = main(sys.argv[1:]);"
        "sys.exit(status or any(name in sys.modules for name in ('pyomo', 'casadi')))"
    )
    output = tmp_path / "out"
    arguments = ["report", saved, "--format", "all", "--design", "2", "--output", output]
    subprocess.run([sys.executable, "-c", script, *arguments], check=True)
    starts = {".png": b"\x89PNG", ".pdf": b"%PDF", ".xlsx": b"PK", ".graphml": b"<?xml"}
    starts |= {".svg": b"<svg", ".sfiles": b"(raw)", "-units.csv": b"\xef\xbb\xbfunit,"}
    for ending, start in starts.items():
        assert (output / f"design-2{ending}").read_bytes().startswith(start)
    assert "design 2" in (output / "design-2.dot").read_text(encoding="utf-8")


def test_an_unranked_design_is_exported_by_its_name(unranked_result, tmp_path, capsys):
    unranked_result.save(tmp_path / "result.json")
    assert main(["report", str(tmp_path), "--design", "a1", "--format", "svg,csv,xlsx"]) == 0
    assert "design A1, not ranked" in (tmp_path / "design-A1.svg").read_text(encoding="utf-8")

    def rows(name):
        return list(csv.DictReader((tmp_path / name).read_text(encoding="utf-8-sig").splitlines()))

    first = unranked_result.unranked[0]
    assert [row["unit"] for row in rows("design-A1-units.csv")] == list(first.design.units)
    assert [row["design"] for row in rows("ranking.csv")] == ["1", "conventional"]
    assert [row["design"] for row in rows("unranked.csv")] == ["A1", "A2"]
    assert rows("unranked.csv")[0]["why_not_ranked"] == f"'{first.reason}"
    book = openpyxl.load_workbook(tmp_path / "design-A1.xlsx")
    assert ("not ranked", first.reason) in book["notes"].values
    assert book["unranked"]["B2"].data_type == "s"
    assert main(["report", str(tmp_path), "--design", "A3"]) == 2
    assert "1, conventional, A1 to A2" in capsys.readouterr().err


def test_files_go_beside_the_result_whatever_its_name(hostile, tmp_path):
    hostile[1].save(tmp_path / "result.json")
    before = (tmp_path / "result.json").read_bytes()
    assert main(["report", str(tmp_path)]) == 0
    drawn = {"best.svg", "conventional.svg", "superstructure.svg", "report.html"}
    assert {path.name for path in tmp_path.iterdir()} == {"result.json", ".written.json", *drawn}
    assert (tmp_path / "result.json").read_bytes() == before


@pytest.mark.parametrize(
    ("options", "words"),
    [(["--design", "9"], "1, 2, conventional"), (["--format", "png,doc"], "'doc' is unknown")],
)
def test_a_wrong_option_names_the_right_ones(saved, capsys, options, words):
    assert main(["report", str(saved), *options]) == 2
    assert words in capsys.readouterr().err
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda content: content.update(format=2), "format 2"),
        (lambda content: content.update(designs=[]), "no design"),
        (lambda content: content.pop("goal"), "not a whole result"),
        (lambda content: content["designs"][0]["streams"].pop("2"), "stream 2"),
    ],
)
def test_a_damaged_result_is_wrong_input(saved, capsys, spoil, words):
    content = json.loads(saved.read_bytes())
    spoil(content)
    saved.write_text(json.dumps(content))
    assert main(["report", str(saved)]) == 2
    assert words in capsys.readouterr().err


def test_a_missing_result_is_wrong_input(tmp_path, capsys):
    assert main(["report", str(tmp_path)]) == 2
    assert "result.json: Cannot read it" in capsys.readouterr().err
