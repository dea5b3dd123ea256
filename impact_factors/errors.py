"""The two ways in which a study ends without a design through no fault of the program."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Mistake:
    """One thing that is wrong with the input."""

    key: str
    cause: str
    remedy: str
    line: int | None = None

    def __str__(self) -> str:
        where = f"line {self.line}: " if self.line else ""
        key = f"{self.key}: " if self.key else ""
        return f"{where}{key}{self.cause} {self.remedy}".strip()


class InputError(ValueError):
    """The input is wrong. The message names the file, and each key, cause and remedy."""

    def __init__(self, *mistakes: Mistake, source: str = "") -> None:
        super().__init__(*mistakes)
        self.mistakes = mistakes
        self.source = source

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        return "\n".join(f"{prefix}{mistake}" for mistake in self.mistakes)


class InfeasibleError(Exception):
    """The input is well formed, but no layout meets it. The message names the limits at fault."""
