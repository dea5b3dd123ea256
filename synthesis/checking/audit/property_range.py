"""Warnings where a design nears the limits of the property model. Each names one place."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice, product

from impact_factors.case import HIGHEST_STEAM_PRESSURE, HIGHEST_STEAM_TEMPERATURE
from impact_factors.chemistry.species import WATER
from impact_factors.input_errors import listed
from impact_factors.quantities import celsius
from superstructures.kinds import kind_of
from synthesis.checking.evaluation.stream_table import (
    LIQUID_TOLERANCE,
    FlashedStream,
    StreamTable,
    Violation,
)
from synthesis.physics.properties.fluid import Cubic
from synthesis.physics.properties.parameters import ACIDS, BASES, NONE, WEAK_ACIDS
from synthesis.physics.properties.phases import Flash
from synthesis.physics.properties.solids import (
    HYDRATE,
    ICE,
    acid_dew_point,
    forms_carbamate,
    solids_in,
)
from synthesis.physics.properties.steam import LOWEST_PRESSURE

_SUBCOOLING = 0.2  # K: tolerance for a design that is constrained to a freezing point
_ACID_MARGIN = 15.0  # K
_SOFT = 0.25  # the slope of pressure with density, as a share of an ideal gas's
_ALIKE = 0.2  # two phases whose packings differ by less are near-critical
_REMEDIES = {ICE: "Dry the gas, or keep it warmer.", HYDRATE: "Dry, heat or inhibit the gas."}
_STEAM = 0.99  # mole fraction of water
_STEAM_KELVINS, _STEAM_SHARE = 5.0, 0.02  # errors of the equation that are worth naming
_TRACE = 1e-4  # mole fraction
_CARBOXYLIC_ACIDS = ("64-18-6", "64-19-7", "79-09-4", "79-10-7")  # formic to propionic, acrylic
_DIMERS_BELOW = 500.0  # K

States = list[tuple[FlashedStream, Flash]]


def check(table: StreamTable) -> Iterator[Violation]:
    # The smooth phase model leaves a trace of liquid in the drain of a dry drum.
    trace = 1e-6 * max(stream.flow for stream in table.streams.values())
    states = [
        (s, s.exact.flash) for s in table.streams.values() if s.flow > trace and s.exact.flash
    ]
    states.sort(key=lambda pair: round(pair[0].T, 1))
    for find in (_solids, _carbamate, _acid, _ions, _dimers, _near_critical, _unknown_pairs):
        for message in find(states):
            yield Violation(find.__name__.strip("_"), "", message, fatal=False)
    for message in islice(_acid_on_walls(table), 1):
        yield Violation("acid", "", message, fatal=False)
    for message in _against_steam_tables(table):
        yield Violation("steam", "", message, fatal=False)


def _solids(states: States) -> Iterator[str]:
    named = set()
    for stream, state in states:
        for solid in solids_in(stream.mixture.fluid, stream.mixture.z, state, stream.P):
            if solid.subcooling > _SUBCOOLING and solid.name not in named:
                named.add(solid.name)
                yield (
                    f"{solid.name[0].upper()}{solid.name[1:]} may form in stream {stream.number}, "
                    f"at {celsius(stream.T)}; the model has no solids. "
                    + _REMEDIES.get(solid.name, "Keep it warmer.")
                )


def _acid(states: States) -> Iterator[str]:
    for stream, state in states:
        dew = acid_dew_point(stream.mixture.fluid, stream.mixture.z, stream.P)
        if dew and state.liquid_fraction < 0.5 and dew + _ACID_MARGIN > stream.T:
            yield (
                f"Sulfuric acid may condense from stream {stream.number}, at {celsius(stream.T)}: "
                f"its acid dew point is about {celsius(dew)}. Keep it {_ACID_MARGIN:g} K above "
                "that, or allow for corrosion."
            )
            return


def _acid_on_walls(table: StreamTable) -> Iterator[str]:
    """A tube wall is nearly as cold as the water inside, whatever the gas's outlet temperature."""
    for tag, unit in table.design.units.items():
        if unit.kind == "boiler":
            (gas, water), _ = table.ends(unit)
            dew = acid_dew_point(gas.mixture.fluid, gas.mixture.z, gas.P)
            if dew and dew > water.T:
                yield (
                    f"Sulfuric acid may condense on the tubes of {tag}: its water enters at "
                    f"{celsius(water.T)}, and the acid dew point is about {celsius(dew)}. "
                    "Preheat the water, or allow for corrosion."
                )


def _carbamate(states: States) -> Iterator[str]:
    for stream, state in states:
        is_gas = state.liquid_fraction < 1
        if is_gas and forms_carbamate(stream.mixture.fluid, state.vapour, stream.T, stream.P):
            yield (
                f"Ammonium carbamate may form in stream {stream.number}, at {celsius(stream.T)}; "
                "the model has no salts. Keep it warmer."
            )
            return


def _major(
    stream: FlashedStream, x: list[float], numbers: Collection[str], least: float
) -> list[str]:
    parts = zip(stream.mixture.fluid.components, x, strict=True)
    return [c.label for c, x_i in parts if c.cas in numbers and x_i > least]


