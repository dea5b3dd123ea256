import errno
import os
from pathlib import Path

import pytest

from synthesis import Result

STORED = Path(__file__).parents[2] / "stored" / "format-1" / "batch" / "gas"


def test_a_failed_save_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    path, write = tmp_path / "result.json", Path.write_bytes
    path.write_text("earlier")

    def write_half(file, data):
        write(file, data[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(OSError, match=r"No space.*result\.json"):
        Result.load(STORED).save(path)
    assert (os.listdir(tmp_path), path.read_text()) == (["result.json"], "earlier")


@pytest.mark.skipif(os.name == "nt", reason="Links and modes are those of POSIX")
def test_a_save_follows_a_link_and_keeps_the_rights(tmp_path):
    (tmp_path / "real.json").touch(0o600)
    (tmp_path / "link.json").symlink_to("real.json")
    Result.load(STORED).save(tmp_path / "link.json")
    assert Result.load(tmp_path / "real.json").designs
    assert (tmp_path / "real.json").stat().st_mode & 0o777 == 0o600
