"""The tutorial runs as it is written, and the reference names every kind."""

import math
import re
import shlex
from pathlib import Path

import pytest

from synthesis import Result
from synthesis.cli.main import main
from synthesis.units import MODELS

DOCS = Path(__file__).parents[4] / "docs" / "reference"


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)


def command(line):
    words = shlex.split(line)[1:]
    return main(words + ["--jobs", "1"] * (words[0] == "run"))


def edit(path, diff):
    old, new = ("\n".join(s[1:] for s in diff.splitlines() if s[0] != other) for other in "+-")
    text = path.read_text(encoding="utf-8")
    assert text.count(f"{old}\n" if "\n" in new else old) == 1
    path.write_text(text.replace(*((f"{old}\n", f"{new}\n") if "\n" in new else (old, new))))


@pytest.mark.long
def test_the_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    file, names = Path("plant/superstructure.toml"), {}
    for language, body in blocks("tutorial.md"):
        if language == "sh":
            assert not any(map(command, body.splitlines()))
        elif language == "diff":
            edit(file, body)
        elif language == "console":
            typed, answer = body.splitlines()
            assert command(typed.removeprefix("$ ")) == 2
            assert answer in " ".join(capsys.readouterr().err.split())
        else:
            exec(body.replace("build())", "build(), jobs=1)"), names)
    before, after, fired = (Result.load(name).designs[0] for name in ("before", "after", "fired"))
    assert after.choices["firing"] == "none"
    assert after.objective == pytest.approx(before.objective)
    assert fired.streams[fired.ports["expander.inlet"]].temperature_K == pytest.approx(1023.15)
    two_stages, membrane = names["two_stages"], names["result"].designs[0]
    between = two_stages.streams[two_stages.ports["first.outlet"]].pressure_bar
    assert between == pytest.approx(math.sqrt(20 * 80), rel=0.03)
    exported = membrane.streams[membrane.ports["export.inlet"]].flows_kmol_s
    assert exported == {"H2": pytest.approx(0.1 * 0.6 * 0.7)}

    edited = file.read_bytes()
    assert command("synthesis generate flue-gas --output plant") == 0
    assert Path("plant/superstructure.toml.1.bak").read_bytes() == edited


def test_the_example_of_a_rule():
    names = {}
    exec(next(body for _, body in blocks("python.md") if "Verdict(" in body), names)
    assert names["superstructure"].choices["bottoming_cycle"] == ("none",)


def test_the_reference_names_every_kind():
    page = (DOCS / "superstructure-file.md").read_text(encoding="utf-8")
    assert [kind for kind in MODELS if f"`{kind}`" not in page] == []
