"""Both temperatures along an exchange reformer, with the tubes at equilibrium throughout."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from synthesis.checking.evaluation.profile import ProfilePoint
from synthesis.checking.evaluation.stream_table import FlashedStream
from synthesis.physics.properties.equilibrium import equilibrate
from synthesis.physics.properties.fluid import Fluid
from synthesis.physics.properties.mixture import Mixture, ThermalState

_INTERVALS = 12
_ENTRANCE = 1e-6  # of the duty: the gas has reached equilibrium, but taken no heat yet


def trace_reformer(
    fluid: Fluid,
    settings: Mapping[str, Any],
    inlets: Sequence[FlashedStream],
    outlets: Sequence[FlashedStream],
) -> list[ProfilePoint]:
    """From the cold end. Each side loses its pressure in step with the duty."""
    present = {*inlets[0].mixture.fluid.labels, *outlets[0].mixture.fluid.labels}
    reactions = tuple(
        tuple(r.stoichiometry.items())
        for r in settings["reactions"]
        if any(
            all(c in present for c, nu in r.stoichiometry.items() if nu * side > 0)
            for side in (1, -1)
        )
    )
    fluid = fluid.subset(present.union(*map(dict, reactions)))
    # Streams that differ only in flow are equal, so the key of the cache needs the flows too.
    flows = tuple(stream.flow for stream in inlets)
    return _trace(fluid, reactions, settings["equilibrium_approach"], flows, *inlets, *outlets)


@lru_cache(maxsize=4)  # a design's plot, its audit and its cost ask for the same curves
def _trace(
    fluid: Fluid,
    stoichiometry: tuple[tuple[tuple[str, float], ...], ...],
    offset: float,
    flows: tuple[float, ...],
    feed: FlashedStream,
    hot: FlashedStream,
    reformed: FlashedStream,
    spent: FlashedStream,
) -> list[ProfilePoint]:
    reactions, fed = list(map(dict, stoichiometry)), list(map(feed.flow_of, fluid.labels))
    duty, amounts = flows[1] * (hot.h - spent.h), None

    def tubes(share: float, T: float) -> ThermalState:
        nonlocal amounts
        P, wanted = feed.P + share * (reformed.P - feed.P), flows[0] * feed.h + share * duty
        slope, before = 100.0 * flows[0], None
        for _ in range(40):
            amounts = equilibrate(fluid, fed, reactions, T + offset, P, amounts)
            gas = Mixture.of(fluid, dict(zip(fluid.labels, amounts, strict=True)), None)
            state = gas.at(P, "temperature", T, T)
            lacking = wanted - gas.flow * state.enthalpy
            if before:
                slope = max((before[1] - lacking) / (T - before[0]), 20.0 * flows[0])
            step = min(max(lacking / slope, -100.0), 100.0)
            if abs(step) < 1e-3:
                break
            before, T = (T, lacking), T + step
        return state

    def point(share: float, near: ProfilePoint) -> ProfilePoint:
        P, h = spent.P + share * (hot.P - spent.P), spent.h + share * (hot.h - spent.h)
        shell = hot.mixture.at(P, "enthalpy", h, near.hot.temperature)
        return ProfilePoint(share, shell, tubes(share, near.cold.temperature))

    points = [ProfilePoint(0.0, spent.exact, feed.exact)]
    for share in (_ENTRANCE, *(step / _INTERVALS for step in range(1, _INTERVALS))):
        points.append(point(share, points[-1]))
    points.append(ProfilePoint(1.0, hot.exact, reformed.exact))
    for _ in range(3):
        points.sort(key=lambda s: s.share)
        # The ends are known exactly, so look round the closest place between them.
        closest = min(range(2, len(points) - 1), key=lambda i: points[i].approach)
        around = points[closest - 1 : closest + 2]
        points += [point((a.share + b.share) / 2, a) for a, b in pairwise(around)]
    return sorted(points, key=lambda s: s.share)
