"""The errors that are not faults of the program: wrong input, and an infeasible problem."""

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
    """The input is wrong. The message names the file, and each key, cause and remedy.

    >>> from synthesis import InputError, load_case
    >>> try:
    ...     load_case("ammonia", overrides={"reactor.pressure": "150 psi"})
    ... except InputError as error:
    ...     print(error.mistakes[0].cause, error.mistakes[0].remedy)
    "150 psi" is ambiguous: it may be absolute or gauge. Write psia or psig.
    """

    def __init__(self, *mistakes: Mistake, source: str = "") -> None:
        super().__init__(*mistakes)
        self.mistakes = mistakes
        self.source = source

    def __str__(self) -> str:
        prefix = f"{self.source}: " if self.source else ""
        return "\n".join(f"{prefix}{mistake}" for mistake in self.mistakes)


class InfeasibleError(Exception):
    """The input is well formed, but no layout meets it. The message names the limits at fault.

    >>> from synthesis import InfeasibleError, generate, load_case, optimise
    >>> too_hot = {"limit.0.at": "feed_1", "limit.0.temperature": "at least 1500 K"}
    >>> plain = {"expander": "none", "exit_gas_recovery": "none", "bottoming_cycle": "none"}
    >>> try:
    ...     optimise(generate(load_case("flue-gas", overrides=too_hot, fix=plain)), jobs=1)
    ... except InfeasibleError as error:
    ...     print("limit.0.temperature" in str(error))
    True
    """
