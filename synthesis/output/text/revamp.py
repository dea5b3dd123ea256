"""The steps of a revamp, for the terminal or a page. Money is in the result's currency already."""

from impact_factors.input_errors import listed
from synthesis.output.text.money import millions
from synthesis.output.text.table import TextTable
from synthesis.output.text.wording import spaced
from synthesis.results.formatting import NOTHING, number
from synthesis.results.headline import additions_in_words
from synthesis.results.result import Design, Result
from synthesis.results.revamp import Addition, Bottleneck


def steps_table(result: Result) -> TextTable:
    """The plant as it runs, at new set-points, and with each addition."""
    revamp, money = result.revamp, result.currency.millions
    assert revamp is not None
    rows, work = [], revamp.at_best.net_work_kW
    if revamp.as_it_runs:
        rows.append(["as it runs", number(revamp.as_it_runs.net_work_kW), "", "", "", ""])
    gain = (
        "" if revamp.set_point_gain_USD_y is None else millions(revamp.set_point_gain_USD_y, True)
    )
    rows.append(["at its best set-points", number(work), "0", gain, "", ""])
    for one in (one for one in (*revamp.additions, *_together(result)) if one.npv_USD is not None):
        payback = "never" if one.payback_years is None else f"{one.payback_years:,.1f}"
        figures = (
            millions(one.capital_USD),
            millions(one.gain_USD_y, True),
            millions(one.npv_USD, True),
        )
        rows.append(
            [
                f"+ {addition_in_words(one)}",
                number(work - (one.saving_kW or 0.0)),
                *figures,
                payback,
            ]
        )
    heads = [
        ("step", ""),
        ("net work", "kW"),
        ("capital", money),
        ("gain", f"{money}/y"),
        ("NPV", money),
        ("payback", "y"),
    ]
    return TextTable(heads, rows, (0,))


def _together(result: Result) -> list[Addition]:
    return [result.revamp.together] if result.revamp and result.revamp.together else []


def addition_in_words(addition: Addition) -> str:
    if not addition.choice:
        return "the best together"
    if addition.expander_is_idle:
        return f"{listed(list(map(spaced, addition.units)), 'and')}, with no expander"
    value = "" if addition.value in ("yes", "shell") else f"{spaced(addition.value)} "
    is_place = addition.choice.startswith(("at_", "ahead_of_"))
    if is_place or not value:
        return value + spaced(addition.choice)
    return f"{spaced(addition.choice)}: {spaced(addition.value)}"


def steps_in_words(result: Result) -> list[str]:
    """What the table cannot say."""
    revamp = result.revamp
    assert revamp is not None
    lines = [
        "The gain of set-points is over the plant as it runs; that of an addition, over those."
    ]
    lines = lines if revamp.additions else []
    if revamp.together:
        lines.append(f"The best together: {additions_in_words(result.designs[0])}.")
    lines += [
        f"No figures for {addition_in_words(a)}: {a.reason}." for a in revamp.additions if a.reason
    ]
    lines.append(_bottleneck(revamp.bottleneck))
    after = revamp.bottleneck_after
    if after and (not revamp.bottleneck or after.key != revamp.bottleneck.key):
        lines.append(f"With the expander it is the {after.description} ({after.key}).")
    return lines


def _bottleneck(bottleneck: Bottleneck | None) -> str:
    if bottleneck is None:
        return "At its best set-points, no existing unit is at a limit."
    return f"The bottleneck is the {bottleneck.description} ({bottleneck.key})."


def rerated_table(design: Design, as_run: Design) -> TextTable:
    """The existing units that a design asks something else of."""

    def figures(plant: Design, name: str) -> list[str]:
        for unit in (unit for unit in plant.units.values() if unit.name == name):
            duty = abs(unit.work_kW) + abs(unit.duty_kW or unit.heat_kW)
            return [
                number(duty) if duty else NOTHING,
                number(plant.streams[unit.inlets[0]].pressure_bar),
            ]
        return [NOTHING] * 2

    rows = [
        [
            f"{spaced(unit.name)} {tag}",
            *(
                x
                for pair in zip(figures(as_run, unit.name), figures(design, unit.name), strict=True)
                for x in pair
            ),
        ]
        for tag, unit in design.units.items()
        if unit.rerated
    ]
    heads = [
        ("re-rated", ""),
        ("duty today", "kW"),
        ("then", "kW"),
        ("inlet today", "bar"),
        ("then", "bar"),
    ]
    return TextTable(heads, rows, (0,))
