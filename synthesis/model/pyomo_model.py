"""The Pyomo model that a user gets: initialised, and ready for Pyomo's reformulations."""

from typing import Any

import pyomo.core as pyo
from pyomo.gdp import Disjunct

from impact_factors.errors import InputError, Mistake
from superstructures.condition import Layout
from superstructures.layouts import layouts, narrow
from synthesis.model.assembly import assemble_model
from synthesis.model.components import BLOCKS
from synthesis.model.gdp import GdpModel
from synthesis.model.initialisation.initialiser import Initialiser
from synthesis.model.initialisation.values import assignments
from synthesis.model.network import Network

_ATTRIBUTE = "_synthesis_gdp"
_BIG_M = 1e5  # the equations are scaled to order one, and no variable in them exceeds `FAR`


def plain_model(network: Network) -> Any:
    gdp = assemble_model(network)
    _initialise(gdp)
    declare_big_m(gdp.model)
    gdp.own_components.update(
        gdp.model.component_objects((pyo.Var, pyo.Constraint), descend_into=BLOCKS)
    )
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


def declare_big_m(model: Any) -> None:
    """Interval arithmetic cannot bound the property equations, so `gdp.bigm` needs a value.

    It is set on our own blocks alone. A user's constraint, of unknown scale, gets Pyomo's estimate.
    """
    for disjunct in model.component_data_objects(Disjunct):
        for block in disjunct.component_objects(pyo.Block, descend_into=False):
            if block.component("equations") is not None and block.component("BigM") is None:
                block.BigM = pyo.Suffix(direction=pyo.Suffix.LOCAL)
                block.BigM[None] = _BIG_M


def may_be_extended(gdp: GdpModel) -> bool:
    """Whether a user has held the model, so that building it again might lose their additions."""
    return hasattr(gdp.model, _ATTRIBUTE)


def gdp_of(model: Any) -> GdpModel:
    if not isinstance(getattr(model, _ATTRIBUTE, None), GdpModel):
        cause = f"A {type(model).__name__} cannot be optimised."
        raise InputError(Mistake("", cause, "Pass the result of generate() or of build_model()."))
    return getattr(model, _ATTRIBUTE)
