"""Heat and cold that leave with a product. They earn nothing, but their user may miss them."""

import math
from collections.abc import Iterator

from impact_factors.case import CELSIUS
from impact_factors.chemistry.species import WATER
from impact_factors.quantities import celsius
from superstructures.superstructure import Superstructure
from synthesis.checking.evaluation.appraisal import feeds_of
from synthesis.physics.properties.algebra import R
from synthesis.results.result import Design, StreamResult

_USEFUL = CELSIUS + 100  # heat below this is seldom worth anything
_CRYOGENIC = CELSIUS - 20
_NOTABLE = 50.0  # K
_CONDENSATE = -280_180.0  # kJ/kmol: water at 100 °C, with its enthalpy of formation


def _deliveries(
    design: Design, usual: Design, superstructure: Superstructure
) -> Iterator[tuple[StreamResult, StreamResult]]:
    """Each product of both plants, but for steam that goes to a main, which has its worth."""
    for name, unit in superstructure.units.items():
        if unit.kind == "outlet" and unit.settings["use"] == "product":
            ours, theirs = (
                p.streams.get(p.ports.get(f"{name}.inlet", "")) for p in (design, usual)
            )
            if ours and theirs and not ours.properties:
                yield ours, theirs


def heat_taken(design: Design, usual: Design, superstructure: Superstructure) -> float:
    """[kW] by which the design's products are poorer in useful heat than the usual plant's."""
    lost = sum(kW for _, kW in _steam_lost(design, usual, superstructure))
    return lost + _cooler_products(design, usual, superstructure)


def _cooler_products(design: Design, usual: Design, superstructure: Superstructure) -> float:
    total = 0.0
    for ours, theirs in _deliveries(design, usual, superstructure):
        if theirs.temperature_K < _USEFUL:
            continue
        flows = ours.flows_kmol_s, theirs.flows_kmol_s
        same = (math.isclose(flows[0].get(c, 0.0), f, rel_tol=1e-6) for c, f in flows[1].items())
        if all(same) or (is_steam(ours, superstructure) and is_steam(theirs, superstructure)):
            each = theirs.enthalpy_kJ_kmol - ours.enthalpy_kJ_kmol
        else:  # enthalpies of formation would swamp the difference
            each = 3.5 * R * (theirs.temperature_K - ours.temperature_K)
        total += max(each, 0.0) * sum(flows[0].values())
    return total


def _steam_lost(
    design: Design, usual: Design, superstructure: Superstructure
) -> Iterator[tuple[str, float]]:
    """Process steam with no price, of which it takes more or delivers less: in words, and kW."""
    for name, unit in superstructure.units.items():
        is_feed = unit.kind == "feed"
        if not (is_feed or unit.settings.get("use") == "product") or unit.settings.get("price"):
            continue
        port = f"{name}.{'outlet' if is_feed else 'inlet'}"
        ours, theirs = (p.streams.get(p.ports.get(port, "")) for p in (design, usual))
        if not (ours and theirs) or ours.properties or not is_steam(theirs, superstructure):
            continue
        share = (ours.mass_flow_kg_h / theirs.mass_flow_kg_h - 1) * (1 if is_feed else -1)
        if share > 1e-3:
            heat = sum(theirs.flows_kmol_s.values()) * (theirs.enthalpy_kJ_kmol - _CONDENSATE)
            amount = f"{share * theirs.mass_flow_kg_h / 1e3:,.3g} t/h"
            verb, change = ("takes", "more") if is_feed else ("delivers", "less")
            yield f"{verb} {amount} {change} of {name}", share * heat


def is_steam(stream: StreamResult, superstructure: Superstructure) -> bool:
    flows, species = stream.flows_kmol_s, superstructure.case.species
    water = sum(flows.get(one.label, 0.0) for one in species if one.cas == WATER)
    return stream.vapour_fraction > 0.5 and water > 0.99 * sum(flows.values())


def delivery_notes(design: Design, usual: Design, superstructure: Superstructure) -> Iterator[str]:
    for words, kW in _steam_lost(design, usual, superstructure):
        yield (
            f"It {words}, which is {kW:,.0f} kW of heat. That "
            "steam has no price, so only the range counts it. State one."
        )
    if (kW := _cooler_products(design, usual, superstructure)) > 1:
        yield (
            f"Its product leaves with {kW:,.0f} kW less heat. Only the range counts that; if the "
            "heat is needed, state the lowest temperature at which the product may leave."
        )
    for ours, theirs in _deliveries(design, usual, superstructure):
        if ours.temperature_K > max(theirs.temperature_K + _NOTABLE, _USEFUL):
            yield (
                f"It delivers a product at {celsius(ours.temperature_K)}, where the usual plant "
                f"does at {celsius(theirs.temperature_K)}. State the highest that you can take."
            )
    feeds = (design.streams[number] for number in feeds_of(design, superstructure).values())
    is_generated = not superstructure.case.flowsheet
    if is_generated and any(feed.temperature_K < _CRYOGENIC for feed in feeds):
        yield (
            "Cold earns nothing here. If the plant needs it, give exit_gas.temperature an upper "
            "limit; and allow liquid in the exhaust with equipment.maximum_expander_liquid."
        )
