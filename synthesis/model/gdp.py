"""The disjunctions, streams and units of a superstructure in Pyomo.

Each choice is a disjunction of its values. A unit that one value brings lives in that value's
disjunct. Units under any other condition share a disjunction of "built" and "absent", tied to
the choices by logic. An absent unit has no equations but those that pass its streams on.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import pyomo.core as pyo
from pyomo.common.collections import ComponentMap, ComponentSet
from pyomo.gdp import Disjunct, Disjunction

from impact_factors.casefile.reading.flowsheets import REPLACED
from superstructures.condition import Condition, Layout
from synthesis.model.bounds import FAR, LN_P_BOUNDS, LN_T_BOUNDS
from synthesis.model.deadline import check_deadline
from synthesis.model.network import Network
from synthesis.model.specifications import write_specification
from synthesis.model.symbolic import SymbolicContext, add_constraint
from synthesis.model.unit_costs import cost_unit
from synthesis.physics.properties.algebra import Number
from synthesis.units.context import ENTHALPY_SCALE, ENTROPY_SCALE, Limit
from synthesis.units.reports import Report, ReportKey
from synthesis.units.stream import LN_TRACE, Stream

_QUANTITIES = ("ln_flow", "ln_P", "ln_T", "h", "s", "wetness")
_MARK = "_is_flowsheet"


def is_flowsheet(model: Any) -> bool:
    """Whether a Pyomo model is that of a `GdpModel`, or a clone of one."""
    return hasattr(model, _MARK)


def stream_values(stream: Stream, labels: tuple[str, ...]) -> list[Number]:
    """A stream as its variables hold it, in their order."""
    scaled = stream.h / ENTHALPY_SCALE, stream.s / ENTROPY_SCALE
    ln_z = stream.ln_z if labels == stream.fluid.labels else map(stream.ln_fraction, labels)
    return [stream.ln_flow, stream.ln_P, stream.ln_T, *scaled, stream.wetness, *ln_z]


@dataclass(eq=False)
class GdpModel:
    """A Pyomo model, with the index that leads from a superstructure to its parts."""

    network: Network
    model: Any = field(default_factory=pyo.ConcreteModel)
    streams: dict[int, Stream] = field(default_factory=dict)
    stream_variables: dict[int, list[Any]] = field(default_factory=dict)
    contexts: dict[str, SymbolicContext] = field(default_factory=dict)
    reports: dict[ReportKey, Any] = field(default_factory=dict)
    limits: ComponentMap = field(default_factory=ComponentMap)  # constraint: (unit, Limit)
    groups: dict[Condition, int] = field(default_factory=dict)
    usual_floor: float = 0.0  # `kept_production` as set here, to detect a change by the user
    bypass_weight: float = 0.0  # in the objective, of the spare areas. It only breaks ties.
    own_goal: Any = None  # the objective's expression, as assembled
    own_components: ComponentSet = field(default_factory=ComponentSet)

    def __post_init__(self) -> None:
        self.plant = self.network.plant
        superstructure, model = self.network.superstructure, self.model
        self.open_choices = {c: v for c, v in superstructure.allowed.items() if len(v) > 1}
        model.name = "flowsheet"
        setattr(model, _MARK, True)
        model.always = pyo.Block()
        model.report = pyo.Var(pyo.Any, dense=False, bounds=(-FAR, FAR))
        model.alternative = Disjunct(
            [(c, v) for c, values in self.open_choices.items() for v in values]
        )
        model.choice = Disjunction(list(self.open_choices))
        for choice, values in self.open_choices.items():
            model.choice[choice] = [model.alternative[choice, value] for value in values]
        model.built, model.absent = Disjunct(pyo.Any), Disjunct(pyo.Any)
        model.presence = Disjunction(pyo.Any)
        model.logic = pyo.LogicalConstraintList()
        self._add_streams()
        for name in self.network.live:
            self._add_unit(name)
        for name in self.network.bypasses:
            self._add_bypass(name)
        self._add_specifications()
        for requirement in superstructure.logic:
            when, needs = (
                c.given(superstructure.allowed) for c in (requirement.when, requirement.needs)
            )
            if not when.never and not needs.always:
                model.logic.add(self._implication(when, needs))

    @property
    def has_own_goal(self) -> bool:
        """False where a Pyomo user has put another objective in its place."""
        objective = self.model.component("objective")
        if objective is None or objective.is_indexed():
            return False
        return bool(objective.active and objective.expr is self.own_goal and objective.sense > 0)

    def is_own(self, member: Any) -> bool:
        """Whether a variable or a constraint is part of a component that was assembled."""
        return member.parent_component() in self.own_components

    def disjuncts(self, layout: Layout) -> Iterator[tuple[Any, bool]]:
        """Every disjunct, and whether a layout selects it."""
        for choice, values in self.open_choices.items():
            for value in values:
                yield self.model.alternative[choice, value], layout[choice] == value
        for condition, index in self.groups.items():
            holds = condition.holds(layout)
            yield self.model.built[index], holds
            yield self.model.absent[index], not holds

    def reported(self, unit: str, name: Report) -> Number:
        """The variable of a unit's report; None if the objective does not need it."""
        goal = self.network.superstructure.case.objective.goal
        if name == "exergy_loss" and goal != name:
            return None
        return self.reports.setdefault((unit, name), self.model.report[unit, name])

    def outlet_of(self, unit: str) -> Stream:
        return self.streams[self.network.outlets[unit][0]]

    def describe(self, constraint: Any, unit: str, limit: Limit) -> None:
        """Record the unit and the description of an elastic constraint, for messages."""
        if self.network.superstructure.case.flowsheet and limit.key.split(".")[0] in REPLACED:
            limit = limit._replace(key=f"unit.{unit}" if unit else "")
        self.limits[constraint] = unit, limit

    def _add_streams(self) -> None:
        network, model = self.network, self.model
        model.stream = pyo.Block(sorted(network.components))
        for index, components in network.components.items():
            fluid, block = self.plant.fluid.subset(components.labels), model.stream[index]
            block.ln_flow = pyo.Var(bounds=(-60, 25), doc="of mol/s")
            block.ln_P = pyo.Var(bounds=LN_P_BOUNDS, doc="of Pa")
            block.ln_T = pyo.Var(bounds=LN_T_BOUNDS, doc="of K")
            block.h, block.s, block.wetness = (pyo.Var(bounds=(-FAR, FAR)) for _ in range(3))
            block.ln_z = pyo.Var(fluid.labels, bounds=(-FAR, 0.5))
            ln_z = list(block.ln_z.values())
            self.stream_variables[index] = [
                block.ln_flow, block.ln_P, block.ln_T, block.h, block.s, block.wetness, *ln_z
            ]  # fmt: skip
            self.streams[index] = Stream(
                fluid, block.ln_flow, ln_z, block.ln_P, block.ln_T,
                ENTHALPY_SCALE * block.h, ENTROPY_SCALE * block.s, block.wetness,
                components.wet, components.steam,
            )  # fmt: skip

    def blocks_for(self, when: Condition) -> tuple[Any, list[Any]]:
        """The block that is active where a condition holds, and those active where it does not."""
        model = self.model
        if when.always:
            return model.always, []
        if when.never:
            return None, [model.always]
        ((term, *others), *clauses) = when.clauses
        if not others and not clauses and len(term.values) == 1:
            disjuncts = {
                v: model.alternative[term.choice, v] for v in self.open_choices[term.choice]
            }
            return disjuncts.pop(term.values[0]), list(disjuncts.values())
        if when not in self.groups:
            index = self.groups[when] = len(self.groups)
            model.presence[index] = [model.built[index], model.absent[index]]
            model.logic.add(model.built[index].indicator_var.equivalent_to(self._formula(when)))
        return model.built[self.groups[when]], [model.absent[self.groups[when]]]

    def zero_unless(self, when: Condition, variables: list[Any]) -> None:
        """Set these variables to zero in the layouts in which `when` does not hold."""
        for block in self.blocks_for(when)[1] if variables else ():
            for variable in variables:
                add_constraint(
                    _equations_of(block), ("absent", variable.local_name), (variable, 0.0)
                )

    def _formula(self, condition: Condition) -> Any:
        def any_of(parts: list[Any]) -> Any:
            return parts[0] if len(parts) == 1 else pyo.lor(*parts)

        clauses = []
        for clause in condition.clauses:
            terms = [
                any_of([self.model.alternative[term.choice, v].indicator_var for v in term.values])
                for term in clause
            ]
            clauses.append(terms[0] if len(terms) == 1 else pyo.land(*terms))
        return any_of(clauses)

    def _implication(self, when: Condition, needs: Condition) -> Any:
        if needs.never:
            return pyo.lnot(self._formula(when))
        return (
            self._formula(needs)
            if when.always
            else pyo.implies(self._formula(when), self._formula(needs))
        )

    def _add_unit(self, name: str) -> None:
        check_deadline()
        network = self.network
        block = self.blocks_for(network.when[name])[0]
        context = self.contexts[name] = SymbolicContext(self, block, f"unit_{name}", name)
        inlets = [
            replace(self.streams[stream], wet=wet)
            for stream, wet in zip(network.inlets[name], network.wet_inlets[name], strict=True)
        ]
        outlets = network.models[name].calculate(context, *inlets)
        cost_unit(context, network.units[name], inlets, outlets)
        ports = network.units[name].ports.outlets
        for port, index, outlet in zip(ports, network.outlets[name], outlets, strict=True):
            values = stream_values(outlet, self.streams[index].fluid.labels)
            for quantity, variable, value in self._name_values(index, values):
                context.equal((f"{port}_outlet", quantity), variable, value)

    def _add_bypass(self, name: str) -> None:
        """Where the unit is absent, its reports are zero and its outlets equal its inlets."""
        pairs = [(a, b) for a, b in self.network.bypasses[name] if a in self.streams]
        reports = [variable for (unit, _), variable in self.reports.items() if unit == name]
        self.zero_unless(self.network.when[name], reports)
        for block in self.blocks_for(self.network.when[name])[1] if pairs else ():
            for inlet, outlet in pairs:
                source = dict(
                    zip(self.streams[inlet].fluid.labels, self.streams[inlet].ln_z, strict=True)
                )
                ln_z = [source.get(label, LN_TRACE) for label in self.streams[outlet].fluid.labels]
                values = [*self.stream_variables[inlet][:6], *ln_z]
                for quantity, variable, value in self._name_values(outlet, values):
                    index = "bypass", name, outlet, quantity
                    add_constraint(_equations_of(block), index, (variable - value, 0.0))

    def _name_values(self, stream: int, values: list[Number]) -> Iterator[tuple[str, Any, Number]]:
        """Each variable of a stream, with its name and one of these values."""
        names = (*_QUANTITIES, *(f"ln_z_{label}" for label in self.streams[stream].fluid.labels))
        return zip(names, self.stream_variables[stream], values, strict=True)

    def _add_specifications(self) -> None:
        network = self.network
        for index, specification in enumerate(network.superstructure.specifications):
            ports = [port for port in (specification.at, specification.relative_to) if port]
            if any(port.unit not in self.contexts for port in ports):
                continue
            when = (specification.when & network.when[specification.at.unit]).given(
                network.superstructure.allowed
            )
            if not when.never:
                block, unit = self.blocks_for(when)[0], specification.at.unit
                context = SymbolicContext(self, block, f"specification_{index}", unit)
                streams = [self.streams[network.wiring.stream_at[port]] for port in ports]
                if specification.at in network.units[unit].inlets[:1]:
                    streams[0] = self.contexts[unit].specified_inlet or streams[0]
                write_specification(
                    context, specification, streams[0], streams[1] if len(ports) > 1 else None
                )


def _equations_of(block: Any) -> Any:
    if block.component("equations") is None:
        block.equations = pyo.Constraint(pyo.Any)
    return block.equations
