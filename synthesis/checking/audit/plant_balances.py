"""The plant's balances of power, steam, water and carbon, against its tables and its model."""

from collections.abc import Iterator

from synthesis.checking.evaluation.balances import HEAT_FUEL, add_balances
from synthesis.checking.evaluation.stream_table import Claims, StreamTable, Violation
from synthesis.results.result import Balance

_TOLERANCE = 3e-4  # of supply plus demand, since a balance omits negligible entries
_NOTHING = Balance("", {}, {})


def check(table: StreamTable, claims: Claims) -> Iterator[Violation]:
    design = table.design
    due = add_balances(design, table.superstructure, table.plant).balances
    for name, what, stated, exact in _figures(table, claims, due):
        whole = due.get(name) or design.balances.get(name, _NOTHING)
        size = sum(whole.supply.values()) + sum(whole.demand.values())
        if abs(stated - exact) > _TOLERANCE * size + 1e-3 * table.plant.flow_scale:
            message = f"{what} is {stated:.6g} {whole.unit}, where the tables give {exact:.6g}"
            yield Violation("balance", "", message)


def _figures(
    table: StreamTable, claims: Claims, due: dict[str, Balance]
) -> Iterator[tuple[str, str, float, float]]:
    """For each figure: its balance, its description, and its stated and recalculated values."""
    design = table.design
    for name, stated in design.balances.items():
        yield name, f"the surplus of {name}", stated.surplus, due.get(name, _NOTHING).surplus

    claimed: dict[str, float] = {}
    for (_, report), value in claims.items():
        claimed[report] = claimed.get(report, 0.0) + value
    if "water" in claimed:
        lacking = -due.get("water", _NOTHING).surplus
        yield "water", "the model's net water", 3600 * claimed["water"], lacking
    if "feed_carbon" in claimed and (carbon := due.get("carbon")):
        fed = sum(carbon.supply.values()) - carbon.supply.get(HEAT_FUEL, 0.0)
        made = 3.6 * claimed.get("product_carbon", 0.0)
        yield "carbon", "the model's carbon in the feeds", 3.6 * claimed["feed_carbon"], fed
        yield "carbon", "the model's carbon in the product", made, sum(carbon.demand.values())
