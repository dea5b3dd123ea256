"""The film resistance of one side of an exchanger, so that any two streams can be matched."""

from impact_factors.economics import Economics
from synthesis.physics.heat_exchange.surface import (
    ExchangerNode,
    Medium,
    SideState,
    area,
    mean_difference,
)
from synthesis.physics.properties.algebra import Number


def film_resistance(
    economics: Economics, medium: Medium, colder: SideState, hotter: SideState, heat: Number
) -> Number:
    """Duty times one side's film resistance [m2 K], derived from its area against a utility."""
    nodes = [
        ExchangerNode(q, spot, SideState(spot.T - 100.0))
        for q, spot in ((0.0, colder), (heat, hotter))
    ]
    both = area(economics, nodes, medium, Medium()) * mean_difference(100.0, 100.0)
    return both - heat / economics.liquid_film_coefficient
