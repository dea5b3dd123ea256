"""A design's economics against the conventional plant, as a new plant and as a retrofit."""

from collections.abc import Iterator
from dataclasses import replace

from superstructures.kinds import kind_of
from superstructures.superstructure import Superstructure
from synthesis.checking.evaluation.appraisal import PRODUCT_KEY, feeds_of, price_key
from synthesis.results.economics import Difference, Item
from synthesis.results.result import Design
from synthesis.units.costing import accounts
from synthesis.units.costing.capital import Size, pricing_of

_MARGIN = 1.05  # design margin on the size and pressure of existing equipment
_SAME_FLOW = 0.0015  # a little more than `keep_production` lets a design lose


def compare_with_conventional(
    design: Design, usual: Design | None, superstructure: Superstructure, always: bool = False
) -> Design:
    """The design with `new_plant` and `retrofit`; `always` with a saving, whatever is unpriced."""
    if usual is None or design.economics is None or usual.economics is None:
        return design
    economics, ours, theirs = superstructure.case.economics, design.economics, usual.economics
    lost = [] if always else list(unpriced_losses(design, usual, superstructure))
    won = [
        what
        for what, gain, _ in _unpriced_gains(design, usual, superstructure)
        if gain > _SAME_FLOW
    ]
    operating = before_upkeep(design) - before_upkeep(usual)

    def difference(capital: float) -> Difference:
        saving, avoided = operating - economics.upkeep * capital, theirs.co2_t_y - ours.co2_t_y
        if lost:
            return Difference(capital, None, None, None, avoided)
        value = accounts.npv(economics, capital, saving)
        payback = accounts.payback(economics, capital, saving)
        return Difference(capital, saving, value, payback, avoided)

    notes = list(ours.notes)
    if lost:
        notes.append(
            f"Against the conventional plant it loses {' and '.join(lost)} that has no price, "
            "so its saving is unknown."
        )
    elif won:
        notes.append(f"Its saving leaves out a gain in {' and '.join(won)}, which has no price.")
    # What stands costs nothing, so all of such a plant's capital is that of its retrofit.
    bought = _retrofit(design, usual, superstructure) if design.tie_ins is None else _new(design)
    appraisal = replace(
        ours,
        new_plant=difference(ours.capital_USD - theirs.capital_USD),
        retrofit=replace(difference(sum(bought.values(), 0.0)), bought_USD=bought),
        notes=notes,
    )
    return replace(design, economics=appraisal)


def before_upkeep(design: Design) -> float:
    """What it earns [$/y]."""
    money = design.economics
    assert money
    return money.revenue_USD_y - money.yearly_cost_USD_y + money.costs_USD_y.get("upkeep", 0.0)


def unpriced_losses(
    design: Design, usual: Design, superstructure: Superstructure
) -> dict[str, float]:
    """[kg/h] of product forgone, and of each feed taken in addition, that have no price."""
    gains = _unpriced_gains(design, usual, superstructure)
    return {what: -kg_h for what, gain, kg_h in gains if gain < -_SAME_FLOW}


def _unpriced_gains(
    design: Design, usual: Design, superstructure: Superstructure
) -> Iterator[tuple[str, float, float]]:
    """The gains in product and feeds that have no price: relative, and in kg/h."""
    assert design.economics
    if PRODUCT_KEY in design.economics.unpriced and usual.product_kg_h:
        more = (design.product_kg_h or 0.0) - usual.product_kg_h
        yield "product", more / usual.product_kg_h, more
    feeds = [feeds_of(plant, superstructure) for plant in (design, usual)]
    for name in feeds[0] | feeds[1]:
        unit = superstructure.units[name]
        if price_key(superstructure.case, name, unit.label) in design.economics.unpriced:
            ours, theirs = (
                plant.streams[numbers[name]].mass_flow_kg_h if name in numbers else 0.0
                for plant, numbers in zip((design, usual), feeds, strict=True)
            )
            yield unit.label or name, (theirs - ours) / max(ours, theirs), theirs - ours


def _new(design: Design) -> dict[str, float]:
    items = design.economics.items if design.economics else []
    return {i.unit: sum(j.capital_USD for j in items if j.unit == i.unit) for i in items}


def _retrofit(design: Design, usual: Design, superstructure: Superstructure) -> dict[str, float]:
    """The capital [$] by tag. Equipment in the same service is kept, and extended if too small.

    It is replaced if its pressure rises. Equipment that falls idle has no salvage value.
    """
    standing, bought = dict(_by_service(usual)), dict[str, float]()
    for service, item in _by_service(design):
        old = standing.get(service)
        fits = old is not None and item.pressure_bar <= _MARGIN * old.pressure_bar
        if old and fits and item.size <= max(_MARGIN * old.size, old.smallest or 0.0):
            continue
        size = item.size - (old.size if old and fits else 0.0)
        cost = _added_capital(superstructure, service[0], item, size)
        bought[item.unit] = bought.get(item.unit, 0.0) + cost
    return bought


def _by_service(design: Design) -> Iterator[tuple[tuple[str, int], Item]]:
    """A unit's name and the item's place in it. The exchangers of two networks never match."""
    assert design.economics
    counts: dict[str, int] = {}
    for item in design.economics.items:
        unit = design.units.get(item.unit)
        name = unit.name if unit else item.unit
        if not unit and design.heat_network and item.unit in design.heat_network.matches:
            name = f"{item.unit} at {item.size:.6g}"
        counts[name] = counts.get(name, 0) + 1
        yield (name, counts[name]), item


def _added_capital(superstructure: Superstructure, name: str, item: Item, size: float) -> float:
    """The capital of additional capacity on an existing site."""
    unit = superstructure.units.get(name)
    labels = (name, kind_of(unit.kind).listed_as or unit.kind) if unit else ()
    pressure = 1e5 * item.pressure_bar
    pricing = pricing_of(superstructure.case, Size(item.equipment, size, pressure), *labels)
    if pricing is None or item.equipment == "catalyst":
        return item.capital_USD * size / item.size
    material = next((m for m in pricing.correlation.materials if m == item.material), None)
    pricing = replace(pricing, material=material)
    without_site, whole = replace(pricing, on_base=0.0), item.priced_with or item.size
    if size < item.size or not item.capital_USD:
        return without_site.capital(size, pressure)
    return (
        item.capital_USD * without_site.capital(whole, pressure) / pricing.capital(whole, pressure)
    )
