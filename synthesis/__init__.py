"""Flowsheet synthesis for exothermic high-pressure processes.

    result = optimise(build_model(generate(load_case("ammonia"))))

The names in `__all__` are the public interface, with the attributes that the manual's Python page
lists. Every other name and module, here and in `impact_factors` and `superstructures`, is internal
and may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from impact_factors.case import Case
    from impact_factors.casefile.reading import load_case
    from impact_factors.errors import InfeasibleError, InputError
    from impact_factors.rules.verdict import Verdict
    from superstructures.superstructure import Superstructure
    from synthesis.builder import Flowsheet
    from synthesis.generation import generate
    from synthesis.inputs.screening.assessment import Assessment, assess
    from synthesis.optimisation import build_model, optimise
    from synthesis.output.drawing import Drawing
    from synthesis.output.frames import flex, sweep
    from synthesis.output.report.pictures import draw
    from synthesis.results.match import PlantMatch
    from synthesis.results.result import Design, Result
    from synthesis.studies.matching import match
    from synthesis.studies.revamp.generation import revamp
    from synthesis.units.custom import CustomUnit

# Imported on first use, so that `synthesis --help` does not wait for Pyomo.
_HOMES = {
    "Assessment": "synthesis.inputs.screening.assessment",
    "Case": "impact_factors.case",
    "CustomUnit": "synthesis.units.custom",
    "Design": "synthesis.results.result",
    "Drawing": "synthesis.output.drawing",
    "Flowsheet": "synthesis.builder",
    "InfeasibleError": "impact_factors.errors",
    "InputError": "impact_factors.errors",
    "PlantMatch": "synthesis.results.match",
    "Result": "synthesis.results.result",
    "Superstructure": "superstructures.superstructure",
    "Verdict": "impact_factors.rules.verdict",
    "assess": "synthesis.inputs.screening.assessment",
    "build_model": "synthesis.optimisation",
    "draw": "synthesis.output.report.pictures",
    "flex": "synthesis.output.frames",
    "generate": "synthesis.generation",
    "load_case": "impact_factors.casefile.reading",
    "match": "synthesis.studies.matching",
    "optimise": "synthesis.optimisation",
    "revamp": "synthesis.studies.revamp.generation",
    "sweep": "synthesis.output.frames",
}

__all__ = [
    "Assessment",
    "Case",
    "CustomUnit",
    "Design",
    "Drawing",
    "Flowsheet",
    "InfeasibleError",
    "InputError",
    "PlantMatch",
    "Result",
    "Superstructure",
    "Verdict",
    "assess",
    "build_model",
    "draw",
    "flex",
    "generate",
    "load_case",
    "match",
    "optimise",
    "revamp",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'synthesis' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
