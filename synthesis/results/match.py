"""What `synthesis match` finds. Field names are the keys of `match.json`."""

from dataclasses import dataclass, field

from synthesis.results.result import Design

FORMAT = 1


@dataclass(frozen=True)
class MatchedReading:
    at: str
    quantity: str  # such as "temperature", or "mole_fraction.NH3"
    name: str  # as the file gives it, such as the instrument's tag
    unit: str  # of the next four: K, bar, kmol/h, kg/h or kW; none for a fraction or a ratio
    measured: float
    uncertainty: float
    computed: float
    standard_error: float | None  # of `computed`; None where the readings do not determine it
    suspect: bool
    ignored: bool  # the file says so
    checked: bool  # the other readings and the balances say something of it

    @property
    def deviation(self) -> float:
        """In uncertainties."""
        return (self.computed - self.measured) / self.uncertainty


@dataclass(frozen=True)
class FittedParameter:
    key: str  # of the file, such as "unit.k1.polytropic_efficiency"
    value: float
    unit: str
    standard_error: float | None  # None: the readings do not determine it


@dataclass(frozen=True)
class PlantMatch:
    """A plant's model, fitted to its readings.

    >>> import synthesis
    >>> found = synthesis.match(synthesis.load_case("cracker-as-built"))
    >>> [reading.name for reading in found.measurements if reading.suspect]
    ['TI-104']
    """

    case: str
    measurements: list[MatchedReading]
    parameters: list[FittedParameter]
    # In each group, by their places in `measurements`, one is wrong and nothing tells which.
    suspects: list[list[int]]
    chi_square: float  # without the suspects
    degrees_of_freedom: float
    design: Design  # the plant as it runs, audited
    matched_file: str  # TOML
    warnings: list[str] = field(default_factory=list)
    format: int = FORMAT
