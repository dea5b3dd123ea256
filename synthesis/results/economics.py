"""The economics of a design, as `result.json` holds them."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Item:
    """A piece of equipment. Most units are one; a chiller or a cooled bed is several."""

    unit: str  # the unit's tag, or the name of a feed or an outlet
    equipment: str  # "exchanger", "compressor", "vessel", ...
    size: float
    size_unit: str
    pressure_bar: float
    capital_USD: float
    correlation: str  # its source and cost year
    smallest: float | None = None  # the correlation's range
    largest: float | None = None
    parallel: int = 1
    material: str | None = None
    note: str | None = None  # why its cost is doubtful


@dataclass(frozen=True)
class Difference:
    """A design against the conventional plant. A positive saving, NPV or CO2 is a gain."""

    capital_USD: float  # extra over the conventional plant; for a retrofit, what must be spent
    saving_USD_y: float | None  # None, as are the next two, if a price it needs is missing
    npv_USD: float | None
    payback_years: float | None  # None also where it never pays back
    avoided_co2_t_y: float
    bought_USD: dict[str, float] | None = None  # of a retrofit: the capital by tag


@dataclass(frozen=True)
class Appraisal:
    """The capital, yearly costs and NPV of a design."""

    capital_USD: float
    items: list[Item]
    uncosted: list[str]  # the tags of units whose capital is missing from the sum
    costs_USD_y: dict[str, float]  # "feed", "power", ...; negative where it earns
    yearly_cost_USD_y: float  # their sum
    revenue_USD_y: float  # from the product, and the outlets that have a price
    unpriced: list[str]  # the keys of the prices that the case lacks
    npv_USD: float | None  # None, as is the payback, while anything is unpriced
    payback_years: float | None  # None also where it never pays back
    priced_npv_USD: float  # with missing prices taken as zero; the goal npv maximises this
    co2_t_y: float  # of power, heat and fuel
    new_plant: Difference | None = None  # built in place of the conventional plant
    retrofit: Difference | None = None  # made by modifying an existing conventional plant
    notes: list[str] = field(default_factory=list)
