"""The property package of a case: its components, equation of state and binary parameters."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from impact_factors.case import Case, Species
from impact_factors.errors import InputError, Mistake
from synthesis.physics.properties.combustion import chemical_exergy
from synthesis.physics.properties.component import Component
from synthesis.physics.properties.databank import component_of
from synthesis.physics.properties.defined import fit_boiling_point, is_permanent_gas
from synthesis.physics.properties.fluid import MODELS, Fluid
from synthesis.physics.properties.interactions import BinaryInteraction, Interactions
from synthesis.physics.properties.liquids import Extremes, with_liquids
from synthesis.physics.properties.parameters import STATED, built_in


def fluid_of(case: Case, extra: Iterable[Species] = (), extremes: Extremes | None = None) -> Fluid:
    """All components of a case, then those of `extra` that it does not name."""
    species = {s.cas: s for s in case.species}
    for addition in extra:
        species.setdefault(addition.cas, addition)
    model, components = MODELS[case.thermo.model], []
    mistakes = list(_lacking(case))
    for entry in species.values():
        try:
            components.append(fit_boiling_point(component_of(entry), entry.constants, model))
        except InputError as error:
            mistakes.extend(error.mistakes)
    if mistakes:
        raise InputError(*mistakes, source=case.source)
    components, thermo = _with_exergy_datum(components), case.thermo
    stated = tuple(
        BinaryInteraction(first, second, STATED, (k, 0.0)) for first, second, k in thermo.kij
    )
    interactions = Interactions(stated)
    if thermo.model != "ideal" and thermo.parameters == "built_in":
        interactions = built_in(components, thermo.model, stated)
    return model(
        components, with_liquids(model(components, interactions), thermo.liquids, extremes)
    )


def _lacking(case: Case) -> Iterator[Mistake]:
    """A mistake for each optional constant that this case needs and a component lacks."""
    at_equilibrium = case.reactor is not None and case.reactor.model == "equilibrium"
    reactions = case.reactor.reactions if case.reactor and at_equilibrium else ()
    for species in case.species:
        given, label = species.constants, species.label
        if given.defines and is_permanent_gas(given) and case.thermo.model != "ideal":
            yield Mistake(
                f"component.{label}",
                f"The equation of state needs the boiling point or critical constants of {label}.",
                'Add boiling_point; or, for a gas that never condenses, thermo.model = "ideal".',
            )
        if any(label in reaction.stoichiometry for reaction in reactions):
            yield from lacking_for_equilibrium(species)


def lacking_for_equilibrium(species: Species) -> Iterator[Mistake]:
    try:
        is_guessed = component_of(species).entropy_is_guessed
    except InputError:  # it lacks other constants, and those are named first
        return
    if is_guessed:
        yield Mistake(
            f"component.{species.label}.standard_entropy",
            f"A chemical equilibrium needs the entropy of {species.label}.",
            'Add it, as in standard_entropy = "300 J/(mol K)".',
        )


def _with_exergy_datum(components: list[Component]) -> list[Component]:
    """Set the exergy datum of components with no formula: the lowest per kg gets zero exergy.

    They react only with each other, so a datum in proportion to mass cancels in every balance.
    """
    lowest = min((chemical_exergy(c) / c.molar_mass for c in components if not c.atoms), default=0)
    return [c if c.atoms else replace(c, exergy_datum=-lowest * c.molar_mass) for c in components]
