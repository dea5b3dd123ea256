"""One label for each compound, however many ways the case names it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from impact_factors.case import AIR, Species
from impact_factors.casefile.reading.sections import Reading
from impact_factors.casefile.schema.mixtures import MOST_COMPONENTS, names_in
from impact_factors.chemistry.species import (
    defined_species,
    find_species,
    has_isomers,
    is_interpreted,
)
from impact_factors.errors import InputError
from impact_factors.input_errors import collecting, input_error, listed, quoted

Constituents = list[tuple[Species, Fraction]]  # with their mole fractions

_MOST_UNKNOWN = 8
_AIR_LABELS = {"7727-37-9": "N2", "7782-44-7": "O2", "7440-37-1": "Ar"}
# Steam, air and flue gas bring these into a plant under these labels.
_RESERVED = ("H2O", "N2", "O2", "Ar", "CO2", "SO2", "Cl2")


def is_air(name: str) -> bool:
    return name.strip().lower() in ("air", "dry air")


class Components:
    """The compounds that a file names. An unknown name is reported at every key that uses it.

    `declared` is the `components` list of a superstructure file. A process case has none: its
    components are those of its feeds and reactions.
    """

    def __init__(self, reading: Reading, declared: Sequence[str] | None = None) -> None:
        self._reading, self._declared = reading, declared
        self._by_name: dict[str, Species] = {}
        self._by_cas: dict[str, Species] = {}
        places: dict[str, list[str]] = {}
        for name, path in _mentions(reading, declared or ()):
            places.setdefault(name, []).append(path)
        if len(places) > 3 * MOST_COMPONENTS:
            reading.wrong("", *too_many(len(places)))
        else:
            own = self._define(reading)
            self._resolve({name: paths for name, paths in places.items() if name not in own})
        for cas in AIR:
            self._by_cas.setdefault(cas, replace(find_species(cas), label=_AIR_LABELS[cas]))

    def _define(self, reading: Reading) -> set[str]:
        """Add the user's own components. Returns their labels, those of faulty ones too."""
        own = set()
        for entry in reading.all("component"):
            label, values = entry.label, entry.values
            if not entry.given & {"formula", "molar_mass"}:
                if "boiling_point" in values:
                    cause = "Only a component of your own takes a boiling point."
                    reading.wrong(entry.at("boiling_point"), cause, "Add its formula.")
                continue
            own.add(label)
            with collecting(reading.mistakes, entry.path):
                if label in _RESERVED or is_air(label):
                    remedy = "Choose another label, or delete the formula and the molar mass."
                    raise input_error(f"{label} is the label of a built-in component.", remedy)
                if values.get("formula") or values.get("molar_mass"):
                    formula = dict(values.get("formula", ()))
                    self._add(label, defined_species(label, formula, values.get("molar_mass")))
        return own

    def _resolve(self, places: dict[str, list[str]]) -> None:
        certain: list[Species] = []
        errors: dict[str, InputError] = {}
        known = []
        for name in places:
            # A failed databank search is slow, so stop after a few unknown names.
            if len(errors) >= _MOST_UNKNOWN:
                break
            try:
                certain += [] if has_isomers(name) else [find_species(name)]
                known.append(name)
            except InputError as error:
                errors[name] = error
        for name in known:
            try:
                self._add(name, find_species(name, certain))
            except InputError as error:
                errors[name] = error
        for name, refused in errors.items():
            for path in dict.fromkeys(places[name]):
                self._reading.mistakes += (replace(m, key=path) for m in refused.mistakes)

    def _add(self, name: str, species: Species) -> None:
        self._by_name[name] = self._by_cas.setdefault(species.cas, species)
        if is_interpreted(species):
            meaning = f"{species.name} (CAS {species.cas})"
            self._reading.notices.append(f"{quoted(name)} was taken as {meaning}.")

    def find(self, name: str) -> Species | None:
        return self._by_name.get(name)

    def by_cas(self, cas: str) -> Species:
        return self._by_cas[cas]

    def labelled(self, labels: Iterable[str]) -> dict[str, Species]:
        by_label = {species.label: species for species in self._by_cas.values()}
        return {label: by_label[label] for label in labels}

    def label_among(self, name: str, present: Iterable[str] | None) -> str | None:
        """The label of a component that must be in the process; `present` is None if unknown."""
        species = self.find(name)
        if species and present is not None and species.label not in present:
            absent = "is not among the components"
            if self._declared is None:
                absent = "is in no feed and no reaction"
            raise input_error(
                f"{quoted(name)} {absent}.",
                f"The components of this case are {listed(present, 'and')}.",
            )
        return species.label if species else None

    def by_label(
        self, by_name: Mapping[str, Any], path: str, present: list[str] | None
    ) -> dict[str, Any]:
        """The table at `path`, with labels in place of the component names as typed."""
        values = {}
        for name, value in by_name.items():
            with collecting(self._reading.mistakes, f"{path}.{name}"):
                label = self.label_among(name, present) or name
                if label in values:
                    raise input_error(f"{label} is given twice, under two names.", "Keep one.")
                values[label] = value
        return values


