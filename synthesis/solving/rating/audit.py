"""The audit of an operating point, from its stream table, its valves and its speeds alone.

Each unit is checked against its hardware here. The ordinary audit then gets the flowsheet as it is
operated: with the scenario's cooling water, and the off-design efficiencies and pressure drops.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from impact_factors.case import PressureDrop
from superstructures.hardware import Hardware
from superstructures.laws import COMPRESSORS, EXCHANGERS, TUBES, TURBINES, law_of
from superstructures.superstructure import Superstructure
from synthesis.checking.audit import Violation, audit
from synthesis.checking.evaluation.stream_table import FlashedStream, StreamTable
from synthesis.physics.machines import off_design
from synthesis.physics.properties.algebra import R
from synthesis.results.rating import CompressorMap, CompressorPoint, Margin
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.units.zones import with_cooling_water

AGREEMENT = 3e-3
AREA_AGREEMENT = 0.02  # the model sizes an exchanger from a few zones
_LEAST_WORK = 1.0  # J/mol; the model's smoothed dew point moves an enthalpy by as much


def duty_of(
    built: AsBuiltPlant, inlet: FlashedStream, outlet: FlashedStream, throttle: float = 0.0
) -> tuple[float, float, float]:
    """The volume at a machine's entry [m3/mol], its head [m] and its isentropic work [J/mol]."""
    mixture, P = inlet.mixture, inlet.P * math.exp(-throttle)
    entry = mixture.at(P, "enthalpy", inlet.h, inlet.T)
    ideal = mixture.at(outlet.P, "entropy", entry.entropy, outlet.T).enthalpy - inlet.h
    fluid, T, ln_P = mixture.fluid, entry.temperature, math.log(P)
    volume = fluid.vapour_volume(T, ln_P, mixture.z, fluid.packing(T, ln_P, mixture.z))
    work = volume * (outlet.P - P) if built.rules.constant_density and ideal > 0 else abs(ideal)
    return volume, work / (fluid.molar_mass(mixture.z) * off_design.GRAVITY), ideal


def map_of(built: AsBuiltPlant, name: str) -> tuple[CompressorMap, float]:
    """A compressor's map, and its rated suction flow [m3/s]."""
    (inlet,), (outlet,) = built.ends(name)
    (volume, head, _), rules = duty_of(built, inlet, outlet), built.rules
    flow = volume * inlet.flow
    if points := built.units[name].hardware.curve:
        flow, head = off_design.rated(points)[0], off_design.rated(points)[1] / off_design.GRAVITY
    curve = built.curve(name, flow, head)
    terms = curve.a * head, curve.b * head / flow, curve.c * head / flow**2
    bands = [(band.low, band.high) for band in (rules.critical_speed, rules.trip_speed)]
    ends = curve.surge * flow, curve.choke * flow
    return CompressorMap(built.named(name), terms, *ends, bands[0], bands[1]), flow


