"""What a kinetic reactor adds to a case: its rates, from formulas or a shipped law, and its bed."""

import tomllib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from impact_factors.case import Bed, Kinetics, PressureDrop, Range, Reaction, Species
from impact_factors.casefile.reading.sections import MISSING, FileTable, Reading, read_sections
from impact_factors.casefile.schema.equations import TypedReaction
from impact_factors.chemistry.kinetics.formulas import read_rates, relabel
from impact_factors.chemistry.kinetics.shipped import law_text
from impact_factors.chemistry.kinetics.units import RateFormulaError
from impact_factors.chemistry.species import find_species
from impact_factors.errors import InputError
from impact_factors.input_errors import collecting, input_error, listed, quoted

NEEDS_RATE = "A kinetic reactor needs a rate for each reaction."
_MOST_LOSS = PressureDrop(0.1)
_SLENDERNESS = Range(1.0, 4.0)
_SHAPE = ("diameter", "length", "length_to_diameter")
_COOLING = ("coolant_temperature", "heat_transfer")

LabelOf = Callable[[str, int], str]


def kinetic_parts(
    reading: Reading, reactions: Sequence[Reaction] | None, species: Mapping[str, Species]
) -> dict[str, Any]:
    """The fields of `StatedReactor` from `[kinetics]` and `[bed]`. Mistakes go into `reading`."""
    reactor = reading.one("reactor")
    if reactor.values.get("model") != "kinetic":
        for table in ("kinetics", "bed"):
            if reading.all(table) and not reading.all("reactor"):
                reading.wrong(table, "There is no reactor.", f"Add [reactor], or delete [{table}].")
            elif reading.all(table) and "model" in reactor.values:
                reading.notices.append(f"{table}: Only a kinetic reactor reads this table.")
        return {}
    parts: dict[str, Any] = {"bed": _bed(reading)}
    if "particle_diameter" in reading.one("bed").values:
        parts["pressure_drop"] = reactor.values.get("pressure_drop", _MOST_LOSS)
        if parts["pressure_drop"] == PressureDrop():
            cause = "With bed.particle_diameter this is the most that a bed may lose, so not zero."
            reading.wrong("reactor.pressure_drop", cause, "Delete one of the two.")
    if reactions and species and reading.one("kinetics").sound:
        with collecting(reading.mistakes):
            parts |= _rates(reading, reactions, labeller(species))
    return parts


def labeller(species: Mapping[str, Species]) -> LabelOf:
    """A function from any name of one of the case's components to its label."""
    by_cas = {one.cas: label for label, one in species.items()}
    found = {label: label for label in species}

    def label_of(name: str, position: int) -> str:
        if name not in found:
            try:
                found[name] = by_cas[find_species(name, list(species.values())).cas]
            except (InputError, KeyError):
                remedy = f"The components of this case are {listed(species, 'and')}."
                cause = f"{quoted(name)} is in no feed and no reaction."
                raise RateFormulaError(position, cause, remedy) from None
        return found[name]

    return label_of


def _rates(reading: Reading, reactions: Sequence[Reaction], label_of: LabelOf) -> dict[str, Any]:
    values = dict(reading.one("kinetics").values)
    if "law" in values:
        law = read_sections(tomllib.loads(law_text(values["law"])))
        shipped = law.one("kinetics").values
        values = shipped | values | {"define": shipped["define"] | values.get("define", {})}
        reactions = _with_law(reactions, law.one("reactor").values["reactions"], label_of)
    keys = [f"reactor.reactions.{index}" for index in range(len(reactions))]
    for key, reaction in zip(keys, reactions, strict=True):
        if not reaction.rate:
            example = f'{{ equation = "{reaction.equation}", rate = "..." }}'
            remedy = f"Write {example}, or name a kinetics.law that has this reaction."
            reading.wrong(key, NEEDS_RATE, remedy)
    rates = {f"{key}.rate": r.rate for key, r in zip(keys, reactions, strict=True) if r.rate}
    definitions = values.get("define", {})
    read_rates(rates, definitions, label_of)
    values["define"] = {name: relabel(text, label_of) for name, text in definitions.items()}
    return {
        "reactions": tuple(replace(r, rate=relabel(r.rate or "", label_of)) for r in reactions),
        "kinetics": Kinetics(**values),
    }


