"""Every stored file states its format, and one from a later release is refused as such."""

from impact_factors.errors import InputError, Mistake


class NewerFormatError(InputError):
    """The file is not damaged, so it must not be passed over or replaced as if it were."""


def refuse_newer(found: object, known: int, source: str, line: int | None = None) -> None:
    digits = str(found)
    if digits.isdecimal() and len(digits) < 10 and int(digits) > known:
        cause = f"This file is in format {digits}, newer than the format {known} read here."
        mistake = Mistake("format", cause, "Upgrade flowsheet-synthesis.", line)
        raise NewerFormatError(mistake, source=source)
