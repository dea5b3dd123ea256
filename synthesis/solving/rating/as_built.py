"""A design as a built plant: its equipment, and the specifications that hold in operation."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from impact_factors.case import Case, PressureDrop, Range
from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.scenarios import Flexibility, Scenario, flexibility_of
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import quoted, suggestion
from superstructures.hardware import CLOSEST_APPROACH
from superstructures.laws import (
    COMPRESSORS,
    EXCHANGERS,
    TUBES,
    TURBINES,
    UTILITIES,
    law_of,
)
from superstructures.layouts import complete_layout, with_layout
from superstructures.ports import Port
from superstructures.superstructure import Specification, Superstructure, Unit
from synthesis.checking.evaluation import hardware as usage
from synthesis.checking.evaluation.stream_table import FlashedStream, StreamTable
from synthesis.inputs.superstructure import unchecked_superstructure
from synthesis.model.network import plant_of
from synthesis.physics.machines import off_design
from synthesis.physics.properties.algebra import Number
from synthesis.results.objectives import OBJECTIVES
from synthesis.results.result import Design, UnitResult
from synthesis.solving.rating.empty_drums import without_empty_drums
from synthesis.solving.rating.network_units import with_exchangers
from synthesis.solving.rating.stated_hardware import at_the_design
from synthesis.units.zones import with_cooling_water

AMBIENT_BELOW = 310.0  # K: a feed no warmer than this follows the ambient temperature
_MOST_BED_LOSS = PressureDrop(0.3)
_MOST_INERTS = 0.2  # a feed with more, such as air, has a diluent and not an impurity
_BED_SIZES = ("catalyst_mass", "diameter", "length", "length_to_diameter", "tube_diameter")


@dataclass(frozen=True)
class AsBuiltPlant:
    superstructure: Superstructure  # with this one layout
    design: Design
    rules: Flexibility
    integrated: Design | None = None  # the same design, if its exchangers were a network's

    @classmethod
    def of(
        cls, superstructure: Superstructure, design: Design, integrated: Design | None = None
    ) -> "AsBuiltPlant":
        layout = complete_layout(superstructure, design.choices)
        single = with_layout(superstructure, layout)
        single = at_the_design(without_empty_drums(single, design), design)
        built = cls(single, design, flexibility_of(superstructure.case)[0], integrated)
        built._check()
        return built

    def _check(self) -> None:
        ports = (str(port) for u in self.units.values() for port in (*u.inlets, *u.outlets))
        unknown_units = set(self.tags) - set(self.units)
        if unknown_units or set(ports) - set(self.design.ports):
            cause = "This design is not one of the case that the result holds."
            raise self.input_error("designs", cause, "Run the case again.")
        for key, names, kinds in (
            ("ample", self.rules.ample, EXCHANGERS + UTILITIES + TUBES),
            ("curve", self.rules.curve, COMPRESSORS),
        ):
            known = [n for n, unit in self.superstructure.units.items() if unit.kind in kinds]
            for name in names:
                if name not in known:
                    cause = f"No {kinds[0]} or the like is called {quoted(name)}."
                    raise self.input_error(f"flexibility.{key}", cause, suggestion(name, known))

    def input_error(self, key: str, cause: str, remedy: str) -> InputError:
        return InputError(Mistake(key, cause, remedy), source=self.case.source)

    @property
    def case(self) -> Case:
        return self.superstructure.case

    @cached_property
    def layout(self) -> dict[str, str]:
        return complete_layout(self.superstructure, self.design.choices)

    @cached_property
    def units(self) -> dict[str, Unit]:
        return _present(self.superstructure, self.layout)

    @cached_property
    def tags(self) -> dict[str, str]:
        return {unit.name: tag for tag, unit in self.design.units.items()}

    @cached_property
    def table(self) -> StreamTable:
        return StreamTable(self.design, self.superstructure, plant_of(self.superstructure))

    def kind(self, name: str) -> str:
        """The kind of a unit as built. One that is idle in the design is a "pipe"."""
        unit = self.units[name]
        if unit.custom or unit.kind not in COMPRESSORS + TURBINES + UTILITIES:
            return "custom" if unit.custom else unit.kind
        listed = self.design.units[self.tags[name]].kind if name in self.tags else "valve"
        return "pipe" if listed == "valve" else listed

    def named(self, name: str) -> str:
        return f"{name.replace('_', ' ')} {self.tags.get(name, '')}".strip()

    def ends(
        self, name: str, table: StreamTable | None = None
    ) -> tuple[list[FlashedStream], list[FlashedStream]]:
        """A unit's inlets and outlets in the design, or in `table`, where a drain may be absent."""
        table, unit = table or self.table, self.units[name]
        numbers = table.design.ports
        inlets, outlets = (
            [table.streams[numbers[str(port)]] for port in ports if str(port) in numbers]
            for ports in (unit.inlets, unit.outlets)
        )
        return inlets, outlets

    def efficiency(self, name: str, settings: Mapping[str, Any]) -> float:
        """A machine's at its design point, on dry gas: as stated, or else as it was sized."""
        stated = settings["efficiency"]
        return stated or usage.dry_efficiency(self.design, self.listed(name), settings)

    def listed(self, name: str) -> UnitResult:
        return self.design.units[self.tags[name]]

    def spare(self, name: str) -> float:
        """The area that a unit has, over that which the design needs."""
        stated = self.units[name].hardware.area
        if not stated:
            return 1 + self.rules.spare_area
        films = usage.film_share(self.table, self.listed(name)) if name in self.tags else 1.0
        return stated * films / max(self.areas[name], 1e-6)

    def curve(self, name: str, flow: Number, head: Number) -> off_design.HeadCurve:
        """Of a compressor with this rated flow [m3/s] and head [m]."""
        if points := self.units[name].hardware.curve:
            return off_design.curve_through(points)
        (before,), (after,) = self.ends(name)
        return off_design.head_curve(self.rules, name, after.P / before.P, flow, head)

    def film_pressures(self, name: str) -> dict[int, float]:
        as_designed = dict(enumerate(inlet.P for inlet in self.ends(name)[0]))
        return as_designed | self.units[name].hardware.rated_pressures

    def area(self, name: str, case: Case, table: StreamTable | None = None) -> float:
        """The area needed [m2] at the usual film coefficients."""
        table, (inlets, outlets) = table or self.table, self.ends(name, table)
        if self.kind(name) in UTILITIES and abs(inlets[0].h - outlets[0].h) < 0.2:
            return 0.0
        results = (unit for unit in table.design.units.values() if unit.name == name)
        return sum(
            usage.area_at_usual_films(table, unit, case, self.film_pressures(name))
            for unit in results
        )

    @cached_property
    def areas(self) -> dict[str, float]:
        """The design area [m2] of each unit whose area limits operation."""
        return {
            name: self.area(name, with_cooling_water(self.case, unit.settings))
            for name, unit in self.units.items()
            if self.kind(name) in EXCHANGERS + UTILITIES + TUBES and name not in self.rules.ample
            if not self.ends(name)[0][0].stated.properties
        }

    def relief_port(self, name: str) -> Port | None:
        """Where a relief valve protects a unit."""
        unit, relief = self.units[name], law_of(self.kind(name)).relief
        return (unit.inlets if relief == "inlet" else unit.outlets)[0] if relief else None

    def inerts_of(self, unit: Unit) -> list[str]:
        """The impurities of a feed: components that take part in no reaction."""
        reactions = [r for u in self.units.values() for r in u.settings.get("reactions", ())]
        active = set(self.case.products).union(*(reaction.stoichiometry for reaction in reactions))
        shares = {c: y for c, y in unit.settings.get("composition", {}).items() if c not in active}
        return list(shares) if reactions and sum(shares.values()) < _MOST_INERTS else []

    @property
    def depends_on_ambient(self) -> bool:
        return any(
            (unit.settings["temperature"] or math.inf) <= AMBIENT_BELOW
            if unit.kind == "feed"
            else "cooling_temperature" in unit.settings
            and self.kind(name) not in ("pipe", "custom")
            for name, unit in self.units.items()
        )

    def in_operation(self, scenario: Scenario) -> Superstructure:
        """The scenario's flowsheet, without the rules that served only to size the plant."""
        changed = self._apply_overrides(scenario)
        graph, objective = changed.graph.copy(), changed.case.objective
        for name, unit in _present(changed, self.layout).items():
            graph.nodes[name]["unit"] = replace(unit, settings=self._settings(unit, scenario))
        held = list(self._holds(scenario))
        taken = {(s.at, s.quantity) for s in held}
        kept = [
            s
            for s in changed.specifications
            if (s.at, s.quantity) not in taken and not self._is_set_point(s)
        ]
        with_product, without = OBJECTIVES[objective.goal].off_design or (objective.goal,) * 2
        objective = replace(
            objective,
            goal=with_product if self.case.product else without,  # type: ignore[arg-type]
            keep_production=False,
            maximum_capital=None,
            heat_integration="none",
        )
        return replace(
            changed,
            case=replace(changed.case, objective=objective),
            graph=graph,
            specifications=(*kept, *held),
        )

    def _apply_overrides(self, scenario: Scenario) -> Superstructure:
        if not scenario.set:
            return self.superstructure
        source = f"{self.case.source}, {scenario.key}.set"
        case = parse_case(self.case.text, {"choices": None, **scenario.set}, source=source)
        own = {unit.custom for unit in self.superstructure.units.values() if unit.custom}
        changed = unchecked_superstructure(case, models=own)
        changed = with_layout(changed, self.layout)
        if self.integrated:
            changed = with_exchangers(
                without_empty_drums(changed, self.integrated), self.integrated
            )
        changed = at_the_design(
            without_empty_drums(changed, self.design), self.design, self.superstructure
        )
        kinds = [
            {name: unit.kind for name, unit in _present(one, self.layout).items()}
            for one in (changed, self.superstructure)
            if set(one.choices) == set(self.layout)
        ]
        if len(kinds) < 2 or kinds[0] != kinds[1]:
            cause = "With these keys the flowsheet has other units than the design."
            raise self.input_error(f"{scenario.key}.set", cause, "Change only conditions.")
        return changed

    def _is_set_point(self, wanted: Specification) -> bool:
        """Unless the scenario itself has changed it."""
        is_own = wanted in self.superstructure.specifications
        return is_own and is_set_point(wanted, self.superstructure, self.design)

    def _settings(self, unit: Unit, scenario: Scenario) -> dict[str, Any]:
        settings = dict(unit.settings)
        if unit.kind in EXCHANGERS + TUBES:
            settings["approach"] = min(settings["approach"], CLOSEST_APPROACH)
        if not unit.custom and (bed := settings.get("bed")):
            designed = self.units[unit.name].settings["bed"]
            if any(getattr(bed, key) != getattr(designed, key) for key in _BED_SIZES):
                cause = "This changes the size of a bed, which is built."
                raise self.input_error(f"{scenario.key}.set", cause, "Change its activity instead.")
        is_listed = unit.name in self.tags and not unit.custom
        return built_settings(settings, self.listed(unit.name)) if is_listed else settings

    def port(self, text: str, key: str) -> Port:
        ports = {str(p): p for u in self.units.values() for p in (*u.inlets, *u.outlets)}
        if text not in ports:
            raise self.input_error(
                key, f"The design has no {quoted(text)}.", suggestion(text, ports)
            )
        return ports[text]

    def _holds(self, scenario: Scenario) -> Iterator[Specification]:
        key = f"{scenario.key}.hold"
        for held in scenario.hold:
            for quantity in ("temperature", "pressure", "flow", "mass_flow"):
                if (allowed := getattr(held, quantity)) != Range():
                    yield Specification(self.port(held.at, key), quantity, allowed, key)


