"""The bounds on a feed's flow, described as limits so that a binding one can be reported."""

import math

from superstructures.superstructure import Superstructure
from synthesis.units.context import Limit

_WATER = 0.018015  # kg/mol


def flow_limit(superstructure: Superstructure, name: str, flow: float) -> Limit | None:
    """The bound that `flow` is at. None for a generated range, which no key can change."""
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
