"""Each membrane, integrated by an ODE solver independently of the model's collocation."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from synthesis.checking.evaluation.stream_table import LIQUID_TOLERANCE, StreamTable
from synthesis.results.result import UnitResult
from synthesis.units.membrane import Membrane

TOLERANCE = 5e-3  # of what passes of a component or of what stays, whichever is less
_LEAST = 1e-4  # of the feed, as for a flash or an equilibrium
_TRACE = 1e-9
_GONE = 700.0  # initial ln(feed / retentate) of a component that permeates entirely
_MOST_STEPS = 3000
_LN_FIRST = -18.0  # of the share of the area at which the integration starts


class Conditions(NamedTuple):
    """SI. The arrays list the components that pass."""

    feed: np.ndarray
    barred: float  # the flow of all others
    conductances: np.ndarray  # permeance times area
    pressures: tuple[float, float, float]  # of the feed, the retentate and the permeate


def membrane(table: StreamTable, unit: UnitResult) -> Iterator[str]:
    (inlet,), (retentate, permeate) = table.ends(unit)
    model, area = table.model(unit), unit.area_m2 or 0.0
    assert isinstance(model, Membrane)
    if max(s.exact.liquid_fraction for s in (retentate, permeate)) > LIQUID_TOLERANCE:
        yield "holds liquid, and its model is for a gas"
    if abs(retentate.T - permeate.T) > 0.1:
        yield "lets out its two streams at different temperatures"
    if not area or abs(model.area.clip(area) - area) > 1e-4 * area:
        yield f"has {area:.6g} m2, which the case does not allow"
        return
    for label, wanted in model.recovery.items():
        share = permeate.flow_of(label) / (inlet.flow_of(label) or np.inf)
        if inlet.flow_of(label) and abs(wanted.clip(share) - share) > 1e-4:
            yield f"recovers {100 * share:.4g} % of the {label}, which the case does not allow"
    for label in permeate.mixture.fluid.labels:
        there, here = (s.P * s.flow_of(label) / s.flow for s in (permeate, inlet))
        if label not in model.permeances:
            yield f"passes {label}, which has no permeance"
        elif there > here * (1 + 1e-4) + _TRACE * inlet.P:
            yield f"passes {label} against its partial pressure"
    labels = [c for c in model.permeances if inlet.flow_of(c) > _TRACE * inlet.flow]
    feed, passed = (np.array([s.flow_of(c) for c in labels]) for s in (inlet, permeate))
    conductances = area * np.array([model.permeances[label] for label in labels])
    pressures = inlet.P, retentate.P, permeate.P
    conditions = Conditions(feed, inlet.flow - feed.sum(), conductances, pressures)
    exact = solve_permeate(conditions, np.array([retentate.flow_of(label) for label in labels]))
    if exact is None:
        yield "has no steady state near the one that is reported"
        return
    for label, fed, stated, true in zip(labels, feed, passed, exact, strict=True):
        if abs(stated - true) > TOLERANCE * min(true, fed - true) + _LEAST * inlet.flow:
            yield f"passes {stated:.5g} mol/s of {label}, where its area gives {true:.5g}"


def solve_permeate(conditions: Conditions, retentate: np.ndarray) -> np.ndarray | None:
    """The permeate's flows, by shooting from the closed end with an estimate of the retentate."""
    if not conditions.feed.size:
        return None
    ln_feed, slopes = np.log(conditions.feed), None
    # Of a component that is all but gone, the table cannot say how little is left.
    gone = retentate < 1e-6 * conditions.feed
    ln_kept = np.log(np.where(gone, 1.0, retentate))
    ln_kept[gone] = ln_feed[gone] - _GONE

    def mismatch(ln_kept: np.ndarray) -> np.ndarray:
        return np.logaddexp(ln_kept, _integrate_permeate(conditions, ln_kept)) - ln_feed

    with np.errstate(all="ignore"):
        for _ in range(25):
            error = mismatch(ln_kept)
            if not np.isfinite(error).all():
                return None
            if np.abs(error).max() < 1e-5:
                return conditions.feed - np.exp(ln_kept - error)
            if error.min() < -3:  # a trace affects nothing else, so correct it alone
                ln_kept = ln_kept - np.minimum(error + 2, 0.0)
                continue
            if slopes is None or np.abs(error).max() > 1e-3:
                nudged = (mismatch(ln_kept + nudge) for nudge in 1e-4 * np.eye(len(ln_feed)))
                slopes = np.column_stack([(other - error) / 1e-4 for other in nudged])
            if not np.isfinite(slopes).all():
                return None
            ln_kept = ln_kept - np.linalg.lstsq(slopes, error)[0]
    return None


def _integrate_permeate(conditions: Conditions, ln_kept: np.ndarray) -> np.ndarray:
    """ln of the permeate's flows at the feed's end. NaN where nothing can pass."""
    from scipy.integrate import LSODA
    from scipy.optimize import brentq

    _, barred, conductances, (feed_P, end_P, low_P) = conditions
    retentate, nothing = np.exp(ln_kept), np.full(len(ln_kept), np.nan)
    kept = retentate.sum() + barred
    if not end_P * retentate.sum() / kept > low_P * (1 + 1e-9):
        return nothing

    def enrichment(flux: float) -> np.ndarray:
        """At the closed end, the permeate is just what passes there."""
        return conductances * end_P / kept / (flux + conductances * low_P)

    most = 2 * end_P * float(conductances @ retentate) / kept
    flux = brentq(lambda flux: enrichment(flux) @ retentate - 1, 0.0, most, xtol=1e-14 * most)

    def slope(ln_x: float, ln_gathered: np.ndarray) -> np.ndarray:
        x, gathered = np.exp(ln_x), np.exp(ln_gathered).sum()
        inward = (end_P + x * (feed_P - end_P)) * (1 + np.exp(ln_kept - ln_gathered))
        return x * conductances * (inward / (kept + gathered) - low_P / gathered)

    start = _LN_FIRST + ln_kept + np.log(flux * enrichment(flux))
    solver = LSODA(slope, _LN_FIRST, start, 0.0, rtol=1e-10, atol=1e-8)
    for _ in range(_MOST_STEPS):
        if solver.status != "running" or not np.isfinite(solver.y).all():
            break
        solver.step()
    return solver.y if solver.status == "finished" else nothing
