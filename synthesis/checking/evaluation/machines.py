"""The machines of a finished design: their dimensions, their trains, and who has built the like."""

import math
from dataclasses import replace
from typing import NamedTuple

from impact_factors.chemistry.species import CARBON_MONOXIDE, HYDROGEN, OXYGEN, WATER
from superstructures.kinds import kind_of
from synthesis.checking.evaluation.stream_table import FlashedStream, StreamTable
from synthesis.physics.machines.dimensions import compressor_dimensions, expander_dimensions
from synthesis.physics.machines.references import MachineDuty, judge_compressor, judge_expander
from synthesis.physics.properties.volumetric import gas_at
from synthesis.results.conventional import IDLE_LN_RATIO
from synthesis.results.decision_words import BUILDABLE
from synthesis.results.formatting import letters
from synthesis.results.machines import Train
from synthesis.results.result import Design, UnitResult


class Isentrope(NamedTuple):
    """From a machine's inlet to its outlet pressure. SI."""

    head: float  # J/kg, positive
    temperature_ratio: float
    inlet_flow: float  # m3/s
    outlet_flow: float  # at the inlet's compressibility
    speed_of_sound: float  # at the inlet


def isentrope(inlet: FlashedStream, outlet: FlashedStream) -> Isentrope:
    mixture = inlet.mixture
    ideal = mixture.at(outlet.P, "entropy", inlet.exact.entropy, outlet.T)
    gas, ratio = gas_at(mixture.fluid, inlet.T, inlet.P, mixture.z), ideal.temperature / inlet.T
    head, flow = (
        (ideal.enthalpy - inlet.h) / mixture.fluid.molar_mass(mixture.z),
        inlet.flow * gas.volume,
    )
    return Isentrope(abs(head), ratio, flow, flow * ratio * inlet.P / outlet.P, gas.speed_of_sound)


def polytropic_of(path: Isentrope, isentropic: float) -> float:
    """The efficiency of a compressor."""
    rise = max(path.temperature_ratio - 1, 1e-6)
    return math.log1p(rise) / math.log1p(rise / isentropic)


def add_machines(table: StreamTable) -> Design:
    """The design with its `trains`, and with the dimensions of each compressor and expander."""
    design, trains = table.design, table.plant.trains
    tags = {unit.name: tag for tag, unit in design.units.items() if kind_of(unit.kind).is_machine}
    work = {name: design.units[tag].work_kW for name, tag in tags.items()}
    groups = dict.fromkeys(tuple(n for n in tags if n in trains.members[name]) for name in tags)
    units, found, warnings = dict(design.units), {}, []
    for letter, group in zip(map(letters, range(len(groups))), groups, strict=True):
        members = [tags[name] for name in group]
        loss = sum(units[tag].drive_loss_kW or 0.0 for tag in members)
        shaft = trains.shaft(group, work).demand(trains.equipment)
        found[letter] = Train(members, shaft, sum(map(work.__getitem__, group)) + loss, loss)
        units |= {tag: replace(_sized(table, units[tag]), train=letter) for tag in members}
    for tag, unit in units.items():
        if unit.buildable and unit.buildable != "proven" and not unit.existing:
            warnings.append(f"{tag} would be {BUILDABLE[unit.buildable]}: {unit.buildable_reason}.")
    return replace(design, units=units, trains=found, warnings=[*warnings, *design.warnings])


def _sized(table: StreamTable, unit: UnitResult) -> UnitResult:
    """Steam and gas turbines are bought from a catalogue, and are not sized."""
    (inlet,), (outlet,) = table.ends(unit)
    expands = kind_of(unit.kind).is_expander
    if not (expands or unit.kind == "compressor") or not unit.efficiency:
        return unit
    path = isentrope(inlet, outlet)
    if abs(math.log(outlet.P / inlet.P)) < IDLE_LN_RATIO / 50 or not path.head:
        return unit
    gases = {c.cas: y for c, y in zip(inlet.mixture.fluid.components, inlet.mixture.z, strict=True)}
    duty = MachineDuty(
        1e3 * abs(unit.work_kW),
        max(inlet.P, outlet.P),
        max(inlet.T, outlet.T),
        min(inlet.T, outlet.T),
        path.inlet_flow,
        *(gases.get(cas, 0.0) for cas in (HYDROGEN, CARBON_MONOXIDE, OXYGEN, WATER)),
    )
    polytropic = None
    if expands:
        size = expander_dimensions(path.outlet_flow, path.head, inlet.T)
        judgement = judge_expander(duty, size)
    else:
        polytropic = polytropic_of(path, unit.efficiency)
        head = path.head * polytropic / unit.efficiency
        size = compressor_dimensions(path.inlet_flow, head, path.speed_of_sound, inlet.P, outlet.P)
        judgement = judge_compressor(duty, size)
    return replace(
        unit,
        machine_type=size.type,
        stages=size.stages,
        speed_rpm=size.rpm,
        head_kJ_kg=path.head / 1e3,
        diameter_m=size.diameter,
        casings=size.casings,
        polytropic_efficiency=polytropic,
        buildable=judgement.buildable,
        buildable_reason=judgement.reason,
    )
