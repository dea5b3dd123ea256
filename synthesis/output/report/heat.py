"""The report's pictures of heat integration: composite curves and the network."""

from impact_factors.case import CELSIUS
from synthesis.output.drawing import Drawing
from synthesis.output.drawing.grid_diagram import grid_diagram
from synthesis.output.report.chart import Curve, Mark, chart
from synthesis.output.report.plots import Plot
from synthesis.output.text.wording import spaced
from synthesis.physics.heat_exchange import targets
from synthesis.results.formatting import fixed, rounded
from synthesis.results.result import Design
from synthesis.solving.heat_networks.recording import duties_in


def network_drawing(design: Design, title: str = "") -> Drawing | None:
    """None where there is no exchanger to show."""
    network = design.heat_network
    if network is None or not network.matches:
        return None
    names = {tag: spaced(design.units[tag].name) for tag in network.streams}
    return grid_diagram(network, names, title)


def composite_plots(design: Design) -> list[Plot]:
    network = design.heat_network
    if network is None or not network.streams:
        return []
    duties, approach = duties_in(network), network.approach_K
    scale, watts = (1e6, "MW") if max(duty.total for duty in duties) >= 1e6 else (1e3, "kW")

    def shown(curve: targets.Curve) -> targets.Curve:
        return [(heat / scale, T - CELSIUS) for heat, T in curve]

    hot = targets.composite([duty for duty in duties if duty.hot])
    cold = targets.composite([d for d in duties if not d.hot], 1e3 * network.target_cooling_kW)
    curves = [Curve(shown(c), side, side) for c, side in ((hot, "hot"), (cold, "cold")) if c]
    heating, cooling = (
        f"{rounded(1e3 * kW / scale)} {watts}"
        for kW in (network.target_heating_kW, network.target_cooling_kW)
    )
    caption = (
        f"All heaters and coolers, {approach:g} K apart at the closest or more. Targets: "
        f"{heating} imported, {cooling} to cooling water. "
    )
    marks = []
    if network.pinch_K is None:
        caption += "One utility is enough, so there is no pinch."
    else:
        pinch = network.pinch_K - CELSIUS
        caption += f"The pinch is at {fixed(pinch + approach / 2)} °C on the hot side."
        marks.append(Mark((0.0, pinch), "pinch"))
    cascade = Curve(shown(targets.grand_composite(duties, approach)), "machine")
    return [
        Plot("Composite curves", chart(f"heat, {watts}", "temperature, °C", curves), caption),
        Plot(
            "Grand composite curve",
            chart(f"heat flowing down, {watts}", "shifted temperature, °C", [cascade], marks),
            "A target too: the heat left over at each temperature, with hot streams taken "
            f"{approach / 2:g} K colder and cold ones {approach / 2:g} K warmer.",
        ),
    ]
