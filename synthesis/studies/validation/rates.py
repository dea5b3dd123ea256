"""A case's rate law against published figures: in a stated gas, or at the outlet of a bed."""

from dataclasses import replace

from impact_factors.case import Case, PressureDrop
from impact_factors.casefile.published import PublishedRates
from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.reading.kinetics import labeller
from impact_factors.casefile.reading.practice import TEXTBOOK
from impact_factors.chemistry.kinetics.arithmetic import evaluate
from impact_factors.chemistry.kinetics.formulas import read_formulas
from impact_factors.chemistry.kinetics.units import NONE
from impact_factors.errors import InputError, Mistake
from synthesis.inputs.screening.rough_balance import feed_state
from synthesis.physics.kinetics.integration import integrate
from synthesis.physics.kinetics.plug_flow import PlugFlow
from synthesis.physics.kinetics.rates import Gas, rates_of
from synthesis.physics.properties.package import fluid_of


def rate_figures(case: Case, entry: PublishedRates) -> list[float]:
    """The value of each of the entry's figures."""
    overrides = {"published": None, "choices": None, "limit": None, **TEXTBOOK, **entry.overrides}
    source = f"{case.source}, published.rates.{entry.name}"
    case = parse_case(case.text, overrides | {"feed": [dict(entry.gas)]}, source=source)
    reactor = case.reactor
    try:
        if reactor is None or reactor.kinetics is None:
            raise InputError(Mistake("reactor.model", "There are no rates.", 'Use "kinetic".'))
        gas, moles = _gas(case, entry.warming)
        names = {f"rate_{n}": r.rate or "" for n, r in enumerate(reactor.reactions, 1)}
        formulas = read_formulas(
            {f"{figure.key}.formula": figure.formula for figure in entry.figures},
            {**reactor.kinetics.define, **names, "moles": repr(moles)},
            labeller({species.label: species for species in case.species}),
        )
        for figure, dimension in zip(entry.figures, formulas.dimensions, strict=True):
            if not dimension.matches(NONE):
                cause, remedy = f"It has {dimension}.", "Divide it by the figure's unit."
                raise InputError(Mistake(f"{figure.key}.formula", cause, remedy))
        values = evaluate(formulas.steps, gas.measure)
    except InputError as error:
        raise InputError(*error.mistakes, source=source) from None
    except (ArithmeticError, ValueError) as error:
        mistake = Mistake("gas", f"The figures cannot be calculated: {error}.", "Check the gas.")
        raise InputError(mistake, source=source) from None
    return [values[step] for step in formulas.results]


def _gas(case: Case, warming: float | None) -> tuple[Gas, float]:
    """The gas in which the figures are evaluated, and its moles per mole of feed.

    It is the feed or, with `warming` [K], the outlet of a bed of the smallest allowed size.
    """
    (feed,), reactor, fluid = case.feeds, case.reactor, fluid_of(case)
    T = feed_state(fluid, feed).temperature
    assert reactor and reactor.bed and reactor.kinetics
    bed = reactor.bed
    flow = PlugFlow(
        fluid, [reaction.stoichiometry for reaction in reactor.reactions],
        rates_of(reactor.reactions, reactor.kinetics, bed.bulk_density),
        replace(bed, particle_diameter=None), PressureDrop(),
        [feed.composition.get(label, 0.0) for label in fluid.labels], feed.flow.low,
        feed.pressure, bed.catalyst_mass.low, 1.0, None, bed.activity,
    )  # fmt: skip
    if warming is None:
        return flow.gas([0.0 for _ in reactor.reactions], 0.0, T)[:2]
    end = integrate(flow, T, 1e-7, warming=warming).places[-1]
    return flow.gas(end.extents, end.loss, end.T)[:2]
