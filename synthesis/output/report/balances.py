"""A design's balances of power, steam, water, condensate and carbon, as the report words them."""

from typing import NamedTuple

from synthesis.output.text.wording import spaced
from synthesis.results.result import Balance, Design

# The headings of supply and of demand, and the names of a surplus and of a shortfall.
_WORDS = {
    "power": ("Produced", "Used", "Surplus, for export", "Shortfall, imported"),
    "steam": ("Raised", "Used or condensed", "Leaves as steam", "Brought in as steam"),
    "water": ("Recovered", "Taken in", "Surplus", "Shortfall, imported"),
    "condensate": ("Drained", "Used", "To treatment", "Shortfall"),
    "carbon": ("Fed", "In the product", "Not in the product", "Shortfall"),
}
_THOUSANDS = {"kW": "MW", "kg/h": "t/h"}
# of the larger side; a balance omits smaller flows, so a smaller surplus is only noise
_ROUNDING = 1e-4


class BalanceSide(NamedTuple):
    heading: str
    figures: list[tuple[str, float]]  # the largest first
    total: float


class BalanceTable(NamedTuple):
    name: str
    unit: str
    sides: tuple[BalanceSide, BalanceSide]
    rest: tuple[str, float]


def balance_tables(design: Design) -> list[BalanceTable]:
    tags = {unit.name: f"{tag}, {spaced(unit.name)}" for tag, unit in design.units.items()}
    return [_balance_table(name, balance, tags) for name, balance in design.balances.items()]


def _balance_table(name: str, balance: Balance, tags: dict[str, str]) -> BalanceTable:
    *headings, surplus, shortfall = _WORDS.get(name, ("Supply", "Demand", "Surplus", "Shortfall"))
    largest = max(sum(balance.supply.values()), sum(balance.demand.values()))
    unit = _THOUSANDS.get(balance.unit, balance.unit) if largest >= 1e4 else balance.unit
    scale = 1.0 if unit == balance.unit else 1e3

    def side(heading: str, figures: dict[str, float]) -> BalanceSide:
        rows = [(tags.get(where, spaced(where)), x / scale) for where, x in figures.items()]
        return BalanceSide(
            heading, sorted(rows, key=lambda row: -row[1]), sum(figures.values()) / scale
        )

    rest = balance.surplus if abs(balance.surplus) > _ROUNDING * largest else 0.0
    sides = side(headings[0], balance.supply), side(headings[1], balance.demand)
    return BalanceTable(name, unit, sides, (shortfall if rest < 0 else surplus, abs(rest) / scale))