def _with_law(
    reactions: Sequence[Reaction], laws: Sequence[TypedReaction], label_of: LabelOf
) -> list[Reaction]:
    """Give each reaction with no rate the shipped law's, even if it is scaled or reversed."""
    rated = list(reactions)
    for law in laws:
        try:
            terms = {label_of(name, 0): float(n) for name, n in law.terms}
        except RateFormulaError:
            terms = {}
        factors = [_multiple(terms, reaction.stoichiometry) for reaction in reactions]
        index = next((index for index, factor in enumerate(factors) if factor), None)
        if index is None:
            equation = " = ".join(
                " + ".join(
                    f"{abs(float(n)):g} {name}".removeprefix("1 ")
                    for name, n in law.terms
                    if n * sign > 0
                )
                for sign in (-1, 1)
            )
            cause = f'This law has the reaction "{equation}", and the reactor does not.'
            raise input_error(cause, "Add it to reactor.reactions.", "kinetics.law")
        scaled = law.rate if factors[index] == 1 else f"{factors[index]!r} * ({law.rate})"
        rated[index] = replace(rated[index], rate=rated[index].rate or scaled)
    return rated


def _multiple(first: Mapping[str, float], second: Mapping[str, float]) -> float:
    """The factor from the second stoichiometry to the first; zero if they are not proportional."""
    ratios = [n / second[label] for label, n in first.items() if label in second]
    same = first.keys() == second.keys() and max(ratios) - min(ratios) < 1e-9
    return ratios[0] if same else 0.0


def _bed(reading: Reading) -> Bed | None:
    if not reading.all("bed"):
        remedy = "A kinetic reactor needs [bed], with bulk_density and catalyst_mass or volume."
        reading.wrong("bed", MISSING, remedy)
        return None
    entry, before = reading.one("bed"), len(reading.mistakes)
    _check_bed(reading, entry)
    if not entry.sound or len(reading.mistakes) > before:
        return None
    values = dict(entry.values)
    density = values["bulk_density"]
    if volume := values.pop("volume", None):
        values["catalyst_mass"] = Range(density * volume.min, density * volume.max)
    if total := values.pop("total_volume", None):
        values["total_catalyst_mass"] = density * total
    if values.get("total_catalyst_mass", float("inf")) < values["catalyst_mass"].low:
        key = "bed.total_volume" if total else "bed.total_catalyst_mass"
        reading.wrong(key, "This is less than the least that one bed holds.", "Raise it.")
    if not _bounds_the_shape(values):
        slender = _SLENDERNESS if "particle_diameter" in values else Range.at(_SLENDERNESS.high)
        values["length_to_diameter"] = slender
    return Bed(**values)


def _bounds_the_shape(values: Mapping[str, Any]) -> bool:
    return any(key in values for key in _SHAPE)


def _check_bed(reading: Reading, entry: FileTable) -> None:
    for mass, volume in (("catalyst_mass", "volume"), ("total_catalyst_mass", "total_volume")):
        if {mass, volume} <= entry.given:
            reading.wrong(entry.at(volume), f"This says the same as {mass}.", "Keep one.")
    if not entry.given & {"catalyst_mass", "volume"}:
        remedy = 'Add it, as in { min = "5 t", max = "100 t" }, or give bed.volume.'
        reading.wrong(entry.at("catalyst_mass"), MISSING, remedy)
    operation = reading.one("reactor").values.get("operation")
    for key in _COOLING:
        if operation == "cooled" and key not in entry.given:
            reading.wrong(entry.at(key), MISSING, f"A cooled bed needs {listed(_COOLING, 'and')}.")
        elif operation == "adiabatic" and key in entry.given:
            reading.notices.append(f"{entry.at(key)}: An adiabatic bed ignores it.")
    if operation == "adiabatic" and entry.values.get("condenses"):
        cause = "An adiabatic bed has no coolant to take the latent heat."
        reading.wrong(entry.at("condenses"), cause, "Delete this, or cool the bed.")
    fixed = [key for key in _SHAPE if entry.values.get(key, Range()).is_fixed]
    amounts = [entry.values.get(key, Range()) for key in ("catalyst_mass", "volume")]
    if len(fixed) + any(amount.is_fixed for amount in amounts) > 2:
        cause = "Any two of the amount of catalyst, the diameter, the length and their ratio"
        reading.wrong(
            entry.at(fixed[-1]), f"{cause} fix the rest.", "Delete this, or give a range."
        )
