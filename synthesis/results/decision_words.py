"""The decision in words, the same on the screen, in the report and in the gallery."""

from superstructures.kinds import kind_of
from synthesis.results.conventional import working_expanders
from synthesis.results.economics import Currency
from synthesis.results.formatting import number, significant
from synthesis.results.result import Decision, Design, UnitResult

RECOMMENDATIONS = {
    "build": "Build",
    "do_not_build": "Do not build",
    "too_close": "Too close to call",
    None: "No decision",
}
BUILDABLE = {
    "proven": "proven",
    "stretch": "a stretch",
    "first_of_a_kind": "the first of its kind",
}
_SAME_PRICE = 0.15


def power(kW: float) -> str:
    return f"{number(kW / 1e3)} MW" if abs(kW) >= 999.5 else f"{number(kW)} kW"


def further_expanders(decision: Decision) -> dict[str, UnitResult]:
    units = decision.design.units if decision.design else {}
    return {tag: units[tag] for tag in decision.expanders}


def standing_expanders(usual: Design) -> int:
    return sum(kind_of(unit.kind).is_expander for unit in working_expanders(usual))


def _subject(decision: Decision) -> str:
    assert decision.design and decision.baseline
    units = further_expanders(decision).values()
    noun = "expander" if all(kind_of(unit.kind).is_expander for unit in units) else "turbine"
    usual = standing_expanders(decision.baseline)
    if usual and len(units) == 1:  # the two share the work, so neither's power is what it adds
        return f"{'a second' if usual == 1 else 'another'} {noun}"
    size = power(-sum(unit.work_kW for unit in units))
    if len(units) > 1:
        more = f"further {noun}s" if usual else f"{noun}s of {size} in all"
        return f"a plant with {len(units)} {more}"
    return f"{'an' if noun == 'expander' else 'a'} {noun} of {size}"


def decision_sentence(decision: Decision, currency: Currency) -> str:
    verdict = RECOMMENDATIONS[decision.recommendation]
    capital, gain, years = decision.capital_USD, decision.gain_USD_y, decision.payback_years
    if capital is None or gain is None:
        return f"{verdict}: {decision.reason}."
    cost = f"{'costs' if capital > 0 else 'saves'} {currency.amount(abs(capital))}"
    cost += " of capital" * (capital <= 0)
    yearly = f"{'gains' if gain > 0 else 'loses'} {currency.amount(abs(gain))} a year"
    yearly += " before tax" * bool(decision.tax_rate)
    if capital <= 0 and gain <= 0:
        return f"{verdict}: {_subject(decision)} {cost}, but {yearly}."
    payback = "never pays back" if years is None else "pays back at once"
    if years:
        payback = f"pays back in {years:,.{int(years < 20)}f} years"
        if decision.recommendation == "do_not_build":
            payback = f"needs {years:,.{int(years < 20)}f} years to pay back"
    return f"{verdict}: {_subject(decision)} {cost}, {yearly} and {payback}."


def break_even_in_words(decision: Decision, currency: Currency) -> str:
    """What would have to be true. Empty where no design was weighed."""
    even, npv = decision.break_even, decision.npv_USD
    if npv is None:
        is_hopeless = decision.recommendation == "do_not_build"
        return "No price of power and no capital would change that." * is_hopeless
    assumed = currency.power_price(decision.power_price_USD_MWh or 0.0)
    prices = []
    redesign = ""
    if even.power_price_USD_MWh is not None:
        about = "" if even.is_optimised else "about "
        price = currency.power_price(even.power_price_USD_MWh)
        prices.append(f"with power at {about}{price} (here {assumed})")
        own = even.as_designed_USD_MWh
        if not own or abs(own / even.power_price_USD_MWh - 1) > _SAME_PRICE:
            kept = f"pays at {'any' if npv > 0 else 'no'} price"
            kept = f"breaks even at {currency.power_price(own)}" if own else kept
            redesign = f" That is with both plants optimised for that price; unchanged, it {kept}."
    if even.export_price_USD_MWh is not None:
        prices.append(f"with power sold at {currency.power_price(even.export_price_USD_MWh)}")
    capital = [f"at a cost of {currency.amount(even.capital_USD)}"] if even.capital_USD else []
    if not (prices or capital):
        return (
            "It pays at any price of power."
            if npv > 0
            else "No price of power would make it pay, and nor would a free machine."
        )
    words = f"It breaks even {', or '.join([*prices, *capital])}.{redesign}"
    if not prices:
        words += " It pays at any price of power." if npv > 0 else " No price of power would do."
    return words + " Even a free one would not pay here." * (not capital and npv < 0)


def npv_in_words(decision: Decision, currency: Currency) -> str:
    if decision.npv_USD is None or decision.npv_range_USD is None:
        return ""
    npv, low, high = currency.amounts(decision.npv_USD, *decision.npv_range_USD)
    words = f"Its NPV{' after tax' * bool(decision.tax_rate)} "
    words += f"is {npv}, within {low.split()[0]} to {high}"
    if decision.rate_of_return is not None:
        words += f", and its rate of return {number(100 * decision.rate_of_return)} %"
    if decision.recommendation == "too_close" and decision.npv_swings:
        words += f". What matters most: {decision.npv_swings[0].input}"
    return f"{words}."


def machine_in_words(tag: str, unit: UnitResult) -> str:
    if not (unit.stages and unit.speed_rpm and unit.diameter_m and unit.buildable):
        return ""
    speed, stages = significant(unit.speed_rpm, 2), f"{unit.stages} stage{'s' * (unit.stages > 1)}"
    size = f"{stages} of {unit.diameter_m:.2g} m at {speed:,.0f} rpm"
    efficiency, buildable = 100 * (unit.efficiency or 0.0), BUILDABLE[unit.buildable]
    return (
        f"{tag} is {unit.machine_type}, with {size}, and {efficiency:.0f} % efficient: {buildable}."
    )


def decision_lines(decision: Decision, currency: Currency) -> list[str]:
    """What follows the sentence."""
    machines = (machine_in_words(*pair) for pair in further_expanders(decision).items())
    lines = break_even_in_words(decision, currency), npv_in_words(decision, currency), *machines
    return [line for line in lines if line]
