"""The mass, energy and entropy balances of every unit, and the design's total work."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from synthesis.checking.evaluation.stream_table import FlashedStream, StreamTable, Violation
from synthesis.results.result import UnitResult

_USUAL_MASS = 0.03  # kg/mol


def check(table: StreamTable) -> Iterator[Violation]:
    design = table.design
    for tag, unit in design.units.items():
        inlets, outlets = table.ends(unit)
        # The error from smoothing scales with the plant's flow, however small the unit's own is.
        flow = max(sum(stream.flow for stream in inlets), 1e-2 * table.plant.flow_scale)
        before, after = (_amounts(table, unit, streams) for streams in (inlets, outlets))
        for name in sorted(before.keys() | after.keys()):
            if abs(after[name] - before[name]) > 1e-5 * flow:
                change = f"{before[name]:.6g} mol/s in and {after[name]:.6g} out"
                yield Violation(
                    "matter", unit.name, f"{name} does not balance round {tag}: {change}"
                )
        gained = sum(s.flow * s.h for s in outlets) - sum(s.flow * s.h for s in inlets)
        surplus = gained - 1e3 * (unit.work_kW + unit.heat_kW)
        if abs(surplus) > 0.5 * flow:
            yield Violation("energy", unit.name, f"{tag} makes {surplus / 1e3:.4g} kW from nothing")
        yield from _entropy(table, tag, unit, flow)
    total = sum(unit.work_kW + unit.utility_work_kW for unit in design.units.values())
    if abs(total - design.net_work_kW) > 1e-3 + 1e-8 * abs(total):
        yield Violation(
            "energy", "", f"the units add up to {total:.1f} kW, not {design.net_work_kW:.1f}"
        )


def _amounts(
    table: StreamTable, unit: UnitResult, streams: list[FlashedStream]
) -> dict[str, float]:
    """Elements where there is a reaction, else components."""
    amounts: dict[str, float] = defaultdict(float)
    reacts = table.model(unit).reacts
    for stream in streams:
        for component in stream.mixture.fluid.components:
            parts: Mapping[str, float] = {component.label: 1.0}
            if reacts:
                parts = component.atoms or {"formless matter": component.molar_mass / _USUAL_MASS}
            for name, count in parts.items():
                amounts[name] += count * stream.flow_of(component.label)
    return amounts


def _entropy(table: StreamTable, tag: str, unit: UnitResult, flow: float) -> Iterator[Violation]:
    """The second law, with heat leaving at the unit's lowest T, or entering at its highest."""
    if unit.kind == "separator":  # a stated split stands for a process with inputs of its own
        return
    inlets, outlets = table.ends(unit)
    components = (c for stream in (*inlets, *outlets) for c in stream.mixture.fluid.components)
    if table.model(unit).reacts and any(component.entropy_is_guessed for component in components):
        return
    temperatures = [stream.T for stream in (*inlets, *outlets)]
    boundary = max(temperatures) if unit.heat_kW > 0 else min(temperatures)
    made = sum(s.flow * s.exact.entropy for s in outlets) - sum(
        s.flow * s.exact.entropy for s in inlets
    )
    made -= 1e3 * unit.heat_kW / boundary
    # Raoult's law lets pressure act on a liquid's enthalpy, but not on its fugacity.
    tolerance = (
        2.0
        if table.superstructure.case.thermo.model == "ideal"
        and any(s.exact.wetness > 0 for s in (*inlets, *outlets))
        else 0.01
    )
    if made < -tolerance * flow:
        yield Violation("entropy", unit.name, f"{tag} destroys {-made / 1e3:.3g} kW/K of entropy")
