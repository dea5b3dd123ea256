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
_ROUNDING = 1e-4  # of the supply; a balance leaves out smaller figures, so its rest means nothing


class AccountSide(NamedTuple):
    heading: str
    figures: list[tuple[str, float]]  # the largest first
    total: float


class Account(NamedTuple):
    name: str
    unit: str
    sides: tuple[AccountSide, AccountSide]
    rest: tuple[str, float]


def accounts_of(design: Design) -> list[Account]:
    tags = {unit.name: f"{tag}, {spaced(unit.name)}" for tag, unit in design.units.items()}
    return [_account(name, balance, tags) for name, balance in design.balances.items()]


def _account(name: str, balance: Balance, tags: dict[str, str]) -> Account:
    *headings, surplus, shortfall = _WORDS.get(name, ("Supply", "Demand", "Surplus", "Shortfall"))
    largest = max(sum(balance.supply.values()), sum(balance.demand.values()))
    unit = _THOUSANDS.get(balance.unit, balance.unit) if largest >= 1e4 else balance.unit
    scale = 1.0 if unit == balance.unit else 1e3

    def side(heading: str, figures: dict[str, float]) -> AccountSide:
        rows = [(tags.get(where, spaced(where)), x / scale) for where, x in figures.items()]
        return AccountSide(
            heading, sorted(rows, key=lambda row: -row[1]), sum(figures.values()) / scale
        )

    rest = balance.surplus if abs(balance.surplus) > _ROUNDING * largest else 0.0
    sides = side(headings[0], balance.supply), side(headings[1], balance.demand)
    return Account(name, unit, sides, (shortfall if rest < 0 else surplus, abs(rest) / scale))
