"""A design's economics as one small table, the same in the terminal and in the report."""

from typing import NamedTuple

from synthesis.results.economics import Appraisal, Currency, Difference
from synthesis.results.formatting import number
from synthesis.results.result import Design

UNKNOWN = "unknown"  # for a figure that depends on a price that the case does not give


class MoneyTable(NamedTuple):
    columns: list[str]  # of "design", "conventional", "new plant" and "retrofit"
    rows: dict[str, list[str]]


def money_table(
    design: Design, conventional: Design | None, currency: Currency, payback: bool = True
) -> MoneyTable:
    """The last two columns are changes from `conventional`, which must be another plant.

    The designs' money is in `currency` already.
    """
    money, other = design.economics, conventional.economics if conventional else None
    if money is None:
        return MoneyTable([], {})
    columns = {"design": _plant_column(money)}
    if other:
        columns["conventional"] = _plant_column(other)
    stands = design.tie_ins is not None
    for column in columns.values() if stands else ():
        column["payback, y"] = ""  # most of a plant's income is no return on what is added
    if other and money.new_plant and money.retrofit:
        revenue = money.revenue_USD_y - other.revenue_USD_y
        columns["revamp" if stands else "new plant"] = _change_column(money.new_plant, revenue)
        columns |= {} if stands else {"retrofit": _change_column(money.retrofit, revenue)}
    names = dict.fromkeys(name for column in columns.values() for name in column)
    if not money.revenue_USD_y:
        del names["revenue, M$/y"]
    if not (payback and any(column.get("payback, y") for column in columns.values())):
        del names["payback, y"]
    rows = {
        name.replace("M$", currency.millions): [column.get(name, "") for column in columns.values()]
        for name in names
    }
    return MoneyTable(list(columns), rows)


def millions(dollars: float | None, signed: bool = False) -> str:
    if dollars is None:
        return UNKNOWN
    if abs(dollars) < 500:
        return "0"
    text = (
        number(dollars / 1e6) if abs(dollars) >= 1e5 else f"{dollars / 1e6:.3f}".replace("-", "−")
    )
    return f"+{text}" if signed and dollars > 0 else text


def _payback(figures: Appraisal | Difference) -> str:
    if figures.npv_USD is None:
        return UNKNOWN
    if figures.payback_years is None:
        return "never"
    return f"{figures.payback_years:,.1f}" if figures.payback_years else "at once"


def _plant_column(money: Appraisal) -> dict[str, str]:
    return {
        "capital, M$": millions(money.capital_USD),
        "yearly cost, M$/y": millions(money.yearly_cost_USD_y),
        "revenue, M$/y": millions(money.revenue_USD_y),
        "NPV, M$": millions(money.npv_USD),
        "payback, y": _payback(money),
        "CO2, kt/y": number(money.co2_t_y / 1e3),
    }


def _change_column(change: Difference, revenue: float) -> dict[str, str]:
    cost = None if change.saving_USD_y is None else revenue - change.saving_USD_y
    return {
        "capital, M$": millions(change.capital_USD, signed=True),
        "yearly cost, M$/y": millions(cost, signed=True),
        "revenue, M$/y": millions(revenue, signed=True),
        "NPV, M$": millions(change.npv_USD, signed=True),
        "payback, y": _payback(change),
        "avoided CO2, kt/y": number(change.avoided_co2_t_y / 1e3),
    }
