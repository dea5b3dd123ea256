"""A solved layout as a `Design`: numbered streams and tagged units, without the idle ones."""

from collections import Counter
from dataclasses import replace
from typing import Any

from superstructures.condition import Layout
from superstructures.kinds import Family, family_of, kind_of
from superstructures.superstructure import Unit
from synthesis.checking.evaluation import exergy
from synthesis.checking.evaluation.balances import add_balances
from synthesis.checking.evaluation.profile import trace
from synthesis.checking.evaluation.reformers import trace_reformer
from synthesis.checking.evaluation.stream_table import flash_stream
from synthesis.model.network import Network
from synthesis.physics.properties.combustion import heating_value
from synthesis.physics.properties.mixture import Mixture
from synthesis.physics.properties.volumetric import volumetric
from synthesis.results.objectives import OBJECTIVES
from synthesis.results.result import Design, ExchangerProfile, StreamResult, UnitResult
from synthesis.solving.nlp.beds import bed_of
from synthesis.solving.nlp.point import Point, StreamState, empty_outlet, is_idle, unfed_units
from synthesis.solving.nlp.remarks import binding_limits, design_warnings
from synthesis.units.context import Plant
from synthesis.units.utility import charge_for

_TRACE = 1e-12  # mole fraction
_NO_CHARGE = 1.0  # W
_NO_RECYCLE = 2e-5  # of a compressor's work: what rounding leaves of its anti-surge recycle


def design_of(network: Network, layout: Layout, point: Point, objective: float) -> Design:
    unfed = unfed_units(network, point)
    kinds = {n: _kind(network, point, n, unfed) for n in point.built if n not in unfed}
    numbers = _number_streams(network, point, kinds)
    labels = {
        numbers[point.source_of[(network.inlets[name] or network.outlets[name])[0]]]: unit.label
        for name in kinds
        if (unit := network.units[name]).label and not (unit.inlets and unit.outlets)
    }
    labels = {
        n: label for n, label in labels.items() if n not in _cycle_streams(network, point, numbers)
    }
    streams: dict[str, StreamResult] = {}
    for source, number in numbers.items():
        if number not in streams:
            steam = network.components[source].steam
            streams[number] = _stream(
                network.plant, point.streams[source], steam, labels.get(number)
            )
    ports = {
        str(port): numbers[source]
        for name in kinds
        for port in (*network.units[name].inlets, *network.units[name].outlets)
        if (source := point.source_of[network.wiring.stream_at[port]]) in numbers
    }
    units = _with_site_charges(_units(network, point, kinds, ports, streams), point, ports)
    units = _with_drive_losses(units, network.plant, point)
    outlets = {
        name: network.units[name].settings for name, kind in kinds.items() if kind == "outlet"
    }
    product_streams = [ports[f"{name}.inlet"] for name, s in outlets.items() if s.get("counts")]
    vented = [ports[f"{name}.inlet"] for name, s in outlets.items() if s["use"] == "vent"]
    net_work = sum(unit.work_kW + unit.utility_work_kW for unit in units.values())
    production = point.total("product") if network.plant.products else None
    function = OBJECTIVES[network.superstructure.case.objective.goal]
    if production and function.repeats == "production":
        objective = -3.6 * production  # without the small work term that breaks ties
    design = Design(
        choices=dict(layout),
        objective=objective,
        net_work_kW=net_work,
        product_kg_h=None if production is None else 3600 * production,
        specific_work_kJ_kg=net_work / production if production else None,
        product_streams=product_streams,
        streams=streams,
        units=units,
        exergy=exergy.balance(streams, units, vented),
        binding_limits=binding_limits(point, units, streams, objective),
        ports=ports,
        tie_ins=_tie_ins(network, kinds, ports),
    )
    superstructure = network.superstructure
    if function.balances:  # also without that term, and with the heat recovery target
        with_recovery = add_balances(
            design, superstructure, network.plant, point.total("recovered") / 1e3
        )
        design = replace(design, objective=function.of_design(with_recovery))
    design = add_balances(design, superstructure, network.plant)
    return replace(design, warnings=design_warnings(network, point, design))


def _tie_ins(
    network: Network, kinds: dict[str, str | None], ports: dict[str, str]
) -> list[str] | None:
    """None in a plant that has no existing unit."""
    ends: dict[str, set[bool]] = {}
    for unit in (network.units[name] for name, kind in kinds.items() if kind):
        for number in filter(None, map(ports.get, map(str, (*unit.inlets, *unit.outlets)))):
            ends.setdefault(number, set()).add(bool(unit.hardware.existing))
    stands = any(True in both for both in ends.values())
    return sorted((n for n, both in ends.items() if len(both) == 2), key=int) if stands else None


