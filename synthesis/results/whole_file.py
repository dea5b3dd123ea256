"""Write one file whole, or leave it as it was."""

import errno
import os
import shutil
import uuid
from pathlib import Path


def write_whole(path: str | Path, content: bytes) -> None:
    """Raises OSError. A link is followed, and a file that is replaced keeps its rights."""
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe is not replaced
        Path(path).write_bytes(content)
        return
    target = Path(os.path.realpath(path))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    draft = target.with_name(f".writing-{uuid.uuid4().hex[:8]}")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()
