"""What a file was made from, and whether a new one may replace it."""

import hashlib
import tomllib
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from synthesis.release import VERSION

if TYPE_CHECKING:
    from synthesis.results.result import Result


@dataclass(frozen=True)
class Origin:
    """`case`, `options` and `result` are digests, so a record shows no path or plant data."""

    command: str
    case: str
    options: str = ""  # with the release
    result: str = ""  # the one that the file shows or rates, if any
    partial: bool = False
    objective: float = 0.0  # of the best design in a partial result

    def may_replace(self, earlier: "Origin") -> bool:
        """Whether no work is lost when a file of this origin replaces an unedited one."""
        if earlier.command == "generate":  # its drawing comes again from its file, which is kept
            return True
        if self.case != earlier.case:
            return False
        if self.command == "generate":
            return True
        if "report" in (self.command, earlier.command):
            return self.result == earlier.result
        if self.options != earlier.options:
            return False
        return not self.partial or (earlier.partial and self.objective <= earlier.objective)


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:20]


def origin_of(command: str, case_file: str, *options: object, partial: bool = False) -> Origin:
    """A case is known by its keys and values, wherever its file is and whatever its comments."""
    case = ascii(case_file)
    with suppress(tomllib.TOMLDecodeError):
        case = ascii(tomllib.loads(case_file))
    settings = ascii((VERSION, *options))
    return Origin(command, digest(case.encode()), digest(settings.encode()), partial=partial)


def origin_of_result(command: str, result: "Result", *options: object) -> Origin:
    partial = result.search.partial
    origin = origin_of(command, result.case_file, *options, partial=partial)
    objective = float(result.designs[0].objective) if partial else 0.0
    return replace(origin, result=result_digest(result), objective=objective)


def result_digest(result: "Result") -> str:
    """The same for two runs that give the same figures."""
    from synthesis.results.storage import result_to_json

    search = replace(result.search, seconds=0.0, interrupted=False)
    return digest(result_to_json(replace(result, search=search), indent=None).encode())
