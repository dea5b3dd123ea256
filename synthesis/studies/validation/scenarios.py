"""The figures that a source gives for scenarios, beside those of the case's simplest layout."""

from collections.abc import Callable, Iterator

from impact_factors.case import Case
from impact_factors.casefile.published import published_scenarios
from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.reading.practice import TEXTBOOK
from impact_factors.casefile.scenarios import flexibility_of
from impact_factors.errors import InfeasibleError, InputError, Mistake
from impact_factors.input_errors import suggestion
from synthesis.checking.evaluation.formulas import QUANTITIES, FormulaError, evaluate
from synthesis.generation import generate
from synthesis.results.rating import CompressorPoint, OperatingPoint
from synthesis.solving.nlp.single import solve_layout
from synthesis.solving.rating.as_built import AsBuiltPlant
from synthesis.solving.rating.points import OffDesignSolver
from synthesis.studies.validation.comparison import Comparison


def scenario_figures(case: Case) -> Iterator[Comparison]:
    """Each scenario is an off-design point of the plant, with its equipment as designed."""
    entries = published_scenarios(case)
    if not entries:
        return
    scenarios = {scenario.name: scenario for scenario in flexibility_of(case)[1]}
    for name in sorted(set(entries) - set(scenarios)):
        cause = "No [[scenario]] has this name."
        mistake = Mistake(f"published.scenario.{name}", cause, suggestion(name, scenarios))
        raise InputError(mistake, source=case.source)
    superstructure = generate(parse_case(case.text, TEXTBOOK, source=case.source))
    try:
        solver = OffDesignSolver(AsBuiltPlant.of(superstructure, solve_layout(superstructure, {})))
    except InfeasibleError as error:
        for name, figures in entries.items():
            yield from (Comparison(name, figure, None, str(error)) for figure in figures)
        return
    for name, figures in entries.items():
        point = solver.point(scenarios[name])
        for figure in figures:
            if point.design is None:
                yield Comparison(name, figure, None, "; ".join(point.limits))
                continue
            try:
                computed = evaluate(figure.formula, point.design, None, _quantities(point))
            except FormulaError as error:
                mistake = Mistake(f"{figure.key}.formula", str(error), "Correct it.")
                raise InputError(mistake, source=case.source) from None
            yield Comparison(name, figure, computed, " ".join(point.warnings))


def _quantities(point: OperatingPoint) -> dict[str, Callable[..., float]]:
    def machine(name: str) -> CompressorPoint:
        if name not in point.compressors:
            raise FormulaError(f"The design has no compressor called {name}.")
        return point.compressors[name]

    def beyond(limit: str) -> float:
        return float(any(m.limit == limit and m.share < 0 for m in point.margins))

    return {
        **QUANTITIES,
        "suction_flow": lambda _, name: machine(name).flow_m3_s,
        "head": lambda _, name: machine(name).head_m,
        "speed": lambda _, name: machine(name).speed,
        "beyond": lambda _, limit: beyond(limit),
    }
