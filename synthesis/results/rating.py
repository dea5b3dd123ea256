"""What `synthesis flex` finds. Field names are the keys of `flex.json`, and carry their units."""

import dataclasses
import json
from dataclasses import dataclass, field
from typing import Literal

from synthesis.results.result import Design, Goal

FORMAT = 1
# "short": it runs, but makes less. "unsafe": it breaks a protection that the scenario lifts.
Status = Literal["meets", "short", "unsafe", "infeasible", "failed"]


@dataclass(frozen=True)
class SetPoint:
    equipment: str
    quantity: str
    unit: str
    value: float


@dataclass(frozen=True)
class Margin:
    """How far a unit is from a limit, as a share of the limit. Below zero it is beyond."""

    equipment: str
    limit: Literal["surge", "critical speed", "trip", "relief"]
    share: float


@dataclass(frozen=True)
class CompressorPoint:
    flow_m3_s: float  # at the suction, with what goes round against surge
    head_m: float
    speed: float  # as a share of the rated one
    rpm: float | None = None  # where the case states the curve


@dataclass(frozen=True)
class CompressorMap:
    """head_m = a s^2 + b Q s + c Q^2, with Q in m3/s and s the share of the rated speed."""

    equipment: str
    head: tuple[float, float, float]
    surge_m3_s: float  # at the rated speed
    choke_m3_s: float
    critical_speed: tuple[float, float]
    trip_speed: tuple[float, float]


@dataclass(frozen=True)
class OperatingPoint:
    scenario: str
    changes: str
    status: Status
    limits: list[str]  # that bind, the dearest first; or that cannot be met
    target_kg_h: float | None = None
    design: Design | None = None  # streams and units as operated, audited
    set_points: list[SetPoint] = field(default_factory=list)
    margins: list[Margin] = field(default_factory=list)
    compressors: dict[str, CompressorPoint] = field(default_factory=dict)  # by the unit's name
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Reach:
    """How far one disturbance can go with the production kept."""

    disturbance: str  # the key of a scenario
    direction: Literal["down", "up"]
    value: float | None  # a share of the design's, or K; None where no audited point was found
    beyond: bool  # no limit was met as far as `value`, where the search ends
    limits: list[str]


@dataclass(frozen=True)
class Contest:
    """The design against the conventional plant in one scenario, each on its own hardware."""

    scenario: str
    pays: bool | None  # None where they cannot be compared
    verdict: str
    goal: float | None = None
    conventional_goal: float | None = None
    product_kg_h: float | None = None
    conventional_product_kg_h: float | None = None


@dataclass(frozen=True)
class Rating:
    case: str
    rank: int
    choices: dict[str, str]
    goal: Goal
    points: list[OperatingPoint]  # the design point first
    reaches: list[Reach]
    maps: dict[str, CompressorMap]
    conventional: list[OperatingPoint]  # empty where the design has no expander to defend
    contests: list[Contest]
    assumptions: list[str]
    case_file: str
    format: int = FORMAT


def rating_to_json(rating: Rating) -> str:
    content = {"format": FORMAT} | dataclasses.asdict(rating)
    return json.dumps(content, indent=1, allow_nan=False) + "\n"
