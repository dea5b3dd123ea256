"""Plots of temperature and composition along each packed bed."""

from impact_factors.case import CELSIUS
from synthesis.output.report.chart import Curve, Mark, chart, shorten
from synthesis.output.report.plots import Plot
from synthesis.output.text.wording import spaced
from synthesis.results.formatting import fixed, rounded
from synthesis.results.result import BedProfile, BedResult, Design

_STYLES = ("machine", "hot", "cold", "usual")


def bed_plots(design: Design) -> list[Plot]:
    return [
        plot(f"{tag}, {spaced(unit.name)}", unit.bed, unit.bed.profile)
        for tag, unit in design.units.items()
        if unit.bed and unit.bed.profile
        for plot in (_temperature, _composition)
    ]


def _mass_axis(bed: BedResult, profile: BedProfile) -> tuple[list[float], str]:
    scale, unit = (1e3, "t") if bed.catalyst_kg >= 1e3 else (1.0, "kg")
    return [mass / scale for mass in profile.catalyst_kg], unit


def _temperature(title: str, bed: BedResult, profile: BedProfile) -> Plot:
    masses, unit = _mass_axis(bed, profile)
    gas = [(mass, T - CELSIUS) for mass, T in zip(masses, profile.temperature_K, strict=True)]
    curves = [Curve(gas, "hot", "gas")]
    if bed.coolant_K:
        level = [(mass, bed.coolant_K - CELSIUS) for mass in (0.0, masses[-1])]
        curves.append(Curve(level, "cold", "coolant"))
    hottest = max(gas, key=lambda point: point[1])
    marks = [Mark(hottest, f"{fixed(hottest[1])} °C")]
    svg = chart(f"catalyst from the inlet, {unit}", "temperature, °C", curves, marks)
    caption = (
        f"{rounded(masses[-1])} {unit} of catalyst in {rounded(bed.volume_m3)} m³, "
        f"{rounded(bed.diameter_m)} m across and {rounded(bed.length_m)} m long. It loses "
        f"{rounded(profile.pressure_bar[0] - profile.pressure_bar[-1])} bar"
        + (f", and is cooled through {rounded(area)} m²." if (area := bed.cooling_area_m2) else ".")
    )
    return Plot(f"{title}: temperature", svg, caption)


def _composition(title: str, bed: BedResult, profile: BedProfile) -> Plot:
    masses, unit = _mass_axis(bed, profile)
    changes = {
        label: [100 * (y - fractions[0]) for y in fractions]
        for label, fractions in profile.mole_fractions.items()
    }
    largest = sorted(changes, key=lambda label: -max(map(abs, changes[label])))
    curves = [
        Curve(list(zip(masses, changes[label], strict=True)), style, shorten(label, 10))
        for label, style in zip(largest, _STYLES, strict=False)
    ]
    svg = chart(f"catalyst from the inlet, {unit}", "change from the inlet, mol %", curves)
    caption = (
        "The components that change most, by an ODE solver. The outlet in the stream table is "
        f"within {fixed(max(100 * (bed.deviation or 0.0), 0.01), 2)} % of these changes."
    )
    return Plot(f"{title}: composition", svg, caption)