def _kind(network: Network, point: Point, name: str, unfed: set[str]) -> str | None:
    """The kind under which a design lists a unit; None if the unit does nothing."""
    unit = network.units[name]
    kind = kind_of(unit.kind).listed_as or unit.kind
    if empty_outlet(network, point, name) is not None:
        return None
    if kind == "mixer":
        side = point.source_of[network.inlets[name][1]]
        return None if any(side in network.outlets[other] for other in unfed) else kind
    if len(unit.inlets) != 1 or len(unit.outlets) != 1:
        return kind
    ln_ratio, enthalpy = point.change(network, name)
    if is_idle(network, point, name):
        return None if abs(ln_ratio) < 1e-5 else "valve"
    return ("heater" if enthalpy > 0 else "cooler") if kind == "trim" else kind


def _number_streams(network: Network, point: Point, kinds: dict[str, str | None]) -> dict[int, str]:
    """Number the streams in flow order, steam last.

    The two ends of an idle unit, or of a closed cycle, get the same number.
    """
    same_as: dict[int, int] = {}
    empty: list[int] = []
    for name, kind in kinds.items():
        if kind is None:
            outlets = list(network.outlets[name])
            if (index := empty_outlet(network, point, name)) is not None:
                empty.append(outlets.pop(index))
            same_as[outlets[0]] = point.source_of[network.inlets[name][0]]
        elif feed := network.units[name].settings.get("returns_to"):
            same_as[point.source_of[network.inlets[name][0]]] = network.outlets[feed][0]

    def first(source: int) -> int:
        return first(same_as[source]) if source in same_as else source

    ordered = [
        stream
        for name, side in network.wiring.order
        if name in kinds
        for port, stream in zip(network.units[name].outlets, network.outlets[name], strict=True)
        if side in ("", port.name) and stream not in empty
    ]
    ordered.sort(key=lambda stream: network.components[stream].steam)
    distinct = {s: str(n) for n, s in enumerate((s for s in ordered if s not in same_as), 1)}
    return distinct | {source: distinct[first(source)] for source in same_as}


def _cycle_streams(network: Network, point: Point, numbers: dict[int, str]) -> set[str]:
    """The numbers of the streams at which a closed cycle returns to its feed."""
    feeds = (network.units[name].settings.get("returns_to") for name in point.built)
    return {numbers[network.outlets[feed][0]] for feed in feeds if feed}


def _stream(plant: Plant, state: StreamState, steam: bool, label: str | None) -> StreamResult:
    total = sum(state.flows.values())
    flows = {name: flow for name, flow in state.flows.items() if flow > _TRACE * total}
    mixture = Mixture.of(plant.fluid, flows, plant.tables if steam else None)
    exact = mixture.at(state.pressure, "enthalpy", state.enthalpy, state.temperature)
    # Keep the solver's temperature, which meets a specification exactly, if the flash agrees.
    close = abs(exact.temperature - state.temperature) < 0.01
    vapour = 1 - exact.liquid_fraction
    physical, chemical = exergy.of_stream(mixture, state.enthalpy, exact.entropy)
    heat = sum(heating_value(c) * flows[c.label] for c in mixture.fluid.components)
    molar_mass, (volume, gas) = (
        mixture.fluid.molar_mass(mixture.z),
        volumetric(mixture, exact, state.pressure),
    )
    return StreamResult(
        temperature_K=state.temperature if close else exact.temperature,
        pressure_bar=state.pressure / 1e5,
        vapour_fraction=float(round(vapour)) if abs(vapour - round(vapour)) < 2e-5 else vapour,
        flows_kmol_s={name: flow / 1e3 for name, flow in flows.items()},
        mass_flow_kg_h=3600 * mixture.flow * molar_mass,
        enthalpy_kJ_kmol=state.enthalpy,
        entropy_kJ_kmol_K=exact.entropy,
        physical_exergy_kW=physical / 1e3,
        chemical_exergy_kW=chemical / 1e3,
        heating_value_kW=heat / 1e3,
        label=label,
        properties="IAPWS" if steam else None,
        molar_mass=1e3 * molar_mass,
        density_kg_m3=molar_mass / volume,
        volume_flow_m3_s=mixture.flow * volume,
        compressibility=gas.compressibility if gas else None,
        heat_capacity_ratio=gas.heat_capacity_ratio if gas else None,
    )


