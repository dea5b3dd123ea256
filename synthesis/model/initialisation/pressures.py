"""The initial pressures of a layout.

In ln P, every relation between pressures is linear. Each unit gives a preferred step and each
specification a range, and weighted least squares reconciles them. This also gives the stages of a
compression equal ratios.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from superstructures.kinds import kind_of
from superstructures.superstructure import Specification
from synthesis.model.network import Network
from synthesis.units.base import PressureStep

_FIRM = 1e3


class InitialGuess(NamedTuple):
    """The parameters that distinguish the initialisations of a multistart."""

    expansion: float = 1.0  # multiplies the preferred ln pressure ratio of expanders
    level: float = 0.6  # where pressures lie within their ranges, from 0 to 1
    steam_level: float = 0.5
    steam_share: float = 0.4


def plan_pressures(
    network: Network,
    built: Sequence[str],
    node_of: dict[int, int],
    specifications: Sequence[Specification],
    initial_guess: InitialGuess,
) -> dict[int, float]:
    """ln P for each stream. `node_of` maps streams that absent units join to the same number."""
    nodes = {node: index for index, node in enumerate(dict.fromkeys(node_of.values()))}
    ground = len(nodes)

    def index(stream: int) -> int:
        return nodes[node_of[stream]]

    usual = _usual_pressure(network)
    rows: list[tuple[int, int, PressureStep]] = []
    for name in built:
        model, inlets, outlets = network.models[name], network.inlets[name], network.outlets[name]
        held = [network.components[stream] for stream in inlets]
        for a, b, step in model.pressure_steps(network.plant, held, len(outlets), usual):
            if kind_of(network.units[name].kind).is_expander:
                step = step._replace(preferred=step.preferred * initial_guess.expansion)
            rows.append((ground if a is None else index(inlets[a]), index(outlets[b]), step))
    at = network.wiring.stream_at
    for wanted in specifications:
        if wanted.quantity == "pressure":
            origin = index(at[wanted.relative_to]) if wanted.relative_to else ground
            steam = network.components[at[wanted.at]].steam
            follows = kind_of(network.units[wanted.at.unit].kind).gas_overhead
            step = _step(wanted, initial_guess, steam, follows)
            # Weight a bed more: pulled to its lowest pressure by valves, it may not light off.
            if network.units[wanted.at.unit].settings.get("bed") and step.weight < _FIRM:
                step = step._replace(weight=10 * step.weight)
            rows.append((origin, index(at[wanted.at]), step))
    ln_P = _fit_pressures(rows, ground)
    return {stream: ln_P[index(stream)] for stream in node_of}


def _usual_pressure(network: Network) -> float:
    """The highest that a reactor may have, or else the first feed's."""
    stated = [
        s.range.max
        for s in network.superstructure.specifications
        if s.quantity == "pressure" and s.range.max and not s.relative_to
        if network.units[s.at.unit].kind == "reactor"
    ]
    return max(stated, default=network.superstructure.feeds[0].settings["pressure"])


def _step(
    wanted: Specification, initial_guess: InitialGuess, steam: bool, follows: bool
) -> PressureStep:
    """With `follows`, as for a separation, it takes the upstream pressure within its range."""
    low = math.log(wanted.range.min) if wanted.range.min else -math.inf
    high = math.log(wanted.range.high)
    if low == high:
        return PressureStep(low, _FIRM)
    if math.isinf(high - low) or follows:
        return PressureStep(0.0, 0.0, low, high)
    level = initial_guess.steam_level if steam else initial_guess.level
    return PressureStep(low + level * (high - low), 3.0, low, high)


def _fit_pressures(rows: list[tuple[int, int, PressureStep]], count: int) -> list[float]:
    """Weighted least squares with an active set: a step beyond its bound is fixed at it."""
    matrix = np.zeros((len(rows), count + 1))
    for row, (start, end, _) in enumerate(rows):
        matrix[row, start] -= 1
        matrix[row, end] += 1
    matrix = matrix[:, :count]
    target, weight, low, high = np.array([step for _, _, step in rows]).T
    ridge = 1e-9 * np.eye(count)
    for _ in range(len(rows)):
        weighted = matrix.T * weight
        ln_P = np.linalg.solve(weighted @ matrix + ridge, weighted @ target + 1e-9 * math.log(1e6))
        steps = matrix @ ln_P
        overshoot = np.where(weight < _FIRM, np.maximum(low - steps, steps - high), 0.0)
        worst = int(np.argmax(overshoot))
        if overshoot[worst] <= 1e-6:
            break
        target[worst], weight[worst] = np.clip(steps[worst], low[worst], high[worst]), _FIRM
    return ln_P.tolist()
