"""A result on one screen."""

import re
from pathlib import Path

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from synthesis.cli.tables import plain, print_table
from synthesis.output.text.money import millions, money_table
from synthesis.output.text.revamp import steps_in_words, steps_table
from synthesis.results.conventional import is_conventional, rival_of
from synthesis.results.currency import in_own_currency
from synthesis.results.decision_words import decision_lines
from synthesis.results.formatting import number, rounded
from synthesis.results.headline import (
    additions_in_words,
    as_goal,
    closure_in_words,
    design_in_words,
    gains_in_words,
    goal_name,
    headline,
    idle_in_words,
    no_conventional_plant,
)
from synthesis.results.names import DECISION, unranked_span, weighed_designs
from synthesis.results.objectives import objective_of
from synthesis.results.result import Design, Result
from synthesis.results.work import exports_steam, feed_work
from synthesis.solving.heat_networks.wording import network_in_words

_LIMITS_SHOWN = 4
_RANKS_SHOWN = 5
_DEAREST_SHOWN = 4
_FEW_SHOWN = 3  # of ranks and of limits, below a decision
_STYLES = {"build": "bold green", "too_close": "bold yellow", "do_not_build": "bold", None: ""}


def show(console: Console, result: Result, folder: Path | None, ranks: int | None) -> None:
    result = in_own_currency(result)
    weighed = weighed_designs(result)
    _show_decision(console, result, weighed)
    if result.revamp:
        print_table(console, steps_table(result))
        for words in steps_in_words(result):
            console.print(plain(words))
    if not (result.revamp and objective_of(result).in_money):
        _show_goal(console, result, bool(weighed), ranks)
    console.print()
    _show_ending(console, result, folder, weighed)


def _show_goal(console: Console, result: Result, weighed: bool, ranks: int | None) -> None:
    best = result.designs[0]
    title = result.case + (" (partial search)" if result.search.partial else "")
    if weighed:
        title += f": the best {goal_name(result)}"
        title += ", at any cost" * (not objective_of(result).in_money)
    console.print(plain(title, "bold"))
    _show_headline(console, result)
    for words in gains_in_words(result):
        console.print(plain(words))
    console.print(plain(f"Best found: {design_in_words(best, result.superstructure)}."))
    if best.heat_network:
        console.print(plain(network_in_words(best)))
    if not weighed:
        _show_best(console, result)
    console.print(_ranking(result, ranks or (_FEW_SHOWN if weighed else _RANKS_SHOWN)))
    if (span := unranked_span(result)) and not weighed:
        words = f"Not ranked, but behind the report's figures for choices and machines: {span}."
        console.print(plain(words, "dim"))
    if best.binding_limits:
        console.print()
        console.print(_limits(result, _FEW_SHOWN if weighed else _LIMITS_SHOWN))


def _show_ending(
    console: Console, result: Result, folder: Path | None, weighed: dict[str, Design]
) -> None:
    _show_notes(console, result, weighed.get(DECISION, result.designs[0]))
    search = result.search
    counts = (
        f"{search.layouts:,} layout{'s' * (search.layouts != 1)}: {search.solved:,} solved, "
        f"{search.infeasible:,} infeasible, {search.pruned:,} pruned, "
        f"{search.failed:,} failed; {search.seconds:.1f} s."
    )
    console.print(
        plain(counts + " Best found, not proven." * bool(closure_in_words(result)), "dim")
    )
    if folder is not None:
        drawing = folder / ("decision.svg" if weighed else "best.svg")
        console.print(plain(f"Drawing: {drawing}"), soft_wrap=True)
        console.print(plain(f"Report:  {folder / 'report.html'}"), soft_wrap=True)


def _show_decision(console: Console, result: Result, weighed: dict[str, Design]) -> None:
    decision = result.decision
    if decision is None:
        return
    console.print(plain(decision.sentence, _STYLES[decision.recommendation]), soft_wrap=True)
    for words in decision_lines(decision, result.currency):
        console.print(plain(words))
    if result.revamp:  # its table of steps has the figures
        for design in filter(None, [decision.design]):
            console.print(plain(f"New: {additions_in_words(design)}.", "dim"))
        return
    for label, plant in zip(("Usual plant", "With it"), reversed(weighed.values()), strict=False):
        console.print(plain(f"{label}: {design_in_words(plant, result.superstructure)}.", "dim"))
    console.print()
    if decision.design and decision.baseline:
        console.print(_weighing(result, decision.design, decision.baseline))
        console.print()


