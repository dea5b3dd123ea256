"""An assessment as text for an 80-column terminal, and as plain data for JSON."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from impact_factors.case import CELSIUS, FORMAT, Case
from impact_factors.casefile.schema.amounts import in_words
from impact_factors.input_errors import printable
from impact_factors.rules.verdict import Verdict
from synthesis.inputs.screening.assessment import Assessment
from synthesis.inputs.screening.estimate import Estimate

WIDTH = 80
_FACTOR_WIDTH = 15
UNITS = {
    "temperature": "K",
    "pressure": "Pa",
    "flow": "mol/s",
    "mass_flow": "kg/s",
    "molar_mass": "kg/mol",
    "power": "W",
    "enthalpy": "J/mol",
    "composition": "mole fraction",
}


def as_data(assessment: Assessment) -> dict[str, Any]:
    """`case` and `facts` are in `UNITS`; the keys of the estimate carry their own."""
    case = asdict(assessment.case)
    for origin in ("published", "source", "text", "notices"):
        del case[origin]
    return {
        "format": FORMAT,
        "units": UNITS,
        "case": case,
        "suitable": assessment.suitable,
        "verdicts": [asdict(verdict) for verdict in assessment.verdicts],
        "choices": assessment.choices,
        "facts": asdict(assessment.facts),
        "estimate": asdict(assessment.estimate) if assessment.estimate else None,
    }


def as_text(assessment: Assessment) -> str:
    lines = [*wrapped(assessment.case.name), "", *_feeds(assessment.case), *_table(assessment)]
    if assessment.warnings:
        lines += ["", "Warnings"]
        for warning in assessment.warnings:
            lines += wrapped(warning, "  - ")
    if assessment.estimate:
        lines += ["", *_estimate(assessment.estimate)]
    return "\n".join([*lines, "", *wrapped(conclusion(assessment))])


def conclusion(assessment: Assessment) -> str:
    """The outcome in a sentence or two."""
    faults = [verdict.finding for verdict in assessment.verdicts if verdict.unsuitable]
    if faults:
        return " ".join(["This process is unsuitable.", *faults])
    best = assessment.estimate.best if assessment.estimate else None
    if best is None:
        return (
            "The screening finds no gain from an expander on the hot gas. `synthesis run` also "
            "tries the other places for one."
        )
    return (
        f"The screening suggests about {float(f'{-best.net_kW:.2g}'):,g} kW from an expander at a "
        f"pressure ratio near {best.pressure_ratio:.2g}. Steam could use the same heat: only "
        "`synthesis run` says whether the expander pays."
    )


def wrapped(text: str, bullet: str = "", width: int = WIDTH) -> list[str]:
    """Lines with no control characters, since the text may be the user's."""
    plain = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)
    indent = " " * len(bullet)
    return textwrap.wrap(
        plain, width, initial_indent=bullet, subsequent_indent=indent, break_on_hyphens=False
    )


def _feeds(case: Case) -> Iterator[str]:
    molar_masses = {species.label: species.molar_mass for species in case.species}
    yield "Feeds ".ljust(WIDTH, "-")
    for feed in case.feeds:
        molar_mass = sum(y * molar_masses[label] for label, y in feed.composition.items())
        words = in_words(feed.composition, molar_mass)
        yield from _row(printable(feed.name), wrapped(words, "", WIDTH - _FACTOR_WIDTH))
    yield ""


def _table(assessment: Assessment) -> Iterator[str]:
    general = [verdict for verdict in assessment.verdicts if not verdict.specific]
    specific = [verdict for verdict in assessment.verdicts if verdict.specific and verdict.applies]
    for title, verdicts in (("General factors", general), ("Specific factors", specific)):
        yield f"{title} ".ljust(WIDTH, "-")
        for verdict in verdicts:
            yield from _row(_title(verdict).capitalize(), _cell(verdict))
            yield ""
    absent = [_title(verdict) for verdict in assessment.verdicts if not verdict.applies]
    yield from _row("Not present", wrapped(", ".join(absent) or "none", "", WIDTH - _FACTOR_WIDTH))


def _title(verdict: Verdict) -> str:
    return verdict.factor.replace("by_product", "by-product").replace("_", " ")


def _cell(verdict: Verdict) -> Iterator[str]:
    width = WIDTH - _FACTOR_WIDTH
    yield from wrapped(verdict.finding, "", width)
    yield from wrapped(_group_by_choice(verdict.opens), "opens:  ", width)
    yield from wrapped(_group_by_choice(verdict.closes), "closes: ", width)


def _row(title: str, cell: Iterable[str]) -> Iterator[str]:
    left, right = textwrap.wrap(title, _FACTOR_WIDTH - 2), list(cell)
    for index in range(max(len(left), len(right))):
        name, text = (side[index] if index < len(side) else "" for side in (left, right))
        yield (name.ljust(_FACTOR_WIDTH) + text).rstrip()


def _group_by_choice(texts: Iterable[str]) -> str:
    """Group "choice=value" texts by choice, as `--fix` takes them: choice=a,b."""
    values: dict[str, list[str]] = {}
    for text in dict.fromkeys(texts):
        choice, _, value = text.partition("=")
        values.setdefault(choice, []).append(value)
    words = []
    for choice, each in values.items():
        together = f"{choice}={','.join(each)}"
        fits = len(together) < WIDTH - _FACTOR_WIDTH - len("closes: ")
        words += [together] if fits else [f"{choice}={value}" for value in each]
    return "; ".join(words)


def _estimate(estimate: Estimate) -> Iterator[str]:
    yield "First estimate: an ideal screening, not a design ".ljust(WIDTH, "-")
    yield from wrapped(
        f"Air-standard model ({estimate.model}): an ideal gas, no pressure drops, no steam, and "
        "no feed compression. A negative net work is a gain. The last column is for machines "
        "with no losses."
    )
    yield ""
    yield " ratio    exhaust     expander recompress     net   ideal"
    yield "         bar     °C         kW         kW      kW      kW"
    for point in estimate.points:
        remark = "<- best" if point == estimate.best else point.caveat
        yield (
            f"{point.pressure_ratio:6.2f}{point.exhaust_pressure_bar:6.1f}"
            f"{point.exhaust_temperature_K - CELSIUS:7.0f}{point.expander_kW:11.0f}"
            f"{point.recompression_kW:11.0f}{point.net_kW:8.0f}"
            f"{point.ideal_machines_net_kW:8.0f}  {remark}"
        ).rstrip()
