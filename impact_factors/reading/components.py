"""One label for each compound, however many ways the case names it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from impact_factors.case import AIR, Species
from impact_factors.errors import InputError
from impact_factors.reading.sections import Reading
from impact_factors.refusals import listed, quoted, refuse
from impact_factors.schema.mixtures import MOST_COMPONENTS
from impact_factors.species import find_species, has_isomers, is_interpreted

_MOST_UNKNOWN = 8
_AIR_LABELS = {"7727-37-9": "N2", "7782-44-7": "O2", "7440-37-1": "Ar"}


def is_air(name: str) -> bool:
    return name.strip().lower() in ("air", "dry air")


class Components:
    """The compounds that a case names. A name that fails is reported wherever it stands."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._by_name: dict[str, Species] = {}
        self._by_cas: dict[str, Species] = {}
        places: dict[str, list[str]] = {}
        for name, path in _mentions(reading):
            places.setdefault(name, []).append(path)
        if len(places) > 3 * MOST_COMPONENTS:
            reading.wrong("", *too_many(len(places)))
            return
        self._resolve(places)
        for cas in AIR:
            self._by_cas.setdefault(cas, replace(find_species(cas), label=_AIR_LABELS[cas]))

    def _resolve(self, places: dict[str, list[str]]) -> None:
        certain: list[Species] = []
        refusals: dict[str, InputError] = {}
        known = []
        for name in places:
            # Searching for a name that does not exist is slow, and a few make the point.
            if len(refusals) >= _MOST_UNKNOWN:
                break
            try:
                certain += [] if has_isomers(name) else [find_species(name)]
                known.append(name)
            except InputError as error:
                refusals[name] = error
        for name in known:
            try:
                self._add(name, find_species(name, certain))
            except InputError as error:
                refusals[name] = error
        for name, refusal in refusals.items():
            for path in dict.fromkeys(places[name]):
                self._reading.mistakes += (replace(m, key=path) for m in refusal.mistakes)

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
            raise refuse(
                f"{quoted(name)} is in no feed and no reaction.",
                f"The components of this case are {listed(present, 'and')}.",
            )
        return species.label if species else None


def too_many(count: int) -> tuple[str, str]:
    cause = f"The case names {count} components; the limit is {MOST_COMPONENTS}."
    return cause, "Lump or leave out the traces."


def _mentions(reading: Reading) -> Iterator[tuple[str, str]]:
    """Every name with its path, in the order that decides the labels."""
    if "product" in reading.one("").values:
        yield reading.one("").values["product"], "product"
    for feed in reading.all("feed"):
        if mixture := feed.values.get("composition"):
            for name, share in mixture.shares.items():
                if share and not is_air(name):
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
