"""The list of the files that the program wrote in a folder, which tells them from the user's."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from impact_factors.casefile.formats import NewerFormatError, refuse_newer
from synthesis.cli.saving.origin import Origin

FORMAT = 1
RECORD = ".written.json"
GALLERY_RECORD = ".gallery.json"


@dataclass(frozen=True)
class WrittenFile:
    digest: str  # of its bytes as written
    origin: Origin


def read_record(path: Path) -> dict[str, WrittenFile]:
    """By file name. Empty if the record is missing or damaged, so that no file counts as ours."""
    try:
        content = json.loads(path.read_bytes())
        refuse_newer(content["format"], FORMAT, str(path))
        files = content["files"]
        if isinstance(files, list):  # a gallery of release 0.1, which has only the names
            record = dict.fromkeys(files, WrittenFile("", Origin("gallery", "")))
        else:
            record = {name: _entry(entry) for name, entry in files.items()}
        return {name: entry for name, entry in record.items() if _is_within(path.parent, name)}
    except NewerFormatError:
        raise
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def record_text(record: Mapping[str, WrittenFile]) -> str:
    lines = ",\n".join(
        f" {json.dumps(name)}: {json.dumps({'digest': entry.digest} | asdict(entry.origin))}"
        for name, entry in sorted(record.items())
    )
    return f'{{"format": {FORMAT}, "files": {{\n{lines}\n}}}}\n'


def _entry(stored: Mapping[str, object]) -> WrittenFile:
    kinds = {field.name: field.type for field in fields(Origin)}
    values = {name: kind(stored[name]) for name, kind in kinds.items() if callable(kind)}
    return WrittenFile(str(stored["digest"]), Origin(**values))


def _is_within(folder: Path, name: str) -> bool:
    """A record may come with a folder from someone else, and must not reach outside it."""
    path = Path(name)
    is_plain = not path.anchor and ".." not in path.parts
    return is_plain and (folder / path).parent.resolve().is_relative_to(folder.resolve())
