"""The two parts of a unit's `utility_work_kW`: its own utilities, and the making of its feeds."""

from synthesis.results.result import Design, UnitResult


def own_charge(unit: UnitResult) -> float:
    """The work in kW charged for refrigeration, imported heat and fuel."""
    return unit.utility_work_kW - (unit.feed_work_kW or 0.0)


def feed_work(design: Design) -> float:
    """The work in kW charged for making feeds, such as oxygen."""
    return sum(unit.feed_work_kW or 0.0 for unit in design.units.values())