def built_settings(settings: Mapping[str, Any], result: UnitResult) -> dict[str, Any]:
    """With a membrane's area and a bed's size fixed at those in a design."""
    built = dict(settings)
    if result.kind == "membrane":  # the recovery follows from the area
        built |= {"area": Range(result.area_m2, result.area_m2), "recovery": {}}
    if (bed := settings.get("bed")) and result.bed:
        built["bed"] = replace(
            bed,
            catalyst_mass=Range.at(result.bed.catalyst_kg),
            diameter=Range.at(result.bed.diameter_m),
            length=Range(),
            length_to_diameter=Range(),
            total_catalyst_mass=None,
        )
        if bed.particle_diameter:
            built["pressure_drop"] = _MOST_BED_LOSS
    return built


def is_set_point(wanted: Specification, superstructure: Superstructure, design: Design) -> bool:
    """Whether it fixes a pressure or a flow inside the plant, which an operator may change."""
    ports, units = design.ports, superstructure.units.values()
    ends = {ports.get(str(u.inlets[0])) for u in units if u.kind in ("outlet", "condenser")}
    inside = ports.get(str(wanted.at)) not in ends - {None}
    movable = wanted.quantity in ("pressure", "flow", "mass_flow") and wanted.range.is_fixed
    # A ratio between two different units belongs to the plant, so it is not a set-point.
    own = wanted.relative_to is None or wanted.relative_to.unit == wanted.at.unit
    return inside and movable and own


def _present(superstructure: Superstructure, layout: Mapping[str, str]) -> dict[str, Unit]:
    return {name: unit for name, unit in superstructure.units.items() if unit.when.holds(layout)}
