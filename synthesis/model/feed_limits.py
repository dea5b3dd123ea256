"""The ends of a feed's range of flow, in the user's words."""

import math

from superstructures.superstructure import Superstructure
from synthesis.units.context import Limit

_WATER = 0.018015  # kg/mol


def flow_limit(superstructure: Superstructure, name: str, flow: float) -> Limit | None:
    """The end that `flow` is at. None for a range that generation chose, which no key moves."""
    case, unit = superstructure.case, superstructure.units[name]
    stated = {feed.name: f"feed.{index}.flow" for index, feed in enumerate(case.feeds)}
    key = f"unit.{name}.flow" if case.flowsheet else stated.get(unit.label)
    if key and not unit.custom:
        for words, end, _ in unit.settings["flow"].ends():
            if words and math.isclose(flow, end, rel_tol=1e-3):
                amount = f"{3.6 * end:.6g} kmol/h"
                if unit.kind == "feed_water":
                    amount = f"{3.6 * _WATER * end:.4g} t/h"
                return Limit(f"flow {words}{amount}", key, "% of itself")
    return None
