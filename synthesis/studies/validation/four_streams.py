"""The four-stream example of Yee and Grossmann, "Simultaneous optimization models for heat
integration II", against which the targets and the network design are validated."""

from impact_factors.casefile.published import FigureBasis, FigureEvidence
from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.network import exchange
from synthesis.physics.heat_exchange.targets import problem_table
from synthesis.physics.properties.algebra import Number
from synthesis.solving.heat_networks.matching import design_network
from synthesis.studies.validation.comparison import Comparison, reference_figure

SOURCE = "Yee and Grossmann's four streams; the best network is from OpenPinch's test data"
APPROACH = 10.0
DUTIES = (
    Duty.linear("H1", 650, 370, 10e3),
    Duty.linear("H2", 590, 370, 20e3),
    Duty.linear("C1", 410, 650, 15e3),
    Duty.linear("C2", 350, 500, 13e3),
)
_STEAM = Duty.of("steam", True, (0, 1), (680, 680), [1 / 5e3])  # all other films are 1 kW/(m2 K)
_WATER = Duty.of("water", False, (0, 1), (300, 320))
_STEAM_PRICE, _WATER_PRICE = 0.080, 0.015  # $/(W y)
_TARGETS = FigureEvidence(
    FigureBasis.RECOMPUTED, "The targets were worked out separately from the stream data."
)
_NETWORK = FigureEvidence(
    reason="The reference is the best network in OpenPinch's test data, not one from the paper. "
    "It has one approach of 9.1 K, where ours must keep 10 K."
)


class YearlyCosts:
    """The annual cost of exchangers and utilities, in $/y."""

    def match(self, hot: Duty, cold: Duty, area: Number) -> Number:
        return 5500 + 150 * area

    def utility(self, duty: Duty, heat: float) -> float:
        part, whole = (duty.total - heat, duty.total), (0.0, 1.0)
        if duty.hot:
            area = exchange(duty, part, _WATER, whole, heat)[1]
            return _WATER_PRICE * heat + self.match(duty, _WATER, area)
        area = exchange(_STEAM, whole, duty, part, heat)[1]
        return _STEAM_PRICE * heat + self.match(_STEAM, duty, area)


def comparisons() -> list[Comparison]:
    """The pinch targets, and the cost of the network that is designed for them."""
    targets = problem_table(DUTIES, APPROACH)
    network = design_network(DUTIES, APPROACH, YearlyCosts())
    hot_pinch = targets.pinch and targets.pinch + APPROACH / 2
    rows = (
        ("hot utility, kW", 450.0, targets.heating / 1e3),
        ("cold utility, kW", 2100.0, targets.cooling / 1e3),
        ("hot side of the pinch, K", 590.0, hot_pinch),
    )
    cost = reference_figure("yearly cost, $/y", 154854.0, 1548.54, _NETWORK)
    return [
        *(
            Comparison("targets at 10 K", reference_figure(name, value, 1e-6, _TARGETS), computed)
            for name, value, computed in rows
        ),
        Comparison("network", cost, network.cost),
    ]
