import json
import subprocess
import sys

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
