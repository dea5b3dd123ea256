"""A plant's model, matched to its measurements."""

import math
from collections.abc import Iterator
from dataclasses import replace

from scipy.stats import chi2

from impact_factors.case import Case
from impact_factors.errors import InfeasibleError, InputError, Mistake
from impact_factors.input_errors import listed
from superstructures.superstructure import Measurement, PowerLimit, Superstructure
from synthesis.checking.evaluation.readings import reading_of
from synthesis.checking.evaluation.stream_table import StreamTable
from synthesis.inputs.superstructure import unchecked_superstructure
from synthesis.inputs.superstructure_file.writing import text_of, written_tables
from synthesis.model.network import plant_of
from synthesis.model.readings import MISFIT_WEIGHT
from synthesis.results.match import MatchedReading, PlantMatch
from synthesis.solving.matching.fit import Fit, FitNlp
from synthesis.solving.matching.fitted import replaced_limits, without
from synthesis.solving.matching.gross_errors import Deviations, Screening, screen
from synthesis.solving.matching.matched import MatchedPlant, without_suspects
from synthesis.solving.nlp.multistart import in_words
from synthesis.solving.nlp.remarks import anti_surge_recycles
from synthesis.solving.standing.as_it_runs import as_it_runs
from synthesis.solving.structure.checks import check_structure

_UNITS = {
    "temperature": ("K", 1.0),
    "pressure": ("bar", 1e-5),
    "flow": ("kmol/h", 3.6),
    "mass_flow": ("kg/h", 3600.0),
}
_UNKNOWN = 20.0  # uncertainties; a computed value with a larger error is not determined
_UNLIKELY = 1e-3
_HELD_BACK = 1.0  # in the sum of squares, for one step of a limit
_SAME_STATE = 1.0  # uncertainties, between the fit and the audited plant


def match(case: Case) -> PlantMatch:
    """Reconcile a superstructure file's `[[measurement]]`s, and fit what it leaves open.

    Raises `InputError` if it has none, and `InfeasibleError` if the plant cannot run or no few
    wrong readings explain the misfit.

    >>> import synthesis
    >>> found = synthesis.match(synthesis.load_case("cracker-as-built"))
    >>> (area,) = (one for one in found.parameters if one.key == "unit.boiler.area")
    >>> area.unit, area.standard_error < 0.1 * area.value
    ('m2', True)
    """
    return matched(_with_readings(case))[0]


def _with_readings(case: Case) -> Superstructure:
    if not case.flowsheet:
        cause = "This case states no units, so there is no plant to match."
        remedy = "Give a superstructure file with [[measurement]]s. `synthesis wizard` writes one."
        raise InputError(Mistake("", cause, remedy), source=case.source)
    superstructure = check_structure(unchecked_superstructure(case), counts_freedom=False)
    if all(one.ignored for one in superstructure.measurements):
        remedy = 'Add some, each with at = "cooler.outlet", a reading and its uncertainty.'
        raise InputError(Mistake("measurement", "There is none.", remedy), source=case.source)
    return superstructure


def matched(stated: Superstructure) -> tuple[PlantMatch, Superstructure]:
    """The match, and the plant with what was fitted."""
    nlp, screening = _screened(stated)
    plant = MatchedPlant(stated, nlp, screening)
    superstructure, broken = plant.superstructure(), list(plant.broken_limits())
    design = as_it_runs(without(superstructure, broken)).design
    assert design is not None
    table = StreamTable(design, superstructure, plant_of(superstructure))
    deviations = Deviations.of(nlp, screening.fit)
    readings = [
        _reading(table, nlp, screening, index, bool(deviations.is_checked[index]))
        for index in range(len(stated.measurements))
    ]
    squares, freedom = (
        float(deviations.scaled @ deviations.scaled),
        float(deviations.redundancy.sum()),
    )
    warnings = [
        *(f"The plant runs outside {key}." for key in dict.fromkeys(x.key for x in broken)),
        *_warnings(nlp, screening, readings, squares, freedom),
        *anti_surge_recycles(superstructure.units, design),
    ]
    remark = "Matched to its measurements. Those that are probably wrong are marked `ignored`."
    found = PlantMatch(
        stated.case.name,
        readings,
        list(plant.parameters.values()),
        screening.suspects,
        squares,
        freedom,
        design,
        text_of(written_tables(superstructure), [remark]),
        warnings,
    )
    return found, superstructure


def _screened(stated: Superstructure) -> tuple[FitNlp, Screening]:
    nlp = FitNlp(stated)
    screening = screen(nlp)
    if not screening.is_consistent:
        raise InfeasibleError(_contradiction(nlp, screening))
    # A stated value gave way to its reading. If that is wrong, the value holds again.
    sound = without_suspects(stated, screening)
    if not any(
        x.range.is_fixed for x in replaced_limits(stated) if x not in replaced_limits(sound)
    ):
        return nlp, screening
    second = screen(other := FitNlp(sound))
    if not second.is_consistent or second.suspects:
        return nlp, screening
    return other, replace(second, suspects=screening.suspects)


