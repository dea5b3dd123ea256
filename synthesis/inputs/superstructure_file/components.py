"""What reading and writing a unit's settings needs to know of the case: its components."""

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from impact_factors.case import Case, Species
from impact_factors.casefile.schema.values import fold
from impact_factors.chemistry.species import find_species
from impact_factors.errors import InputError
from impact_factors.input_errors import closest, input_error, quoted
from superstructures.species import all_species
from synthesis.inputs.superstructure_file.spelling import typed_values


@dataclass(frozen=True)
class Vocabulary:
    """The case's component names and raw tables. It serves as the case reader's `Components`."""

    case: Case
    notices: list[str] = field(default_factory=list)
    without: tuple[str, ...] = ()  # tables to take as absent

    @cached_property
    def species(self) -> dict[str, Species]:
        return {species.label: species for species in all_species(self.case)}

    def find(self, name: str) -> Species:
        if name in self.species:
            return self.species[name]
        try:
            return self.by_cas(find_species(name, self.species.values()).cas)
        except (InputError, StopIteration):
            guess = closest(name, self.species, 0.8)
            remedy = f"Did you mean {guess}? If not, add" if guess else "Add"
            cause = f"{quoted(name)} is not among the components."
            raise input_error(cause, f"{remedy} it to the list at the top of the file.") from None

    def by_cas(self, cas: str) -> Species:
        return next(species for species in self.species.values() if species.cas == cas)

    def label_among(self, name: str, present: object = None) -> str:
        return self.find(name).label

    def labelled(self, labels: Any) -> dict[str, Species]:
        return {label: self.species[label] for label in labels}

    def molar_mass(self, composition: Mapping[str, float]) -> float:
        return sum(y * self.species[label].molar_mass for label, y in composition.items())

    @cached_property
    def _data(self) -> dict[str, Any]:
        tables = tomllib.loads(self.case.text).items()
        return {fold(key): item for key, item in tables if fold(key) not in self.without}

    def states(self, key: str) -> bool:
        """Whether the file has this key at its top."""
        return key in self._data

    def table(self, name: str) -> dict[str, Any]:
        """A top-level table of the case file, as typed."""
        table = self._data.get(name, {})
        return table[0] if isinstance(table, list) else table

    @cached_property
    def _typed(self) -> list[tuple[str, Any]]:
        return list(typed_values({k: v for k, v in self._data.items() if k != "published"}))

    def as_typed(self, name: str) -> Iterator[Any]:
        """What the case's own text has under keys like this one, in the user's own units."""
        word = name.rpartition("_")[2]
        return (item for key, item in self._typed if fold(key).rpartition("_")[2] == word)
