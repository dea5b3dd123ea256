"""The tables that a process case and a superstructure file have in common.

They are the top-level keys, `[thermo]`, `[equipment]`, `[site]`, `[objective]`, `[economics]`,
`[cost.LABEL]` and `[component.LABEL]`. `assembly` and `flowsheets` each add the rest of their file.
"""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from impact_factors.case import Case, Constants, Objective, Range, Species
from impact_factors.casefile.reading.checks import check_objective
from impact_factors.casefile.reading.components import Components
from impact_factors.casefile.reading.money import check_money
from impact_factors.casefile.reading.practice import apply_defaults
from impact_factors.casefile.reading.sections import FileTable, Reading
from impact_factors.casefile.schema.keys import PURGE_ENDS, SECTIONS
from impact_factors.casefile.schema.mixtures import names_in
from impact_factors.casefile.schema.values import Ranged
from impact_factors.economics import Cost
from impact_factors.input_errors import collecting, input_error

UNNAMED = "Unnamed case"


class SharedTables:
    """Call `check`, `resolve_species` and, if `reading` then holds no mistake, `build_case`."""

    def __init__(self, reading: Reading, components: Components) -> None:
        self._reading, self._components = reading, components
        apply_defaults(reading)
        _complete_ranges(reading)
        names = names_in(reading.one("").values.get("product", ()))
        labels = (components.label_among(name, None) for name in names)
        self.products = tuple(dict.fromkeys(filter(None, labels)))

    def check(self) -> None:
        check_objective(self._reading)
        check_money(self._reading)

    def resolve_species(self, labels: list[str] | None) -> dict[str, Species]:
        """The plant's components by label, each with the constants that the file states.

        `[thermo]` and `[component.LABEL]` may name no others. `labels` is None where an earlier
        mistake leaves them unknown.
        """
        self._relabel_kij(labels)
        stated = {one.label: Constants(**one.values) for one in self._reading.all("component")}
        constants = self._components.by_label(stated, "component", labels)
        return {
            label: replace(one, constants=constants.get(label, Constants()))
            for label, one in self._components.labelled(labels or ()).items()
        }

    def build_case(self, species: Mapping[str, Species], **own_fields: Any) -> Case:
        """`own_fields` are the fields of `Case` that only this kind of file gives."""
        reading, top = self._reading, self._reading.one("").values
        parts: dict[str, Any] = {
            "name": top.get("name") or UNNAMED,
            "description": top.get("description", ""),
            "practice": top.get("practice", Case.practice),
            "products": self.products,
            "species": tuple(species.values()),
            "objective": _objective(reading.one("objective"), [species[p] for p in self.products]),
            "costs": {entry.label: Cost(**entry.values) for entry in reading.all("cost")},
            **own_fields,
        }
        for field in fields(Case):  # the tables of plain values
            section = SECTIONS.get(field.name)
            if field.name not in parts and section and section.target and reading.all(field.name):
                parts[field.name] = section.target(**reading.one(field.name).values)
        return Case(**parts)

    def _relabel_kij(self, present: list[str] | None) -> None:
        thermo = self._reading.one("thermo").values
        pairs: dict[frozenset[str], tuple[str, str, float]] = {}
        for index, (*names, value) in enumerate(thermo.get("kij", ())):
            with collecting(self._reading.mistakes, f"thermo.kij.{index}"):
                first, second = (self._components.label_among(n, present) or n for n in names)
                if first == second or frozenset((first, second)) in pairs:
                    raise input_error(
                        "This pair is repeated, or is one component.", "Give each pair once."
                    )
                pairs[frozenset((first, second))] = (first, second, value)
        thermo["kij"] = tuple(pairs.values())


def _complete_ranges(reading: Reading) -> None:
    """Fill each open end of a range from its default. If the ends would cross, fix the value."""
    for section in SECTIONS.values():
        for key in section.keys:
            is_purge = key.name == "purge_fraction"
            default = PURGE_ENDS if is_purge else section.default(key)
            for entry in reading.all(section.name):
                stated = entry.values.get(key.name)
                if not isinstance(stated, Range) or not isinstance(default, Range):
                    continue
                low = default.min if stated.min is None else stated.min
                high = default.max if stated.max is None else stated.max
                whole = Range(low, high)
                if whole.low > whole.high:
                    whole = Range.at(stated.high if stated.min is None else stated.low)
                if whole != stated and (is_purge or whole.is_fixed):
                    assert isinstance(key.value, Ranged)
                    notice = f"With one end left out, it was taken as {key.value.show(whole)}."
                    reading.notices.append(f"{entry.at(key.name)}: {notice}")
                entry.values[key.name] = whole


def _objective(entry: FileTable, products: list[Species]) -> Objective:
    values: dict[str, Any] = {"goal": "specific_work" if products else "net_work"} | entry.values
    if products and "minimum_production" in values:
        values["minimum_production"] = values["minimum_production"].mass(products[0].molar_mass)
    return Objective(**values)
