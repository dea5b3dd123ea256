"""A design as a plant that stands: its own units, with no choices left."""

from dataclasses import fields, replace

from superstructures.condition import ALWAYS
from superstructures.editing import SuperstructureEditor
from superstructures.kinds import KINDS, Family, family_of, kind_of
from superstructures.layouts import complete_layout
from superstructures.superstructure import Superstructure, Unit
from synthesis.results.result import Design, UnitResult
from synthesis.solving.rating.empty_drums import without_empty_drums
from synthesis.units import MODELS


def as_standing(superstructure: Superstructure, design: Design) -> Superstructure:
    """Every unit is existing, but has no size yet. The design must have no network."""
    case = superstructure.case
    layout = complete_layout(superstructure, design.choices)
    editor = SuperstructureEditor(without_empty_drums(superstructure, design))
    editor.specifications = [
        replace(s, when=ALWAYS) for s in editor.specifications if s.when.holds(layout)
    ]
    results = {unit.name: unit for unit in design.units.values()}
    kept = {name: unit for name, unit in editor.units.items() if _is_kept(unit, design, results)}
    at_stream = {
        design.ports[str(port)]: port
        for unit in kept.values()
        for port in (*unit.outlets, *unit.inlets)
    }
    for name, unit in list(editor.units.items()):
        if name in kept:
            editor.units[name] = _as_listed(unit, results.get(name), superstructure)
            continue
        for port in (*unit.inlets, *unit.outlets):  # an idle unit's limits are those of its stream
            if (number := design.ports.get(str(port))) in at_stream:
                editor.move_limits(port, at_stream[number])
        editor.remove(name)
    editor.choices, plant = {}, editor.superstructure()
    gone = superstructure.units.keys() - plant.units.keys() - KINDS.keys()
    costs = {label: cost for label, cost in case.costs.items() if label not in gone}
    return replace(
        plant,
        case=replace(case, choices={}, costs=costs),
        choices={},
        allowed={},
        logic=(),
        powers=tuple(replace(p, when=ALWAYS) for p in plant.powers if p.when.holds(layout)),
        measurements=(),
        verdicts=(),
    )


def _is_kept(unit: Unit, design: Design, results: dict[str, UnitResult]) -> bool:
    is_unlisted = family_of(unit.kind) in (Family.BOUNDARY, Family.JACKET)
    has_streams = all(str(port) in design.ports for port in (*unit.inlets, *unit.outlets))
    return has_streams and (is_unlisted or unit.name in results)


def _as_listed(unit: Unit, result: UnitResult | None, superstructure: Superstructure) -> Unit:
    """A trim is the heater or the cooler that it has become, and an idle cooler is a valve."""
    kind, settings = unit.kind, dict(unit.settings)
    if result and (result.kind == "valve" or kind == "trim"):
        kind = result.kind
        known = {field.name for field in fields(MODELS[kind])}  # type: ignore[arg-type]
        settings = {key: value for key, value in settings.items() if key in known}
    if result and result.train and kind_of(kind).is_machine:
        settings["train"] = result.train
    if any(feed.dust and feed.name == unit.label for feed in superstructure.case.feeds):
        settings["dust"] = True
    settings |= {"shares_catalyst_with": ()} if "shares_catalyst_with" in settings else {}
    settings.pop("standard", None)
    hardware = replace(unit.hardware, existing=True)
    return replace(unit, kind=kind, settings=settings, when=ALWAYS, hardware=hardware)
