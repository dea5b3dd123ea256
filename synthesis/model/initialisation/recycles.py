"""The recycle loops of a layout, and the convergence of their tear streams."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np

from superstructures.wiring import side_of
from synthesis.model.initialisation.sequential import SequentialPass
from synthesis.model.numeric import NumericContext


def loops_of(sequential: SequentialPass, tears: Sequence[int]) -> list[tuple[list[int], set[str]]]:
    """The tear streams and the units of each material recycle, upstream first.

    Loops that share a stream count as one.
    """
    network, ways = sequential.network, nx.DiGraph()
    for name in sequential.built if tears else ():
        unit = network.units[name]
        inlets = zip(unit.inlets, network.inlets[name], strict=True)
        outlets = zip(unit.outlets, network.outlets[name], strict=True)
        for (inlet, start), (outlet, end) in product(inlets, outlets):
            if side_of(unit, inlet) == side_of(unit, outlet):
                ways.add_edge(sequential.source_of[start], end, unit=name)
    loops = []
    for ring in nx.strongly_connected_components(ways):
        units = {name for _, _, name in ways.subgraph(ring).edges(data="unit")}
        if units and any(sequential.source_of[tear] in ring for tear in tears):
            loops.append(
                ([tear for tear in sequential.tears if sequential.source_of[tear] in ring], units)
            )
    return sorted(loops, key=lambda loop: sequential.tears.index(loop[0][0]))


def converge(
    sequential: SequentialPass,
    tears: Sequence[int],
    run: Callable[[], None],
    tolerance: float = 1e-4,
) -> None:
    """Converge tear streams by Anderson acceleration, on the logarithms of component flows."""
    sources = [sequential.source_of[tear] for tear in tears]

    def read() -> np.ndarray:
        streams = [sequential.streams[source] for source in sources]
        return np.array([s.ln_flow + max(ln_z, -40.0) for s in streams for ln_z in s.ln_z])

    def write(ln_flows: np.ndarray) -> None:
        for source in sources:
            old = sequential.streams[source]
            part, ln_flows = np.split(ln_flows, [len(old.ln_z)])
            ln_flow = math.log(np.exp(part).sum())
            new = replace(old, ln_flow=ln_flow, ln_z=(part - ln_flow).tolist())
            sequential.streams[source] = NumericContext(sequential, "", False).probe(
                new, "vapour", old.T
            )

    for _ in range(4):
        run()
    point = read()
    points: list[np.ndarray] = []
    residuals: list[np.ndarray] = []
    best = math.inf, point
    for _ in range(80):
        run()
        residual = read() - point
        size = float(np.abs(residual).max())
        best = min(best, (size, point), key=lambda pair: pair[0])
        if size < tolerance:
            break
        points, residuals = [*points[-5:], point], [*residuals[-5:], residual]
        step = residual
        if len(points) > 1:
            changes = np.diff(residuals, axis=0).T
            mix = np.linalg.lstsq(changes, residual, rcond=1e-8)[0]
            step = residual - (np.diff(points, axis=0).T + changes) @ mix
        if step @ residual <= 0:
            step, points, residuals = residual, [], []
        point = point + step / max(1.0, 2 * np.abs(step).max())
        write(point)
    write(best[1])