@dataclass
class RatingAudit:
    built: AsBuiltPlant
    table: StreamTable  # of the operating point, and of the flowsheet that was solved
    controls: Mapping[str, Mapping[str, float]]  # by unit: speed, throttle, recycle, bypass
    parameters: Mapping[str, float]
    violations: list[Violation] = field(default_factory=list)
    margins: list[Margin] = field(default_factory=list)
    compressors: dict[str, CompressorPoint] = field(default_factory=dict)
    areas: dict[str, float] = field(default_factory=dict)  # area needed over area installed

    def __post_init__(self) -> None:
        solved = self.table.superstructure
        graph = solved.graph.copy()
        for name in self.built.units:
            unit = solved.units[name]
            if not unit.custom and any(self.built.ends(name, self.table)):
                settings = self._as_operated(name, dict(unit.settings))
                graph.nodes[name]["unit"] = replace(unit, settings=settings, hardware=Hardware())
        operated: Superstructure = replace(solved, graph=graph)
        self.violations += audit(self.table.design, operated, self.table.plant)

    def _add_violation(self, name: str, words: str, check: str = "hardware") -> None:
        self.violations.append(Violation(check, name, f"{self.built.named(name)} {words}"))

    def _as_operated(self, name: str, settings: dict[str, Any]) -> dict[str, Any]:
        built, kind = self.built, self.built.kind(name)
        inlets, outlets = built.ends(name, self.table)
        if "cooling_temperature" in settings:
            settings["cooling_temperature"] += self.parameters["warmer"]
        if kind in COMPRESSORS:
            settings["efficiency"] = self._compressor(name, built.efficiency(name, settings))
        elif kind in TURBINES:
            wet = 1 - settings.get("wetness_loss", 0.0) * outlets[0].exact.liquid_fraction / 2
            settings["efficiency"] = (
                self._turbine(name, wet * built.efficiency(name, settings)) / wet
            )
        elif kind == "feed":
            self._feed(name, settings)
        elif kind == "pipe" and abs(inlets[0].h - outlets[0].h) > 1.0:
            self._add_violation(name, "is not built, and yet does something")
        elif kind == "fired_reformer" and not built.units[name].hardware.rated_power:
            heat = sum(u.heat_kW for u in self.table.design.units.values() if u.name == name)
            if heat > (off_design.FIRING_MARGIN + AGREEMENT) * built.listed(name).heat_kW:
                self._add_violation(name, "takes more heat than its burners give")
        if kind in EXCHANGERS + TUBES:
            settings["approach"] = 0.0  # the check of the area replaces it
        if "pressure_drop" in settings and law_of(built.units[name].kind).has_friction:
            settings |= self._friction(name, settings)
        if name in built.areas:
            self._area(name, settings)
        if settings.get("bed"):
            size = next(u.bed for u in self.table.design.units.values() if u.name == name)
            wanted = settings["bed"].activity * self.parameters["catalyst"]
            if size is None or not math.isclose(size.activity, wanted, rel_tol=1e-5):
                self._add_violation(name, "has another activity than the scenario's")
        if port := built.relief_port(name):
            now, usual = (t.streams[t.design.ports[str(port)]].P for t in (self.table, built.table))
            share = 1 - now / (usual * built.rules.relief_pressure)
            self.margins.append(Margin(built.named(name), "relief", share))
        return settings

    def _feed(self, name: str, settings: Mapping[str, Any]) -> None:
        (stream,), flow = self.built.ends(name, self.table)[1], settings["flow"]
        inerts = self.built.inerts_of(self.table.superstructure.units[name])
        for label, share in settings["composition"].items() if flow.is_fixed else ():
            due = (
                flow.low
                * share
                * self.parameters["load"]
                * self.parameters["inerts"] ** (label in inerts)
            )
            if abs(stream.flow_of(label) - due) > 1e-5 * stream.flow:
                self._add_violation(name, f"does not bring the scenario's {label}")

    def _compressor(self, name: str, efficiency: float) -> float:
        """Check a compressor against its map. Return its efficiency, inlet throttle included."""
        built, controls = self.built, self.controls[name]
        (inlet,), (outlet,) = built.ends(name, self.table)
        volume, head, ideal = duty_of(built, inlet, outlet, controls.get("throttle", 0.0))
        passed, speed = inlet.flow * (1 + controls.get("recycle", 0.0)), controls["speed"]
        flow, (chart, usual_flow) = passed * volume, map_of(built, name)
        a, b, c = chart.head
        least = _LEAST_WORK * head / max(abs(ideal), _LEAST_WORK) + 0.1
        if abs(a * speed**2 + b * flow * speed + c * flow**2 - head) > AGREEMENT * head + least:
            self._add_violation(name, "is off its curve")
        if flow > chart.choke_m3_s * speed * (1 + AGREEMENT):
            self._add_violation(name, "is in choke")
        rise = ideal / (efficiency * off_design.compressor_share(flow / usual_flow / speed))
        work = sum(1e3 * u.work_kW for u in self.table.design.units.values() if u.name == name)
        if abs(work - passed * rise) > passed * (AGREEMENT * rise + _LEAST_WORK):
            self._add_violation(name, "does not take the work that its curve gives")
        stated = built.rules.curve.get(name)
        rpm = stated.rpm * speed if stated else None
        self.compressors[name] = CompressorPoint(flow, head, speed, rpm)
        self.margins += [
            Margin(chart.equipment, "surge", flow / (chart.surge_m3_s * speed) - 1),
            Margin(chart.equipment, "critical speed", speed / chart.critical_speed[1] - 1),
            Margin(chart.equipment, "trip", 1 - speed / chart.trip_speed[0]),
        ]
        return self._apparent_efficiency(name, inlet, outlet, rise)

    def _turbine(self, name: str, efficiency: float) -> float:
        built, controls = self.built, self.controls[name]
        throttle, through = controls.get("throttle", 0.0), 1 - controls.get("bypass", 0.0)

        def capacity(inlet: FlashedStream, outlet: FlashedStream, fall: float) -> float:
            P = inlet.P * math.exp(-fall)
            T = inlet.mixture.at(P, "enthalpy", inlet.h, inlet.T).temperature
            molar_mass = inlet.mixture.fluid.molar_mass(inlet.mixture.z)
            return inlet.flow * math.sqrt(molar_mass * T / max(P**2 - outlet.P**2, 1.0))

        (inlet,), (outlet,) = built.ends(name, self.table)
        (usual_in,), (usual_out,) = built.ends(name)
        hardware = built.units[name].hardware
        passes = (hardware.nozzle_area or 0.0) / math.sqrt(R) or capacity(usual_in, usual_out, 0.0)
        share = through * capacity(inlet, outlet, throttle) / passes
        if abs(share - 1) > AGREEMENT:
            self._add_violation(name, f"swallows {share:.1%} of what its nozzles pass")
        _, head, ideal = duty_of(built, inlet, outlet, throttle)
        rated = (hardware.rated_head or 0.0) / off_design.GRAVITY
        efficiency *= off_design.turbine_share(
            head / (rated or duty_of(built, usual_in, usual_out)[1])
        )
        return self._apparent_efficiency(name, inlet, outlet, through * efficiency * ideal)

    def _apparent_efficiency(
        self, name: str, inlet: FlashedStream, outlet: FlashedStream, due: float
    ) -> float:
        """The efficiency from inlet to outlet. `due` is the enthalpy change by the hardware."""
        change, ideal = outlet.h - inlet.h, duty_of(self.built, inlet, outlet)[2]
        if abs(change - due) > AGREEMENT * abs(due) + _LEAST_WORK:
            self._add_violation(
                name, f"adds {change:.1f} J/mol, where its hardware gives {due:.1f}"
            )
        ratio = (ideal or 1e-9) / (change or 1e-9)
        return ratio if due > 0 else 1 / ratio

    def _friction(self, name: str, settings: Mapping[str, Any]) -> dict[str, PressureDrop]:
        if (bed := settings.get("bed")) and bed.particle_diameter:
            return {}
        found = {}
        # The second outlet of a separator is no side of its own.
        sides = zip(*self.built.ends(name, self.table), *self.built.ends(name), strict=False)
        for key, (a, b, a0, b0) in zip(
            ("pressure_drop", "cold_pressure_drop"), sides, strict=False
        ):
            if a.stated.properties:
                continue
            drop = settings.get(key) or settings["pressure_drop"]
            masses = a.stated.mass_flow_kg_h / a0.stated.mass_flow_kg_h
            volumes = a.flow / a0.flow * math.sqrt(a.T * b.T / (a0.T * b0.T)) * b0.P / b.P
            due = (a0.P - drop.after(a0.P)) * masses * volumes
            if abs(a.P - b.P - due) > AGREEMENT * due + 2e-5 * a.P:
                self._add_violation(name, f"loses {(a.P - b.P) / 1e5:.4g} bar, not {due / 1e5:.4g}")
            found[key] = PressureDrop(1 - b.P / a.P)
        return found

    def _area(self, name: str, settings: Mapping[str, Any]) -> None:
        built = self.built
        pairs = zip(built.ends(name, self.table)[0], built.ends(name)[0], strict=True)
        flows = [now.flow / usual.flow for now, usual in pairs if not now.stated.properties]
        films = off_design.film_share([math.log(ratio) for ratio in flows])
        needed = built.area(name, with_cooling_water(built.case, settings), self.table) / films
        self.areas[name] = needed / (built.spare(name) * built.areas[name] + 1e-3)
        if self.areas[name] > 1 + AREA_AGREEMENT and needed > built.areas[name] + 1.0:
            self._add_violation(name, f"needs {self.areas[name]:.1%} of its area", "area")

    def breaches(self) -> Iterator[str]:
        """Describe each protection that this point exceeds: relief, surge, trip, critical speed."""
        rules = self.built.rules
        speeds = {self.built.named(name): point.speed for name, point in self.compressors.items()}
        for margin in (margin for margin in self.margins if margin.share < -1e-4):
            name, limit = margin.equipment, margin.limit
            if limit == "relief":
                yield f"The {name} is {-margin.share:.1%} above its relief setting."
            elif limit == "surge":
                yield f"The {name} is in surge, {-margin.share:.1%} short of flow."
            else:
                band = rules.trip_speed if limit == "trip" else rules.critical_speed
                place = "in" if band.clip(speeds[name]) == speeds[name] else "beyond"
                yield (
                    f"The {name} runs at {speeds[name]:.1%} of its speed, {place} the {limit} band "
                    f"of {band.low:.0%} to {band.high:.0%}."
                )
