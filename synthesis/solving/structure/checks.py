"""The structural check: what is wrong with a superstructure before any of it is solved."""

import math
from collections.abc import Iterator
from dataclasses import replace

from impact_factors.case import CELSIUS
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, listed, suggestion
from impact_factors.quantities import show_quantity
from impact_factors.rules.choices import CHOICES
from superstructures.connectivity import connection_mistakes
from superstructures.generation.restrictions import require_a_layout
from superstructures.layouts import tighten
from superstructures.superstructure import Superstructure, Unit
from superstructures.truth import TruthTables
from synthesis.inputs.superstructure_file.reading import locate_mistakes
from synthesis.model.network import Network, plant_of
from synthesis.physics.properties.package import lacking_for_equilibrium
from synthesis.physics.properties.steam import HIGHEST_PRESSURE, LOWEST_PRESSURE, boiling_point
from synthesis.solving.structure.degrees_of_freedom import specification_mistakes
from synthesis.solving.structure.reachability import reachability_mistakes
from synthesis.units.boundary import Feed
from synthesis.units.context import Plant


def check_structure(superstructure: Superstructure, counts_freedom: bool = True) -> Superstructure:
    """Raise `InputError` for mistakes, or return the superstructure with notices of any doubts.

    Each stage relies on those before it, so only the first that finds a mistake reports. Without
    `counts_freedom` the last is left out, for a plant whose readings take the place of values.
    """
    case, notices = superstructure.case, list[str]()
    try:
        _require_logic(superstructure)
        truths = TruthTables(superstructure)
        _refuse([*connection_mistakes(truths), *_references(truths)])
        plant = plant_of(superstructure)
        _refuse(_impossible_feeds(superstructure, plant))
        whole = replace(superstructure, allowed=superstructure.choices)
        _refuse(list(reachability_mistakes(truths, Network(whole, plant))))
        notices += _unused(truths)
        superstructure = tighten(superstructure)
        found = specification_mistakes(Network(superstructure, plant)) if counts_freedom else ()
        for mistake, fatal in found:
            notices += [] if fatal else [str(mistake)]
            _refuse([mistake] if fatal else [])
    except InputError as error:
        raise locate_mistakes(case, error.mistakes) from error.__cause__
    return replace(superstructure, case=replace(case, notices=(*case.notices, *notices)))


def _refuse(mistakes: list[Mistake]) -> None:
    if mistakes:
        raise InputError(*mistakes)


def _impossible_feeds(superstructure: Superstructure, plant: Plant) -> list[Mistake]:
    mistakes: list[Mistake] = []
    for name, unit in superstructure.units.items():
        with collecting(mistakes, f"unit.{name}"):
            if unit.kind == "feed":
                Feed(**unit.settings).state(plant)
    return mistakes


def _require_logic(superstructure: Superstructure) -> None:
    try:
        require_a_layout(replace(superstructure, allowed=superstructure.choices))
    except InputError as error:
        reasons = error.mistakes[0].cause.partition(": ")[2]
        cause = f"Nothing satisfies this logic: {reasons}"
        raise InputError(Mistake("logic", cause, "Loosen or delete one of these.")) from None
    require_a_layout(superstructure)