def _ions(states: States) -> Iterator[str]:
    for stream, state in states:
        base = _major(stream, stream.mixture.z, BASES, _TRACE)
        acids = _major(stream, stream.mixture.z, ACIDS + WEAK_ACIDS * bool(base), _TRACE)
        liquids = (one for one in state.liquids if one.share > LIQUID_TOLERANCE)
        if acids and any(_major(stream, liquid.x, [WATER], 0.5) for liquid in liquids):
            yield (
                f"The water in stream {stream.number} takes up "
                f"{listed([*base, *acids], 'and')} as ions, which the model lacks. It may hold "
                "far more than is shown, form sooner, and corrode."
            )
            return


def _dimers(states: States) -> Iterator[str]:
    for stream, state in states:
        acids = _major(stream, state.vapour, _CARBOXYLIC_ACIDS, 0.02)
        if acids and state.liquid_fraction < 1 and stream.T < _DIMERS_BELOW:
            yield (
                f"The vapour of {listed(acids, 'and')} in stream {stream.number} forms dimers, "
                "which the model lacks: dew points and duties there are uncertain."
            )
            return


def _near_critical(states: States) -> Iterator[str]:
    for stream, state in states:
        if isinstance(stream.mixture.fluid, Cubic) and _is_near_critical(stream, state):
            yield (
                f"Stream {stream.number}, at {celsius(stream.T)} and {stream.P / 1e5:.4g} bar, is "
                "near its critical point. A cubic equation may be out by a quarter there, in "
                "density and in a machine's work: check it against a reference equation."
            )
            return


def _is_near_critical(stream: FlashedStream, state: Flash) -> bool:
    fluid, ln_P = stream.mixture.fluid, math.log(stream.P)
    liquids = [liquid for liquid in state.liquids if liquid.share > LIQUID_TOLERANCE]
    phases = [(liquid.x, liquid.packing) for liquid in liquids]
    if state.liquid_fraction < 1:
        if any(liquid.packing - state.vapour_packing < _ALIKE for liquid in liquids):
            return True
        phases.append((state.vapour, state.vapour_packing))
    return any(fluid.phase(stream.T, ln_P, x, e, None, False).stability < _SOFT for x, e in phases)


def _unknown_pairs(states: States) -> Iterator[str]:
    """Missing binary parameters matter where one is a main solvent, and the other can dissolve."""
    found: dict[str, None] = {}
    for stream, state in states:
        fluid = stream.mixture.fluid
        unknown = [
            (fluid.labels.index(pair.first), fluid.labels.index(pair.second))
            for pair in fluid.interactions.pairs
            if pair.source == NONE and {pair.first, pair.second} <= set(fluid.labels)
        ]
        for (i, j), liquid in product(unknown, state.liquids):
            for main, other in ((i, j), (j, i)) if liquid.share > LIQUID_TOLERANCE else ():
                condenses = fluid.components[other].critical_temperature > stream.T
                share = max(liquid.x[other], condenses * stream.mixture.z[other])
                if liquid.x[main] > 0.1 and share > 0.005:
                    found[f"{fluid.labels[i]} with {fluid.labels[j]}"] = None
    if found:
        yield (
            f"There are no binary parameters for {listed(found, 'or')}, so how much dissolves and "
            "condenses is uncertain. State them under thermo.kij."
        )


def _against_steam_tables(table: StreamTable) -> Iterator[str]:
    """A cubic equation ignores hydrogen bonding, so its steam is too close to an ideal gas."""
    tables = table.plant.tables
    for tag, unit in table.design.units.items():
        if not kind_of(unit.kind).lets_down:
            continue
        (inlet,), (outlet,) = table.ends(unit)
        is_steam = inlet.flow_of(tables.water.label) > _STEAM * inlet.flow and inlet.exact.flash
        covered = LOWEST_PRESSURE < outlet.P < inlet.P < HIGHEST_STEAM_PRESSURE
        if not (is_steam and covered and inlet.T < HIGHEST_STEAM_TEMPERATURE):
            continue
        steam, ln_P = replace(inlet.mixture, tables=tables), math.log(inlet.P)
        dryness = 1 - inlet.exact.liquid_fraction
        if dryness == 1:
            dryness = max(tables.dryness(ln_P, "temperature", inlet.T), 1.0)
        _, h, s = tables.state(ln_P, dryness)
        if unit.kind == "valve":
            T = steam.at(outlet.P, "enthalpy", h).temperature
            if abs(T - outlet.T) > _STEAM_KELVINS:
                both = f"{celsius(T)}, not {celsius(outlet.T)}"
                yield f"By the steam tables, {tag} delivers at {both}."
            continue
        fall = h - steam.at(outlet.P, "entropy", s).enthalpy
        power = (unit.efficiency or 1.0) * fall * inlet.flow / 1e3
        if abs(power + unit.work_kW) > _STEAM_SHARE * power:
            yield f"By the steam tables, {tag} makes {power:,.0f} kW, not {-unit.work_kW:,.0f}."
