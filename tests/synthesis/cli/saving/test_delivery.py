"""Whatever fails after the search, the result is kept and the user is told where."""

import errno
import io
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from synthesis import Result

pytestmark = pytest.mark.usefixtures("search")

RUN = ("run", "gas.toml")
SWEEP = ("sweep", "gas.toml", "--jobs=1", "--fix=expander=reactor_outlet")
SWEEP += ("--vary=feed.0.pressure=3, 4 bar",)


def kept(errors):
    return Path(re.search("The result is kept in (.+)", errors)[1])


def fill_disk(monkeypatch, folder):
    write = Path.write_bytes

    def write_bytes(path, data):
        if path.absolute().is_relative_to(Path(folder).absolute()):
            write(path, data[:10])
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", write_bytes)


class FailingStream(io.StringIO):
    def __init__(self, number):
        super().__init__()
        self.number = number

    def write(self, text):
        raise OSError(self.number, os.strerror(self.number))


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (RUN, "result.json"),
        ((*RUN, "gas.toml"), "result.json"),
        (SWEEP, "sweep.json"),
        (("flex", "gas.toml"), "flex.json"),
        (("gallery", "."), "result.json"),
    ],
    ids=["run", "batch", "sweep", "flex", "gallery"],
)
def test_a_full_disk_costs_no_result(command, monkeypatch, contents, tmp_path, words, name):
    fill_disk(monkeypatch, ".")
    errors = command(*words, status=2)
    assert "No space left on device. Free some space" in errors
    assert kept(errors).is_relative_to(tmp_path / "temp")
    assert json.loads(kept(errors).read_bytes())["case"] == "Warm gas"
    assert kept(errors).name == name
    assert list(contents(".")) == ["gas.toml"]


def test_with_no_room_anywhere_the_result_is_printed(command, monkeypatch, tmp_path):
    fill_disk(monkeypatch, tmp_path)
    assert "on standard output" in command(*RUN, status=2)
    assert json.loads(command.out)["designs"]


@pytest.mark.parametrize("words", [("generate", "gas.toml"), ("report", "saved.json")])
def test_a_command_that_solves_nothing_names_the_cause(command, monkeypatch, stored, words):
    shutil.copy(stored / "batch/gas/result.json", "saved.json")
    fill_disk(monkeypatch, ".")
    assert "No space left on device" in command(*words, status=2)
    assert sorted(os.listdir()) == ["gas.toml", "saved.json"]


@pytest.mark.parametrize(
    ("error", "status"), [(ValueError("no layout"), 1), (KeyboardInterrupt(), 130)]
)
def test_a_failure_while_drawing_costs_no_result(command, monkeypatch, contents, error, status):
    def fail(*arguments):
        raise error

    command(*RUN)
    before = contents("gas")
    monkeypatch.setattr("synthesis.output.drawing.render._render", fail)
    errors = command(*RUN, "--set", "name=second", status=status)
    assert Result.load(kept(errors)).case == "second"
    assert contents("gas") == before


@pytest.mark.parametrize("name", ["superstructure.svg", "best.xlsx"])
def test_a_file_that_is_open_in_excel_leaves_the_folder_whole(command, monkeypatch, contents, name):
    """Windows neither renames nor replaces such a file."""
    command(*RUN)
    command("report", "gas", "--format", "xlsx")
    before, rename, locked = contents("gas"), os.replace, Path("gas", name)

    def replace(source, target):
        if locked in (source, target):
            cause = "The file is being used by another process"
            raise PermissionError(errno.EACCES, cause, str(source), None, str(target))
        rename(source, target)

    monkeypatch.setattr(os, "replace", replace)
    errors = command(*RUN, "--set", "name=second", status=2)
    assert f"Cannot write to {locked}" in errors and "Close it" in errors
    assert (contents("gas"), set(os.listdir("gas"))) == (before, {*before, ".written.json"})
    assert Result.load(kept(errors)).case == "second"
    assert kept(errors).with_name("report.html").exists()


def test_a_folder_without_rights_is_refused_before_the_search(command, monkeypatch):
    """As on Windows, where `os.access` says yes all the same."""

    def refuse(path, *arguments):
        raise PermissionError(errno.EACCES, "Access is denied", str(path))

    monkeypatch.setattr(os, "mkdir", refuse)
    errors = command(*RUN, status=2)
    assert "Access is denied" in errors and "drawing" not in errors


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL], ids=["posix", "windows"])
def test_closed_pipes_do_not_stop_a_run(command, monkeypatch, number):
    monkeypatch.setattr(sys, "stdout", FailingStream(number))
    assert "The files are in gas." in command(*RUN)
    shutil.rmtree("gas")
    monkeypatch.setattr(sys, "stderr", FailingStream(number))
    command(*RUN)
    assert Result.load("gas").designs


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL], ids=["posix", "windows"])
def test_a_closed_pipe_stops_the_wizard(command, monkeypatch, tmp_path, number):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setattr(sys, "stdout", FailingStream(number))
    assert "the output was closed" in command("wizard", status=130)


@pytest.mark.parametrize(
    ("words", "number", "status"),
    [
        (RUN, errno.EPIPE, 0),
        (RUN, errno.ENOSPC, 2),
        ((*RUN, "gas.toml"), errno.EPIPE, 0),
        (SWEEP, errno.EPIPE, 0),
        (("flex", "gas.toml"), errno.EPIPE, 0),
    ],
)
def test_json_that_nobody_takes_is_kept(command, monkeypatch, words, number, status):
    monkeypatch.setattr(sys, "stdout", FailingStream(number))
    errors = command(*words, "--json", status=status)
    assert json.loads(kept(errors).read_bytes())["case"] == "Warm gas"


def test_a_real_pipe_that_closes_keeps_the_result(command):
    words = [sys.executable, "-m", "synthesis", *RUN, "--top=1", "--jobs=1", "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        run.stdout.close()
        errors = run.stderr.read()
    assert (run.returncode, "Error" in errors) == (0, False)
    assert Result.load(kept(errors)).designs


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot poll a pipe")
def test_a_reader_that_leaves_after_the_last_write_is_noticed(monkeypatch):
    from synthesis.cli import streams

    reader, writer = os.pipe()
    with open(writer, "w") as pipe:
        monkeypatch.setattr(sys, "stdout", pipe)
        with streams.guarded():
            print("short")
            assert streams.output_arrived()
            os.close(reader)
            assert not streams.output_arrived()