def _units(
    network: Network,
    point: Point,
    kinds: dict[str, str | None],
    ports: dict[str, str],
    streams: dict[str, StreamResult],
) -> dict[str, UnitResult]:
    jackets = {network.units[n].settings["of"]: n for n, kind in kinds.items() if kind == "jacket"}
    units, counts = {}, Counter[str]()
    stands = any(unit.hardware.existing for unit in network.units.values())
    for name, kind in kinds.items():
        if kind is None or family_of(kind) in (Family.BOUNDARY, Family.JACKET):
            continue
        parts = [network.units[n] for n in (name, jackets.get(name)) if n]
        work, heat, utility, fuel = (
            point.reports.get((name, key), 0.0) / 1e3 for key in ("work", "heat", "utility", "fuel")
        )
        inlets = [ports[str(port)] for part in parts for port in part.inlets]
        outlets = [ports[str(port)] for part in parts for port in part.outlets]
        if kind_of(parts[0].kind).utility_heat == "either":
            # The model bounds this charge only from below, so it may be slack at the optimum.
            T = streams[outlets[0]].temperature_K if outlets else streams[inlets[0]].temperature_K
            utility = min(utility, charge_for(heat, T, parts[0].settings))
        if parts[0].hardware.curve and -heat < _NO_RECYCLE * work:
            heat = 0.0
        spare = point.reports.get((name, "spare_area"))
        unit = UnitResult(
            kind=kind,
            name=name,
            inlets=inlets,
            outlets=outlets,
            work_kW=work,
            heat_kW=0.0 if name in jackets or kind == "valve" else heat,
            utility_work_kW=0.0 if kind in ("valve", "cooler") else max(utility, 0.0) + fuel,
            exergy_loss_kW=0.0,
            efficiency=_efficiency(point, parts[0], streams[outlets[0]]),
            section=parts[0].section or None,
            duty_kW=-heat if name in jackets else None,
            bed=bed_of(network, point, name, (streams[inlets[0]], streams[outlets[0]])),
            area_m2=point.reports.get((name, "membrane_area"), parts[0].hardware.area),
            existing=bool(parts[0].hardware.existing) if stands else None,
            area_in_use=None if spare is None else 1 - spare,
        )
        if kind_of(kind).has_profile:
            profile = _profile(network, name, [streams[n] for n in (*inlets, *outlets)])
            unit = replace(unit, profile=profile, duty_kW=profile.duty_kW[-1])
        prefix = kind_of(kind).tag
        counts[prefix] += 1
        loss = exergy.lost_in(unit, streams, parts[0].settings.get("approach", 0.0))
        units[f"{prefix}{counts[prefix]}"] = replace(unit, exergy_loss_kW=loss)
    return units


def _efficiency(point: Point, unit: Unit, outlet: StreamResult) -> float | None:
    """A machine's efficiency, after any loss to a wet exhaust."""
    dry = point.reports.get((unit.name, "efficiency"), unit.settings.get("efficiency"))
    loss = unit.settings.get("wetness_loss")
    return dry * (1 - loss * (1 - outlet.vapour_fraction) / 2) if dry and loss else dry


def _with_drive_losses(
    units: dict[str, UnitResult], plant: Plant, point: Point
) -> dict[str, UnitResult]:
    losses = plant.trains.loss_of_each(point.work())
    for tag, unit in units.items():
        if loss := losses.get(unit.name, 0.0) / 1e3:
            units[tag] = replace(
                unit,
                drive_loss_kW=loss,
                utility_work_kW=unit.utility_work_kW + loss,
                exergy_loss_kW=unit.exergy_loss_kW + loss,
            )
    return units


def _with_site_charges(
    units: dict[str, UnitResult], point: Point, ports: dict[str, str]
) -> dict[str, UnitResult]:
    """Charge for making feeds, and for steam. A feed's or outlet's charge goes to its unit."""
    parts = {"supply": "feed_work_kW", "steam": "steam_work_kW"}
    for (name, report), power in point.reports.items():
        if report not in parts or (report == "steam" and abs(power) < _NO_CHARGE):
            continue
        entering, leaving = ports.get(f"{name}.outlet"), ports.get(f"{name}.inlet")
        tags = [tag for tag, unit in units.items() if unit.name == name] or [
            tag for tag, unit in units.items() if entering in unit.inlets or leaving in unit.outlets
        ]
        for tag in (tags or list(units))[:1]:
            unit, part = units[tag], parts[report]
            changes: dict[str, Any] = {part: (getattr(unit, part) or 0.0) + power / 1e3}
            units[tag] = replace(
                unit, utility_work_kW=unit.utility_work_kW + power / 1e3, **changes
            )
    return units


def _profile(network: Network, name: str, streams: list[StreamResult]) -> ExchangerProfile:
    plant, unit = network.plant, network.units[name]
    ends = [flash_stream("", stream, plant) for stream in streams]
    if unit.kind == "exchange_reformer":
        hot_in, hot_out = ends[1::2]
        stations = trace_reformer(plant.fluid, unit.settings, ends[:2], ends[2:])
    else:
        hot_in, cold_in, hot_out, cold_out = ends
        stations = trace(hot_in, hot_out, cold_in, cold_out)
    duty = hot_in.flow * (hot_in.h - hot_out.h) / 1e3
    return ExchangerProfile(
        [duty * station.share for station in stations],
        [station.hot.temperature for station in stations],
        [station.cold.temperature for station in stations],
    )
