"""What `optimise` returns. Field names are the keys of `result.json`, and carry their units.

Work and heat are positive into the process.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from impact_factors.errors import InputError, Mistake
from synthesis.results.economics import Appraisal, BreakEven, Currency, Swing
from synthesis.results.heat_network import HeatNetwork
from synthesis.results.machines import Train
from synthesis.results.revamp import Addition, Bottleneck
from synthesis.results.whole_file import write_whole

if TYPE_CHECKING:
    import networkx
    import pandas

FORMAT = 1


@dataclass(frozen=True)
class StreamResult:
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
    molar_mass: float | None = None  # kg/kmol. Release 0.1 gave none of these five.
    density_kg_m3: float | None = None  # of all phases together
    volume_flow_m3_s: float | None = None
    compressibility: float | None = None  # of its gas
    heat_capacity_ratio: float | None = None  # likewise


@dataclass(frozen=True)
class ExchangerProfile:
    """Temperatures through an exchanger, from its cold end."""

    duty_kW: list[float]
    hot_K: list[float]
    cold_K: list[float]


@dataclass(frozen=True)
class BedProfile:
    """The gas along a packed bed, from its inlet, as an ODE solver finds it."""

    catalyst_kg: list[float]
    temperature_K: list[float]
    pressure_bar: list[float]
    mole_fractions: dict[str, list[float]]


@dataclass(frozen=True)
class BedResult:
    """The size of a packed bed, and what happens inside it."""

    catalyst_kg: float
    volume_m3: float
    diameter_m: float  # for tubes, that of one circle with their total cross-section
    length_m: float
    activity: float
    hottest_K: float
    cooling_area_m2: float | None = None
    coolant_K: float | None = None
    deviation: float | None = None  # outlet against profile, as a fraction of the change
    profile: BedProfile | None = None


@dataclass(frozen=True)
class UnitResult:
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
    profile: ExchangerProfile | None = None
    section: str | None = None  # of the plant, where a superstructure file names one
    bed: BedResult | None = None  # of a kinetic reactor
    recovered_kW: float | None = None  # the part of `heat_kW` that the network exchanges
    area_m2: float | None = None  # of a membrane, or as stated
    feed_work_kW: float | None = None  # the part of `utility_work_kW` that makes its feeds
    steam_work_kW: float | None = None  # and that for the site's steam and hot water; < 0: export
    drive_loss_kW: float | None = None  # and that lost in its bearings and its train's drive
    train: str | None = None  # of a machine: its key in `Design.trains`
    # Of a compressor or an expander.
    machine_type: str | None = None
    stages: int | None = None
    speed_rpm: float | None = None
    head_kJ_kg: float | None = None  # isentropic
    diameter_m: float | None = None
    casings: int | None = None
    polytropic_efficiency: float | None = None  # of a compressor
    buildable: str | None = None  # "proven", "stretch" or "first_of_a_kind"
    buildable_reason: str | None = None
    # In a plant that has existing units.
    existing: bool | None = None
    rerated: bool | None = None  # it exists, and its duty or its pressure is no longer as it runs
    area_in_use: float | None = None  # the share of a stated `area_m2`


@dataclass(frozen=True)
class BindingLimit:
    """An active constraint. Relaxing it by `step` would lower the objective by `gain`."""

    description: str
    key: str  # of the case file; empty for a limit of physics
    step: str
    gain: float  # first-order estimate from the shadow price, in the goal's unit


@dataclass(frozen=True)
class Exergy:
    """The plant's exergy balance: `supplied_kW` = `delivered_kW` + `loss_kW`."""

    supplied_kW: float  # feeds, net work taken in, utilities
    delivered_kW: float  # outlets, net work given out
    loss_kW: float
    efficiency: float


@dataclass(frozen=True)
class Balance:
    """Where the plant's power, steam, water or carbon comes from and goes, by the units' names."""

    unit: str
    supply: dict[str, float]
    demand: dict[str, float]

    @property
    def surplus(self) -> float:
        """Negative where the plant lacks some."""
        return sum(self.supply.values()) - sum(self.demand.values())


