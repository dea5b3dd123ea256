"""The equation context: the interface through which a unit model states its equations."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from impact_factors.case import Range
from synthesis.physics.properties.algebra import Number
from synthesis.physics.properties.fluid import Fluid
from synthesis.physics.properties.phases import Phases
from synthesis.physics.properties.steam import SteamTables
from synthesis.physics.properties.steam_worth import SteamWorth
from synthesis.units.reports import MONEY, USUAL_PER_FLOW, USUAL_SIZES, Report
from synthesis.units.stream import Stream
from synthesis.units.trains import Trains

if TYPE_CHECKING:
    from synthesis.units.costing.basis import Costing

ENTHALPY_SCALE = 1e4  # J/mol
ENTROPY_SCALE = 30.0  # J/(mol K)
DRY_MARGIN = 0.003  # the margin to the dew point, in `Stream.wetness`; under 0.1 K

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
    steam_worth: SteamWorth | None = None  # None: steam and hot water cross the boundary free
    trains: Trains = field(default_factory=Trains)
    follows_readings: bool = False  # the goal then only settles what the measurements leave open

    def scale_of(self, report: Report) -> float:
        """A typical magnitude of a reported quantity, for scaling."""
        if self.costing and report in MONEY:
            return self.costing.usual_capital
        per_flow = USUAL_PER_FLOW.get(report, ENTHALPY_SCALE)
        return USUAL_SIZES.get(report) or self.flow_scale * per_flow


class Limit(NamedTuple):
    """The description of an elastic constraint. A scaled violation of one is `size` `unit`."""

    description: str
    key: str = ""
    unit: str = "K"
    size: float = 100.0
    on_inlet: bool = False  # it concerns the inlet's phases, which a message then describes


class EquationContext(ABC):
    """Where a unit model calculates: on floats for initialisation, or on Pyomo variables.

    Initial guesses are passed as functions, which only the numeric context calls.
    """

    plant: Plant
    recorded: list[Report]  # the names that this unit has reported
    detailed: bool = True  # False on early sequential-modular passes, which need only outlets
    steam_share: float = 0.4  # a boiler's initial share of the heat above the boiling point

    @abstractmethod
    def unknowns(
        self,
        name: str,
        members: Members,
        guess: Callable[[], Sequence[float]],
        low: float | None = None,
        high: float | None = None,
    ) -> list[Number]:
        """Variables scaled to order one. Those that no equation fixes are degrees of freedom."""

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
        """Flash a stream at its composition, its pressure and one more property.

        With a `guess` of the temperature instead, the state keeps one degree of freedom. The Pyomo
        model calls the state `name`, and the equation that sets the given property `equation`.
        """

    @abstractmethod
    def phases(self, stream: Stream) -> tuple[Stream, Stream]:
        """The vapour and the liquid of a stream."""

    @abstractmethod
    def liquids(self, stream: Stream) -> tuple[Stream, Stream]:
        """The oil and the aqueous liquid of a stream with no gas, whose fluid has both."""

    def equal(self, name: Name, left: Number, right: Number) -> None:  # noqa: B027
        """A hard equality constraint, scaled to order one."""

    def positive(self, name: Name, amount: Number) -> None:  # noqa: B027
        """A hard inequality constraint: amount >= 0."""

    def limit(self, excess: Number, limit: Limit, exact: bool = False) -> None:  # noqa: B027
        """An elastic constraint, which a layout may violate: excess <= 0, or = 0 if `exact`."""

    @abstractmethod
    def setting(self, name: str, default: float) -> Number:
        """A mutable parameter, which the repair of a design changes without a rebuild."""

    @abstractmethod
    def report(self, name: Report, amount: Number) -> None:
        """Record one of this unit's results, for the objective, the limits and the design."""

    @abstractmethod
    def reported(self, unit: str, name: Report) -> Number:
        """What another unit has recorded."""

    @abstractmethod
    def outlet_of(self, unit: str) -> Stream:
        """The first outlet of another unit."""

    def redirect_inlet_specifications(self, inlet: Stream) -> None:  # noqa: B027
        """Apply the specifications on this unit's first inlet to `inlet` instead."""

    @contextmanager
    def repeated(self, name: str) -> Iterator[None]:
        """Put a recurring set of equations in its own block, so that it compiles only once."""
        yield

    # The remaining methods are for initial guesses, and work in the numeric context only.

    def inlet_window(self) -> Range:
        """The limits on the temperature of the first inlet."""
        raise NotImplementedError

    def planned_ln_P(self, outlet: int = 0) -> float:
        """The initial ln P of an outlet, from `plan_pressures`."""
        raise NotImplementedError

    def wanted_temperature(self, outlet: int = 0) -> Range:
        """The next limit on temperature downstream of an outlet."""
        raise NotImplementedError

    def expansion_ahead(self) -> float:
        """The initial drop in ln P over an expander directly downstream; zero if there is none."""
        raise NotImplementedError

    def request_flow(self, stream: Stream, flow: Callable[[], float]) -> None:  # noqa: B027
        """Tell the feed of `stream` what flow this unit needs, as the feed's initial guess."""

    def requested_flow(self) -> float | None:
        """The total flow that units have requested of this feed, if any."""
        raise NotImplementedError

    def probe(self, stream: Stream, phases: Phases, temperature: float) -> Stream:
        """A flash for an initial guess. It adds no variables."""
        raise NotImplementedError


def phases_of(unflashed: Stream, wanted: Phases) -> Phases:
    """The phases to model: vapour alone, if nothing in the stream can condense."""
    return wanted if wanted == "liquid" or unflashed.condensable else "vapour"
