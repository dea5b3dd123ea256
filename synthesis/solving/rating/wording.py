"""Scenarios and assumptions in words."""

from collections.abc import Iterator

from impact_factors.casefile.reading.edits import toml_pair
from impact_factors.casefile.scenarios import Scenario
from superstructures.laws import COMPRESSORS, TURBINES
from synthesis.physics.machines import off_design
from synthesis.results.objectives import OBJECTIVES
from synthesis.solving.rating.as_built import AsBuiltPlant

NAMES = {
    "catalyst": "catalyst activity",
    "inerts": "inerts in the feed",
    "load": "load",
    "warmer": "cooling water and cold feeds",
}


def amount_in_words(disturbance: str, value: float) -> str:
    return f"{value:+.1f} K" if disturbance == "warmer" else f"{100 * value:.4g} %"


def changes_in_words(scenario: Scenario) -> str:
    words = [f"{NAMES[k]} {amount_in_words(k, v)}" for k, v in scenario.disturbances.items()]
    words += [f"no {key}" if v is None else toml_pair(key, v) for key, v in scenario.set.items()]
    words += [f"{held.at} held" for held in scenario.hold]
    words += [f"least {scenario.minimise}"] if scenario.minimise else []
    words += [f"most {scenario.maximise}"] if scenario.maximise else []
    return "; ".join(words + ["protections lifted"] * (not scenario.protected))


def assumptions(built: AsBuiltPlant) -> Iterator[str]:
    rules, kinds = built.rules, {built.kind(name) for name in built.units}
    yield (
        "Each point is a steady state, the best found, and audited. Nothing is known of start-up, "
        "control or the stability of a bed."
    )
    yield (
        "A point makes the design's production times the load, at the best goal; if it cannot, it "
        "makes 99% of the most that it can, with less feed if need be. "
        "Fixed pressures and flows inside the plant become set-points. "
        "Ranges, fixed temperatures and delivery conditions still hold."
    )
    if note := OBJECTIVES[built.case.objective.goal].off_design_note:
        yield note
    if "membrane" in kinds:
        yield "A membrane keeps its area, permeances and stated pressure drop; its recovery moves."
    if any(not feed.settings["flow"].is_fixed for feed in built.superstructure.feeds):
        yield "A feed whose flow is a range may take any flow within it, whatever it costs."
    if kinds & set(COMPRESSORS):
        surge = (
            f"{rules.surge_flow:.0%} of the design's flow"
            if rules.surge_flow
            else "50% of the design's flow up to a pressure ratio of 1.2, and 70% above"
        )
        yield (
            "Each compressor has its own driver, of variable speed and ample power, and follows "
            f"the affinity laws. Surge is at {surge}; a point keeps "
            f"{off_design.SURGE_CLEARANCE:.0%} from it. "
            f"The critical speed lies at {rules.critical_speed.low:.0%} to "
            f"{rules.critical_speed.high:.0%}, and the trip at {rules.trip_speed.low:.0%} to "
            f"{rules.trip_speed.high:.0%}. A curve that the case does not state is a generic one."
        )
        if rules.anti_surge:
            yield "Each compressor has a cooled recycle against surge (flexibility.anti_surge)."
        if rules.constant_density:
            yield "Head is the rise in pressure over the density at the suction."
    if kinds & set(TURBINES):
        yield (
            "Turbines have fixed nozzles (Stodola's ellipse) and constant speed, and lose "
            "efficiency away from their design head. Their generators are ample."
        )
        if rules.expander_bypass:
            yield "Each expander and steam turbine has a bypass (flexibility.expander_bypass)."
    if rules.throttling and kinds & {*COMPRESSORS, *TURBINES}:
        yield "Compressors and turbines have an inlet throttle (flexibility.throttling)."
    if built.areas:
        yield (
            f"Exchangers have the area that the design needs, and {rules.spare_area:.0%} more "
            "(flexibility.spare_area). Each has a bypass, or a valve on its utility, so it may do "
            f"less. Film coefficients go with the flow to the power {off_design.FILM_EXPONENT}."
        )
    if built.integrated:
        yield (
            "Each match of the network is an exchanger of its own, such as network e1 for E1. "
            "The splits between parallel branches are set-points."
        )
    if rules.ample:
        yield f"The area is no limit for: {', '.join(rules.ample)}."
    yield (
        f"Reactors, separations and compressor outlets have relief at {rules.relief_pressure:.0%} "
        f"of their own design pressure. A point keeps {rules.clearance:.0%} from relief, trip and "
        "critical speed. Friction goes with the flow squared over the density."
    )
    yield (
        "Every valve of the layout may throttle, also one that is fully open in the design. Any "
        "other unit that is idle there is not built. Pumps, steam condensers, reactor jackets, "
        "refrigeration machines and separations are ample."
    )
    if any(u.kind == "reactor" and not u.settings.get("bed") for u in built.units.values()):
        yield "A reactor without rates keeps its conversion or its approach to equilibrium."
    if kinds & {"fired_reformer", "exchange_reformer"}:
        yield (
            "A reformer keeps its approach to equilibrium and its pressure drops. A fired one has "
            f"{off_design.FIRING_MARGIN - 1:.0%} more firing than the design needs."
        )
    if any(unit.hardware.is_held for unit in built.units.values()):
        yield "A stated area, curve, nozzle area or limit holds in place of the design's."
    if "gas_turbine" in kinds:
        yield "A gas turbine has no throttle, bypass or recycle, and its compressor its own speed."
    if "custom" in kinds:
        yield "A unit of your own kind has no hardware here: its model is used as it is."