@dataclass(frozen=True)
class Design:
    """One layout at its best conditions, audited.

    >>> from synthesis import generate, load_case, optimise
    >>> design = optimise(generate(load_case("cgam")), jobs=1).designs[0]
    >>> round(design.net_work_kW)  # negative: power is exported
    -30000
    >>> turbine = design.units["GT1"]
    >>> turbine.kind, round(turbine.work_kW / 1000)
    ('gas_turbine', -60)
    >>> round(design.streams[turbine.inlets[0]].temperature_K)
    1520
    """

    choices: dict[str, str]
    objective: float
    net_work_kW: float
    product_kg_h: float | None
    specific_work_kJ_kg: float | None
    product_streams: list[str]
    streams: dict[str, StreamResult]  # by number, in flow order
    units: dict[str, UnitResult]  # by tag, such as "T1", in flow order
    exergy: Exergy
    binding_limits: list[BindingLimit] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    ports: dict[str, str] = field(default_factory=dict)  # stream numbers, by "reactor.inlet" etc.
    economics: Appraisal | None = None
    heat_network: HeatNetwork | None = None  # with `objective.heat_integration`
    balances: dict[str, Balance] = field(default_factory=dict)  # of power, steam and so on
    carbon_efficiency: float | None = None  # where the product holds carbon
    trains: dict[str, Train] = field(default_factory=dict)
    tie_ins: list[str] | None = None  # the streams between new and existing units

    def stream_table(self) -> "pandas.DataFrame":
        """One row for each stream, by its number. A column's name ends in its unit."""
        from synthesis.results.tables import frame, stream_rows

        return frame(stream_rows(self))

    def unit_table(self) -> "pandas.DataFrame":
        """One row for each unit, by its tag."""
        from synthesis.results.tables import frame, unit_rows

        return frame(unit_rows(self))

    def cost_table(self) -> "pandas.DataFrame":
        """One row for each piece of equipment, by its unit's tag: size, correlation, capital."""
        from synthesis.results.tables import cost_rows, frame

        return frame(cost_rows(self))

    def graph(self) -> "networkx.MultiDiGraph":
        """Units, feeds and outlets as nodes, and streams as edges, with their tables' columns."""
        from synthesis.results.graph import graph_of

        return graph_of(self)

    def sfiles(self) -> str:
        """The topology as an SFILES 2.0 string."""
        from synthesis.results.sfiles import to_sfiles

        return to_sfiles(self)

    def __repr__(self) -> str:
        from synthesis.results.headline import design_in_words

        return f"<Design: {design_in_words(self)}; objective {self.objective:.6g}>"

    def _repr_html_(self) -> str:
        from synthesis.output.report.notebook import design_html

        return design_html(self)


@dataclass(frozen=True)
class Goal:
    name: str
    unit: str


@dataclass(frozen=True)
class BinaryPair:
    """The parameters of two components, as polynomials in 300 K / T - 1, and their source."""

    components: tuple[str, str]
    source: str
    k: list[float]
    l: list[float]  # noqa: E741


@dataclass(frozen=True)
class ThermoUsed:
    """The defaults are those of release 0.1, whose results state none of them."""

    model: str
    kij: list[tuple[str, str, float]]  # as stated
    parameters: str = "none"
    liquids: int = 1
    pairs: list[BinaryPair] = field(default_factory=list)
    twu: dict[str, list[float]] = field(default_factory=dict)  # L, M and N of an alpha function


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
    interrupted: bool = False  # the user pressed Ctrl-C
    closed: bool = False  # no single change was found to improve any design that is reported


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
    # The layouts of those two designs. Release 0.1 gave none.
    layout_with: dict[str, str] | None = None
    layout_without: dict[str, str] | None = None


@dataclass(frozen=True)
class UnrankedDesign:
    """The design behind a figure of `choice_worth` or `machine_counts`, where none is ranked."""

    reason: str  # why it is not ranked
    design: Design


@dataclass(frozen=True)
class Attribution:
    """Where the best design's saving comes from. Each is a fall in the objective."""

    # By tag: over the best plant found that has at most its other expanders.
    own_gains: dict[str, float] = field(default_factory=dict)
    beyond_standard: float | None = None  # over the plant with just the expander that is standard
    saving_with_heat_recovery: float | None = None  # if both plants recover the heat that they buy
    from_fuel: float | None = None  # what a gas turbine would add, by the price of fuel alone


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
    with_expander: int = 0  # how many of the layouts have one, or a gas turbine


@dataclass(frozen=True)
class ExpanderCurve:
    """The goal of the best design, optimised again at other outlet pressures of one expander."""

    unit: str  # its tag
    pressure_bar: list[float]
    objective: list[float]


@dataclass(frozen=True)
class Alternative:
    """A unit of the superstructure, reduced to what a drawing needs."""

    name: str
    kind: str
    label: str
    when: str  # empty where it is always built
    section: str | None = None  # of the plant
    ports: tuple[list[str], list[str]] | None = None  # inlets and outlets, of a user's own kind


@dataclass(frozen=True)
class Outline:
    """The superstructure, reduced to what a drawing needs."""

    choices: dict[str, list[str]]
    units: list[Alternative]
    connections: list[tuple[str, str, str, str]]  # unit, its outlet, next unit, its inlet


def _none() -> None:
    """As a default, it keeps the key in the file even where the value is None."""
    return None


