"""What an engineer should know about a design: the limits that bind it, and its warnings."""

from collections.abc import Iterator, Mapping

from impact_factors.chemistry.species import CARBON_MONOXIDE
from impact_factors.input_errors import listed
from impact_factors.rules.points import percent, power
from superstructures.kinds import kind_of
from superstructures.superstructure import Unit
from synthesis.model.network import Network
from synthesis.results.result import BindingLimit, Design, StreamResult, UnitResult
from synthesis.solving.nlp.beds import range_warnings
from synthesis.solving.nlp.point import Point, is_idle, negligible_units
from synthesis.units.approach import AT_THE_DEW_POINT
from synthesis.units.context import Limit

_TRACE_OF_LIQUID = 1e-4
_NOTABLE_SHARE = 0.1
_NOTABLE_RECYCLE = 0.005  # of a compressor's flow
_NOTABLE_CO, _NOTABLE_FUEL = 5e-5, 50.0  # mole fraction; J/mol


def binding_limits(
    point: Point,
    units: Mapping[str, UnitResult],
    streams: Mapping[str, StreamResult],
    objective: float,
) -> list[BindingLimit]:
    """The active limits, by falling shadow price. Those of one unit and key are added up."""
    tags = {unit.name: tag for tag, unit in units.items()}
    found: dict[tuple[str, str], BindingLimit] = {}
    for name, limit, shadow_price in sorted(point.shadow_prices, key=lambda entry: -entry[2]):
        if name in tags and units[tags[name]].kind == "valve":  # an idle cooler has no limits
            continue
        place = name.replace("_", " ") + (f" {tags[name]}" if name in tags else "")
        if name in tags and limit.description.endswith(AT_THE_DEW_POINT):
            limit = _where_it_binds(limit, units[tags[name]], streams)
        identity = name, limit.key or limit.description
        earlier = found.get(identity)
        found[identity] = BindingLimit(
            earlier.description if earlier else f"{place}: {limit.description}".lstrip(": "),
            limit.key,
            f"1 {limit.unit}".strip(),
            shadow_price / limit.size + (earlier.gain if earlier else 0.0),
        )
    worth_naming = [limit for limit in found.values() if limit.gain > 1e-5 * abs(objective)]
    return sorted(worth_naming, key=lambda limit: -limit.gain)


def _where_it_binds(limit: Limit, unit: UnitResult, streams: Mapping[str, StreamResult]) -> Limit:
    """The node of the dew point stays at an end of an exchanger that has none inside."""
    place = AT_THE_DEW_POINT
    if streams[unit.outlets[0]].vapour_fraction > 1 - _TRACE_OF_LIQUID:
        place = "at the cold end"
    elif streams[unit.inlets[0]].vapour_fraction < 1:
        place = "at the hot end"
    return limit._replace(description=limit.description.replace(AT_THE_DEW_POINT, place))


def design_warnings(network: Network, point: Point, design: Design) -> list[str]:
    warnings = [text for tag in design.units for text in _free_separation(design, tag)]
    warnings += range_warnings(network, design)
    warnings += _uncounted_product(network, point, design)
    warnings += _vented_fuel(network, design)
    warnings += _impure_water(network, point, design)
    warnings += _missing_permeances(design)
    warnings += anti_surge_recycles(network.units, design)
    for name in sorted(negligible_units(network, point)):
        kind = kind_of(network.units[name].kind)
        # Steam that is raised at its main's pressure passes no turbine, and the design shows none.
        is_passed = kind.name == "steam_turbine" and is_idle(network, point, name)
        if kind.warns_if_negligible and not (is_passed or network.units[name].hardware.existing):
            warnings.append(
                f"The {name.replace('_', ' ')} does next to nothing here: leave it out."
            )
    return warnings


def anti_surge_recycles(units: Mapping[str, Unit], design: Design) -> Iterator[str]:
    for tag, unit in design.units.items():
        if units[unit.name].hardware.curve and -unit.heat_kW > _NOTABLE_RECYCLE * unit.work_kW:
            share = percent(-unit.heat_kW / unit.work_kW)
            yield f"{tag} ({unit.name}) recycles {share} of its flow, to stay clear of surge."


