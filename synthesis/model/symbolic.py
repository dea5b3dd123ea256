"""The sheet on which a unit model writes Pyomo equations."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, Protocol

import pyomo.core as pyo

from synthesis.model.bounds import FAR, LN_P_BOUNDS, LN_T_BOUNDS
from synthesis.model.states import STEAM_ROUNDING, PhaseState, State, together, write_state
from synthesis.physics.properties.algebra import Number, exp, log
from synthesis.physics.properties.phases import Phases
from synthesis.physics.properties.steam import HIGHEST_PRESSURE, LOWEST_PRESSURE, Regime
from synthesis.units.context import (
    ENTHALPY_SCALE,
    ENTROPY_SCALE,
    EquationContext,
    Limit,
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


class Equations:
    """A Pyomo block of variables `x` and hard `equations`, which remembers their order."""

    def __init__(self, parent: Any, name: str, slots: list[Any]) -> None:
        self.block = pyo.Block(concrete=True)
        parent.add_component(name, self.block)
        self.block.x = pyo.VarList()
        self.block.equations = pyo.ConstraintList()
        self.slots = slots

    def variables(self, count: int, low: float | None, high: float | None) -> list[Number]:
        made = [self.block.x.add() for _ in range(count)]
        for variable in made:
            variable.bounds = -FAR if low is None else low, FAR if high is None else high
        self.slots += made
        return made

    def equal(self, left: Number, right: Number) -> None:
        self.block.equations.add((left - right, 0.0))

    def positive(self, amount: Number) -> None:
        if not (isinstance(amount, float) and amount >= 0):  # Pyomo refuses a constant truth
            self.block.equations.add((0.0, amount, None))

    def named(self, temperature: Number) -> Number:
        """Pyomo walks expressions as trees, in which a high power of a long one is enormous."""
        (hundreds,) = self.variables(1, 2.0, 14.0)
        self.equal(hundreds, temperature / 100)
        return 100 * hundreds


class SymbolicContext(EquationContext):
    def __init__(self, surroundings: ModelIndex, parent: Any, name: str, unit: str) -> None:
        self.plant = surroundings.plant
        self.slots: list[Any] = []  # a variable, or None, for each value of the numeric sheet
        self.settings: dict[str, Any] = {}
        self._surroundings, self._unit = surroundings, unit
        self._own = Equations(parent, name, self.slots)
        self._own.block.limits = pyo.ConstraintList()
        self._states = 0
        self.recorded = []
        self.entropies: list[Any] = []
        self.temperatures: list[Any] = []  # their logarithms, which the property model bounds
        self.inlet_stand_in: Stream | None = None

    def unknowns(
        self,
        count: int,
        guess: Callable[[], Sequence[float]],
        low: float | None = None,
        high: float | None = None,
    ) -> list[Number]:
        return self._own.variables(count, low, high)

    def equal(self, left: Number, right: Number) -> None:
        self._own.equal(left, right)

    def positive(self, amount: Number) -> None:
        self._own.positive(amount)

    def limit(self, excess: Number, limit: Limit, exact: bool = False) -> None:
        constraint = self._own.block.limits.add((excess, 0.0) if exact else (None, excess, 0.0))
        self._surroundings.describe(constraint, self._unit, limit)

    @contextmanager
    def repeated(self) -> Iterator[None]:
        whole, self._states = self._own, self._states + 1
        self._own = Equations(whole.block, f"part_{self._states}", self.slots)
        self._own.block.limits = pyo.ConstraintList()
        yield
        self._own = whole

    def stand_in(self, inlet: Stream) -> None:
        self.inlet_stand_in = inlet

    def setting(self, name: str, default: float) -> Number:
        self.settings[name] = pyo.Param(initialize=default, mutable=True, within=pyo.Reals)
        self._own.block.add_component(name, self.settings[name])
        return self.settings[name]

    def report(self, name: Report, power: Number) -> None:
        self.recorded.append(name)
        variable = self._surroundings.reported(self._unit, name)
        if variable is not None:
            self.equal(variable, power / self.plant.scale_of(name))

    def reported(self, unit: str, name: Report) -> Number:
        return self.plant.scale_of(name) * self._surroundings.reported(unit, name)

    def outlet_of(self, unit: str) -> Stream:
        return self._surroundings.outlet_of(unit)

    def state(
        self,
        matter: Stream,
        phases: Phases,
        *,
        enthalpy: Number | None = None,
        entropy: Number | None = None,
        temperature: Number | None = None,
        guess: Callable[[], float] | None = None,
    ) -> Stream:
        stream = self._state(matter, phases_of(matter, phases))[0]
        if enthalpy is not None:
            self.equal(stream.h / ENTHALPY_SCALE, enthalpy / ENTHALPY_SCALE)
        elif entropy is not None:
            self.equal(stream.s / ENTROPY_SCALE, entropy / ENTROPY_SCALE)
        elif temperature is not None:
            self.equal(stream.ln_T, log(temperature))
        return stream

    def phases(self, stream: Stream) -> tuple[Stream, Stream]:
        whole, state, write = self._state(stream, "any")
        self.equal(whole.h / ENTHALPY_SCALE, stream.h / ENTHALPY_SCALE)
        assert state.vapour is not None
        gas, liquid = (
            self._part(write, whole, phase, wetness)
            for phase, wetness in ((state.vapour, -1.0), (together(state.liquids), 1.0))
        )
        return gas, liquid

    def liquids(self, stream: Stream) -> tuple[Stream, Stream]:
        whole, state, write = self._state(stream, "liquid")
        self.equal(whole.ln_T, stream.ln_T)
        oil, water = (self._part(write, whole, phase, 1.0) for phase in state.liquids)
        return oil, water

    def _part(self, write: Equations, whole: Stream, phase: PhaseState, wetness: float) -> Stream:
        h, s = self._caloric(write, phase.h, phase.s)
        ln_flow = whole.ln_flow + phase.ln_share
        return replace(whole, ln_flow=ln_flow, ln_z=list(phase.ln_x), h=h, s=s, wetness=wetness)

    def _state(self, matter: Stream, phases: Phases) -> tuple[Stream, State, Equations]:
        """A block whose inputs are plain variables, so that like states compile only once."""
        self._states += 1
        write = Equations(self._own.block, f"state_{self._states}", self.slots)
        steam_bounds = math.log(LOWEST_PRESSURE), math.log(1.1 * HIGHEST_PRESSURE)
        ln_P = self._as_variable(matter.ln_P, steam_bounds if matter.steam else LN_P_BOUNDS)
        (ln_T,) = write.variables(1, *LN_T_BOUNDS)
        self.temperatures.append(ln_T)
        if matter.steam:
            ln_z = matter.ln_z
            (dryness,) = write.variables(1, -0.75, 0.0 if phases == "liquid" else 1.9)
            regime: Regime = "liquid" if phases == "liquid" else "any"
            # This adds zero, but not in interval arithmetic. With an exact pressure, round-off in
            # the tables' high powers makes Pyomo's presolve call a feasible steam cycle infeasible.
            blurred = ln_P + 1e-4 * (dryness - dryness)
            T, h, s = self.plant.tables.state(blurred, dryness, regime, STEAM_ROUNDING, write.named)
            write.equal(exp(ln_T) / 100, T / 100)
            state = State(h, s, 1 - dryness)
        else:
            ln_z = [self._as_variable(ln_z_i, (None, 0.5)) for ln_z_i in matter.ln_z]
            state = write_state(write, matter.fluid, exp(ln_T), ln_P, ln_z, phases)
        h, s = self._caloric(write, state.h, state.s)
        stream = replace(
            matter, ln_z=ln_z, ln_P=ln_P, ln_T=ln_T, h=h, s=s,
            wetness=state.wetness, wet=phases in ("any", "liquid"),
            ln_fugacities=state.ln_fugacities, oiliness=state.oiliness,
        )  # fmt: skip
        return stream, state, write

    def _as_variable(self, value: Number, bounds: tuple[float | None, float | None]) -> Number:
        if not isinstance(value, float) and value.is_variable_type():
            self.slots.append(None)
            return value
        (variable,) = self._own.variables(1, *bounds)
        self.equal(variable, value)
        return variable

    def _caloric(
        self, write: Equations, enthalpy: Number, entropy: Number
    ) -> tuple[Number, Number]:
        h, s = write.variables(2, None, None)
        write.equal(h, enthalpy / ENTHALPY_SCALE)
        write.equal(s, entropy / ENTROPY_SCALE)
        self.entropies.append(s)
        return ENTHALPY_SCALE * h, ENTROPY_SCALE * s
