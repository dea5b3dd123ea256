"""Degrees of freedom, on the equations of the model itself.

A condition that nothing fixes is a decision variable, and so no mistake. A unit is under-specified
where nothing bounds its decision: no specification, and no other unit's work, cost or product,
depends on it; or it sets a pressure, and no pressure downstream is limited. It is over-specified
where fixed values outnumber its degrees of freedom, and disagree.
"""

from collections.abc import Iterator
from dataclasses import replace

from impact_factors.case import Range
from impact_factors.errors import Mistake
from impact_factors.input_errors import listed
from superstructures.condition import Layout
from superstructures.layouts import layouts, neighbours
from superstructures.superstructure import Superstructure
from synthesis.model.assembly import assemble_model
from synthesis.model.initialisation.sequential import SequentialPass
from synthesis.model.network import Network
from synthesis.solving.nlp.multistart import STARTS, in_words, solve
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task
from synthesis.solving.structure.incidence import Incidence, IncidenceRow, Matching, Variable

_IN_THE_GOAL = ("work", "utility", "fuel", "product", "exergy_loss")


def specification_mistakes(network: Network) -> Iterator[tuple[Mistake, bool]]:
    """Each under- or over-specification, and whether it is fatal."""
    incidence, seen = Incidence(assemble_model(network)), set[object]()
    for layout in covering_layouts(network.superstructure):
        sequential = SequentialPass(network, layout)
        rows = list(incidence.rows(layout, sequential))
        for mistake in _under_specified(incidence, sequential, rows):
            yield mistake, True
        for surplus in _over_determined(rows):
            if _identity(surplus) not in seen:
                seen.add(_identity(surplus))
                yield from _over_specified(incidence, sequential, surplus)


def covering_layouts(superstructure: Superstructure) -> Iterator[Layout]:
    """For each unit and each limit, the simplest layout that has it."""
    units, allowed, found = superstructure.units, superstructure.allowed, list[Layout]()
    conditions = [unit.when for unit in units.values()]
    conditions += [s.when & units[s.at.unit].when for s in superstructure.specifications]
    conditions += [p.when & units[p.unit].when if p.unit else p.when for p in superstructure.powers]
    for condition in conditions:
        for clause in condition.given(allowed).clauses:
            if any(condition.holds(layout) for layout in found):
                break
            held = {term.choice: term.values for term in clause}
            trial = replace(superstructure, allowed={**held, **allowed, **held})
            if (layout := next(layouts(trial), None)) is not None:
                found.append({choice: layout[choice] for choice in allowed})
                yield found[-1]


def _over_determined(rows: list[IncidenceRow]) -> Iterator[list[IncidenceRow]]:
    """Each over-determined set of equations.

    Model equations are matched first, so a set's first row is a specification if any can be.
    """
    equations = sorted((row for row in rows if row.is_equation), key=lambda row: row.stated)
    matching = Matching()
    for row in equations:
        if surplus := matching.add(row.variables):
            yield [equations[index] for index in surplus]


def _identity(surplus: list[IncidenceRow]) -> object:
    return frozenset(row.limit for row in surplus if row.stated) or _meeting_place(surplus)


def _meeting_place(surplus: list[IncidenceRow]) -> str:
    """The unit to blame if no specification is involved: where two pressures must be equal."""
    return next((row.unit for row in surplus if row.is_tie), surplus[0].unit)


