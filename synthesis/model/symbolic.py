"""The equation context in which a unit model writes Pyomo equations."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import count
from typing import Any, Protocol

import pyomo.core as pyo

from synthesis.model.bounds import FAR, LN_P_BOUNDS, LN_T_BOUNDS
from synthesis.model.states import STEAM_ROUNDING, PhaseState, State, mix_phases, write_state
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.physics.properties.phases import Phases
from synthesis.physics.properties.steam import HIGHEST_PRESSURE, LOWEST_PRESSURE, Regime
from synthesis.units.context import (
    ENTHALPY_SCALE,
    ENTROPY_SCALE,
    EquationContext,
    Limit,
    Members,
    Name,
    Plant,
    phases_of,
)
from synthesis.units.reports import Report
from synthesis.units.stream import Stream


class ModelIndex(Protocol):
    """The variables that units share."""

    plant: Plant

    def reported(self, unit: str, name: Report) -> Number: ...
    def outlet_of(self, unit: str) -> Stream: ...
    def describe(self, constraint: Any, unit: str, limit: Limit) -> None: ...


def new_index(component: Any, name: Name) -> str:
    """The name, numbered if it is taken. It is one string, since `gdp.bigm` sorts the indices."""
    text = name if isinstance(name, str) else "_".join(map(str, name))
    if text not in component:
        return text
    return next(index for n in count(2) if (index := f"{text}#{n}") not in component)


def add_constraint(component: Any, name: Name, relation: tuple[Number, ...]) -> Any:
    """`component` is a `pyo.Constraint(pyo.Any)`, whose members stay in the order given."""
    return component.add(new_index(component, name), relation)


class Equations:
    """A Pyomo block of `variables`, hard `equations` and elastic `limits`, each indexed by name."""

    def __init__(self, parent: Any, name: str, slots: list[Any]) -> None:
        self.block = pyo.Block(concrete=True)
        parent.add_component(name, self.block)
        self.block.variables = pyo.Var(pyo.Any, dense=False)
        self.block.equations = pyo.Constraint(pyo.Any)
        self.slots = slots

    def part(self, name: str) -> "Equations":
        names = (name if n == 1 else f"{name}_{n}" for n in count(1))
        free = next(one for one in names if self.block.component(one) is None)
        return Equations(self.block, free, self.slots)

    def variables(
        self, name: str, members: Members, low: float | None, high: float | None
    ) -> list[Number]:
        labels = range(1, members + 1) if isinstance(members, int) else members
        names: list[Name] = [name] if members == 1 else [(name, label) for label in labels]
        made = [self.block.variables[new_index(self.block.variables, one)] for one in names]
        for variable in made:
            variable.bounds = -FAR if low is None else low, FAR if high is None else high
        self.slots += made
        return made

    def equal(self, name: Name, left: Number, right: Number) -> None:
        add_constraint(self.block.equations, name, (left - right, 0.0))

    def positive(self, name: Name, amount: Number) -> None:
        if not (isinstance(amount, float) and amount >= 0):  # Pyomo refuses a constant truth
            add_constraint(self.block.equations, name, (0.0, amount, None))

    def named(self, temperature: Number) -> Number:
        """An auxiliary variable: Pyomo expands expressions as trees, so high powers are huge."""
        (hundreds,) = self.variables("steam_temperature", 1, 2.0, 14.0)
        self.equal("steam_temperature", hundreds, temperature / 100)
        return 100 * hundreds


class SymbolicContext(EquationContext):
    """Adds a unit's variables, equations and limits to a Pyomo block of its own."""

    def __init__(self, index: ModelIndex, parent: Any, name: str, unit: str) -> None:
        self.plant = index.plant
        self.slots: list[Any] = []  # a variable, or None, for each of `NumericContext.values`
        self.settings: dict[str, Any] = {}
        self._index, self._unit = index, unit
        self._own = Equations(parent, name, self.slots)
        self._own.block.limits = pyo.Constraint(pyo.Any)
        self.recorded = []
        self.entropies: list[Any] = []
        self.temperatures: list[Any] = []  # their logarithms, which the property model bounds
        self.specified_inlet: Stream | None = None

    def unknowns(
        self,
        name: str,
        members: Members,
        guess: Callable[[], Sequence[float]],
        low: float | None = None,
        high: float | None = None,
    ) -> list[Number]:
        return self._own.variables(name, members, low, high)

    def equal(self, name: Name, left: Number, right: Number) -> None:
        self._own.equal(name, left, right)

    def positive(self, name: Name, amount: Number) -> None:
        self._own.positive(name, amount)

    def limit(self, excess: Number, limit: Limit, exact: bool = False) -> None:
        relation = (excess, 0.0) if exact else (None, excess, 0.0)
        constraint = add_constraint(self._own.block.limits, limit.description, relation)
        self._index.describe(constraint, self._unit, limit)

    @contextmanager
    def repeated(self, name: str) -> Iterator[None]:
        whole, self._own = self._own, self._own.part(name)
        self._own.block.limits = pyo.Constraint(pyo.Any)
        yield
        self._own = whole

    @property
    def main_unknown(self) -> Any:
        """The logarithm of a machine's pressure ratio; of any other unit its first unknown."""
        variables = self._own.block.variables
        return variables["ln_pressure_ratio"] if "ln_pressure_ratio" in variables else self.slots[0]

    def redirect_inlet_specifications(self, inlet: Stream) -> None:
        self.specified_inlet = inlet

    def setting(self, name: str, default: float) -> Number:
        self.settings[name] = pyo.Param(initialize=default, mutable=True, within=pyo.Reals)
        self._own.block.add_component(name, self.settings[name])
        return self.settings[name]

    def report(self, name: Report, amount: Number) -> None:
        self.recorded.append(name)
        variable = self._index.reported(self._unit, name)
        if variable is not None:
            self.equal(("report", name), variable, amount / self.plant.scale_of(name))

    def reported(self, unit: str, name: Report) -> Number:
        return self.plant.scale_of(name) * self._index.reported(unit, name)

    def outlet_of(self, unit: str) -> Stream:
        return self._index.outlet_of(unit)

    def state(
        self,
        unflashed: Stream,
        phases: Phases,
        *,
        enthalpy: Number | None = None,
        entropy: Number | None = None,
        temperature: Number | None = None,
        guess: Callable[[], float] | None = None,
        name: str = "outlet",
        equation: str = "",
    ) -> Stream:
        stream = self._state(name, unflashed, phases_of(unflashed, phases))[0]
        if enthalpy is not None:
            self.equal(
                equation or f"{name}_enthalpy", stream.h / ENTHALPY_SCALE, enthalpy / ENTHALPY_SCALE
            )
        elif entropy is not None:
            self.equal(
                equation or f"{name}_entropy", stream.s / ENTROPY_SCALE, entropy / ENTROPY_SCALE
            )
        elif temperature is not None:
            self.equal(equation or f"{name}_temperature", stream.ln_T, log(temperature))
        return stream

    def phases(self, stream: Stream) -> tuple[Stream, Stream]:
        whole, state, write = self._state("flash", stream, "any")
        self.equal("adiabatic", whole.h / ENTHALPY_SCALE, stream.h / ENTHALPY_SCALE)
        assert state.vapour is not None
        gas, liquid = (
            self._part(write, whole, phase, wetness)
            for phase, wetness in ((state.vapour, -1.0), (mix_phases(state.liquids), 1.0))
        )
        return gas, liquid

    def liquids(self, stream: Stream) -> tuple[Stream, Stream]:
        whole, state, write = self._state("flash", stream, "liquid")
        self.equal("isothermal", whole.ln_T, stream.ln_T)
        oil, water = (self._part(write, whole, phase, 1.0) for phase in state.liquids)
        return oil, water

    def _part(self, write: Equations, whole: Stream, phase: PhaseState, wetness: float) -> Stream:
        h, s = self._caloric(write, phase.h, phase.s)
        ln_flow = whole.ln_flow + phase.ln_share
        return replace(whole, ln_flow=ln_flow, ln_z=list(phase.ln_x), h=h, s=s, wetness=wetness)

    def _state(
        self, name: str, unflashed: Stream, phases: Phases
    ) -> tuple[Stream, State, Equations]:
        """A block whose inputs are plain variables, so that like states compile only once."""
        write = self._own.part(name)
        steam_bounds = math.log(LOWEST_PRESSURE), math.log(1.1 * HIGHEST_PRESSURE)
        ln_P = self._as_variable(
            f"{name}_ln_P", unflashed.ln_P, steam_bounds if unflashed.steam else LN_P_BOUNDS
        )
        (ln_T,) = write.variables("ln_T", 1, *LN_T_BOUNDS)
        self.temperatures.append(ln_T)
        if unflashed.steam:
            ln_z = unflashed.ln_z
            (dryness,) = write.variables("dryness", 1, -0.75, 0.0 if phases == "liquid" else 1.9)
            regime: Regime = "liquid" if phases == "liquid" else "any"
            # This adds zero, but widens the pressure in interval arithmetic. At an exact pressure,
            # round-off in the steam tables makes Pyomo's presolve call a feasible cycle infeasible.
            blurred = ln_P + 1e-4 * (dryness - dryness)
            T, h, s = self.plant.tables.state(blurred, dryness, regime, STEAM_ROUNDING, write.named)
            write.equal("steam_tables", exp(ln_T) / 100, T / 100)
            state = State(h, s, 1 - dryness)
        else:
            ln_z = [
                self._as_variable(f"{name}_ln_z_{label}", ln_z_i, (None, 0.5))
                for label, ln_z_i in zip(unflashed.fluid.labels, unflashed.ln_z, strict=True)
            ]
            state = write_state(write, unflashed.fluid, exp(ln_T), ln_P, ln_z, phases)
        h, s = self._caloric(write, state.h, state.s)
        stream = replace(
            unflashed, ln_z=ln_z, ln_P=ln_P, ln_T=ln_T, h=h, s=s,
            wetness=state.wetness, wet=phases in ("any", "liquid"),
            ln_fugacities=state.ln_fugacities, oiliness=state.oiliness,
        )  # fmt: skip
        return stream, state, write

    def _as_variable(
        self, name: str, value: Number, bounds: tuple[float | None, float | None]
    ) -> Number:
        if not isinstance(value, float) and value.is_variable_type():
            self.slots.append(None)
            return value
        (variable,) = self._own.variables(name, 1, *bounds)
        self.equal(name, variable, value)
        return variable

    def _caloric(
        self, write: Equations, enthalpy: Number, entropy: Number
    ) -> tuple[Number, Number]:
        (h,), (s,) = (write.variables(name, 1, None, None) for name in ("h", "s"))
        write.equal("enthalpy", h, enthalpy / ENTHALPY_SCALE)
        write.equal("entropy", s, entropy / ENTROPY_SCALE)
        self.entropies.append(s)
        return ENTHALPY_SCALE * h, ENTROPY_SCALE * s
