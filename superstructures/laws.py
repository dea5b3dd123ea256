"""The off-design law of each kind of unit, and where its relief valve is."""

from enum import Enum, auto
from typing import Literal, NamedTuple

from superstructures.kinds import Family, entry_for, kinds_where


class Law(Enum):
    HEAD_CURVE = auto()  # a compressor, by the affinity laws
    NOZZLES = auto()  # a turbine, by Stodola's ellipse
    AREA = auto()  # between two streams, with friction
    UTILITY_AREA = auto()  # against a utility, with friction
    TUBES = auto()  # a reformer between two streams, by its area
    FIRING = auto()  # a reformer, by its duty
    FRICTION = auto()
    SUPPLY = auto()  # a feed, which the scenario sets
    AMPLE = auto()  # no limit: the design model serves as it is


class OffDesign(NamedTuple):
    law: Law
    relief: Literal["inlet", "outlet"] | None = None  # where a relief valve protects it

    @property
    def has_friction(self) -> bool:
        """Whether its pressure drop follows the flow."""
        return self.law in (Law.AREA, Law.UTILITY_AREA, Law.FRICTION)


LAWS: dict[Family | str, OffDesign] = {
    Family.BOUNDARY: OffDesign(Law.AMPLE),
    "feed": OffDesign(Law.SUPPLY),
    Family.JUNCTION: OffDesign(Law.AMPLE),
    Family.RESTRICTION: OffDesign(Law.FRICTION),
    "valve": OffDesign(Law.AMPLE),
    Family.COMPRESSOR: OffDesign(Law.HEAD_CURVE, "outlet"),
    Family.PUMP: OffDesign(Law.AMPLE),
    Family.TURBINE: OffDesign(Law.NOZZLES),
    Family.EXCHANGER: OffDesign(Law.AREA),
    Family.UTILITY: OffDesign(Law.UTILITY_AREA),
    "condenser": OffDesign(Law.AMPLE),
    Family.JACKET: OffDesign(Law.AMPLE),
    Family.REACTOR: OffDesign(Law.FRICTION, "inlet"),
    "exchange_reformer": OffDesign(Law.TUBES, "inlet"),
    "fired_reformer": OffDesign(Law.FIRING, "inlet"),
    Family.COMBUSTOR: OffDesign(Law.AMPLE),
    Family.SEPARATOR: OffDesign(Law.FRICTION, "inlet"),
    "flash": OffDesign(Law.AMPLE, "inlet"),
    "separator": OffDesign(Law.AMPLE, "inlet"),
    "membrane": OffDesign(Law.AMPLE, "inlet"),  # it keeps its stated pressure drop
    "feed_water_heater": OffDesign(Law.AMPLE),
    "moisture_separator": OffDesign(Law.AMPLE),
    "decanter": OffDesign(Law.AMPLE),
    Family.CUSTOM: OffDesign(Law.AMPLE),
}


def law_of(kind: str) -> OffDesign:
    return entry_for(LAWS, kind)


def _kinds_with(law: Law) -> tuple[str, ...]:
    return kinds_where(lambda kind: law_of(kind.name).law is law)


COMPRESSORS, TURBINES = _kinds_with(Law.HEAD_CURVE), _kinds_with(Law.NOZZLES)
EXCHANGERS, UTILITIES = _kinds_with(Law.AREA), _kinds_with(Law.UTILITY_AREA)
TUBES = _kinds_with(Law.TUBES)
