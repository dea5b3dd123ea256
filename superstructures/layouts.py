"""The layouts of a superstructure: listing them, counting them, and the units of each."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from impact_factors.rules.choices import CONVENTIONAL, GAPS
from superstructures.condition import NEVER, Layout, Options
from superstructures.kinds import kind_of
from superstructures.superstructure import Requirement, Superstructure, Unit


def layouts(superstructure: Superstructure) -> Iterator[dict[str, str]]:
    """Every allowed layout, simplest first, one at a time."""
    options = superstructure.allowed
    names = list(options)
    # Each requirement is tested as soon as the last choice that it mentions has a value.
    due: dict[int, list[Requirement]] = {}
    for requirement in superstructure.logic:
        mentioned = requirement.when.choices | requirement.needs.choices
        due.setdefault(max(map(names.index, mentioned), default=0), []).append(requirement)
    layout: dict[str, str] = {}

    def extend(depth: int) -> Iterator[dict[str, str]]:
        if depth == len(names):
            if names or all(requirement.holds(layout) for requirement in superstructure.logic):
                yield dict(layout)
            return
        for value in options[names[depth]]:
            layout[names[depth]] = value
            if all(requirement.holds(layout) for requirement in due.get(depth, ())):
                yield from extend(depth + 1)

    return extend(0)


def count_layouts(superstructure: Superstructure) -> int:
    """Choices that no logic mentions multiply the count, and need not be listed."""
    in_logic = {c for r in superstructure.logic for c in r.when.choices | r.needs.choices}
    factor, options = 1, {}
    for choice, values in superstructure.allowed.items():
        options[choice] = values if choice in in_logic else values[:1]
        factor *= 1 if choice in in_logic else len(values)
    return factor * sum(1 for _ in layouts(replace(superstructure, allowed=options)))


def is_layout(superstructure: Superstructure, layout: Layout) -> bool:
    return all(
        layout[choice] in values for choice, values in superstructure.allowed.items()
    ) and all(requirement.holds(layout) for requirement in superstructure.logic)


def includes(superstructure: Superstructure, part: Superstructure) -> bool:
    """Whether it allows every value that `part`, a narrowing of the same graph, does."""
    return all({*part.allowed[c]} <= {*values} for c, values in superstructure.allowed.items())


def units_of(superstructure: Superstructure, layout: Layout) -> list[Unit]:
    return [unit for unit in superstructure.units.values() if unit.when.holds(layout)]


def optional_expanders(superstructure: Superstructure) -> frozenset[str]:
    """The expanders and gas turbines that a layout may leave out."""
    units = superstructure.units.values()
    return frozenset(u.name for u in units if kind_of(u.kind).expands_gas and not u.when.always)


def standard_places(superstructure: Superstructure) -> frozenset[str]:
    """The optional expanders that are marked as standard practice."""
    units = superstructure.units
    names = optional_expanders(superstructure)
    return frozenset(name for name in names if units[name].settings.get("standard"))


def optional_burners(superstructure: Superstructure) -> frozenset[str]:
    """The combustors that burn what other layouts deliver as fuel."""
    units = (unit for unit in superstructure.units.values() if unit.kind == "combustor")
    return frozenset(u.name for u in units if not (u.when.always or u.settings.get("burns_waste")))


def narrow(superstructure: Superstructure, options: Options) -> Superstructure:
    """The same superstructure, with only these values allowed for these choices."""
    return replace(superstructure, allowed={**superstructure.allowed, **options})


def with_layout(superstructure: Superstructure, layout: Layout) -> Superstructure:
    return narrow(superstructure, {choice: (value,) for choice, value in layout.items()})


def conventional(superstructure: Superstructure) -> Superstructure:
    """Every layout that expands no process gas, whatever the case's `[choices]` say."""
    choices = superstructure.choices
    allowed = {**choices, **{c: (v,) for c, v in CONVENTIONAL.items() if v in choices.get(c, ())}}
    # An expander may also hang on a choice of the user's own.
    barred = [
        Requirement(when, NEVER, "the plant is not conventional")
        for unit in superstructure.units.values()
        if kind_of(unit.kind).expands_gas
        and not (unit.when.always or (when := unit.when.given(allowed)).never)
    ]
    logic = (*superstructure.logic, *barred)
    return tighten(replace(superstructure, allowed=allowed, logic=logic))


def unfixed(superstructure: Superstructure) -> Superstructure:
    """Every layout, whatever the case's `[choices]` say."""
    return tighten(replace(superstructure, allowed=superstructure.choices))


def tighten(superstructure: Superstructure) -> Superstructure:
    """Remove the allowed values that no layout can take, given the logic."""
    seen: set[tuple[str, str]] = set()
    for choice, values in superstructure.allowed.items():
        # Branching on this choice first detects a contradiction early.
        others = {c: v for c, v in superstructure.allowed.items() if c != choice}
        for value in values:
            if (choice, value) not in seen:
                trial = replace(superstructure, allowed={choice: (value,), **others})
                seen |= set(next(layouts(trial), {}).items())
    allowed = {
        c: tuple(v for v in values if (c, v) in seen)
        for c, values in superstructure.allowed.items()
    }
    return replace(superstructure, allowed=allowed) if seen else superstructure


def is_conventional(layout: Layout) -> bool:
    if any(layout.get(gap) == "expander" for gap in GAPS):
        return False
    return all(layout.get(choice, value) == value for choice, value in CONVENTIONAL.items())


def complete_layout(superstructure: Superstructure, choices: Mapping[str, str]) -> dict[str, str]:
    """A layout in which every choice that is not named has its simplest value."""
    return {name: choices.get(name, values[0]) for name, values in superstructure.choices.items()}


def neighbours(superstructure: Superstructure, layout: Layout) -> Iterator[dict[str, str]]:
    """Layouts that differ in one choice, and in as few others as the logic then demands."""
    for choice, values in superstructure.allowed.items():
        for value in values:
            if value != layout[choice]:
                yield from nearest_layouts(superstructure, {**layout, choice: value}, {choice})


def nearest_layouts(
    superstructure: Superstructure, target: Mapping[str, str], kept: set[str]
) -> list[dict[str, str]]:
    """The layouts nearest to `wish` that keep its values for the choices in `kept`."""
    frontier = [(dict(target), kept)]
    while frontier:
        found, further = [], []
        for layout, settled in frontier:
            broken = next((r for r in superstructure.logic if not r.holds(layout)), None)
            if broken is None:
                found += [] if layout in found else [layout]
                continue
            for choice in sorted((broken.when.choices | broken.needs.choices) - settled):
                for value in superstructure.allowed[choice]:
                    changed = {**layout, choice: value}
                    if value != layout[choice] and broken.holds(changed):
                        further.append((changed, settled | {choice}))
        if found:
            return found
        frontier = further
    return []
