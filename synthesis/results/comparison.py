"""What differs between two results. Field names are the keys of `compare --json`."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from impact_factors.casefile.reading.edits import toml_value
from impact_factors.casefile.schema.values import fold
from superstructures.kinds import Family, family_of, kind_of
from synthesis.results.names import all_designs
from synthesis.results.result import Decision, Design, Result
from synthesis.results.work import exports_steam

FORMAT = 1
_NO_INPUT = ("published", "description", "format")


@dataclass(frozen=True)
class Pair:
    name: str
    first: str | float | None
    second: str | float | None
    unit: str = ""


@dataclass(frozen=True)
class ResultComparison:
    cases: tuple[str, str]
    designs: tuple[str, str]  # the names of those that are compared
    sentences: tuple[str | None, str | None]  # of the decisions
    inputs: list[Pair]  # only those that differ, as typed; None where a file leaves one out
    choices: list[Pair]  # likewise
    units: list[Pair]  # by name, the kind of each that only one design has
    figures: list[Pair]
    decision: list[Pair]
    format: int = FORMAT


def compare(results: tuple[Result, Result], designs: tuple[str, str]) -> ResultComparison:
    """`designs` are names, one for each result."""
    (first, second), (name, other_name) = results, designs
    one, other = all_designs(first)[name], all_designs(second)[other_name]
    inputs = (dict(_leaves(tomllib.loads(result.case_file))) for result in results)
    kinds = (
        {u.name: u.kind for u in design.units.values() if _is_equipment(u.kind)}
        for design in (one, other)
    )
    return ResultComparison(
        (first.case, second.case),
        (name, other_name),
        (_sentence(first), _sentence(second)),
        _differences(*inputs),
        _differences(one.choices, other.choices),
        _differences(*kinds),
        _side_by_side(_figures(one), _figures(other)),
        _side_by_side(_decided(first.decision), _decided(second.decision)),
    )


def _is_equipment(kind: str) -> bool:
    return kind != "valve" and family_of(kind) is not Family.JUNCTION


def _sentence(result: Result) -> str | None:
    return result.decision.sentence if result.decision else None


def _leaves(data: Any, path: str = "") -> Iterator[tuple[str, str]]:
    is_list = isinstance(data, list) and any(isinstance(item, dict) for item in data)
    if not (is_list or isinstance(data, dict)):
        yield path, data if isinstance(data, str) else toml_value(data)
        return
    for key, item in enumerate(data) if is_list else data.items():
        if path or fold(str(key)) not in _NO_INPUT:
            yield from _leaves(item, f"{path}.{key}".lstrip("."))


def _differences(first: Mapping[str, str], second: Mapping[str, str]) -> list[Pair]:
    pairs = (Pair(key, first.get(key), second.get(key)) for key in {**first, **second})
    return [pair for pair in pairs if pair.first != pair.second]


Figures = dict[tuple[str, str], Any]  # by name and unit


def _side_by_side(first: Figures, second: Figures) -> list[Pair]:
    pairs = (Pair(n, first.get((n, u)), second.get((n, u)), u) for n, u in {**first, **second})
    return [pair for pair in pairs if (pair.first, pair.second) != (None, None)]


def _figures(design: Design) -> Figures:
    money, steam, units = design.economics, design.balances.get("steam"), design.units.values()
    return {
        ("net work", "kW"): design.net_work_kW,
        ("expanders", "kW"): sum(u.work_kW for u in units if kind_of(u.kind).is_expander) or None,
        ("compressors and pumps", "kW"): sum(max(u.work_kW, 0.0) for u in units) or None,
        ("production", "kg/h"): design.product_kg_h,
        ("specific work", "kJ/kg"): design.specific_work_kJ_kg,
        ("steam exported", "kg/h"): steam.surplus if steam and exports_steam(design) else None,
        ("exergy loss", "kW"): design.exergy.loss_kW,
        ("capital", "USD"): money and money.capital_USD,
        ("yearly cost", "USD/y"): money and money.yearly_cost_USD_y,
        ("revenue", "USD/y"): money and (money.revenue_USD_y or None),
    }


def _decided(decision: Decision | None) -> Figures:
    if decision is None:
        return {}
    low, high = decision.npv_range_USD or (None, None)
    rate = decision.rate_of_return
    return {
        ("recommendation", ""): decision.recommendation,
        ("extra capital", "USD"): decision.capital_USD,
        ("gain", "USD/y"): decision.gain_USD_y,
        ("NPV", "USD"): decision.npv_USD,
        ("NPV, at least", "USD"): low,
        ("NPV, at most", "USD"): high,
        ("payback", "y"): decision.payback_years,
        ("rate of return", "%"): rate and 100 * rate,
        ("price of power", "USD/MWh"): decision.power_price_USD_MWh,
        ("breaks even at", "USD/MWh"): decision.break_even.power_price_USD_MWh,
    }
