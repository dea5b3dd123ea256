"""What a unit model can do while it calculates."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from impact_factors.case import Range
from synthesis.physics.properties.algebra import Number
from synthesis.physics.properties.fluid import Fluid
from synthesis.physics.properties.phases import Phases
from synthesis.physics.properties.steam import SteamTables
from synthesis.units.reports import MONEY, USUAL_PER_FLOW, USUAL_SIZES, Report
from synthesis.units.stream import Stream

if TYPE_CHECKING:
    from synthesis.units.costing.basis import Costing

ENTHALPY_SCALE = 1e4  # J/mol
ENTROPY_SCALE = 30.0  # J/(mol K)
DRY_MARGIN = 0.003  # in wetness: under 0.1 K

Name = str | tuple[str | int, ...]  # of an equation in the Pyomo model, with any indices
Members = int | Sequence[str]  # of an indexed variable: their number, or their labels


@dataclass(frozen=True)
class Plant:
    """What all units of a superstructure share."""

    fluid: Fluid  # every component of every layout
    tables: SteamTables
    flow_scale: float  # mol/s
    products: tuple[str, ...] = ()
    waivers: frozenset[str] = frozenset()
    costing: "Costing | None" = None  # where a goal or a limit needs costs in the optimisation
    balances_needed: frozenset[str] = (
        frozenset()
    )  # "carbon" or "water", where a goal or a limit needs it

    def scale_of(self, report: Report) -> float:
        """A usual size of what a unit reports."""
        if self.costing and report in MONEY:
            return self.costing.usual_capital
        per_flow = USUAL_PER_FLOW.get(report, ENTHALPY_SCALE)
        return USUAL_SIZES.get(report) or self.flow_scale * per_flow


class Limit(NamedTuple):
    """A limit in the user's words. An excess of one is `size` of `unit`."""

    description: str
    key: str = ""
    unit: str = "K"
    size: float = 100.0
    on_inlet: bool = False  # it is about the phases that arrive, which a message then describes


class EquationContext(ABC):
    """Guesses are functions, and are called only on the sheet that works in numbers."""

    plant: Plant
    recorded: list[Report]  # the names that this unit has reported
    detailed: bool = True  # False on early passes of a start, which need only the outlets
    steam_share: float = 0.4  # of the heat above the boiling point that a start gives a boiler

    @abstractmethod
    def unknowns(
        self,
        name: str,
        members: Members,
        guess: Callable[[], Sequence[float]],
        low: float | None = None,
        high: float | None = None,
    ) -> list[Number]:
        """Variables of order one, which equations fix or the optimiser decides."""

    def unknown(
        self,
        name: str,
        guess: Callable[[], float],
        low: float | None = None,
        high: float | None = None,
    ) -> Number:
        return self.unknowns(name, 1, lambda: [guess()], low, high)[0]

    @abstractmethod
    def state(
        self,
        unflashed: Stream,
        phases: Phases,
        *,
        enthalpy: Number | None = None,
        entropy: Number | None = None,
        temperature: Number | None = None,
        guess: Callable[[], float] | None = None,
        name: str = "outlet",
        equation: str = "",
    ) -> Stream:
        """Complete a stream from its composition, its pressure and one more property.

        With a `guess` of the temperature instead, the optimiser decides the state. The Pyomo
        model calls the state `name`, and the equation that sets the given property `equation`.
        """

    @abstractmethod
    def phases(self, stream: Stream) -> tuple[Stream, Stream]:
        """The vapour and the liquid of a stream."""

    @abstractmethod
    def liquids(self, stream: Stream) -> tuple[Stream, Stream]:
        """The oil and the aqueous liquid of a stream with no gas, whose fluid has both."""

    def equal(self, name: Name, left: Number, right: Number) -> None:  # noqa: B027
        """An equation of physics, scaled to order one."""

    def positive(self, name: Name, amount: Number) -> None:  # noqa: B027
        """An inequality of physics, which always holds."""

    def limit(self, excess: Number, limit: Limit, exact: bool = False) -> None:  # noqa: B027
        """A limit that a layout may fail to meet: `excess` is at most zero, or exactly zero."""

    @abstractmethod
    def setting(self, name: str, default: float) -> Number:
        """A number that the repair of a design may change without a new model."""

    @abstractmethod
    def report(self, name: Report, power: Number) -> None:
        """Record one of this unit's results, for the objective, the limits and the design."""

    @abstractmethod
    def reported(self, unit: str, name: Report) -> Number:
        """What another unit has recorded."""

    @abstractmethod
    def outlet_of(self, unit: str) -> Stream:
        """The first outlet of another unit."""

    def redirect_inlet_specifications(self, inlet: Stream) -> None:  # noqa: B027
        """Let the specifications on this unit's first inlet apply to another state."""

    @contextmanager
    def repeated(self, name: str) -> Iterator[None]:
        """Sets apart equations that recur in the same form, so that they compile only once."""
        yield

    # The rest serve guesses.

    def inlet_window(self) -> Range:
        """The limits on the temperature of the first inlet."""
        raise NotImplementedError

    def planned_ln_P(self, outlet: int = 0) -> float:
        """The pressure that the start has planned for an outlet."""
        raise NotImplementedError

    def wanted_temperature(self, outlet: int = 0) -> Range:
        """The next limit on temperature downstream of an outlet."""
        raise NotImplementedError

    def expansion_ahead(self) -> float:
        """The fall of ln P that the start has planned for an expander right behind this unit."""
        raise NotImplementedError

    def request_flow(self, stream: Stream, flow: Callable[[], float]) -> None:  # noqa: B027
        """Tell the feed that a stream comes from how much this unit would use."""

    def requested_flow(self) -> float | None:
        raise NotImplementedError

    def probe(self, stream: Stream, phases: Phases, temperature: float) -> Stream:
        """A state that only a guess needs, and that leaves no variables behind."""
        raise NotImplementedError


def phases_of(unflashed: Stream, wanted: Phases) -> Phases:
    """A gas that cannot condense needs no liquid."""
    return wanted if wanted == "liquid" or unflashed.condensable else "vapour"
