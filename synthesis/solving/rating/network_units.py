"""The exchangers of a heat-integrated design, as units of its flowsheet."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from impact_factors.case import PressureDrop, Range
from impact_factors.errors import InputError, Mistake
from superstructures.condition import ALWAYS
from superstructures.editing import SuperstructureEditor
from superstructures.hardware import CLOSEST_APPROACH, DROPS
from superstructures.ports import Port
from superstructures.superstructure import Superstructure, Unit
from synthesis.inputs.superstructure_file.settings import settings_of
from synthesis.results.heat_network import HeatMatch
from synthesis.results.result import Design

_SPLITS = Range(1e-3, 0.999)
_BRANCH_DROP = 0.9  # of a side branch, over the main one's; its control valve takes the rest


def exchanger_name(tag: str) -> str:
    return f"network_{tag.lower()}"


def with_exchangers(superstructure: Superstructure, design: Design) -> Superstructure:
    """Each match stands ahead of the heater and of the cooler whose duty it shares.

    It takes their pressure drops in step with its duty, as it does in the design.
    """
    editor, case = SuperstructureEditor(superstructure), superstructure.case
    matches = design.heat_network.matches if design.heat_network else {}
    for tag in dict.fromkeys(tag for match in matches.values() for tag in (match.hot, match.cold)):
        if design.units[tag].kind == "reactor":
            cause = f"The network takes heat from the reactor {tag}, which has no area to rate."
            remedy = 'Let the reactor raise steam, or run the case with "none".'
            mistake = Mistake("objective.heat_integration", cause, remedy)
            raise InputError(mistake, source=case.source)
        _Stream(editor, design, tag).lead_through(matches)
    objective = replace(case.objective, heat_integration="none")
    return replace(editor.superstructure(), case=replace(case, objective=objective))


@dataclass
class _Stream:
    """The duty of one heater or cooler."""

    editor: SuperstructureEditor
    design: Design
    tag: str

    def __post_init__(self) -> None:
        self.result = self.design.units[self.tag]
        self.name, self.side = self.result.name, int(self.result.heat_kW > 0)
        self.end = self.editor.units[self.name].inlets[0]

    def lead_through(self, matches: Mapping[str, HeatMatch]) -> None:
        own = {t: m for t, m in matches.items() if (m.hot, m.cold)[self.side] == self.tag}
        stages = sorted({match.stage for match in own.values()}, reverse=bool(self.side))
        entries = [
            self._stage({tag: match for tag, match in own.items() if match.stage == stage})
            for stage in stages
        ]
        self.editor.move_limits(self.end, entries[0])
        left = abs(self.result.heat_kW) - sum(match.duty_kW for match in own.values())
        self._set(self.name, pressure_drop=self._drop(max(left, 0.0)))

    def _stage(self, matches: Mapping[str, HeatMatch]) -> Port:
        """Parallel branches, whose flows are as their duties. Gives the stage's inlet."""
        (first, _), *others = matches.items()
        total = left = sum(match.duty_kW for match in matches.values())
        splitters = []
        for tag, match in others:
            settings = {"fraction": _SPLITS, "start": _SPLITS.clip(match.duty_kW / left)}
            splitters.append(self._unit(f"{self.name}_splitter_{tag}", "splitter", **settings))
            self.editor.lead_through(splitters[-1], self.end)
            left -= match.duty_kW
        exchanger = self._exchanger(first, total)
        self.editor.lead_through(exchanger, self.end, self.side)
        for (tag, _), splitter in zip(others, splitters, strict=True):
            branch = self._exchanger(tag, _BRANCH_DROP * total)
            valve = self._unit(f"{self.name}_valve_{tag}", "valve")
            mixer = self._unit(f"{self.name}_mixer_{tag}", "mixer")
            self.editor.lead_through(mixer, self.end)
            self.editor.connections += [
                (splitter.outlets[1], branch.inlets[self.side]),
                (branch.outlets[self.side], valve.inlets[0]),
                (valve.outlets[0], mixer.inlets[1]),
            ]
        return splitters[0].inlets[0] if splitters else exchanger.inlets[self.side]

    def _exchanger(self, tag: str, duty: float) -> Unit:
        name = exchanger_name(tag)
        if name not in self.editor.units:
            least = self.editor.original.case.equipment.minimum_approach
            self._unit(name, "exchanger", approach=min(least, CLOSEST_APPROACH))
        self._set(name, **{DROPS[self.side]: self._drop(duty)})
        return self.editor.units[name]

    def _drop(self, duty: float) -> PressureDrop:
        ends = self.result.inlets[0], self.result.outlets[0]
        before, after = (1e5 * self.design.streams[number].pressure_bar for number in ends)
        return PressureDrop(0.0, max(before - after, 0.0) * duty / abs(self.result.heat_kW))

    def _unit(self, name: str, kind: str, **settings: Any) -> Unit:
        defaults = settings_of(kind, None, self.editor.original.case).defaults
        section = self.editor.units[self.name].section
        unit = Unit(
            self.editor.free_name(name.lower()), kind, ALWAYS, {**defaults, **settings}, "", section
        )
        self.editor.add(unit, self.name)
        return unit

    def _set(self, name: str, **settings: Any) -> None:
        unit = self.editor.units[name]
        self.editor.units[name] = replace(unit, settings={**unit.settings, **settings})
