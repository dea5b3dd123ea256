"""The report's plots, each with a caption that says what it shows."""

from typing import NamedTuple

from markupsafe import Markup

from impact_factors.case import CELSIUS
from synthesis.output.drawing.design_sections import hot_side
from synthesis.output.report.chart import Curve, Mark, chart
from synthesis.output.report.cycle import Step, changes_composition, main_route, path_of, state_of
from synthesis.output.text.wording import spaced
from synthesis.results.formatting import fixed, rounded
from synthesis.results.headline import as_goal, goal_name
from synthesis.results.result import Design, ExchangerProfile, Result
from synthesis.results.tables import closest_approach

_LONGEST_ROUTE = 30  # steps; a longer route, as through a whole plant, gives an unreadable plot
_TEMPERATURE = "temperature, °C"


class Plot(NamedTuple):
    title: str
    svg: Markup
    caption: str


def cycle_plot(design: Design) -> Plot | None:
    route = main_route(design)
    if not 0 < len(route) <= _LONGEST_ROUTE:
        return None
    curves = [Curve(path_of(design, step), *_curve_style(design, step)) for step in route]
    numbers = dict.fromkeys(n for step in route for n in (step.inlet, step.outlet))
    marks = [Mark(state_of(design.streams[n]), n, f"stream stream-{n}") for n in numbers]
    first, last = route[0].inlet, route[-1].outlet
    way = "round the loop" if first == last else f"from stream {first} to stream {last}"
    caption = (
        f"The main gas {way}, by absolute entropy per kilogram of each numbered stream. "
        "Exchangers follow their profiles; other lines only join the points."
    )
    if any(changes_composition(design, step) for step in route):
        caption += " The composition changes along a dotted line, so areas are not work."
    svg = chart("entropy, kJ/(kg K)", _TEMPERATURE, curves, marks)
    return Plot("Temperature and entropy", svg, caption)


def _curve_style(design: Design, step: Step) -> tuple[str, str]:
    if changes_composition(design, step):
        return "changing", "new composition"
    if step.unit.work_kW:
        return "machine", "machine"
    return "passive", "heat or valve"


def profile_plots(design: Design) -> list[Plot]:
    return [
        _profile(design, tag, unit.profile) for tag, unit in design.units.items() if unit.profile
    ]


def _profile(design: Design, tag: str, profile: ExchangerProfile) -> Plot:
    unit, approach = design.units[tag], closest_approach(design.units[tag])
    scale, watts = (1e3, "MW") if profile.duty_kW[-1] >= 1e3 else (1, "kW")
    hot, cold = (
        [(duty / scale, T - CELSIUS) for duty, T in zip(profile.duty_kW, side, strict=True)]
        for side in (profile.hot_K, profile.cold_K)
    )
    pinch = min(range(len(hot)), key=lambda index: hot[index][1] - cold[index][1])
    way = -1 if hot_side(unit) else 1
    curves = [
        Curve(points, style, f"{style}, stream {inlet} to {outlet}")
        for points, style, inlet, outlet in zip(
            (hot, cold), ("hot", "cold"), unit.inlets[::way], unit.outlets[::way], strict=False
        )
    ]
    marks = [Mark(hot[pinch], f"{fixed(approach, 1)} K")]
    svg = chart(f"heat from the cold end, {watts}", _TEMPERATURE, curves, marks)
    caption = (
        f"{rounded(profile.duty_kW[-1] / scale)} {watts} in counterflow. The closest approach is "
        f"{fixed(approach, 1)} K, where the hot side is at {fixed(hot[pinch][1])} °C."
    )
    return Plot(f"{tag}, {spaced(unit.name)}", svg, caption)


def expander_plot(result: Result) -> Plot | None:
    curve, conventional = result.expander_curve, result.conventional
    if curve is None or not curve.pressure_bar:
        return None
    goals = (as_goal(objective, result) for objective in curve.objective)
    points = list(zip(curve.pressure_bar, goals, strict=True))
    curves = [Curve(points, "machine", "best layout")]
    if conventional and not conventional.heat_network:
        level = [
            (pressure, as_goal(conventional.objective, result))
            for pressure, _ in (points[0], points[-1])
        ]
        curves.append(Curve(level, "usual", "conventional plant"))
    best = min(
        points, key=lambda point: abs(point[1] - as_goal(result.designs[0].objective, result))
    )
    marks = [Mark(p, f"{rounded(p[0])} bar", "chosen") if p is best else Mark(p) for p in points]
    goal = goal_name(result)
    svg = chart(
        f"outlet pressure of {curve.unit}, bar", f"{goal}, {result.goal.unit}", curves, marks
    )
    caption = (
        "Each point is the best layout, optimised again at that pressure. "
        "Pressures that gave no design are left out, and the lines only join the points."
    )
    if result.designs[0].heat_network:
        caption += " No network is designed for them, so they differ from the design's own figure."
    return Plot("How far to expand", svg, caption)