def _weighing(result: Result, design: Design, usual: Design) -> Table:
    """Without the NPV and payback of each whole plant, which are not what is being decided."""
    table = _table("", "with it", "usual plant", "change: new plant", "change: retrofit")
    figures = [_figures(result, plant) for plant in (design, usual)]
    for name in ("net work, kW", f"{result.product}, t/h", "steam exported, t/h"):
        if any(one[name] is not None for one in figures):
            table.add_row(
                plain(name),
                *("none" if one[name] is None else number(one[name] or 0.0) for one in figures),
            )
    for name, cells in money_table(design, usual, result.currency).rows.items():
        if name.startswith(("NPV", "payback")):
            table.add_row(plain(name), "", "", *cells[2:])
        elif "CO2" not in name:
            table.add_row(plain(name), *cells)
    return table


def _show_best(console: Console, result: Result) -> None:
    """Its figures in full, where no decision has given those of other designs."""
    best = result.designs[0]
    if rival := _rival(result):
        words = design_in_words(rival, result.superstructure)
        console.print(plain(f"Conventional: {words}.", "dim"))
    console.print()
    console.print(_comparison(result))
    console.print()
    # With no water balance and no work for the feeds, the table adds nothing to the net work.
    if ("water" in best.balances and not exports_steam(best)) or feed_work(best):
        console.print(_balances(best))
        console.print()
    if best.economics:
        console.print(_money(result))
        console.print(plain(_dearest(best, result), "dim"))
        console.print()


def _show_notes(console: Console, result: Result, shown: Design) -> None:
    """Those of the plant that the first line is about, and what else the best design has."""
    best, notes = result.designs[0], Table.grid(padding=(0, 1))
    own = [*(result.decision.notes if result.decision else ()), *shown.warnings]
    said = {re.sub(r"\d", "", words) for words in own}
    others = [f"Best design: {w}" for w in best.warnings if re.sub(r"\d", "", w) not in said]
    money = shown.economics.notes if shown.economics else ()
    for warning in (*own, *others, *result.warnings, *money):
        notes.add_row(Text("!", "yellow"), plain(warning))
    if notes.row_count:
        console.print(notes)


def show_verdict(console: Console, result: Result, prefix: str) -> None:
    """One case of a batch."""
    result = in_own_currency(result)
    if result.decision and result.decision.recommendation:
        console.print(plain(prefix + result.decision.sentence))
        console.print(Padding(plain(headline(result)), (0, 0, 0, 2), expand=False))
    else:
        _show_headline(console, result, prefix)


def _show_headline(console: Console, result: Result, prefix: str = "") -> None:
    """That there is no conventional plant is a warning, with its reasons below."""
    if not (missing := no_conventional_plant(result)):
        console.print(plain(prefix + headline(result)))
        return
    console.print(plain(prefix + missing[0], "bold yellow"))
    for words in missing[1:]:
        console.print(Padding(plain(words), (0, 0, 0, 2), expand=False))


def _rival(result: Result) -> Design | None:
    """The conventional plant, unless it is the best design itself, even at other conditions."""
    best = result.designs[0]
    usual = rival_of(best, result)
    if usual and usual.choices == best.choices and is_conventional(best, result.superstructure):
        return None
    return usual


def _table(*headers: str, left: tuple[int, ...] = (0,)) -> Table:
    table = Table(box=None, pad_edge=False, header_style="bold")
    for index, header in enumerate(headers):
        table.add_column(
            plain(header), justify="left" if index in left else "right", overflow="fold"
        )
    return table


