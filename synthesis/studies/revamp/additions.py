"""The units that the rules' verdicts put into a plant that stands."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from impact_factors.case import CELSIUS, PressureDrop, Range
from impact_factors.rules import additions as rules
from impact_factors.rules.additions import AreaPlace, GasPlace, HeatPlace
from impact_factors.rules.verdict import Verdict
from superstructures.condition import Condition
from superstructures.editing import SuperstructureEditor
from superstructures.generation.plan import derating_in
from superstructures.generation.wet_gas import exhaust
from superstructures.ports import Port
from superstructures.superstructure import Specification, Superstructure, Unit
from synthesis.inputs.screening.places import PlantWalk
from synthesis.inputs.superstructure_file.settings import settings_of
from synthesis.results.formatting import significant

KINDS = ("expander", "heat_recovery", "area")
_MOST_EXPANDERS, _MOST_RECOVERIES, _MOST_SHELLS = 4, 2, 2  # places; each doubles the layouts
_SHELL_APPROACH = 3.0  # K
_FEED_WATER = CELSIUS + 105  # from a deaerator
_HEAT_PER_STEAM = 41e3  # J/mol

Place = TypeVar("Place", GasPlace, HeatPlace, AreaPlace)


@dataclass
class Additions:
    walk: PlantWalk
    verdicts: list[Verdict] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.editor, self.case = (
            SuperstructureEditor(self.walk.superstructure),
            self.walk.superstructure.case,
        )
        self._judged = set(self.editor.choices)  # the file may have some from an earlier revamp

    def superstructure(self, kinds: Collection[str]) -> Superstructure:
        """With the additions of these `KINDS`. The largest of each kind come first."""
        walk = self.walk
        if "expander" in kinds:
            found = [
                *((port, place, None, rules.judge_let_down) for port, place in walk.let_downs()),
                *((*one, rules.judge_hot_gas) for one in walk.hot_gases()),
            ]
            room = _MOST_EXPANDERS
            for port, place, booster, judge in sorted(found, key=lambda one: -one[1].power):
                if self._opens(place, judge, room):
                    self._expander(port, place, booster)
                    room -= 1
        if "heat_recovery" in kinds:
            room = _MOST_RECOVERIES
            for port, heat, heater in sorted(walk.waste_heats(), key=lambda one: -one[1].heat):
                if self._opens(heat, rules.judge_waste_heat, room):
                    self._recuperator(port, heat, heater) if heater else self._boiler(port, heat)
                    room -= 1
        if "area" in kinds:
            room = _MOST_SHELLS
            for exchanger in walk.exchangers():
                if self._opens(exchanger, rules.judge_area, room):
                    self._shell(exchanger)
                    room -= 1
        return replace(self.editor.superstructure(), verdicts=tuple(self.verdicts))

    def _opens(self, place: Place, judge: Callable[..., Verdict], room: int) -> bool:
        """Whether the rule opens a new choice there, which is then declared."""
        verdict, choice = judge(place, self.case), _name(place)
        if choice in self._judged:
            return False
        self._judged.add(choice)
        values: list[str] = [text.partition("=")[2] for text in verdict.opens] if room else []
        left_out = " It is left out, for the larger ones." * bool(verdict.opens and not room)
        opens = tuple(f"{choice}={value}" for value in values)
        self.verdicts.append(replace(verdict, finding=verdict.finding + left_out, opens=opens))
        if values:
            self.editor.choices[choice] = ("none", *values)
        return bool(values)

    def _unit(self, name: str, kind: str, when: str, beside: str, **settings: Any) -> Unit:
        defaults = settings_of(kind, None, self.case).defaults
        name, section = self.editor.free_name(name), self.editor.units[beside].section
        label = name.replace("_", " ") if kind in ("outlet", "feed_water") else ""
        when_built = Condition.parse(when).given(self.editor.choices)
        return Unit(name, kind, when_built, {**defaults, **settings}, label, section)

    def _insert(self, inlet: Port, name: str, kind: str, when: str, **settings: Any) -> Unit:
        unit = self._unit(name, kind, when, inlet.unit, **settings)
        self.editor.lead_through(unit, inlet)
        return unit

    def _leave(self, outlet: Port, name: str, when: str, **settings: Any) -> Port:
        end = self._unit(name, "outlet", when, outlet.unit, **settings)
        self.editor.add(end)
        self.editor.connections.append((outlet, end.inlets[0]))
        return end.inlets[0]

    def _drum(self, inlet: Port, name: str, when: str) -> None:
        drum = self._insert(inlet, name, "flash", when, must_condense=False)
        product = self.walk.product_outlet(inlet)
        settings = product.settings if product else {"use": "waste"}
        self._leave(drum.outlets[1], f"{name}_drain", when, **settings)
        if product and (name_after := self.walk.next_flash(inlet)):  # it may then stay empty
            after = self.editor.units[name_after]
            settings = {**after.settings, "must_condense": False}
            self.editor.units[name_after] = replace(after, settings=settings)

    def _expander(self, inlet: Port, place: GasPlace, booster: Port | None) -> None:
        choice, stem, editor = _name(place), inlet.unit, self.editor
        when = f"{choice} != none"
        source = self.walk.source_of(inlet)
        if source and editor.units[stem].kind == "valve":  # they are of the gas that arrives
            editor.move_limits(inlet, source)
        if place.is_steam:
            self._insert(inlet, f"{stem}_turbine", "steam_turbine", when, train=choice)
            return
        if place.is_dusty:
            self._insert(inlet, f"{stem}_filter", "filter", when)
        if place.is_saturated:
            self._drum(inlet, f"{stem}_drum", when)
        if "heated_expander" in editor.choices[choice]:
            heater = self._insert(
                inlet, f"{stem}_preheater", "heater", f"{choice} = heated_expander"
            )
            hottest = Range(max=rules.HOTTEST_PREHEAT)
            editor.specifications.append(Specification(heater.outlets[0], "temperature", hottest))
        settings = exhaust(self.case, place.let_down)
        if self.case.equipment.sizes_expanders:
            settings["derating"] = derating_in(place.water_fraction, place.is_dusty)
        self._insert(inlet, f"{stem}_expander", "expander", when, train=choice, **settings)
        if booster:
            if self.walk.is_saturated(booster) or place.let_down.turns_wet:
                self._drum(booster, f"{stem}_booster_drum", when)
            self._insert(booster, f"{stem}_booster", "compressor", when, train=choice)

    def _boiler(self, inlet: Port, place: HeatPlace) -> None:
        when, stem = f"{_name(place)} = boiler", inlet.unit
        boiler = self._insert(
            inlet, f"{stem}_boiler", "boiler", when, cold_pressure_drop=PressureDrop()
        )
        flow = Range(*(significant(share * place.heat / _HEAT_PER_STEAM, 2) for share in (0.05, 2)))
        state = {"flow": flow, "pressure": place.steam_pressure, "temperature": _FEED_WATER}
        water = self._unit(f"{stem}_feed_water", "feed_water", when, stem, **state)
        self.editor.add(water)
        self.editor.connections.append((water.outlets[0], boiler.inlets[1]))
        steam = self._leave(boiler.outlets[1], f"{stem}_steam", when, use="product")
        self.editor.specifications.append(Specification(steam, "liquid_fraction", Range(max=0.0)))

    def _recuperator(self, inlet: Port, place: HeatPlace, heater: Port) -> None:
        when = f"{_name(place)} = exchanger"
        exchanger = self._insert(inlet, f"{heater.unit}_recuperator", "exchanger", when)
        self.editor.lead_through(exchanger, heater, 1)

    def _shell(self, place: AreaPlace) -> None:
        """At the cold end, and with no pressure drop, as if it stood in parallel."""
        old = self.editor.units[place.exchanger]
        settings = {
            "pressure_drop": PressureDrop(),
            "approach": _SHELL_APPROACH,
            "dry": old.settings.get("dry", False),
        }
        follower = self.editor.follower(old.outlets[0])
        if self.editor.units[follower.unit].when.always:
            self.editor.move_limits(old.outlets[0], follower)
        shell = self._insert(
            follower, f"{old.name}_shell", old.kind, f"{_name(place)} = shell", **settings
        )
        self.editor.lead_through(shell, old.inlets[1], 1)


def _name(place: GasPlace | HeatPlace | AreaPlace) -> str:
    return place.choice.replace("-", "_")[:60]
