"""The plant with what its file leaves open as variables, and without what its readings replace."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from impact_factors.case import PressureDrop
from superstructures.hardware import CLOSEST_APPROACH, DROPS, has_two_sides, without_usual_limits
from superstructures.laws import Law, law_of
from superstructures.standing import is_of_hardware
from superstructures.superstructure import PowerLimit, Specification, Superstructure, Unit
from superstructures.wiring import Wiring
from synthesis.inputs.superstructure_file.reading import stated_keys
from synthesis.model.network import Network
from synthesis.model.numeric import NumericContext
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.physics.properties.phases import Phases
from synthesis.units import model_of
from synthesis.units.base import UnitModel
from synthesis.units.context import EquationContext
from synthesis.units.hardware_laws import drop_of
from synthesis.units.held import HeldUnit
from synthesis.units.stream import Stream

Limit = Specification | PowerLimit
APPROACH_SCALE = 100.0  # K
_USUAL_EFFICIENCY = 0.8


class Unknown(NamedTuple):
    """A parameter to fit, as a variable of order one."""

    variable: Any
    usual: float  # its default


def _identity(wiring: Wiring, limit: Limit) -> object:
    """The same for all limits and readings of one quantity of one stream."""
    if isinstance(limit, PowerLimit):
        return limit.unit, limit.quantity
    ends = (wiring.stream_at.get(port) for port in (limit.at, limit.relative_to) if port)
    return *ends, limit.quantity.removeprefix("mass_"), limit.component


def replaced_limits(superstructure: Superstructure) -> list[Limit]:
    """The stated values and ranges of quantities that are also measured."""
    wiring = Wiring(superstructure)
    read = {_identity(wiring, m.of) for m in superstructure.measurements if not m.ignored}
    return [one for one in superstructure.limits if _identity(wiring, one) in read]


def without(superstructure: Superstructure, limits: Sequence[Limit]) -> Superstructure:
    return replace(
        superstructure,
        specifications=tuple(s for s in superstructure.specifications if s not in limits),
        powers=tuple(p for p in superstructure.powers if p not in limits),
    )


def freed(superstructure: Superstructure) -> Superstructure:
    """Without the limits that a designer keeps to, since the plant need not."""
    graph = superstructure.graph.copy()
    for name, unit in superstructure.units.items():
        settings = without_usual_limits(unit.settings)
        if has_two_sides(unit.kind) and not unit.custom:
            settings["approach"] = min(unit.settings["approach"], CLOSEST_APPROACH)
        graph.nodes[name]["unit"] = replace(unit, settings=settings)
    dropped = [
        *replaced_limits(superstructure),
        *(x for x in superstructure.limits if is_of_hardware(x.key)),
    ]
    return without(replace(superstructure, graph=graph), dropped)


@dataclass(eq=False)
class _WithUnknowns(HeldUnit):
    unknowns: dict[str, Unknown] = field(default_factory=dict, kw_only=True)  # by setting

    def unknown(
        self, context: EquationContext, key: str, usual: float, low: float, high: float
    ) -> Number:
        variable = context.unknown(f"fitted_{key}", lambda: usual, low, high)
        if not isinstance(context, NumericContext):
            self.unknowns[key] = Unknown(variable, usual)
        return variable


@dataclass(eq=False)
class FittedUnit(_WithUnknowns):
    stated: frozenset[str]  # the keys of its own table

    def adjusted(self, context: EquationContext, inlets: Sequence[Stream]) -> Any:
        model, changes = self.model, dict[str, Any]()
        if "efficiency" in vars(model) and not self.stated & {
            "efficiency",
            "polytropic_efficiency",
        }:
            is_compressor = law_of(self.unit.kind).law is Law.HEAD_CURVE
            key = "polytropic_efficiency" if is_compressor else "efficiency"
            usual = model.efficiency or _USUAL_EFFICIENCY
            changes = {key: self.unknown(context, key, usual, 0.1, 1.0), "off_design": 1.0}
        key = "equilibrium_approach"
        if getattr(model, "model", "") == "equilibrium" and key not in self.stated:
            changes[key] = APPROACH_SCALE * self.unknown(context, key, 0.0, -3.0, 3.0)
        for side, key in self._open_drops(inlets):
            drop, times = drop_of(model, key), self.unknown(context, key, 1.0, 0.0, 30.0)
            changes[key] = PressureDrop(times * (drop.fraction + drop.absolute / inlets[side].P))
        if DROPS[0] in changes and hasattr(model, DROPS[1]):
            changes.setdefault(DROPS[1], drop_of(model, DROPS[1]))
        return replace(model, **changes) if changes else model

    def _open_drops(self, inlets: Sequence[Stream]) -> Iterator[tuple[int, str]]:
        bed = getattr(self.model, "bed", None)
        if not law_of(self.unit.kind).has_friction or (bed and bed.particle_diameter):
            return
        for side, key in enumerate(DROPS[: len(inlets)]):
            is_stated = self.stated & {DROPS[0], key} or side in self.unit.hardware.flow_areas
            if hasattr(self.model, key) and not is_stated:
                yield from [(side, key)] * (drop_of(self.model, key) != PressureDrop())


@dataclass(eq=False)
class FittedFeed(_WithUnknowns):
    """Its flow, and what else is measured of it, may differ from what its table says."""

    read: Mapping[str, list[str | None]]  # the quantities, each with its components

    @property
    def is_metered(self) -> bool:
        return bool(self.read.keys() & {"flow", "mass_flow"})

    def calculate(self, context: EquationContext, *inlets: Stream) -> Sequence[Stream]:
        (stated,) = self.model.calculate(context)
        stream, T = stated, stated.T
        if self.model.flow.is_fixed:
            stream = replace(stream, ln_flow=self._near(context, "flow", stated.ln_flow))
        if "pressure" in self.read:
            stream = stream.at(self._near(context, "pressure", stated.ln_P))
        if "temperature" in self.read:
            T = exp(self._near(context, "temperature", stated.ln_T))
        if labels := [c for c in self.read.get("mole_fraction", ()) if c in stated.fluid.labels]:
            stream = replace(stream, ln_z=self._composition(context, stated, labels))
        if self.read.keys() <= {"flow", "mass_flow"}:
            return [stream]
        phases: Phases = "liquid" if stated.steam else "any" if stated.wet else "vapour"
        return [context.state(stream, phases, temperature=T)]

    def _near(self, context: EquationContext, key: str, logarithm: float) -> Number:
        return self.unknown(context, key, logarithm, logarithm - 3, logarithm + 3)

    def _composition(
        self, context: EquationContext, stated: Stream, read: Sequence[str | None]
    ) -> list[Number]:
        """The other components keep their ratios to each other."""
        ln_z = dict(zip(stated.fluid.labels, stated.ln_z, strict=True))
        free = [label for label in ln_z if label in read]
        if len(free) == len(ln_z):
            free.remove(max(ln_z, key=ln_z.__getitem__))
        amounts = ln_z | {label: self._near(context, f"z_{label}", ln_z[label]) for label in free}
        ln_total = log(sum(map(exp, amounts.values()))) if free else 0.0
        return [amount - ln_total for amount in amounts.values()]


@dataclass(frozen=True)
class FittedNetwork(Network):
    @cached_property
    def stated(self) -> dict[str, frozenset[str]]:
        return stated_keys(self.superstructure.case)

    def _model(self, unit: Unit) -> UnitModel:
        parts = unit, model_of(unit), self.superstructure.case, self.rules
        if unit.custom or not unit.outlets:
            return parts[1]
        if unit.inlets:
            return FittedUnit(*parts, self.stated[unit.name])
        own, read = self.wiring.stream_at[unit.outlets[0]], dict[str, list[str | None]]()
        for of in (m.of for m in self.superstructure.measurements if not m.ignored):
            if isinstance(of, Specification) and self.wiring.stream_at.get(of.at) == own:
                read.setdefault("" if of.relative_to else of.quantity, []).append(of.component)
        return FittedFeed(*parts, read)
