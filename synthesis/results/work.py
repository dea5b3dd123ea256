"""The two parts of what a unit is charged: for its own utilities, and for making its feeds."""

from synthesis.results.result import Design, UnitResult


def own_charge(unit: UnitResult) -> float:
    """kW, for refrigeration, imported heat and fuel."""
    return unit.utility_work_kW - (unit.feed_work_kW or 0.0)


def feed_work(design: Design) -> float:
    """kW that go into making feeds, such as oxygen."""
    return sum(unit.feed_work_kW or 0.0 for unit in design.units.values())
