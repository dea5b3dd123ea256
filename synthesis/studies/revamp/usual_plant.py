"""The usual plant of a case, as a start for describing one that stands."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from impact_factors.case import Range
from impact_factors.errors import InputError, Mistake
from superstructures.editing import SuperstructureEditor
from superstructures.kinds import Family, family_of, kind_of
from superstructures.layouts import complete_layout, conventional, neighbours, units_of
from superstructures.superstructure import Specification, Superstructure
from synthesis.inputs.superstructure_file.writing import text_of
from synthesis.results.formatting import significant
from synthesis.results.result import Design, UnitResult
from synthesis.solving.nlp.single import solve_layout
from synthesis.studies.revamp.generation import standing_tables
from synthesis.studies.revamp.written_out import as_standing

_MOST_READINGS = 12
_MAIN_PRODUCT = 0.5  # of the production, in one stream
_REMARK = "A plant that stands. Correct its units and routes, and add what you know of their sizes."


class WantedReading(NamedTuple):
    at: str
    key: str  # of a measurement
    words: str
    usual: str  # what the usual plant has there


@dataclass(frozen=True)
class UsualPlant:
    superstructure: Superstructure
    design: Design

    @property
    def equipment(self) -> dict[str, UnitResult]:
        """By tag: the units that a real plant may lack."""
        lacked = (
            Family.EXCHANGER,
            Family.UTILITY,
            Family.COMPRESSOR,
            Family.TURBINE,
            Family.SEPARATOR,
        )
        return {
            tag: unit
            for tag, unit in self.design.units.items()
            if family_of(unit.kind) in lacked
            if self._is_in_line(unit) or not self.superstructure.units[unit.name].when.always
        }

    def _is_in_line(self, unit: UnitResult) -> bool:
        """Whether its streams can simply pass on."""
        return unit.kind == "exchanger" or len(unit.inlets) == len(unit.outlets) == 1

    def without(self, name: str) -> "UsualPlant":
        """Designed again. Raises `InfeasibleError` or `InputError` if it cannot do without."""
        whole, layout = (
            self.superstructure,
            complete_layout(self.superstructure, self.design.choices),
        )
        own = {unit.name for unit in units_of(whole, layout)}

        def changed(other: dict[str, str]) -> int:
            return len(own.symmetric_difference(unit.name for unit in units_of(whole, other)))

        lacking = [
            one
            for one in neighbours(conventional(whole), layout)
            if not whole.units[name].when.holds(one)
        ]
        nearest = min(lacking, key=changed, default=None)
        listed = next(unit for unit in self.design.units.values() if unit.name == name)
        if self._is_in_line(listed) and (nearest is None or changed(nearest) > 1):
            whole, nearest = _bypassed(whole, name, self.design), layout
        if nearest is None:
            raise InputError(
                Mistake("", f"No usual plant lacks the {name}.", "Edit the saved file.")
            )
        return UsualPlant(whole, solve_layout(whole, nearest))

    def wanted_readings(self) -> list[WantedReading]:
        """Those that fix the largest units first."""
        units = sorted(self.design.units.values(), key=lambda unit: -unit.exergy_loss_kW)
        wanted = [*self._production(), *(one for unit in units for one in self._readings_of(unit))]
        found = {(one.at, one.key): one for one in wanted}
        return list(found.values())[:_MOST_READINGS]

    def _production(self) -> Iterator[WantedReading]:
        for name, unit in self.superstructure.units.items():
            if unit.settings.get("counts") and (number := self.design.ports.get(f"{name}.inlet")):
                flow = self.design.streams[number].mass_flow_kg_h
                if flow > _MAIN_PRODUCT * (self.design.product_kg_h or math.inf):
                    yield WantedReading(
                        name, "flow", "Flow of the product", f"{flow / 1e3:.3g} t/h"
                    )

    def _readings_of(self, unit: UnitResult) -> Iterator[WantedReading]:
        stated, streams = self.superstructure.units[unit.name], self.design.streams
        family, words = family_of(unit.kind), unit.name.replace("_", " ")

        def wanted(side: int, key: str, what: str, is_inlet: bool = False) -> WantedReading:
            port = (stated.inlets if is_inlet else stated.outlets)[side]
            stream = streams[self.design.ports[str(port)]]
            usual = {
                "temperature": f"{stream.temperature_K - 273.15:.0f} degC",
                "pressure": f"{stream.pressure_bar:.3g} bar",
                "flow": f"{stream.mass_flow_kg_h / 1e3:.3g} t/h",
            }[key]
            return WantedReading(str(port), key, f"{what} the {words}", usual)

        if kind_of(unit.kind).is_machine:
            yield wanted(0, "pressure", "Pressure behind")
            yield wanted(0, "temperature", "Temperature behind")
            if family is Family.COMPRESSOR:
                power = f"{significant(unit.work_kW, 3):g} kW"
                yield WantedReading(unit.name, "work", f"Shaft power of the {words}", power)
        elif unit.kind == "boiler":
            yield wanted(0, "temperature", "Temperature of the gas behind")
            yield wanted(1, "pressure", "Pressure of the steam from")
            yield wanted(1, "temperature", "Temperature of the steam from")
            yield wanted(1, "flow", "Flow of steam from")
        elif family is Family.REACTOR:
            yield wanted(0, "temperature", "Temperature ahead of", True)
            yield wanted(0, "temperature", "Temperature behind")
            yield wanted(0, "flow", "Flow through", True)
        elif unit.kind == "exchanger":
            yield wanted(0, "temperature", "Temperature of the hot side behind")
        elif family is Family.UTILITY and not streams[unit.inlets[0]].properties:
            yield wanted(0, "temperature", "Temperature behind")

    def file(self, measurements: list[dict[str, str]]) -> str:
        """Its units are existing, and have no sizes: those of this design are not the plant's."""
        tables = standing_tables(as_standing(self.superstructure, self.design))
        top = {key: item for key, item in tables.items() if not isinstance(item, dict)}
        return text_of(
            top | ({"measurement": measurements} if measurements else {}) | tables, [_REMARK]
        )


def _bypassed(superstructure: Superstructure, name: str, design: Design) -> Superstructure:
    """Without a unit. The temperature that it had to deliver goes with it; other limits stay."""
    editor, unit = SuperstructureEditor(superstructure), superstructure.units[name]
    editor.specifications = [
        s for s in editor.specifications if s.at not in unit.outlets or s.quantity == "pressure"
    ]
    if unit.kind == "steam_turbine":  # its boiler must still deliver steam
        dry = Range(max=unit.settings["maximum_inlet_liquid"])
        editor.specifications.append(Specification(unit.inlets[0], "liquid_fraction", dry))
    for inlet, outlet in zip(unit.inlets, unit.outlets, strict=True):
        outlets = (port for other in editor.units.values() for port in other.outlets)
        ports, number = design.ports, design.ports[str(inlet)]
        source = next(p for p in outlets if p.unit != name and ports.get(str(p)) == number)
        editor.move_limits(inlet, source)
        editor.move_limits(outlet, source)
    editor.remove(name)
    return replace(editor.superstructure(), verdicts=())
