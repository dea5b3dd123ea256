"""What a study returns. Field names are the keys of `result.json`, and carry their units.

Work and heat are positive into the process.
"""

from dataclasses import dataclass, field

FORMAT = 1


@dataclass(frozen=True)
class Stream:
    temperature_K: float
    pressure_bar: float
    vapour_fraction: float
    flows_kmol_s: dict[str, float]
    mass_flow_kg_h: float
    enthalpy_kJ_kmol: float  # formation included
    entropy_kJ_kmol_K: float  # absolute
    physical_exergy_kW: float
    chemical_exergy_kW: float
    heating_value_kW: float  # lower
    label: str | None = None  # of a feed or an outlet
    properties: str | None = None  # "IAPWS" in the steam cycle


@dataclass(frozen=True)
class Profile:
    """Temperatures through an exchanger, from its cold end."""

    duty_kW: list[float]
    hot_K: list[float]
    cold_K: list[float]


@dataclass(frozen=True)
class Unit:
    kind: str
    name: str  # in the superstructure, so the same in every design of a case
    inlets: list[str]
    outlets: list[str]
    work_kW: float
    heat_kW: float
    utility_work_kW: float
    exergy_loss_kW: float
    efficiency: float | None = None  # of a machine
    duty_kW: float | None = None  # heat that passes between its two sides
    profile: Profile | None = None


@dataclass(frozen=True)
class BindingLimit:
    """A limit that holds a design back. Relaxing it by `step` would lower the goal by `gain`."""

    description: str
    key: str  # of the case file; empty for a limit of physics
    step: str
    gain: float  # first-order estimate, in the goal's unit


@dataclass(frozen=True)
class Exergy:
    """The plant's exergy balance: `supplied_kW` = `delivered_kW` + `loss_kW`."""

    supplied_kW: float  # feeds, net work taken in, utilities
    delivered_kW: float  # outlets, net work given out
    loss_kW: float
    efficiency: float


@dataclass(frozen=True)
class Design:
    """One layout at its best conditions, audited."""

    choices: dict[str, str]
    objective: float
    net_work_kW: float
    product_kg_h: float | None
    specific_work_kJ_kg: float | None
    product_streams: list[str]
    streams: dict[str, Stream]  # by number, in flow order
    units: dict[str, Unit]  # by tag, such as "T1", in flow order
    exergy: Exergy
    binding_limits: list[BindingLimit] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    ports: dict[str, str] = field(default_factory=dict)  # the stream at "reactor.inlet", and so on


@dataclass(frozen=True)
class Goal:
    name: str
    unit: str


@dataclass(frozen=True)
class Thermo:
    model: str
    kij: list[tuple[str, str, float]]


@dataclass(frozen=True)
class Search:
    """`layouts` = `solved` + `infeasible` + `pruned` + `failed`."""

    method: str
    layouts: int
    solved: int
    infeasible: int
    pruned: int
    failed: int
    seconds: float
    nlps: int = 0
    partial: bool = False  # stopped by the time limit or by the user


@dataclass(frozen=True)
class Finding:
    """A row of the impact-factor table."""

    factor: str
    finding: str
    opens: list[str]
    closes: list[str]
    source: str


@dataclass(frozen=True)
class ChoiceWorth:
    """The best goal found with a value of a choice and without it; None where none was."""

    choice: str
    value: str
    best_with: float | None
    best_without: float | None


@dataclass(frozen=True)
class MachineCount:
    """The best design found with this many compressor, expander and turbine stages."""

    machines: int
    objective: float
    choices: dict[str, str]


@dataclass(frozen=True)
class Rejection:
    """Layouts that gave no design for the same reason."""

    outcome: str  # "infeasible" or "failed"
    reason: str
    layouts: int
    example: dict[str, str]


@dataclass(frozen=True)
class ExpanderCurve:
    """The goal of the best design, optimised again at other outlet pressures of one expander."""

    unit: str  # its tag
    pressure_bar: list[float]
    objective: list[float]


@dataclass(frozen=True)
class Alternative:
    """A unit of the superstructure, as much of it as a drawing needs."""

    name: str
    kind: str
    label: str
    when: str  # empty where it is always built


@dataclass(frozen=True)
class Outline:
    """The superstructure, as much of it as a drawing needs."""

    choices: dict[str, list[str]]
    units: list[Alternative]
    connections: list[tuple[str, str, str, str]]  # unit, its outlet, next unit, its inlet


@dataclass(frozen=True)
class Result:
    """The ranked designs of a case, beside the best conventional plant."""

    case: str
    goal: Goal
    product: str | None
    components: dict[str, str]
    thermo: Thermo
    verdicts: list[Finding]
    search: Search
    conventional: Design | None
    designs: list[Design]
    superstructure: Outline
    case_file: str  # TOML that gives this result again
    choice_worth: list[ChoiceWorth] = field(default_factory=list)
    machine_counts: list[MachineCount] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    expander_curve: ExpanderCurve | None = None
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    format: int = FORMAT
