"""A packed bed as an initial-value problem, for initialisation and the audit. It uses no mesh."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from impact_factors.case import HIGHEST_TEMPERATURE, LOWEST_TEMPERATURE
from synthesis.physics.kinetics.plug_flow import PlugFlow

_HEAT_SCALE, _T_SCALE = 1e5, 1e3  # so that one absolute tolerance suits the whole state
_MOST_EVALUATIONS = 30_000
_MOST_FOR_A_START = 2_000


class Stalled(ArithmeticError):
    """The integrator ran out of evaluations at this fraction of the catalyst.

    That happens where a rate has a pole, or grows as its reactant runs out.
    """

    def __init__(self, share: float) -> None:
        super().__init__("its rates change too abruptly to be followed")
        self.share = share


class BedPoint(NamedTuple):
    extents: list[float]
    loss: float
    heat: float  # J/mol
    T: float


@dataclass(frozen=True)
class BedTrajectory:
    """The state after each step of the solver, at shares of the catalyst from 0 to 1."""

    shares: list[float]
    places: list[BedPoint]
    between: Callable[[float], np.ndarray]

    def at(self, share: float) -> BedPoint:
        return _place(self.between(share).tolist())

    @property
    def hottest(self) -> tuple[float, float]:
        """The highest temperature, and the share of the catalyst ahead of it."""
        return max((place.T, share) for place, share in zip(self.places, self.shares, strict=True))


def integrate(
    flow: PlugFlow,
    inlet_temperature: float,
    tolerance: float,
    longest_step: float = 1.0,
    warming: float | None = None,
    patient: bool = True,
) -> BedTrajectory:
    """Integrate the balances along the bed. Raises `ArithmeticError`.

    `warming` imposes a linear temperature rise in place of the energy balance. Unless `patient`, it
    raises `Stalled` after far fewer evaluations.
    """
    from scipy.integrate import solve_ivp

    start = [*(0.0 for _ in flow.stoichiometry), 0.0, 0.0, inlet_temperature / _T_SCALE]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a failure is reported below
            found = solve_ivp(
                _slopes(flow, warming, patient), (0.0, 1.0), start, "LSODA", dense_output=True,
                rtol=tolerance, atol=1e-3 * tolerance, max_step=longest_step,
            )  # fmt: skip
    except ValueError as error:
        raise ArithmeticError("a rate takes a root or logarithm of a negative number") from error
    if not found.success or not np.isfinite(found.y).all():
        raise ArithmeticError("its rates are not finite along the bed")
    return BedTrajectory(
        found.t.tolist(), [_place(state) for state in found.y.T.tolist()], found.sol
    )


def _place(state: list[float]) -> BedPoint:
    *extents, loss, heat, T = state
    T = min(max(T * _T_SCALE, LOWEST_TEMPERATURE), HIGHEST_TEMPERATURE)
    return BedPoint(extents, loss, heat * _HEAT_SCALE, T)


def _slopes(
    flow: PlugFlow, warming: float | None, patient: bool
) -> Callable[[float, np.ndarray], list[float]]:
    evaluations, most = 0, _MOST_EVALUATIONS if patient else _MOST_FOR_A_START

    def slopes(share: float, state: np.ndarray) -> list[float]:
        nonlocal evaluations
        evaluations += 1
        if evaluations > most:
            raise Stalled(share)
        extents, loss, _, T = _place(state.tolist())
        gas, total, enthalpy = flow.gas(extents, loss, T)
        rates, friction, heat = flow.slopes(gas, total)
        rise = warming
        if rise is None:
            # Energy balance, dH = -dQ, with real-gas derivatives of H by finite differences.
            step = 1e-7 / (max(map(abs, rates)) + 0.01 * friction + 1e-4)
            moved = [extent + step * rate for extent, rate in zip(extents, rates, strict=True)]
            gain = (flow.gas(moved, loss + step * friction, T)[2] - enthalpy) / step
            capacity = (flow.gas(extents, loss, T + 1e-3)[2] - enthalpy) / 1e-3
            rise = -(gain + heat) / capacity
        return [*rates, friction, heat / _HEAT_SCALE, rise / _T_SCALE]

    return slopes