def _over_specified(
    incidence: Incidence, sequential: SequentialPass, surplus: list[IncidenceRow]
) -> Iterator[tuple[Mistake, bool]]:
    """The mistake, unless a neighbouring layout has the freedom or the fixed values agree."""
    network, layout = sequential.network, sequential.layout
    stated = [row for row in surplus if row.stated and row.limit]
    order = {name: index for index, name in enumerate(sequential.built)}
    stated.sort(key=lambda row: -order.get(row.unit, -1))
    unit = stated[0].unit if stated else _meeting_place(surplus)
    avoidable = False
    for other in neighbours(network.superstructure, layout):
        there = SequentialPass(network, other)
        rows = list(incidence.rows(other, there))
        if _identity(surplus) not in map(_identity, _over_determined(rows)):
            kept = {row.limit for row in rows} >= {row.limit for row in stated}
            if kept and (not unit or unit in there.built):
                return
            avoidable = True
    outcome = solve(NlpSubproblem(incidence.gdp), Task(layout), STARTS[:2])
    words = [in_words(row.unit, row.limit) for row in stated if row.limit]
    innocent = outcome.detail and stated and not any(text in outcome.detail for text in words)
    if outcome.status == "solved" or (outcome.status == "infeasible" and innocent):
        return
    if stated:
        others = f", given {listed(words[1:5], 'and')}" if words[1:] else ""
        cause = f"nothing is left free to meet {words[0]}{others}."
        remedy = "Free one of these values, or add a unit that can meet it."
    else:
        cause = "its inlets must be at one pressure, and each is fixed already."
        remedy = "Put a valve on the higher one, or a compressor or pump on the lower."
    key = stated[0].limit.key if stated and stated[0].limit else f"unit.{unit}"
    yield Mistake(key, f"{unit or 'The plant'} is over-specified: {cause}", remedy), not avoidable


def _under_specified(
    incidence: Incidence, sequential: SequentialPass, rows: list[IncidenceRow]
) -> Iterator[Mistake]:
    gdp, network = incidence.gdp, sequential.network
    # Each unit's equations are solved for its own variables, as in a sequential simulator.
    trial, ties, solvable = Matching(), [row for row in rows if row.is_tie], list[IncidenceRow]()
    physics = [row for row in rows if row.is_equation and not row.stated and not row.is_tie]
    own = {name: incidence.own_variables(name) for name in sequential.built}
    for row in physics:
        (ties if trial.add(row.variables & own[row.unit]) else solvable).append(row)
    # A machine's first unknown, its pressure ratio, is left free: its outlet then follows the
    # pressure upstream, and not the temperature.
    pressures = {id(variables[1]) for variables in gdp.stream_variables.values()}
    order = [variable for name in sequential.built for variable in incidence.in_order(name)[::-1]]
    order.sort(key=lambda variable: variable not in pressures)
    forward = Matching.preferring(order, [row.variables & own[row.unit] for row in solvable])
    forward.equations = [row.variables for row in solvable]
    bounds = [*ties, *(row for row in rows if row.stated)]
    bounded = frozenset[Variable]().union(*(row.variables for row in bounds))
    held_pressures = {v for row in bounds if row.variables <= pressures for v in row.variables}

    whole = Matching()
    for row in (*physics, *bounds):
        whole.add(row.variables)
    loose = whole.undetermined()
    for name in sequential.built:
        unit = network.units[name]
        if unit.custom or not unit.inlets or any(map(_is_open, unit.settings.values())):
            continue  # its decisions have ranges of their own
        moved = forward.moved_by(own[name] - forward.solved_by.keys())
        valued = {id(v) for (u, r), v in gdp.reports.items() if u != name and r in _IN_THE_GOAL}
        for port, stream in zip(unit.outlets, network.outlets[name], strict=True):
            _, P, T, *_ = map(id, gdp.stream_variables[stream])
            if P in moved and P in loose and not moved & held_pressures:
                quantity = "pressure"
            elif T in moved and not moved & (bounded | valued):
                quantity = "temperature"
            else:
                continue
            yield Mistake(
                f"unit.{name}",
                f"{name} is under-specified: nothing bounds the {quantity} at {port}.",
                f"Give a value or a range there or downstream, as in "
                f"{str(port).partition('.')[2]} = {{ {quantity} = ... }}.",
            )
            break


def _is_open(setting: object) -> bool:
    if hasattr(setting, "__dataclass_fields__") and not isinstance(setting, Range):
        return any(map(_is_open, vars(setting).values()))
    return isinstance(setting, Range) and not setting.is_fixed and setting != Range()
