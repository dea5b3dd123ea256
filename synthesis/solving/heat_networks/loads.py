"""The loads that recover the most heat in one structure, by linear programming.

With isothermal mixing, the approaches of straight streams are linear in the loads, so one LP is
exact. Curved streams take a sequence of LPs, on tangents at the loads of the one before.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import highspy
import numpy as np

from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.network import NEGLIGIBLE, MatchPosition
from synthesis.solving.heat_networks.arrangement import Loads
from synthesis.solving.heat_networks.tangents import ApproachLimit, Profile, Tangent

TOLERANCE = 1e-3  # K, of the approach
_MOST_ROUNDS = 30
_OVERHEAD = 5  # the time to set up an LP, in matches

Row = tuple[int, Tangent]  # the index of a match, and a limit on it


@dataclass(frozen=True)
class Recovery:
    """The best loads of a structure, and the shadow prices of what limits them."""

    loads: Loads  # without those that vanish
    value: float  # the recovered heat [W], weighted
    duty_prices: Sequence[float]  # by stream, for each W of its duty
    approach_prices: Sequence[tuple[MatchPosition, Tangent, float]]  # for each K


class LoadModel:
    def __init__(self, duties: Sequence[Duty], approach: float, weights: Sequence[float]) -> None:
        """`weights` has, by stream, the value of each W that a cold one recovers."""
        self._totals, self._weights = np.array([d.total for d in duties]), np.array(weights)
        profiles = [Profile(duty) for duty in duties]
        self._straight = [profile.straight for profile in profiles]
        self.pairs = {
            (i, j): ApproachLimit(profiles[i], profiles[j], approach)
            for i, hot in enumerate(duties)
            for j, cold in enumerate(duties)
            if hot.hot
            and not cold.hot
            and hot.temperature[0] - cold.temperature[0] > approach - TOLERANCE
        }
        self.effort = 0  # the size of all LPs so far, which stands for time on any machine
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")

    def solve(self, start: Loads, penalties: Loads | None = None) -> Recovery | None:
        """The best loads found for these matches; None if no LP's loads keep the approach.

        `penalties` lower the value of each W in a match.
        """
        places = sorted(start)
        if not places:
            return Recovery({}, 0.0, [0.0] * len(self._totals), [])
        stage, hot, cold = np.array(places).T
        lag = stage[:, None] - stage
        same_hot, same_cold = hot[:, None] == hot, cold[:, None] == cold
        # Times the loads, the cumulative duties at each match's hot inlet and outlet, then cold.
        ends = np.array(
            [
                same_hot & (lag > 0),
                same_hot & (lag >= 0),
                same_cold & (lag < 0),
                same_cold & (lag <= 0),
            ],
            dtype=float,
        )
        streams = np.arange(len(self._totals))[:, None]
        balances = ((streams == hot) | (streams == cold)) / self._totals[:, None]
        sizes = np.minimum(self._totals[hot], self._totals[cold])
        values = self._weights[cold] - [(penalties or {}).get(place, 0.0) for place in places]
        limits = [self.pairs[place[1:]] for place in places]
        curved = [k for k, p in enumerate(places) if not all(self._straight[s] for s in p[1:])]

        def tangents(loads: np.ndarray, matches: Sequence[int]) -> list[tuple[Row, float]]:
            spans = (ends @ loads).T.tolist()
            return [
                ((k, tangent), slack)
                for k in matches
                for tangent, slack in limits[k].tangents(spans[k][:2], spans[k][2:])
            ]

        best = None
        rows = [
            row for row, _ in tangents(np.array([start[p] for p in places]), range(len(places)))
        ]
        for _ in range(_MOST_ROUNDS):
            which = [k for k, _ in rows]
            along, fall, rise, limit = np.array([tangent for _, tangent in rows]).T[:, :, None]
            on_hot = (1 - along) * ends[0, which] + along * ends[1, which]
            on_cold = along * ends[2, which] + (1 - along) * ends[3, which]
            matrix = np.vstack([balances, fall * on_hot + rise * on_cold])
            bounds = np.concatenate([np.ones(len(balances)), limit[:, 0].clip(0)])
            if (solved := self._maximise(values, matrix, bounds, sizes)) is None:
                break
            loads, prices = solved
            built = loads > NEGLIGIBLE * sizes / 10
            broken = [row for row, slack in tangents(loads, curved) if slack < -TOLERANCE]
            if any(built[k] for k, _ in broken):
                rows += broken
                continue
            value = float(self._weights[cold] @ loads)
            if best and value < best.value + NEGLIGIBLE * sizes.min():
                break
            priced = np.flatnonzero(prices[len(balances) :] > 0).tolist()
            best = Recovery(
                {p: q for p, q, kept in zip(places, loads.tolist(), built, strict=True) if kept},
                value,
                (prices[: len(balances)] / self._totals).tolist(),
                [(places[which[r]], rows[r][1], prices[len(balances) + r]) for r in priced],
            )
            # A tangent that binds where the curves leave room is replaced by one at these loads.
            x, y = on_hot @ loads, on_cold @ loads
            stale = {r for r in priced if limits[which[r]].slack(x[r], y[r]) > TOLERANCE}
            if not stale:
                break
            rows = [row for r, row in enumerate(rows) if r not in stale]
            rows += [row for row, _ in tangents(loads, sorted({which[r] for r in stale}))]
        return best

    def _maximise(
        self, values: np.ndarray, matrix: np.ndarray, bounds: np.ndarray, sizes: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray] | None:
        """Maximise `values` @ loads, with `matrix` @ loads <= `bounds`. Also gives the duals."""
        (height, width), scale = matrix.shape, sizes.max()
        self.effort += _OVERHEAD + width
        row, column = np.nonzero(matrix)
        self._highs.passModel(
            width,
            height,
            len(row),
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            0.0,
            -values * sizes / scale,
            np.zeros(width),
            np.full(width, np.inf),
            np.full(height, -np.inf),
            bounds,
            np.searchsorted(row, np.arange(height)).astype(np.int32),
            column.astype(np.int32),
            matrix[row, column] * sizes[column],
            np.zeros(width, dtype=np.int32),
        )
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        solution = self._highs.getSolution()
        return np.array(solution.col_value).clip(0) * sizes, -scale * np.array(solution.row_dual)
