"""The twin of the superstructure file in Python."""

import copy
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from impact_factors.case import FORMAT, Case
from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.reading.edits import apply_edit, as_edits
from impact_factors.casefile.schema.values import fold
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, input_error, quoted
from impact_factors.rules.verdict import Verdict
from superstructures.ports import Port
from superstructures.superstructure import Superstructure, Unit
from synthesis.generation import generate
from synthesis.inputs.superstructure_file.reading import bare_unit
from synthesis.inputs.superstructure_file.routes import read_route, write_routes
from synthesis.inputs.superstructure_file.specifications import nearest_unit, port_named
from synthesis.inputs.superstructure_file.writing import tables_of, text_of
from synthesis.results.whole_file import write_whole
from synthesis.units.custom import CustomUnit, by_kind


class Flowsheet:
    """A superstructure that you build or change. Keys and values are those of its file.

    Mistakes are reported together by `build`, except those that leave a call without meaning.

    >>> import synthesis
    >>> sheet = synthesis.Flowsheet("let-down", ["N2"])
    >>> sheet.add("gas", "feed", flow="1 kmol/s", temperature="400 degC", pressure="10 bar",
    ...           composition="N2")
    >>> sheet.add("turbine", "expander", efficiency=0.8)
    >>> sheet.add("stack", "outlet", use="vent", inlet={"pressure": "2 bar"})
    >>> sheet.connect("gas", "turbine", "stack")
    >>> design = synthesis.optimise(sheet.build(), jobs=1).designs[0]
    >>> round(design.net_work_kW / 1e3, 1)  # MW
    -5.8
    """

    def __init__(self, name: str, components: Iterable[str], **tables: Any) -> None:
        """`tables` are any others of the file, as in `equipment={"minimum_approach": "10 K"}`."""
        listed = [components] if isinstance(components, str) else list(components)
        self._data = _plain({"format": FORMAT, "name": name, "components": listed, **tables})
        self._models: list[type[CustomUnit]] = []
        self._verdicts: tuple[Verdict, ...] = ()

    @classmethod
    def of(cls, source: Case | Superstructure) -> "Flowsheet":
        """A copy to change: of a superstructure, or of the one that a case gives."""
        superstructure = generate(source) if isinstance(source, Case) else source
        sheet = cls("", ())
        sheet._data = {fold(key): item for key, item in tables_of(superstructure).items()}
        sheet._models = [unit.custom for unit in superstructure.units.values() if unit.custom]
        sheet._verdicts = superstructure.verdicts
        return sheet

    def add(
        self, name: str, kind: str | type[CustomUnit], /, *, at: str | None = None, **keys: Any
    ) -> None:
        """Add a unit. With `at`, a port such as "reactor.outlet", it is put into that stream."""
        if name in self._data.get("unit", {}):
            raise input_error(
                "There is a unit of this name already.", "Use set to change it.", name
            )
        models = self._models if isinstance(kind, str) else [*self._models, kind]
        custom = by_kind(models)
        table = _plain({"kind": kind if isinstance(kind, str) else kind.kind, **keys})
        unit, units = bare_unit(name, table, custom), self._units()
        order = list(units)
        place = len(order)
        if at is not None:
            port = port_named(at, units)
            self._reroute(_spliced(self._connections(), port, unit))
            place = order.index(port.unit) + (not port.is_inlet)
        order.insert(place, name)
        tables = self._data.get("unit", {}) | {name: table}
        self._data["unit"], self._models = {n: tables[n] for n in order}, models

    def remove(self, name: str) -> None:
        """Take a unit out with its limits. Its streams pass on, as they do where it is absent."""
        if name not in self._data.get("unit", {}):
            cause = f"There is no unit called {quoted(name)}."
            raise input_error(cause, nearest_unit(name, self._data.get("unit", {})))
        pairs = self._connections()
        joined = [
            (source, target)
            for source, inlet in pairs
            for outlet, target in pairs
            if inlet.unit == outlet.unit == name and inlet.name == outlet.name
        ]
        self._reroute([p for p in (*pairs, *joined) if name not in (p[0].unit, p[1].unit)])
        del self._data["unit"][name]
        self._data["limit"] = [
            limit for limit in self._list("limit") if str(limit.get("at")).split(".")[0] != name
        ]

    def connect(self, *stops: str) -> None:
        """Add a route, as in `connect("flash.removed", "pump", "mixer.side")`."""
        self._list("routes").append(" -> ".join(stops))

    def disconnect(self, *stops: str) -> None:
        """Cut the connections along a route."""
        pairs, cut = self._connections(), read_route(" -> ".join(stops), self._units())
        for source, target in set(cut) - set(pairs):
            raise input_error(
                f"{source} does not lead to {target}.", "See the routes in to_toml()."
            )
        self._reroute([pair for pair in pairs if pair not in cut])

    def choice(self, name: str, *values: str) -> None:
        """Declare a choice with its values, the simplest first."""
        self._data.setdefault("alternatives", {})[name] = list(values)

    def require(self, needs: str, *, when: str = "", otherwise: str = "") -> None:
        """Add logic: a layout in which `when` holds must satisfy `needs`, or "never"."""
        rule = {"when": when, "needs": needs, "otherwise": otherwise}
        self._list("logic").append({key: text for key, text in rule.items() if text})

    def limit(self, at: str | None = None, **keys: Any) -> None:
        """Add a `[[limit]]`: at a port, at a unit, or with no `at` on the whole plant."""
        self._list("limit").append(_plain({"at": at, **keys}))

    def set(self, path: str, value: Any) -> None:
        """Change any key, as `--set` does. None deletes it, which frees a condition."""
        data, mistakes = copy.deepcopy(self._data), list[Mistake]()
        with collecting(mistakes, path):
            apply_edit(data, path, _plain({"": value}).get(""))
        if mistakes:
            raise InputError(*mistakes)
        self._data = data

    def to_toml(self) -> str:
        """The text of the superstructure file."""
        return text_of({key: item for key, item in self._data.items() if item not in ([], {})})

    def save(self, path: str | Path) -> None:
        """Write the superstructure file."""
        write_whole(path, self.to_toml().encode())

    def build(self) -> Superstructure:
        """Read and check it, for `optimise`, `build_model` or `draw`. Raises `InputError`."""
        try:
            superstructure = generate(parse_case(self.to_toml()), models=self._models)
        except InputError as error:  # the lines are those of a text that nobody has seen
            raise InputError(*(replace(m, line=None) for m in error.mistakes)) from error.__cause__
        return replace(superstructure, verdicts=self._verdicts)

    def _list(self, key: str) -> list[Any]:
        if not isinstance(self._data.setdefault(key, []), list):
            self._data[key] = [self._data[key]]
        return self._data[key]

    def _units(self) -> dict[str, Unit]:
        custom = by_kind(self._models)
        return {n: bare_unit(n, raw, custom) for n, raw in self._data.get("unit", {}).items()}

    def _connections(self) -> list[tuple[Port, Port]]:
        units = self._units()
        return [pair for route in self._list("routes") for pair in read_route(route, units)]

    def _reroute(self, connections: list[tuple[Port, Port]]) -> None:
        self._data["routes"] = list(write_routes(list(dict.fromkeys(connections))))


def _spliced(pairs: list[tuple[Port, Port]], port: Port, unit: Unit) -> list[tuple[Port, Port]]:
    """With the first inlet and outlet of a unit right beside a port."""
    if not unit.inlets or not unit.outlets:
        raise input_error(f"No stream passes through a {unit.kind}.", "Use connect.", unit.name)
    inlet, outlet = unit.inlets[0], unit.outlets[0]
    if port.is_inlet:
        return [*((a, inlet if b == port else b) for a, b in pairs), (outlet, port)]
    return [*((outlet if a == port else a, b) for a, b in pairs), (port, inlet)]


def _plain(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: _typed(item, key) for key, item in as_edits(table) if item is not None}


def _typed(item: Any, key: str) -> Any:
    if isinstance(item, dict):
        return _plain(item)
    if isinstance(item, list):
        return [_typed(one, key) for one in item]
    if not isinstance(item, str | int | float):
        cause = f"A {type(item).__name__} cannot stand in a superstructure file."
        raise input_error(cause, "Give text, numbers, lists and dicts.", key)
    return item
