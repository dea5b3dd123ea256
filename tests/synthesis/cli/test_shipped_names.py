from pathlib import Path

import pytest

from impact_factors.casefile.reading import shipped_text
from synthesis.cli.main import main

NOTICE = "Using the shipped case cgam, not your file CGAM.toml"


@pytest.fixture
def errors_of(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(command, *words):
        monkeypatch.setattr(f"synthesis.cli.{command}.run", lambda arguments: 0)
        assert main([command, *words]) == 0
        return capsys.readouterr().err

    return run


@pytest.mark.parametrize(
    "words", ["run", "run x.toml", "assess", "generate", "flex", "sweep --pareto=2", "wizard"]
)
def test_an_edited_copy_of_a_shipped_case_gets_a_notice(errors_of, words):
    Path("CGAM.toml").write_text(shipped_text("cgam") + "# mine\n", encoding="utf-8")
    assert NOTICE in errors_of(*words.split(), "cgam")
    assert errors_of(*words.split(), "CGAM.toml") == ""


def test_an_unedited_copy_gets_none(errors_of):
    Path("CGAM.toml").write_text(shipped_text("cgam"), encoding="utf-16", newline="\r\n")
    assert errors_of("run", "cgam") == ""