def constituents(names: Iterable[str], components: Components) -> dict[str, Constituents] | None:
    """What each name stands for: one species, or those of air. None if a name is unknown."""
    found: dict[str, Constituents] = {}
    named: dict[str, str] = {}
    for name in names:
        if is_air(name):
            found[name] = [(components.by_cas(cas), Fraction(str(y))) for cas, y in AIR.items()]
        elif species := components.find(name):
            if (first := named.setdefault(species.cas, name)) != name:
                cause = f"{quoted(first)} and {quoted(name)} are the same component."
                raise input_error(cause, "Keep one.")
            found[name] = [(species, Fraction(1))]
        else:
            return None
    return found


def check_formless_balance(
    equation: str, net: Mapping[str, Fraction], species: Mapping[str, Species]
) -> None:
    """Components with no formula must balance by mass, among themselves."""
    masses = {c: float(n) * species[c].molar_mass for c, n in net.items() if not species[c].atoms}
    left = -sum(mass for mass in masses.values() if mass < 0)
    right = sum(mass for mass in masses.values() if mass > 0)
    if abs(left - right) > 1e-7 * left:
        remedy = "Correct the coefficients or the molar masses."
        if len(masses) < len(net):
            remedy = f"To react with other components, {listed(masses, 'and')} need a formula."
        raise input_error(
            f"{quoted(equation)} is not balanced: what has no formula weighs {1e3 * left:.9g} "
            f"kg/kmol on the left, {1e3 * right:.9g} on the right.",
            remedy,
        )


def too_many(count: int) -> tuple[str, str]:
    cause = f"The case names {count} components; the limit is {MOST_COMPONENTS}."
    return cause, "Lump or leave out the traces."


def _mentions(reading: Reading, declared: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Every component name with its key, in order: a compound's first name becomes its label."""
    yield from ((name, "product") for name in names_in(reading.one("").values.get("product", ())))
    yield from ((name, "components") for name in declared if not is_air(name))
    for feed in reading.all("feed"):
        if mixture := feed.values.get("composition"):
            for name, amount in mixture.amounts.items():
                if amount.number != 0 and not is_air(name):
                    yield name, feed.at("composition")
    for index, reaction in enumerate(reading.one("reactor").values.get("reactions", ())):
        for name in [*(name for name, _ in reaction.terms), *filter(None, [reaction.of])]:
            yield name, f"reactor.reactions.{index}"
    for section, key in (("separation", "recovery"), ("limit", "mole_fraction")):
        for entry in reading.all(section):
            yield from ((name, entry.at(key)) for name in entry.values.get(key, ()))
    for index, (first, second, _) in enumerate(reading.one("thermo").values.get("kij", ())):
        yield from ((name, f"thermo.kij.{index}") for name in (first, second))
    yield from ((entry.label, entry.path) for entry in reading.all("component") if entry.label)