def _references(truths: TruthTables) -> Iterator[Mistake]:
    """Check each reference from one part of the file to another."""
    superstructure = truths.superstructure
    case, units = superstructure.case, superstructure.units
    beds = [name for name, unit in units.items() if unit.settings.get("bed")]
    for unit in units.values():
        yield from _partner(truths, unit, "of", [n for n, u in units.items() if _is_cooled(u)])
        yield from _partner(truths, unit, "returns_to", [n for n in units if not units[n].inlets])
        for other in set(unit.settings.get("shares_catalyst_with", ())) - set(beds):
            cause = f"There is no kinetic reactor called {other}."
            yield Mistake(f"unit.{unit.name}.shares_catalyst_with", cause, suggestion(other, beds))
        if unit.kind in ("feed_water", "condenser"):
            yield from _liquid_water(unit)
        if unit.settings.get("model") == "equilibrium":
            reacting = {c for r in unit.settings.get("reactions", ()) for c in r.stoichiometry}
            for species in case.species:
                yield from lacking_for_equilibrium(species) if species.label in reacting else ()
    jacketed = [unit.settings["of"] for unit in units.values() if unit.kind == "jacket"]
    for name in {name for name in jacketed if jacketed.count(name) > 1}:
        yield Mistake(f"unit.{name}", "Several jackets take this reactor's heat.", "Keep one.")
    for wanted in superstructure.specifications:
        if other := wanted.relative_to:
            applies = truths.built[wanted.at.unit] & truths.of(wanted.when)
            if where := truths.where(applies & ~truths.built[other.unit]):
                cause = f"{other.unit} is not built{where}."
                yield Mistake(wanted.key, cause, "State the ratio under [[limit]], with a `when`.")
    if not any(unit.inlets and unit.outlets for unit in units.values()):
        yield Mistake("unit", "There are only feeds and outlets.", "Add a unit between them.")
    counted = [name for name, unit in units.items() if unit.settings.get("counts")]
    if case.product and not counted:
        cause = f"No outlet counts the {case.product} in it as production."
        yield Mistake("product", cause, "Add counts = true to the outlet of the product.")


def _liquid_water(unit: Unit) -> Iterator[Mistake]:
    P, T, path = unit.settings["pressure"], unit.settings["temperature"], f"unit.{unit.name}"
    if not LOWEST_PRESSURE <= P <= HIGHEST_PRESSURE:
        ends = (show_quantity(end, "pressure") for end in (LOWEST_PRESSURE, HIGHEST_PRESSURE))
        cause = f"The steam tables in use go from {' to '.join(ends)}."
        yield Mistake(f"{path}.pressure", cause, "Give a pressure in that range.")
    elif T and not CELSIUS < T <= boiling_point(math.log(P)) + 0.01:
        remedy = "Give a temperature from 1 degC to the boiling point; a heater makes steam of it."
        yield Mistake(f"{path}.temperature", "Water is no liquid in this state.", remedy)


def _is_cooled(unit: Unit) -> bool:
    return bool(unit.settings.get("cooled"))


def _partner(truths: TruthTables, unit: Unit, key: str, suitable: list[str]) -> Iterator[Mistake]:
    other, path = unit.settings.get(key), f"unit.{unit.name}.{key}"
    if unit.custom or not isinstance(other, str):
        return
    if other not in suitable:
        kind = "cooled reactor" if key == "of" else "feed"
        remedy = suggestion(other, suitable) if suitable else f"Add a {kind}."
        yield Mistake(path, f"There is no {kind} called {other}.", remedy)
    elif where := truths.where(truths.built[unit.name] & ~truths.built[other]):
        yield Mistake(path, f"{other} is not built{where}.", "Give both the same `when`.")


def _unused(truths: TruthTables) -> Iterator[str]:
    superstructure = truths.superstructure
    conditions = [
        *(unit.when for unit in superstructure.units.values()),
        *(limit.when for limit in superstructure.specifications),
        *(limit.when for limit in superstructure.powers),
        *(part for rule in superstructure.logic for part in (rule.when, rule.needs)),
    ]
    mentioned = {choice for condition in conditions for choice in condition.choices}
    case = superstructure.case
    if case.objective.heat_integration != "none" and any(not p.unit for p in superstructure.powers):
        yield "limit: Net work is limited before the exchanger network is designed, which moves it."
    if idle := [choice for choice in truths.options if choice not in mentioned]:
        yield f"alternatives: Nothing depends on {listed(idle, 'and')}."
    # Built-in choices are exempt: the rules leave unbuilt units there for a later edit to open.
    own = [n for n, unit in superstructure.units.items() if unit.when.choices - CHOICES.keys()]
    if unbuilt := [name for name in own if truths.where(truths.built[name]) is None]:
        yield f"logic: No layout builds {listed(unbuilt, 'and')}."