def _figures(result: Result, design: Design | None) -> dict[str, float | None]:
    if design is None:
        return {}
    drained, steam = design.balances.get("condensate"), design.balances.get("steam")
    figures = {
        "net work, kW": design.net_work_kW,
        f"{result.product}, t/h": design.product_kg_h and design.product_kg_h / 1e3,
        "specific work, kJ/kg": design.specific_work_kJ_kg,
        "carbon efficiency, %": design.carbon_efficiency and 100 * design.carbon_efficiency,
        "steam exported, t/h": steam.surplus / 1e3 if steam and exports_steam(design) else None,
        "condensate drained, t/h": drained.surplus / 1e3 if drained else None,
    }
    objective = objective_of(result)
    if not (objective.repeats or objective.in_money):  # money has a table of its own
        figures.setdefault(
            f"{objective.words}, {objective.unit}", objective.shown(design.objective)
        )
    return figures


def _comparison(result: Result) -> Table:
    alone = not _rival(result) and (
        result.conventional or result.why_no_conventional or result.search.layouts == 1
    )
    table = _table("", "best", *([] if alone else ["conventional"]))
    usual = _figures(result, result.conventional)
    for name, value in _figures(result, result.designs[0]).items():
        figures = [value] if alone else [value, usual.get(name)]
        if any(figure is not None for figure in figures):
            table.add_row(plain(name), *("none" if x is None else number(x) for x in figures))
    return table


def _balances(design: Design) -> Table:
    table = _table("balance", "supply", "demand", "surplus")
    for name, unit in (("power", "MW"), ("steam", "t/h"), ("water", "t/h")):
        if balance := design.balances.get(name):
            figures = sum(balance.supply.values()), sum(balance.demand.values()), balance.surplus
            table.add_row(f"{name}, {unit}", *(number(figure / 1e3) for figure in figures))
    return table


def _money(result: Result) -> Table:
    columns, rows = money_table(
        result.designs[0], _rival(result), result.currency, not result.why_no_conventional
    )
    table = _table("", "best", *columns[1:2], *(f"change: {name}" for name in columns[2:]))
    for name, cells in rows.items():
        table.add_row(plain(name), *cells)
    return table


def _dearest(design: Design, result: Result) -> str:
    by_unit: dict[str, float] = {}
    for item in design.economics.items if design.economics else ():
        by_unit[item.unit] = by_unit.get(item.unit, 0.0) + item.capital_USD
    dearest = sorted(by_unit, key=lambda tag: -by_unit[tag])[:_DEAREST_SHOWN]
    listed = ", ".join(f"{tag} {millions(by_unit[tag])}" for tag in dearest) or "none"
    return f"Dearest units, {result.currency.millions}: {listed}."


def _ranking(result: Result, count: int) -> Table:
    best = result.designs[0]
    objective = objective_of(result)
    beside = bool(result.product) and objective.repeats != "production"
    table = _table(
        "#",
        f"{objective.words.removeprefix('net present ')}, {result.goal.unit}"
        if objective.in_money
        else result.goal.unit,
        *(["t/h"] if beside else []),
        "layout",
        left=(2 + beside,),
    )
    for rank, design in enumerate(result.designs[:count], 1):
        made = [number((design.product_kg_h or 0.0) / 1e3)] if beside else []
        words = "as above" if design is best else _difference(best, design)
        words += _remarks(design, result)
        table.add_row(str(rank), number(as_goal(design.objective, result)), *made, plain(words))
    return table


def _difference(best: Design, other: Design) -> str:
    changed = [choice for choice, value in other.choices.items() if value != best.choices[choice]]
    return ", ".join(f"{choice}={other.choices[choice]}" for choice in changed)


def _remarks(design: Design, result: Result) -> str:
    outline = result.superstructure
    usual = result.conventional and result.search.layouts > 1 and is_conventional(design, outline)
    remarks = "; ".join(
        filter(None, ("conventional" if usual else "", idle_in_words(design, outline)))
    )
    return f" ({remarks})" if remarks else ""


def _limits(result: Result, count: int) -> Table:
    table = _table("limits that bind", "relaxed by", f"wins, {result.goal.unit}")
    for limit in result.designs[0].binding_limits[:count]:
        table.add_row(
            plain(limit.description),
            plain(limit.step),
            number(limit.gain) if limit.gain >= 0.01 else rounded(limit.gain),
        )
    return table
