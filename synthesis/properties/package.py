"""The properties of one case."""

from collections.abc import Iterable

from impact_factors.case import Case, Species
from impact_factors.errors import InputError, Mistake
from synthesis.properties.databank import component_of
from synthesis.properties.fluid import MODELS, Fluid


def fluid_of(case: Case, extra: Iterable[Species] = ()) -> Fluid:
    """All components of a case, then those of `extra` that it does not name."""
    species = {s.cas: s for s in case.species}
    for addition in extra:
        species.setdefault(addition.cas, addition)
    components = []
    mistakes: list[Mistake] = []
    for entry in species.values():
        try:
            components.append(component_of(entry))
        except InputError as error:
            mistakes.extend(error.mistakes)
    if mistakes:
        raise InputError(*mistakes, source=case.source)
    return MODELS[case.thermo.model](components, case.thermo.kij)
