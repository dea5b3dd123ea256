"""The Pyomo model that a user gets: initialised, and perhaps extended by them."""

from collections.abc import Callable
from typing import Any

import pyomo.core as pyo
from pyomo.gdp import Disjunction

from impact_factors.errors import InputError, Mistake
from superstructures.condition import Layout
from superstructures.layouts import layouts, narrow
from synthesis.model.assembly import assemble_model
from synthesis.model.gdp import GdpModel
from synthesis.model.initialisation.initialiser import Initialiser
from synthesis.model.initialisation.values import assignments
from synthesis.model.network import Network

_ATTRIBUTE = "_synthesis_gdp"


def plain_model(network: Network) -> Any:
    gdp = assemble_model(network)
    _initialise(gdp)
    setattr(gdp.model, _ATTRIBUTE, gdp)
    return gdp.model


def _initialise(gdp: GdpModel) -> None:
    """Each unit gets the values that it has in the simplest layout that builds it."""
    network, initialiser = gdp.network, Initialiser(gdp.network)
    initialised: set[str] = set()
    for name in sorted(network.live, key=lambda name: not network.when[name].always):
        if name not in initialised and (layout := _simplest_with(network, name)) is not None:
            sequential = initialiser.initialise(layout)
            initialised |= set(sequential.built)
            for _, variables, values in assignments(gdp, sequential):
                for variable, value in zip(variables, values, strict=True):
                    if variable is not None and variable.value is None:
                        variable.set_value(value, skip_validation=True)
    for variable in gdp.model.component_data_objects(pyo.Var, descend_into=True):
        if variable.value is None and variable.is_continuous():
            variable.set_value(variable.lb if (variable.lb or 0) > 0 else 0.0)


def _simplest_with(network: Network, unit: str) -> Layout | None:
    for clause in network.when[unit].clauses:
        scope = narrow(network.superstructure, {term.choice: term.values for term in clause})
        if (layout := next(layouts(scope), None)) is not None:
            return layout
    return None


def may_be_extended(gdp: GdpModel) -> bool:
    """Whether a user has held the model, so that building it again might lose their additions."""
    return hasattr(gdp.model, _ATTRIBUTE)


def gdp_of(model: Any) -> GdpModel:
    gdp = getattr(model, _ATTRIBUTE, None)
    if not isinstance(gdp, GdpModel):
        cause = f"A {type(model).__name__} cannot be optimised."
        raise InputError(Mistake("", cause, "Pass the result of generate() or of build_model()."))
    own = (model.choice, model.presence)
    for disjunction in model.component_objects(Disjunction, active=True):
        if not any(disjunction is ours for ours in own):
            cause = "optimise() searches only the disjunctions that build_model() made."
            raise InputError(Mistake(disjunction.name, cause, "Solve this model with GDPopt."))
    if not all(disjunction.active for component in own for disjunction in component.values()):
        cause = "The model has been transformed, so its disjunctions are gone."
        raise InputError(Mistake("", cause, "Transform a clone, or build the model again."))
    return gdp


def admission_test(gdp: GdpModel) -> Callable[[Layout], bool]:
    """Whether a layout satisfies the model's logic, and the indicators that a user has fixed."""
    logic = list(gdp.model.component_data_objects(pyo.LogicalConstraint, active=True))

    def admits(layout: Layout) -> bool:
        flags = [(disjunct.indicator_var, chosen) for disjunct, chosen in gdp.disjuncts(layout)]
        if any(flag.fixed and flag.value != chosen for flag, chosen in flags):
            return False
        before = [flag.value for flag, _ in flags]
        try:
            for flag, chosen in flags:
                flag.set_value(chosen)
            return all(pyo.value(constraint.expr) for constraint in logic)
        finally:
            for (flag, _), value in zip(flags, before, strict=True):
                flag.set_value(value)

    return admits
