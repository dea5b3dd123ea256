"""Every stored file states its format number. A file of a later release is refused."""

from impact_factors.errors import InputError, Mistake


class NewerFormatError(InputError):
    """The file is from a later release. It is not damaged, so must not be skipped or replaced."""


def refuse_newer(found: object, known: int, source: str, line: int | None = None) -> None:
    digits = str(found)
    if digits.isdecimal() and len(digits) < 10 and int(digits) > known:
        cause = f"This file is in format {digits}, newer than the format {known} read here."
        mistake = Mistake("format", cause, "Upgrade flowsheet-synthesis.", line)
        raise NewerFormatError(mistake, source=source)
