"""The flash of a fluid that may form two liquids, an oil and an aqueous one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from synthesis.physics.properties.component import ideal_gas_heat_capacity
from synthesis.physics.properties.fluid import (
    LIGHTEST_LIQUID,
    Fluid,
    LiquidKind,
    lightest_liquid,
    phase_state,
)
from synthesis.physics.properties.phases import (
    LEAST_SLACK,
    Flash,
    Given,
    Liquid,
    Phases,
    logarithms,
    normalised,
    relaxation_factor,
    slack_of,
    step_temperature,
)


def phase_shares(z: np.ndarray, affinities: np.ndarray, estimate: np.ndarray) -> np.ndarray:
    """The share of each phase, where x_i in it is in proportion to its row of `affinities`.

    The shares minimise a convex function and are not negative (Michelsen, "Calculation of
    multiphase equilibrium").
    """
    shares = estimate.copy()
    active = shares > 0

    def objective(trial: np.ndarray) -> float:
        return float(trial.sum() - z @ np.log(trial @ affinities + 1e-300))

    for _ in range(200):
        ratios = affinities / (shares @ affinities)
        gradient = 1 - ratios @ z
        if np.abs(gradient[active]).max() < 1e-11:
            if gradient.min() > -1e-10:
                break
            active[gradient.argmin()] = True
        rows, step = ratios[active], np.zeros(len(shares))
        hessian = (rows * z) @ rows.T
        hessian.flat[:: len(rows) + 1] *= 1 + 1e-12  # singular with more phases than components
        step[active] = np.linalg.solve(hessian, -gradient[active])
        reach = np.where(step < 0, shares / np.maximum(-step, 1e-300), np.inf)
        length = min(1.0, float(reach.min()))
        if np.abs(gradient[active]).max() > 1e-3:
            before = objective(shares) + 1e-13
            while objective(np.maximum(shares + length * step, 0)) > before and length > 1e-12:
                length /= 2
        shares = np.where(reach <= length, 0.0, shares + length * step)
        active = shares > 0
    return shares


@dataclass
class _Split:
    """The shares of vapour, oil and aqueous liquid at given K values, which follow T."""

    z: np.ndarray
    slopes: np.ndarray
    phases: Phases
    shares: np.ndarray = field(init=False)

    def __post_init__(self) -> None:
        first = {"dry": [1.0, 0.0, 0.0], "liquid": [0.0, 0.5, 0.5], "any": [0.6, 0.2, 0.2]}
        self.shares = np.array(first[self.phases])

    def moved(self, ln_k: np.ndarray, old: float, new: float) -> np.ndarray:
        return ln_k + self.slopes * (1 / old - 1 / new)

    def affinities(self, ln_k: np.ndarray) -> np.ndarray:
        rows = np.ones((3, len(self.z)))
        rows[1:] = np.exp(np.clip(-ln_k, -150.0, 150.0))
        return rows

    def solve(self, ln_k: np.ndarray) -> np.ndarray:
        if self.phases != "dry":
            first = int(self.phases == "liquid")
            found = phase_shares(self.z, self.affinities(ln_k)[first:], self.shares[first:])
            self.shares = np.concatenate([np.zeros(first), found])
        return self.shares

    def balance(
        self, ln_k: np.ndarray, T: float, rise: float, per_share: np.ndarray, tolerance: float
    ) -> float:
        """The temperature T + rise + per_share . shares, by the Illinois method."""

        def point(trial: float) -> tuple[float, float, np.ndarray]:
            shares = self.solve(self.moved(ln_k, T, trial))
            return trial, step_temperature(T, rise + float(per_share @ shares)) - trial, shares

        old = point(T)
        new = point(T + old[1])  # latent heat only damps the change, so these bracket it
        close, weight = max(0.1 * tolerance * T, 1e-3 * abs(old[1])), 1.0
        for _ in range(100):
            if old[1] * new[1] >= 0:
                return new[0]
            if abs(new[1]) < close or abs(new[0] - old[0]) < 1e-11 * T:
                break
            found = point(new[0] + (old[0] - new[0]) * new[1] / (new[1] - weight * old[1]))
            old, weight = (new, 1.0) if found[1] * new[1] < 0 else (old, weight / 2)
            new = found
        # With two components, three phases coexist at one temperature, so interpolate the shares.
        along = new[1] / (new[1] - old[1])
        self.shares = new[2] + along * (old[2] - new[2])
        return new[0] + along * (old[0] - new[0])


def three_phases(
    fluid: Fluid,
    z: Sequence[float],
    ln_P: float,
    given: Given,
    value: float,
    T: float,
    estimates: Sequence[Sequence[float]],
    phases: Phases,
    tolerance: float,
) -> Flash:
    """The vapour-liquid-liquid flash. `estimates` are ln K of the vapour over each liquid."""
    coefficients, ln_k = fluid.ideal_gas_coefficients(z), np.array(estimates)
    split = _Split(np.array(z), np.array(fluid.slopes), phases)
    energy: tuple[float, np.ndarray] | None = None  # the linearised energy balance
    relaxation, last_steps, converged = [1.0, 1.0], np.zeros_like(ln_k), False
    penalties = np.zeros(2)  # the penalties already included in `ln_k`
    for iteration in range(200):
        before, old_shares = T, split.shares
        if energy:
            T = split.balance(ln_k, T, *energy, tolerance)
            ln_k = split.moved(ln_k, before, T)
        else:
            split.solve(ln_k)
        if given == "dew":
            T = _dew_point(fluid, split, ln_k, T)
            ln_k = split.moved(ln_k, before, T)
        shares, affinities = split.shares, split.affinities(ln_k)
        amounts = (affinities * (split.z / (shares @ affinities))).tolist()
        y = normalised(amounts[0])
        if phases == "liquid":  # the K values are then those over an ideal gas
            vapour_slack, vapour_packing, floor, in_vapour = 1.0, 0.0, LIGHTEST_LIQUID, ln_P
            parts = []
        else:
            vapour_slack = 0.0 if shares[0] else max(-math.log(sum(amounts[0])), 0.0)
            vapour_packing, vapour = fluid.solve_phase(T, ln_P - vapour_slack, y)
            floor = lightest_liquid(vapour_packing)
            in_vapour = np.add(vapour.ln_fugacities, vapour_slack)  # type: ignore[assignment]
            parts = [(float(shares[0]), y, vapour)]
        liquids = []
        for index, kind in enumerate(fluid.liquids):
            share, slack, x = float(shares[index + 1]), 0.0, normalised(amounts[index + 1])
            if not share:
                slack, x, more = _absent(kind, amounts[index + 1], penalties[index])
                ln_k[index, list(kind.foreign)] += more
                penalties[index] += more
            packing, phase = fluid.solve_phase(T, ln_P, x, slack, floor)
            ln_f = kind.add_penalty(x, phase).ln_fugacities
            liquids.append(Liquid(share, slack, x, packing, np.subtract(ln_f, in_vapour).tolist()))
            parts.append((share, x, phase))
        steps = np.array([liquid.ln_k for liquid in liquids]) - ln_k
        # The tolerance of an absent liquid loosens in proportion to its slack.
        slackness = [tolerance / (tolerance + 0.01 * min(abs(one.slack), 2)) for one in liquids]
        change = max(abs(T / before - 1), float((np.abs(steps).max(axis=1) * slackness).max()))
        if iteration > 1:
            each = zip(relaxation, steps.tolist(), last_steps.tolist(), strict=True)
            relaxation = [relaxation_factor(*one, 0 if energy else iteration) for one in each]
        due = [kind.penalty(one.x) for kind, one in zip(fluid.liquids, liquids, strict=True)]
        penalties += np.array(relaxation) * (due - penalties)
        ln_k, last_steps = ln_k + np.array(relaxation)[:, None] * steps, steps
        h = s = 0.0
        for share, x, phase in parts:  # all use the whole stream's ideal-gas coefficients
            own = phase_state(coefficients, T, x, logarithms(x), phase) if share else (0.0, 0.0)
            h, s = h + share * own[0], s + share * own[1]
        shortfall = 0.0
        if given in ("enthalpy", "entropy"):
            departures = np.array(
                [0.0] * (3 - len(parts)) + [p.enthalpy_departure for *_, p in parts]
            )
            cp = ideal_gas_heat_capacity(coefficients, T)
            cp += float(np.maximum(-departures * shares / T, 0.0) @ [2.0, 0.55, 0.55])
            shortfall = (value - h if given == "enthalpy" else T * (value - s)) / cp
            per_share = np.maximum(departures[0] - departures, [0.0, 500.0, 500.0]) / cp
            per_share *= phases == "any"
            damping = 1.0 if iteration < 20 else 0.5
            energy = damping * shortfall - float(per_share @ shares), per_share
            change = max(change, float(np.abs(shares - old_shares).max()) * 0.01)
        if change <= tolerance and abs(shortfall) <= tolerance * T:
            converged = True
            break
    return Flash(T, h, s, y, vapour_slack, vapour_packing, tuple(liquids), converged)


def _absent(
    kind: LiquidKind, incipient: Sequence[float], penalty: float
) -> tuple[float, list[float], float]:
    """The slack and the composition of an absent liquid, and the change of its penalty.

    The penalty rises too steeply for substitution, so it is found here, by bisection.
    """

    def with_more(more: float) -> tuple[float, list[float], float]:
        amounts, kept = list(incipient), math.exp(-more)
        for i in kind.foreign:
            amounts[i] *= kept
        slack = max(slack_of(amounts, kind.weights), LEAST_SLACK)
        terms = zip(amounts, kind.weights, strict=True)
        return slack, normalised([n * math.exp(w * slack) for n, w in terms]), more

    found = with_more(0.0)
    low, high = sorted((0.0, kind.penalty(found[1]) - penalty))
    while high - low > 1e-4:
        found = with_more((low + high) / 2)
        is_short = kind.penalty(found[1]) > penalty + found[2]
        low, high = (found[2], high) if is_short else (low, found[2])
    return found


def _dew_point(fluid: Fluid, split: _Split, ln_k: np.ndarray, T: float) -> float:
    """One step towards the temperature at which the first of the two liquids forms."""
    inverses = [
        1 / T
        + slack_of(incipient.tolist(), kind.weights) / max(split.slopes * np.sign(kind.weights))
        for kind, incipient in zip(fluid.liquids, split.affinities(ln_k)[1:] * split.z, strict=True)
    ]
    return step_temperature(T, 1 / max(float(min(inverses)), 1e-4) - T)