@dataclass(frozen=True)
class Decision:
    """Whether an expander pays. Money is that of `design`, over `baseline`."""

    recommendation: str | None  # "build", "do_not_build" or "too_close"; None: nothing to decide
    sentence: str
    design: Design | None = field(default_factory=_none)
    baseline: Design | None = field(default_factory=_none)
    expanders: list[str] = field(default_factory=list)  # the tags of those that are in question
    capital_USD: float | None = field(default_factory=_none)
    gain_USD_y: float | None = field(default_factory=_none)  # after upkeep, before tax
    npv_USD: float | None = field(default_factory=_none)
    npv_range_USD: tuple[float, float] | None = field(default_factory=_none)
    payback_years: float | None = field(default_factory=_none)
    rate_of_return: float | None = field(default_factory=_none)
    break_even: BreakEven = field(default_factory=lambda: BreakEven(None, None))
    # Of the best design for the case's goal, over the usual plant that is best for that goal.
    saving_kW: float | None = field(default_factory=_none)
    saving_range_kW: tuple[float, float] | None = field(default_factory=_none)
    npv_swings: list[Swing] = field(default_factory=list)  # $
    saving_swings: list[Swing] = field(default_factory=list)  # kW
    power_price_USD_MWh: float | None = None  # as assumed
    tax_rate: float = 0.0
    reason: str = ""  # where no design was weighed
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Revamp:
    """The steps from a plant that stands. Each addition is weighed against `at_best`."""

    as_it_runs: Design | None  # None where it cannot run
    at_best: Design  # the same hardware, at the set-points with the best NPV
    set_point_gain_USD_y: float | None
    additions: list[Addition]  # the best first
    together: Addition | None = None  # the best design, where it has several additions
    bottleneck: Bottleneck | None = None  # in `at_best`
    bottleneck_after: Bottleneck | None = None  # in the design that the decision weighs


@dataclass(frozen=True)
class Result:
    """The ranked designs of a case, beside the best conventional plant.

    >>> from synthesis import Result, generate, load_case, optimise
    >>> result = optimise(generate(load_case("cgam")), jobs=1)
    >>> result.goal.name, round(result.designs[0].objective), result.goal.unit
    ('net_work', -30000, 'kW')
    >>> result.save("result.json")
    >>> Result.load("result.json").case
    'CGAM cogeneration plant'
    """

    case: str
    goal: Goal
    product: str | None
    components: dict[str, str]
    thermo: ThermoUsed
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
    practice: str = "textbook"  # as in release 0.1, whose results state none
    unranked: list[UnrankedDesign] = field(default_factory=list)  # the best first
    why_no_conventional: str | None = None
    attribution: Attribution = field(default_factory=Attribution)
    decision: Decision | None = None  # release 0.1 gave none
    currency: Currency = field(default_factory=Currency)
    revamp: Revamp | None = None  # where units are existing

    @staticmethod
    def load(path: str | Path) -> "Result":
        """Read a `result.json`, or the one in a folder. Raises `InputError` if it is none."""
        from synthesis.results.storage import result_from_json

        file = Path(path, "result.json") if Path(path).is_dir() else Path(path)
        try:
            content = file.read_bytes()
        except OSError as error:
            remedy = "Give the result.json that `synthesis run` wrote."
            mistake = Mistake("", f"Cannot read it: {error.strerror}.", remedy)
            raise InputError(mistake, source=str(file)) from None
        result = result_from_json(content, str(file))
        _require_consistent(result, str(file))
        return result

    def save(self, path: str | Path) -> None:
        """Write the JSON file that `load` and `synthesis report` read.

        If that fails, it raises `OSError` and leaves an earlier file whole.
        """
        from synthesis.results.storage import result_to_json

        write_whole(path, result_to_json(self).encode())

    def ranking(self) -> "pandas.DataFrame":
        """One row for each design, by its rank, and one for the conventional plant."""
        from synthesis.results.tables import frame, ranking_rows

        return frame(ranking_rows(self))

    def report(self) -> str:
        """The text of `report.html`."""
        from synthesis.output.report import report_html

        return report_html(self)

    def __repr__(self) -> str:
        from synthesis.results.headline import headline

        verdict = headline(self) if self.designs else "No designs."
        if self.decision and self.decision.recommendation:
            verdict = self.decision.sentence
        return f"<Result of {self.case!r}{', partial' if self.search.partial else ''}: {verdict}>"

    def _repr_html_(self) -> str:
        from synthesis.output.report.notebook import result_html

        return result_html(self)


def _require_consistent(result: Result, source: str) -> None:
    """Refuse a file that is well formed but inconsistent, as after editing."""
    causes = [] if result.designs else ["It holds no design."]
    unranked = (each.design for each in result.unranked)
    weighed = (result.decision.design, result.decision.baseline) if result.decision else ()
    steps = (result.revamp.as_it_runs, result.revamp.at_best) if result.revamp else ()
    for design in filter(None, (*result.designs, result.conventional, *unranked, *weighed, *steps)):
        causes += [
            f"{tag} has stream {number}, which is not listed."
            for tag, unit in design.units.items()
            for number in (*unit.inlets, *unit.outlets)
            if number not in design.streams
        ]
        causes += design.heat_network.flaws(design.units) if design.heat_network else []
    if causes:
        raise InputError(Mistake("designs", causes[0], "Run the case again."), source=source)
