"""Heat recovery: the targets that the optimiser claims, and the network that is designed."""

from collections.abc import Iterator
from itertools import pairwise

from superstructures.kinds import kind_of
from synthesis.checking.evaluation.duties import duties_of, temperature_in
from synthesis.checking.evaluation.stream_table import (
    KELVIN_TOLERANCE,
    Claims,
    Pinch,
    StreamTable,
    Violation,
)
from synthesis.physics.heat_exchange.targets import HEAT_ROUNDING, RECOVERY, problem_table
from synthesis.results.heat_network import HeatMatch, HeatNetwork

TARGET_TOLERANCE = 0.5  # K: the model has a few straight segments for each curve

_INTERVALS = 10
_REFINEMENTS = 7


def check_targets(table: StreamTable, reports: Claims) -> Iterator[Violation]:
    """The problem table, on exact curves, must cover all that the heaters are said to recover."""
    claims = {
        tag: heat
        for tag, unit in table.design.units.items()
        if kind_of(unit.kind).heat_sink and (heat := reports.get((unit.name, "recovered"), 0.0)) > 0
    }
    leeway = HEAT_ROUNDING * table.plant.scale_of("heat")
    if sum(claims.values()) <= leeway:
        return
    duties = duties_of(table, TARGET_TOLERANCE / 4)
    leeway *= len(duties)
    claimed = [d if d.hot else d.until(claims.get(d.name, 0.0)) for d in duties]
    approach = table.superstructure.case.equipment.minimum_approach

    def lacking(shortfall: float) -> float:
        return problem_table(claimed, approach - shortfall).heating

    if lacking(TARGET_TOLERANCE) > leeway:
        steps = (TARGET_TOLERANCE * 1.3**n for n in range(1, 20))
        shortfall = next((step for step in steps if lacking(step) <= leeway), 100.0)
        message = (
            f"it counts on {lacking(0) / 1e3:.4g} kW more recovered heat than its targets allow"
        )
        # Halved, since the repair adds twice the shortfall to its margin.
        yield Violation("heat_targets", RECOVERY, message, pinch=Pinch(shortfall / 2, 0.0, None))


def check_network(table: StreamTable) -> Iterator[Violation]:
    """Check the network's duties and approaches by new flashes, not by its design curves."""
    network, units = table.design.heat_network, table.design.units
    matches = network.matches if network else {}
    for tag, unit in units.items():
        passed = sum(match.duty_kW for match in matches.values() if tag in (match.hot, match.cold))
        stated, whole = unit.recovered_kW or 0.0, abs(unit.heat_kW)
        if abs(passed - stated) > 1e-4 * whole or stated > whole * (1 + 1e-9):
            message = (
                f"{tag} recovers {stated:.1f} kW of {whole:.1f}, by exchangers of {passed:.1f}"
            )
            yield Violation("heat_network", unit.name, message)
            return
    least = table.superstructure.case.equipment.minimum_approach
    for tag, match in matches.items():
        assert network is not None
        if not units[match.hot].heat_kW < 0 < units[match.cold].heat_kW:
            yield Violation("heat_network", "", f"{tag} passes heat the wrong way")
        elif (closest := _closest(table, network, match)) < least - KELVIN_TOLERANCE:
            yield Violation("heat_network", "", f"{tag} has an approach of {closest:.2f} K")


def _closest(table: StreamTable, network: HeatNetwork, match: HeatMatch) -> float:
    """The smallest approach temperature [K] along a match."""

    def temperature(tag: str, way: int, along: float) -> float:
        unit = table.design.units[tag]
        own = [m for m in network.matches.values() if tag in (m.hot, m.cold)]
        before = sum(m.duty_kW for m in own if way * m.stage < way * match.stage)
        here = sum(m.duty_kW for m in own if m.stage == match.stage)
        return temperature_in(table, unit, (before + along * here) / abs(unit.heat_kW))

    found: dict[float, float] = {}
    places = [step / _INTERVALS for step in range(_INTERVALS + 1)]
    for _ in range(_REFINEMENTS + 1):
        found |= {
            s: temperature(match.hot, 1, s) - temperature(match.cold, -1, 1 - s) for s in places
        }
        shares = sorted(found)
        # Refine round each local minimum, since a kink may lie beside any of them.
        around = (shares[max(i - 1, 0) : i + 2] for i in range(len(shares)))
        dips = [
            near
            for s, near in zip(shares, around, strict=True)
            if found[s] <= min(map(found.__getitem__, near))
        ]
        dips = sorted(dips, key=lambda near: min(map(found.__getitem__, near)))[:3]
        places = [(a + b) / 2 for near in dips for a, b in pairwise(near)]
    return min(found.values())
