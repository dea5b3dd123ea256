"""The first estimate: an expander's work against its pressure ratio, on an air-standard gas.

It is a screening. The gas is ideal, nothing loses pressure, no steam is raised, and the work of
compressing the fresh feed is left out because a plant with no expander needs it too.
"""

from dataclasses import dataclass, replace

from impact_factors.case import CELSIUS, Case, StatedReactor
from impact_factors.rules import levels, screening
from impact_factors.rules.screening import ConstantConversion, Equilibrium, Machines, ScreeningPlant
from impact_factors.rules.verdict import Facts

RATIOS = (1.1, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 7.0, 10.0, 15.0)


@dataclass(frozen=True)
class EstimatePoint:
    """Work is positive into the process, as in a result: a negative net work is a gain."""

    pressure_ratio: float
    exhaust_pressure_bar: float
    exhaust_temperature_K: float
    expander_kW: float
    recompression_kW: float
    net_kW: float
    ideal_machines_net_kW: float
    caveat: str = ""  # why this ratio is likely to be out of reach


@dataclass(frozen=True)
class Estimate:
    model: str  # which air-standard model
    points: tuple[EstimatePoint, ...]
    best: EstimatePoint | None  # of those with no caveat; None where none gains


def first_estimate(case: Case, facts: Facts) -> Estimate | None:
    """None where there is no gas to expand, or no pressure to use."""
    ratios = _ratios(case, facts) if levels.has_gas(facts) else []
    if not ratios:
        return None
    equipment, k = case.equipment, facts.heat_capacity_ratio
    real = Machines(k, equipment.compressor_efficiency, equipment.expander_efficiency)
    points = tuple(_point(case, facts, real, ratio) for ratio in ratios)
    # Keep just one infeasible ratio, to show where the feasible range ends.
    reach = max((index for index, point in enumerate(points) if not point.caveat), default=-1)
    points = points[: reach + 2]
    gaining = [point for point in points if point.net_kW < 0 and not point.caveat]
    return Estimate(_model(case, facts), points, min(gaining, key=lambda p: p.net_kW, default=None))


def _ratios(case: Case, facts: Facts) -> list[float]:
    widest = facts.pressure / levels.lowest_exhaust_pressure(case)
    free = _free_ratio(case, facts)
    usual = [ratio for ratio in RATIOS if ratio <= widest and abs(ratio / free - 1) > 0.03]
    return sorted([*usual, free] if free > levels.USEFUL_RATIO else usual)


def _free_ratio(case: Case, facts: Facts) -> float:
    """The pressure ratio that a once-through plant can expand over without recompression."""
    if case.recycle:
        return 1.0
    needed = max([case.exit_gas.pressure.low, *(step.pressure.low for step in case.separations)])
    return max(facts.pressure / needed, 1.0)


def _model(case: Case, facts: Facts) -> str:
    if case.reactor is None:
        return "hot gas"
    # The one-reaction equilibrium model applies only to a loop with an exothermic reaction.
    follows = case.recycle and case.reactor.model == "equilibrium" and facts.heat_release > 0
    return "equilibrium" if follows and _conversion(facts) < 0.99 else "constant conversion"


def _conversion(facts: Facts) -> float:
    """The conversion per pass of the air-standard models, with the fresh feed as reactant A."""
    return min(facts.fresh_flow / (facts.flow - facts.mole_change * facts.fresh_flow), 1.0)


def _point(case: Case, facts: Facts, machines: Machines, ratio: float) -> EstimatePoint:
    expander, recompression, exhaust = _works(case, facts, machines, ratio)
    ideal = _works(case, facts, Machines(machines.heat_capacity_ratio), ratio)
    return EstimatePoint(
        pressure_ratio=ratio,
        exhaust_pressure_bar=facts.pressure / ratio / 1e5,
        exhaust_temperature_K=exhaust,
        expander_kW=-expander / 1e3,
        recompression_kW=recompression / 1e3,
        net_kW=(recompression - expander) / 1e3,
        ideal_machines_net_kW=(ideal[1] - ideal[0]) / 1e3,
        caveat=_caveat(case, facts, ratio, exhaust),
    )


def _works(
    case: Case, facts: Facts, machines: Machines, ratio: float
) -> tuple[float, float, float]:
    """The expander's work, that of recompression, and the exhaust temperature."""
    suction = case.equipment.cooling_temperature
    if case.separations:
        suction = min(suction, case.separations[0].temperature.high)
    if case.reactor and case.recycle:
        found = _loop(case, case.reactor, facts, machines, suction, ratio)
        recompression = found.compressor_work * (1 - found.conversion)
        return found.expander_work, recompression, found.exhaust_temperature
    inlet = min(facts.temperature, case.equipment.maximum_expander_temperature)
    fall = machines.fall(inlet, ratio)
    rise = machines.rise(suction, max(ratio / _free_ratio(case, facts), 1.0))
    cp = machines.heat_capacity
    return facts.flow * cp * fall, facts.remaining_flow * cp * rise, inlet - fall


def _loop(
    case: Case,
    reactor: StatedReactor,
    facts: Facts,
    machines: Machines,
    suction: float,
    ratio: float,
) -> screening.Cycle:
    """The air-standard loop that has the flow and temperature of the rough balance."""
    x = _conversion(facts)
    plant = ScreeningPlant(
        machines,
        feed=facts.fresh_flow,
        suction_temperature=suction,
        reaction_enthalpy=-facts.heat_release / facts.fresh_flow,
        moles_formed=1 + facts.mole_change,
        pressure=facts.pressure,
    )
    hottest = min(reactor.outlet_temperature.high, case.equipment.maximum_expander_temperature)
    plant = replace(
        plant,
        lowest_inlet_temperature=facts.temperature
        + x * plant.reaction_enthalpy / machines.heat_capacity,
        highest_outlet_temperature=hottest,
    )
    if _model(case, facts) == "equilibrium":
        fitted = Equilibrium.through(plant, x, min(facts.temperature, hottest))
        return screening.cycle(plant, fitted, ratio)
    return screening.cycle(plant, ConstantConversion(x), ratio)


def _caveat(case: Case, facts: Facts, ratio: float, exhaust: float) -> str:
    pressure = facts.pressure / ratio
    stands_drops = facts.let_down.condenses_water and case.equipment.maximum_expander_water
    if pressure < (facts.lowest_dry_pressure or 0.0) and not (stands_drops and exhaust > CELSIUS):
        return "wet exhaust"
    if case.reactor:
        cp = Machines(facts.heat_capacity_ratio).heat_capacity
        implied = facts.temperature - facts.heat_release / (facts.flow * cp)
        inlet = case.reactor.inlet_temperature.min or implied
        needs_heat = case.recycle or inlet > min(feed.temperature for feed in facts.feeds)
        if needs_heat and exhaust < inlet + case.equipment.minimum_approach:
            return "too cool for the feed"
    if case.recycle and pressure < case.separations[0].pressure.low:
        return "below the separation"
    return ""
