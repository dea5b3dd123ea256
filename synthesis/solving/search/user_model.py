"""What a user has added to the model from `build_model`: the search honours it or refuses it."""

from collections.abc import Callable, Iterator
from typing import Any

import pyomo.core as pyo
from pyomo.common.collections import ComponentSet
from pyomo.gdp import Disjunct, Disjunction

from impact_factors.errors import InputError, Mistake
from superstructures.condition import Layout
from synthesis.model.components import BLOCKS, unsupported_components
from synthesis.model.gdp import GdpModel
from synthesis.results.objectives import OBJECTIVES, USER_OBJECTIVES
from synthesis.results.result import Goal
from synthesis.solving.ipopt.tape import NotDifferentiable, Tape

_SUPPORTED = (pyo.Constraint, pyo.LogicalConstraint, pyo.Objective, Disjunct, Disjunction)
_USE_GDPOPT = "Call GDPopt on the model yourself, as the manual's Python page shows."
_LONGEST_UNIT = 12  # characters; a longer `doc` of an objective is a description


def check_user_model(gdp: GdpModel) -> None:
    """Raises `InputError` for anything in the model that the search would pass over."""
    model = gdp.model
    own = [*model.choice.values(), *model.presence.values(), *model.logic.values()]
    if not all(component.active for component in own):
        cause = "The model's own disjunctions or logic have been transformed or deactivated."
        raise InputError(Mistake("", cause, "Change a clone, or build the model again."))
    for check in (_foreign_components, _objectives, _logic, _expressions):
        if mistakes := list(check(gdp)):
            raise InputError(*mistakes)


def _active(model: Any, kind: type) -> Iterator[Any]:
    return model.component_data_objects(kind, active=True, descend_into=BLOCKS)


def _own_disjuncts(gdp: GdpModel) -> ComponentSet:
    model = gdp.model
    return ComponentSet(
        d for of in (model.alternative, model.built, model.absent) for d in of.values()
    )


def _foreign_components(gdp: GdpModel) -> Iterator[Mistake]:
    model, own = gdp.model, _own_disjuncts(gdp)
    for component in unsupported_components(model, _SUPPORTED):
        cause = f"optimise() cannot take a {component.ctype.__name__} into account."
        yield Mistake(component.name, cause, "State it as constraints, or deactivate it.")
    cause = "optimise() searches only the disjunctions that build_model() made."
    ours = ComponentSet((model.choice, model.presence))
    foreign = [d for d in _active(model, Disjunction) if d.parent_component() not in ours]
    for component in foreign or [d for d in _active(model, Disjunct) if d not in own]:
        yield Mistake(component.name, cause, _USE_GDPOPT)


def _objectives(gdp: GdpModel) -> Iterator[Mistake]:
    objectives = list(_active(gdp.model, pyo.Objective))
    if not objectives:
        yield Mistake("objective", "The model has no active objective.", "Activate or add one.")
    for objective in objectives[1:]:
        cause = f"The model has another active objective, {objectives[0].name}."
        yield Mistake(objective.name, cause, "Deactivate one of them.")
    if len(objectives) == 1 and _disjunct_of(objectives[0]) is not None:
        cause = "An objective inside a disjunct would hold in some layouts only."
        yield Mistake(objectives[0].name, cause, "Put it on the model itself.")


def _logic(gdp: GdpModel) -> Iterator[Mistake]:
    indicators = ComponentSet(disjunct.indicator_var for disjunct in _own_disjuncts(gdp))
    for constraint in _active(gdp.model, pyo.LogicalConstraint):
        for variable in _leaves(constraint.expr):
            if variable not in indicators and not variable.fixed:
                cause = f"{variable.name} is neither fixed nor the indicator of a layout's choice."
                yield Mistake(constraint.name, cause, f"Fix it. Or: {_USE_GDPOPT}")
                break


def _leaves(expression: Any) -> Iterator[Any]:
    """The Boolean and the numeric variables of a logical expression."""
    if getattr(expression, "is_expression_type", bool)():
        for argument in expression.args:
            yield from _leaves(argument)
    elif getattr(expression, "is_variable_type", bool)():
        yield expression


def _expressions(gdp: GdpModel) -> Iterator[Mistake]:
    binaries = ComponentSet(disjunct.binary_indicator_var for disjunct in _own_disjuncts(gdp))
    used = ComponentSet()
    stated = [(c, c.body) for c in added_constraints(gdp)]
    for component, body in (*stated, *((o, o.expr) for o in _active(gdp.model, pyo.Objective))):
        tape = Tape()
        try:
            tape.record(body)
        except NotDifferentiable as error:
            yield Mistake(component.name, str(error), "Write it with smooth functions.")
        used.update(entry for entry in tape.inputs if entry.is_variable_type())
    used.update(v for v in _active(gdp.model, pyo.Var) if gdp.is_own(v))  # their domains may change
    for variable in used:
        if not (variable.is_continuous() or variable.fixed or variable in binaries):
            cause = "optimise() would relax this discrete variable."
            yield Mistake(variable.name, cause, f"Fix it, or make it continuous. Or: {_USE_GDPOPT}")


def added_constraints(gdp: GdpModel) -> list[Any]:
    every = _active(gdp.model, pyo.Constraint)
    return [constraint for constraint in every if not gdp.is_own(constraint)]


def _disjunct_of(component: Any) -> Any:
    """The disjunct that holds a component, or None."""
    block = component.parent_block()
    while block is not None and block.ctype is not Disjunct:
        block = block.parent_block()
    return block


def admission_test(gdp: GdpModel) -> Callable[[Layout], bool]:
    """Whether a layout satisfies the model's logic, and the indicators that a user has fixed.

    Logic inside a disjunct binds only the layouts that select that disjunct.
    """
    logic = [(c, _disjunct_of(c)) for c in _active(gdp.model, pyo.LogicalConstraint)]

    def admits(layout: Layout) -> bool:
        flags = [(disjunct.indicator_var, chosen) for disjunct, chosen in gdp.disjuncts(layout)]
        if any(flag.fixed and flag.value != chosen for flag, chosen in flags):
            return False
        before = [flag.value for flag, _ in flags]
        try:
            for flag, chosen in flags:
                flag.set_value(chosen)
            return all(
                pyo.value(constraint.expr)
                for constraint, disjunct in logic
                if disjunct is None or disjunct.indicator_var.value
            )
        finally:
            for (flag, _), value in zip(flags, before, strict=True):
                flag.set_value(value)

    return admits


def goal_of(gdp: GdpModel) -> Goal:
    """The case's goal, or a name for the objective that a user has put in its place."""
    if gdp.has_own_goal:
        return OBJECTIVES[gdp.network.superstructure.case.objective.goal].goal
    (objective,) = _active(gdp.model, pyo.Objective)
    record = USER_OBJECTIVES[not objective.is_minimizing()]
    component = objective.parent_component()
    unit = "" if component is gdp.model.component("objective") else component.doc or ""
    return Goal(record.name, unit if 0 < len(unit) <= _LONGEST_UNIT else record.unit)
