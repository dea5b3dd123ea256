"""Chemical equilibrium of a gas on floats, from Gibbs energies and fugacities."""

from collections.abc import Mapping, Sequence

import numpy as np

from synthesis.physics.properties.algebra import LN_STANDARD_PRESSURE
from synthesis.physics.properties.fluid import Fluid


def equilibrate(
    fluid: Fluid,
    flows: Sequence[float],
    reactions: Sequence[Mapping[str, float]],
    temperature: float,
    pressure: float,
    start: Sequence[float] | None = None,
) -> list[float]:
    """The flows at which these independent reactions are at equilibrium.

    Newton's method in the logarithms of the amounts, with a potential for each quantity that the
    reactions conserve (Gordon and McBride), so that traces are as accurate as the bulk.
    """
    if not reactions:
        return list(flows)
    scale = sum(flows)
    amounts = np.array(flows) / scale
    stoichiometry = np.array([[r.get(label, 0.0) for label in fluid.labels] for r in reactions])
    reacting = np.abs(stoichiometry).sum(axis=0) > 0
    conserved = np.linalg.svd(stoichiometry[:, reacting])[2][len(reactions) :]
    rows = np.vstack([conserved, np.ones(conserved.shape[1])])
    inert = amounts[~reacting].sum()
    totals = conserved @ amounts[reacting]
    standard = np.array(fluid.gibbs_energies(temperature))[reacting] - LN_STANDARD_PRESSURE
    ln_P = float(np.log(pressure))
    guess = np.maximum(amounts, 1e-3) if start is None else np.array(start) / scale
    ln_n = np.log(np.maximum(guess[reacting], 1e-200))
    ln_total = np.log(np.exp(ln_n).sum() + inert)
    for _ in range(200):
        amounts[reacting] = n = np.exp(ln_n)
        y = (amounts / amounts.sum()).tolist()
        phase = fluid.phase(temperature, ln_P, y, fluid.packing(temperature, ln_P, y))
        potential = standard + np.array(phase.ln_fugacities)[reacting] + ln_n - ln_total
        weighted = rows * n
        matrix = weighted @ rows.T + 1e-14 * np.eye(len(rows))
        matrix[-1, -1] -= np.exp(ln_total)
        shortfall = np.append(totals, np.exp(ln_total) - inert) - weighted.sum(axis=1)
        solution = np.linalg.solve(matrix, shortfall + weighted @ potential)
        step = solution @ rows - potential
        share = _safe_share(ln_n - ln_total, step, solution[-1])
        ln_n = np.maximum(ln_n + share * step, -400.0)
        ln_total += share * solution[-1]
        if share == 1 and np.abs(step * n).max() < 1e-8 and np.abs(step).max() < 1e-3:
            break
    amounts[reacting] = np.exp(ln_n)
    return (amounts * scale).tolist()


def _safe_share(ln_x: np.ndarray, step: np.ndarray, total_step: float) -> float:
    """The Newton step length: it limits the change of major species and the growth of traces."""
    share = 2 / max(2.0, 5 * abs(total_step))
    for level, change in zip(ln_x.tolist(), step.tolist(), strict=True):
        if level > -18:
            share = min(share, 2 / max(2.0, change, -0.25 * change))
        elif change > 0:
            share = min(share, (-9 - level) / change)
    return share
