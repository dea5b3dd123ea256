import os
import stat
import sys
import threading

import pytest

from synthesis.cli.saving.staging import staged


def write(folder, files, **changes):
    with staged(folder) as staging:
        staging.commit(files, **changes)


@pytest.mark.skipif(sys.platform == "win32", reason="It reads the rights from the mode")
def test_files_are_made_with_the_rights_of_their_folder(tmp_path, monkeypatch):
    """On Windows a file keeps the rights of the folder in which it was made."""
    modes, rename = [], os.replace

    def replace(source, target):
        within = (folder for folder in source.parents if tmp_path in folder.parents)
        modes.extend(stat.S_IMODE(folder.stat().st_mode) for folder in within)
        rename(source, target)

    monkeypatch.setattr(os, "replace", replace)
    before = os.umask(0o022)
    try:
        write(tmp_path / "out", {"result.json": "new"})
    finally:
        os.umask(before)
    assert set(modes) == {0o755}


@pytest.mark.parametrize("step", range(6))
def test_ctrl_c_at_any_step_undoes_them_all(tmp_path, monkeypatch, contents, step):
    write(tmp_path, dict.fromkeys("abc", "old"))
    rename, done = os.replace, []

    def replace(source, target):
        rename(source, target)
        done.append(source)
        if len(done) == step + 1:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path, dict.fromkeys("abd", "new"), moves={"a": "aside/a"}, removals=["c"])
    assert contents(tmp_path) == dict.fromkeys("abc", b"old")
    assert sorted(os.listdir(tmp_path)) == ["a", "b", "c"]


def test_the_old_files_of_a_killed_write_are_put_back(tmp_path, contents):
    (tmp_path / ".writing/old").mkdir(parents=True)
    (tmp_path / ".writing/old/result.json").write_text("old")
    os.utime(tmp_path / ".writing", (0, 0))
    write(tmp_path, {"flex.json": "new"})
    assert contents(tmp_path) == {"result.json": b"old", "flex.json": b"new"}


def test_a_second_writer_waits_for_the_first(tmp_path, monkeypatch):
    waits = threading.Event()
    monkeypatch.setattr("time.sleep", lambda seconds: waits.set())
    second = threading.Thread(target=write, args=(tmp_path, {"a": "second"}))
    with staged(tmp_path) as staging:
        second.start()
        assert waits.wait(60)
        staging.commit({"a": "first"})
    second.join()
    assert (tmp_path / "a").read_text() == "second"