def _vented_fuel(network: Network, design: Design) -> Iterator[str]:
    monoxide = [c.label for c in network.plant.fluid.components if c.cas == CARBON_MONOXIDE]
    for name, unit in network.units.items():
        number = design.ports.get(f"{name}.inlet")
        if not number or unit.outlets or unit.settings.get("use") != "vent":
            continue
        stream = design.streams[number]
        flow = sum(stream.flows_kmol_s.values())
        share = sum(stream.flows_kmol_s.get(label, 0.0) for label in monoxide) / flow
        if share > _NOTABLE_CO or stream.heating_value_kW > _NOTABLE_FUEL * flow:
            toxic = f", with {percent(share)} CO" * (share > _NOTABLE_CO)
            fuel = power(1e3 * stream.heating_value_kW)
            yield f"Stream {number} is vented unburnt: {fuel} of fuel{toxic}."


def _impure_water(network: Network, point: Point, design: Design) -> Iterator[str]:
    for name in point.built:
        unit, number = network.units[name], design.ports.get(f"{name}.inlet")
        if number and unit.kind == "outlet" and unit.settings["use"] == "water":
            flows = design.streams[number].flows_kmol_s
            share = flows.get(network.plant.tables.water.label, 0.0) / sum(flows.values())
            if share < 0.5 and 1e3 * sum(flows.values()) > 1e-5 * network.plant.flow_scale:
                yield (
                    f"The water in stream {number} counts as recovered, though it is only "
                    f"{100 * share:.2g} mol % of it; no unit here separates it."
                )


def _missing_permeances(design: Design) -> Iterator[str]:
    """Warn of components with no permeance: a forgotten one makes the permeate too pure."""
    for tag, unit in design.units.items():
        if unit.kind == "membrane":
            fed, passed = (
                design.streams[n].flows_kmol_s for n in (unit.inlets[0], unit.outlets[1])
            )
            least = 1e-3 * sum(fed.values())
            if barred := [c for c, flow in fed.items() if c not in passed and flow > least]:
                yield f"{tag} has no permeance for {listed(barred)}, so it lets none through."


def _uncounted_product(network: Network, point: Point, design: Design) -> Iterator[str]:
    """Warn where the streams that count as production may be the wrong ones."""
    product = network.superstructure.case.product
    masses = {c: network.plant.fluid.component(c).molar_mass for c in network.plant.products}
    outlets = {
        name: design.ports[f"{name}.inlet"]
        for name in point.built
        if not network.units[name].outlets and f"{name}.inlet" in design.ports
    }
    flows = {
        name: sum(mass * design.streams[n].flows_kmol_s.get(c, 0.0) for c, mass in masses.items())
        for name, n in outlets.items()
    }
    for name, number in outlets.items():
        counted, share = (
            number in design.product_streams,
            flows[name] / (sum(flows.values()) or 1.0),
        )
        if (
            name == "exit_gas"
            and counted
            and share
            and "removed_1" in outlets
            and [step.use for step in network.superstructure.case.separations[:1]] == [None]
        ):
            yield f"No separation removes {product}, so production is counted in the exit gas."
        elif not counted and share > _NOTABLE_SHARE:
            step = "" if network.superstructure.case.flowsheet else name.removeprefix("removed_")
            remedy = (
                f'; separation.{int(step) - 1}.use = "product" counts it' if step.isdigit() else ""
            )
            yield f"{share:.0%} of the {product} leaves uncounted in stream {number}{remedy}."


def _free_separation(design: Design, tag: str) -> Iterator[str]:
    unit = design.units[tag]
    if unit.kind == "separator" and unit.exergy_loss_kW < -0.005 * abs(design.net_work_kW):
        yield (
            f"{tag} splits as stated, free of charge. A real one needs at least "
            f"{-unit.exergy_loss_kW:,.0f} kW of work, which no design here includes."
        )
