"""The attraction parameter a of a mixture in a cubic equation, with its derivatives.

With r_i = sqrt(a_i) and u_i = x_i r_i, a = (sum of u_i)^2 - sum over pairs of (2 k + l s) u_p u_j.
Because s follows the solvent's mole fraction (after Kabadi and Danner), one pair can fit both
the gas in water and the water in gas.
"""

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from synthesis.physics.properties.algebra import Number, R, exp, log, sqrt
from synthesis.physics.properties.component import Component
from synthesis.physics.properties.interactions import REFERENCE_TEMPERATURE, Interactions

_OTHER_SOLVENTS = 0.25  # the weight in s of all solvents together, beside the pair's own


class Attraction(NamedTuple):
    a: Number
    T_da: Number  # T da/dT
    partials: list[Number]  # d(n^2 a)/dn_i / n; empty unless asked for


class MixingRule:
    def __init__(
        self,
        components: Sequence[Component],
        interactions: Interactions,
        omega_a: float,
        kappa_terms: tuple[float, float, float],
    ) -> None:
        place = {c.label: i for i, c in enumerate(components)}
        self._intercepts, self._gradients, self._twu = [], [], {}
        for i, c in enumerate(components):
            Tc, omega = c.critical_temperature, c.acentric_factor
            kappa = kappa_terms[0] + omega * (kappa_terms[1] + omega * kappa_terms[2])
            root = R * Tc * math.sqrt(omega_a / c.critical_pressure)
            if c.label in interactions.twu:
                self._twu[i], root = (root, math.log(Tc), *interactions.twu[c.label]), 0.0
            # By Soave, r_i is linear in sqrt(T). It keeps its sign so as to stay smooth.
            self._intercepts.append(root * (1 + kappa))
            self._gradients.append(-root * kappa / math.sqrt(Tc))
        self._solvents = [i for label, i in place.items() if label in interactions.solvents]
        pairs = [
            (place[pair.first], place[pair.second], 2 * pair.k[0], 2 * pair.k[1], *pair.l)
            for pair in interactions.pairs
            if pair.first in place and pair.second in place
        ]
        self._constant = [pair[:3] for pair in pairs if pair[2] and not any(pair[3:])]
        self._varying = [pair for pair in pairs if any(pair[3:])]
        self._paired = sorted({i for pair in self._constant + self._varying for i in pair[:2]})
        self._last: tuple[object, Attraction] | None = None

    def of_numbers(self, T: float, x: Sequence[float]) -> Attraction:
        """`at` for floats. Caches its last result, which `packing` and `phase` both need."""
        key, last = (T, *x), self._last
        if last is None or last[0] != key:
            last = self._last = key, self.at(T, x, True)
        return last[1]

    def at(self, T: Number, x: Sequence[Number], partials: bool) -> Attraction:
        root_T = sqrt(T)
        r = [c + g * root_T for c, g in zip(self._intercepts, self._gradients, strict=True)]
        T_dr = [0.5 * g * root_T for g in self._gradients]
        falling = root_T * sum(map(mul, self._gradients, x))
        q, T_dq = sum(map(mul, self._intercepts, x)) + falling, 0.5 * falling
        ln_T = log(T) if self._twu else 0.0
        for i, (root, ln_Tc, L, M, N) in self._twu.items():
            # alpha = t^(N (M - 1)) exp[L (1 - t^(N M))], with t = T / Tc
            power = L * exp(N * M * (ln_T - ln_Tc))
            r[i] = root * exp(0.5 * (N * (M - 1) * (ln_T - ln_Tc) + L - power))
            T_dr[i] = r[i] * (0.5 * N * (M - 1) - 0.5 * N * M * power)
            q, T_dq = q + x[i] * r[i], T_dq + x[i] * T_dr[i]
        u = list(map(mul, x, r))
        lost, by_theta, by_share = self._pair_terms(T, x, u)
        a, T_da = q * q, 2 * q * T_dq + by_theta
        for i in self._paired:
            a, T_da = a - 0.5 * u[i] * lost[i], T_da - x[i] * T_dr[i] * lost[i]
        if not partials:
            return Attraction(a, T_da, [])
        twice = 2 * q
        terms = zip(r, lost, by_share, strict=True)
        return Attraction(a, T_da, [r_i * (twice - less) + more for r_i, less, more in terms])

    def _pair_terms(
        self, T: Number, x: Sequence[Number], u: Sequence[Number]
    ) -> tuple[list[Number], Number, list[Number]]:
        """The binary terms, with c = 2 k + l s.

        Returns each component's sum of c u over its partners, what the dependence of c on theta
        adds to T da/dT, and what its dependence on s adds to each partial derivative.
        """
        lost: list[Number] = [0.0] * len(x)
        for i, j, c in self._constant:
            lost[i], lost[j] = lost[i] + c * u[j], lost[j] + c * u[i]
        if not self._varying:
            return lost, 0.0, [0.0] * len(x)
        inverse = REFERENCE_TEMPERATURE / T
        theta, solvents = inverse - 1, self._solvents
        own_weight = 1 - _OTHER_SOLVENTS if len(solvents) > 1 else 1.0
        others = _OTHER_SOLVENTS * sum(x[i] for i in solvents) if len(solvents) > 1 else 0.0
        shares = {i: own_weight * x[i] + others for i in solvents}
        own: dict[int, Number] = dict.fromkeys(solvents, 0.0)
        by_theta = common = of_all = 0.0
        for p, j, k0, k1, l0, l1, l2 in self._varying:
            c, slope, both = k0 + k1 * theta, k1, u[p] * u[j]
            if l0 or l1 or l2:
                s = x[p] if j in shares else shares[p]
                asymmetry = l0 + theta * (l1 + l2 * theta) if l1 or l2 else l0
                c, slope = c + asymmetry * s, slope + (l1 + 2 * l2 * theta) * s
                term = asymmetry * both
                common = common + term * s
                own[p] = own[p] + (1.0 if j in shares else own_weight) * term
                of_all = of_all + (0.0 if j in shares else 1 - own_weight) * term
            lost[p], lost[j] = lost[p] + c * u[j], lost[j] + c * u[p]
            by_theta = by_theta + slope * both
        by_share = [common - own[i] - of_all if i in own else common for i in range(len(x))]
        return lost, inverse * by_theta, by_share