def _reading(
    table: StreamTable, nlp: FitNlp, screening: Screening, index: int, checked: bool
) -> MatchedReading:
    term, fit = nlp.terms[index], screening.fit
    assert term.measurement is not None
    at, quantity, unit, factor = _described(term.measurement)
    error = math.sqrt(abs(fit.covariance[index, index]))
    computed = reading_of(table, term.measurement.of)
    is_suspect = any(index in group for group in screening.suspects)
    return MatchedReading(
        at,
        quantity,
        term.measurement.name,
        unit,
        factor * term.measurement.value,
        factor * term.measurement.uncertainty,
        factor * (term.scale * fit.values[index] if computed is None else computed),
        factor * term.scale * error if error < _UNKNOWN * term.error else None,
        is_suspect,
        term.measurement.ignored and not is_suspect,
        checked,
    )


def _described(measurement: Measurement) -> tuple[str, str, str, float]:
    """Its place, its quantity, and its unit in a match with the factor from SI."""
    of = measurement.of
    if isinstance(of, PowerLimit):
        return of.unit or "plant", of.quantity, "kW", 1e-3
    if of.relative_to:
        return str(of.at), "pressure_ratio", "", 1.0
    quantity = ".".join(filter(None, (of.quantity.removeprefix("mass_"), of.component)))
    return str(of.at), quantity, *_UNITS.get(of.quantity, ("", 1.0))


def _binding(nlp: FitNlp, fit: Fit) -> list[str]:
    """The limits and fixed values that keep the model from the readings."""
    prices = sorted(fit.solution.shadow_prices, key=lambda pair: -abs(pair[1]))
    limits = [(nlp.limit_of(constraint), abs(price)) for constraint, price in prices]
    words = (
        in_words(*one) for one, price in limits if price / one[1].size > _HELD_BACK * MISFIT_WEIGHT
    )
    return list(dict.fromkeys(words))[:3]


def _contradiction(nlp: FitNlp, screening: Screening) -> str:
    deviations, lines = Deviations.of(nlp, screening.first), list[str]()
    for index in sorted(range(len(nlp.terms)), key=lambda n: -abs(deviations.scaled[n])):
        if (measurement := nlp.terms[index].measurement) and len(lines) < 4:
            at, quantity = _described(measurement)[:2]
            lines.append(
                f"  {at}, {quantity}: by {abs(deviations.scaled[index]):.0f} uncertainties"
            )
    held = _binding(nlp, screening.first)
    return "\n".join(
        [
            f"{nlp.network.superstructure.case.source}: The readings contradict each other or "
            "the model, and no few wrong ones explain it. The best fit misses",
            *lines,
            *[f"It is held back by {'; '.join(held)}."] * bool(held),
            "Check their units and uncertainties, the routes, and the values that the file states.",
        ]
    )


def _warnings(
    nlp: FitNlp,
    screening: Screening,
    readings: list[MatchedReading],
    squares: float,
    freedom: float,
) -> Iterator[str]:
    fit = screening.fit
    for term, value in ((nlp.terms[n], fit.values[n]) for n in screening.released):
        if term.key == "area":
            yield (
                f"{term.unit} uses {1 - value:.0%} of its stated area. It is fouled or bypassed, "
                "or its films are worse than ours. Delete the area to have it fitted."
            )
        elif term.key == "flow":
            yield (
                f"The readings put the flow of {term.unit} at {math.exp(value - term.target):.0%} "
                "of what its table states. The matched plant follows the readings."
            )
    for term in (nlp.terms[n] for n in screening.rivals):
        yield (
            f"The suspect reading may be right, and unit.{term.unit}.flow wrong: nothing tells "
            "which. The stated flow is kept. Correct it if you trust the reading."
        )
    if screening.suspects and (held := _binding(nlp, screening.first)):
        yield f"A suspect reading may be right, and one of these wrong: {'; '.join(held)}."
    if not any(reading.checked for reading in readings):
        yield "No reading checks another, so a wrong one would not show. Add a flow or a power."
    if freedom >= 1 and chi2.sf(squares, freedom) < _UNLIKELY:
        yield (
            f"The readings scatter {math.sqrt(squares / freedom):.1f} times as much as their "
            "uncertainties allow, so the standard errors are too small by about as much."
        )
    moved = [
        f"{reading.at} {reading.quantity}"
        for reading, term, value in zip(readings, nlp.terms, fit.values, strict=False)
        if not (reading.suspect or reading.ignored)
        if abs(reading.deviation - (value - term.target) / term.error) > _SAME_STATE
    ]
    if moved:
        yield (
            f"With the fitted values held, the model misses {listed(moved[:4], 'and')} by more "
            "than the fit did. A parameter that is not determined keeps its default there."
        )
