"""Unfinished answers, kept on disk so that an interrupted wizard loses nothing."""

import json
import os
import tomllib
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from impact_factors.casefile.formats import NewerFormatError, refuse_newer
from impact_factors.casefile.reading.edits import flat_text
from impact_factors.questionnaire.answers import Answers

FORMAT = 1
_MOST_DRAFTS = 10


def draft_folder() -> Path:
    base = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or os.path.expanduser("~/.local/state"), "flowsheet-synthesis")


@dataclass
class Draft:
    answers: Answers = field(default_factory=Answers)
    earlier: list[Answers] = field(default_factory=list)  # one for each step back
    typed: dict[str, str] = field(default_factory=dict)  # by question, to offer again
    original: str = ""  # the text of the file that is being revised
    origin: str = ""  # its path
    path: Path = field(default_factory=lambda: draft_folder() / f"draft-{uuid.uuid4().hex}.json")

    def keep(self) -> None:
        """Write the draft to disk atomically. Raises OSError."""
        states = [*self.earlier, self.answers]
        content = {
            "format": FORMAT,
            "states": [{"case": flat_text(s.data), "passed": sorted(s.passed)} for s in states],
            "typed": self.typed,
            "original": self.original,
            "origin": self.origin,
        }
        self.path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        staging = self.path.with_suffix(".part")
        staging.write_text(json.dumps(content), encoding="utf-8")
        os.replace(staging, self.path)
        for old in _newest_first()[_MOST_DRAFTS:]:
            old.unlink(missing_ok=True)

    def discard(self) -> None:
        with suppress(OSError):
            self.path.unlink()


def unfinished(tell: Callable[[str], None]) -> Iterator[Draft]:
    """The drafts, newest first. Skips damaged ones, and reports a later release's to `tell`."""
    for path in _newest_first():
        try:
            yield _draft(json.loads(path.read_text(encoding="utf-8")), path)
        except NewerFormatError as error:
            tell(f"A draft cannot be resumed. {error}")
        except (OSError, ValueError, KeyError, TypeError):
            continue


def _draft(content: dict[str, Any], path: Path) -> Draft:
    refuse_newer(content["format"], FORMAT, str(path))
    *earlier, answers = (
        Answers(tomllib.loads(state["case"]), set(state["passed"])) for state in content["states"]
    )
    return Draft(
        answers, earlier, dict(content["typed"]), content["original"], content["origin"], path
    )


def _newest_first() -> list[Path]:
    try:
        return sorted(draft_folder().glob("draft-*.json"), key=os.path.getmtime, reverse=True)
    except OSError:
        return []
