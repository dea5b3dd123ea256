"""In every layout, each port of each unit that is built has exactly one partner."""

from collections.abc import Iterator

import numpy as np

from impact_factors.errors import Mistake
from superstructures.ports import MAIN, Port
from superstructures.truth import TruthTables, squeeze
from superstructures.wiring import Wiring

_IN_SERIES = "Alternatives stand in series, since an absent unit lets its stream through."


def connection_mistakes(truths: TruthTables) -> Iterator[Mistake]:
    """Ports that dangle, and streams that fork or meet with no splitter or mixer."""
    partners = _Partners(truths)
    for name, unit in truths.superstructure.units.items():
        for port in (*unit.inlets, *unit.outlets):
            count, built = partners.count(port), truths.built[name]
            stop = name if port.name == MAIN else f"{name}.{port.name}"
            if (where := truths.where(built & (count == 0))) is not None:
                if port.is_inlet:
                    cause = f"{port} dangles{where}: nothing arrives there."
                    remedy = f'Lead a route to it, as in "... -> {stop}"'
                else:
                    cause = f"{port} dangles{where}: it leads nowhere."
                    remedy = f'Lead a route from "{stop}" to a unit or an outlet'
                otherwise = ", or give the unit the `when` of its neighbour." if where else "."
                yield Mistake(f"unit.{name}", cause, remedy + otherwise)
            elif (where := truths.where(built & (count > 1))) is not None:
                verb, junction = ("arrive at", "mixer") if port.is_inlet else ("leave", "splitter")
                cause = f"Several streams {verb} {port}{where}."
                remedy = f"Add a {junction}. {_IN_SERIES * bool(truths.options)}"
                yield Mistake(f"unit.{name}", cause, remedy.strip())


class _Partners:
    def __init__(self, truths: TruthTables) -> None:
        self._truths, self._at = truths, Wiring(truths.superstructure).stream_at
        self._ports: dict[tuple[int, bool], list[Port]] = {}
        for port, stream in self._at.items():
            self._ports.setdefault((stream, port.is_inlet), []).append(port)
        self._counts: dict[tuple[int, bool], np.ndarray] = {}

    def count(self, port: Port) -> np.ndarray:
        """How many built units this port meets, looking past the absent ones."""
        nothing = self._truths.never.astype(np.int8)
        if port not in self._at:
            return nothing
        key = self._at[port], not port.is_inlet
        if key not in self._counts:
            total = self._counts[key] = nothing  # ends the recursion in a loop of absent units
            for other in self._ports[key]:
                built = self._truths.built[other.unit]
                beyond = (
                    nothing if built.all() else self.count(other._replace(is_inlet=port.is_inlet))
                )
                total = np.minimum(total + np.where(built, 1, beyond), 2)
            self._counts[key] = squeeze(total)
        return self._counts[key]
