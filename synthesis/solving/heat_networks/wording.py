"""Heat integration in words: what it assumes, and which figures rest on what."""

from collections.abc import Iterator

from impact_factors.case import Case
from synthesis.physics.heat_exchange.network import NEGLIGIBLE
from synthesis.results.heat_network import HeatNetwork
from synthesis.results.result import Design

_NOTABLE = 2e-3  # of the target; the margin for the error of curves often costs half of this


def assumptions_of(case: Case, compared: bool) -> list[str]:
    if case.objective.heat_integration == "simultaneous":
        order = "Each layout was optimised with its utility targets, and networks designed then."
        order += " The designs of a search without targets competed too." * compared
        basis = "rest on targets, which a network may not reach"
    else:
        order = "Each layout was optimised without heat integration, and networks designed then."
        basis = "are those of plants without a network"
    return [
        f"{order} The figures of every design, the conventional plant included, rest on its "
        "designed network. What each choice is worth, the best for each number of machines, the "
        f"expander curve and the gains from relaxing limits {basis}.",
        "A network exchanges the heat of heaters, coolers and cooled reactors that raise no "
        "steam. The exchangers that share a duty share its one pressure drop, so a network loses "
        "less pressure than a regenerator does. Its pipes, its control, its start-up and leaks "
        "between its streams are not considered.",
    ]


def shared_drops(design: Design, network: HeatNetwork) -> Iterator[str]:
    """Warn where exchangers in series share one pressure drop; a regenerator has its own."""
    tags = []
    for tag, stream in network.streams.items():
        unit = design.units[tag]
        inlet, outlet = (design.streams[ends[0]] for ends in (unit.inlets, unit.outlets))
        stages = {
            match.stage for match in network.matches.values() if tag in (match.hot, match.cold)
        }
        loses = unit.kind != "reactor" and outlet.pressure_bar < 0.9999 * inlet.pressure_bar
        if loses and len(stages) + bool(stream.utility_kW) > 1:
            tags.append(tag)
    if tags:
        yield (
            f"The network puts exchangers in series in {', '.join(tags)}, with the pressure drop "
            "of one. That favours it over a regenerator; equipment.exchanger_pressure_drop = "
            '"0 %" compares the two without it.'
        )


def network_in_words(design: Design) -> str:
    """Empty without heat integration."""
    network = design.heat_network
    if network is None:
        return ""
    if all(stream.hot for stream in network.streams.values()):
        if any(unit.kind == "fired_reformer" for unit in design.units.values()):
            return "No heater imports heat, and an exchanger network cannot heat a fired reformer."
        return "No heat is imported, so an exchanger network has nothing to save."
    count, recovered = len(network.matches), sum(m.duty_kW for m in network.matches.values())
    start = (
        f"A network of {count} exchanger{'s' * (count > 1)} recovers {recovered:,.0f} kW"
        if count
        else "No exchanger was found worth building"
    )
    miss = _miss(network)
    return (
        f"{start}, which leaves {network.heating_kW:,.0f} kW of heat to import; the target at an "
        f"approach of {network.approach_K:g} K is {network.target_heating_kW:,.0f} kW"
        + (f", so it is missed by {miss}." if miss else ".")
    )


def missed_target(network: HeatNetwork) -> Iterator[str]:
    if miss := _miss(network):
        yield (
            f"The network misses its target of {network.target_heating_kW:,.0f} kW of imported "
            f"heat by {miss}. The design's figures rest on the network, not on the target."
        )


def _miss(network: HeatNetwork) -> str:
    """The imported heat beyond the target; empty if that is too little to mention."""
    target, miss = network.target_heating_kW, network.heating_kW - network.target_heating_kW
    whole = sum(stream.heat_kW[-1] for stream in network.streams.values() if not stream.hot)
    if miss <= max(_NOTABLE * target, 2 * NEGLIGIBLE * whole):
        return ""
    amount = f"{miss:,.0f} kW" if miss >= 100 else f"{miss:.3g} kW"
    return f"{amount} ({100 * miss / target:.1f} %)" if miss < target else amount
