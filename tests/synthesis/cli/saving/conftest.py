import shutil
import tempfile
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

from synthesis import Result
from synthesis.cli.main import main

STORED = Path(__file__).parents[3] / "stored" / "format-1"


@pytest.fixture
def stored():
    return STORED


@pytest.fixture
def search(monkeypatch):
    """Stands in for the search. Keys put here change the `search` of its results."""
    known, clock, changes = Result.load(STORED / "batch/gas"), count(1), {}

    def optimise(superstructure, **options):
        case, ending = superstructure.case, replace(known.search, seconds=next(clock), **changes)
        return replace(known, case=case.name, case_file=case.text, search=ending)

    monkeypatch.setattr("synthesis.optimisation.optimise", optimise)
    monkeypatch.setattr("synthesis.output.gallery.exhibits.optimise", optimise)
    return changes


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs in a folder that holds only gas.toml. Gives the errors, if the status is as expected."""
    for name in ("work", "temp", "home"):
        (tmp_path / name).mkdir()
    monkeypatch.chdir(tmp_path / "work")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    monkeypatch.setattr("synthesis.cli.saving.staging._PAUSE", 0)
    monkeypatch.delenv("SYNTHESIS_DEBUG", raising=False)
    shutil.copy(STORED / "cases/gas.toml", "gas.toml")

    def run(*words, status=0):
        found = main(words)
        run.out, errors = capsys.readouterr()
        assert found == status, errors
        assert "fault in synthesis" not in errors
        return errors

    return run


@pytest.fixture
def contents():
    """The files below a folder, but for the records."""

    def read(folder):
        files = (path for path in Path(folder).rglob("[!.]*") if path.is_file())
        return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}

    return read
