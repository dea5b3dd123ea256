"""How the heat of reaction divides between the gas and steam."""

from impact_factors.case import Case
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import WITHOUT_HEATING
from impact_factors.quantities import celsius
from impact_factors.rules.points import (
    GENERAL_FACTORS,
    closes,
    notes,
    opens,
    power,
    verdict,
)
from impact_factors.rules.verdict import Facts, Verdict

NEED_A_REACTOR = ("regenerator=reactor_feed", "feed_trim=utility")
_CLEARLY_ENDOTHERMIC = 1000.0  # J/mol of gas; less is within the error of the rough balance


def judge(case: Case, facts: Facts) -> Verdict:
    reactor = case.reactor
    if reactor is None:
        points = [closes("There is no reactor, and so no feed to heat.", *NEED_A_REACTOR)]
        return verdict("reactor_operation", GENERAL_FACTORS, points)
    inlet, outlet = reactor.inlet_temperature, reactor.outlet_temperature
    if _needs_heating(case, facts):
        text = f"It would have to be heated, so it cannot be run. {WITHOUT_HEATING}"
    elif reactor.operation == "adiabatic":
        text = "Adiabatic: the gas takes up all of the heat, which suits an expander best."
    elif reactor.bed:
        hottest = celsius(reactor.bed.coolant_temperature.high)
        text = f"Cooled: a coolant at up to {hottest} takes heat from the bed, and can raise steam."
    elif inlet.low >= outlet.high:
        text = f"Isothermal at {celsius(outlet.high)}: only steam can use the heat of reaction."
    else:
        limit = "" if outlet.max is None else f" to {celsius(outlet.max)}"
        text = f"Cooled: the gas takes up heat as it warms{limit}; the rest can raise steam."
    heating = opens("The effluent, or a utility, can bring the feed to the inlet.", *NEED_A_REACTOR)
    return verdict("reactor_operation", GENERAL_FACTORS, [notes(text), heating])


def refuse_heating(case: Case, facts: Facts) -> None:
    """Raises `InputError` for a reactor that must be heated, since no layout heats one."""
    if _needs_heating(case, facts):
        cause = (
            f"The reaction takes up about {power(-facts.heat_release)}, and the reactor's "
            "temperatures do not let the gas cool to supply it."
        )
        raise InputError(Mistake("reactor.operation", cause, WITHOUT_HEATING), source=case.source)


def _needs_heating(case: Case, facts: Facts) -> bool:
    """True only if certain. With a variable feed flow, such as of oxygen, it may not be."""
    reactor = case.reactor
    if reactor is None or not all(feed.flow.is_fixed for feed in case.feeds):
        return False
    if -facts.heat_release < _CLEARLY_ENDOTHERMIC * facts.flow:
        return False
    inlet, outlet = reactor.inlet_temperature, reactor.outlet_temperature
    if facts.temperature > max(inlet.low, outlet.low) + 1:
        return False  # a colder reactor may reverse the equilibrium, and so release heat
    if outlet.low >= inlet.high:
        return True
    if reactor.operation == "adiabatic":
        return False
    if reactor.bed:
        return reactor.bed.coolant_temperature.low >= inlet.high
    # The outlet of a cooled reactor is below its inlet only if the stated ranges force that.
    return inlet.low <= outlet.high
