"""The built-in binary parameters: fitted where we have them, and otherwise predicted."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from impact_factors.case import ATMOSPHERE
from impact_factors.chemistry.species import WATER
from synthesis.physics.properties import fitted, groups
from synthesis.physics.properties.component import Component
from synthesis.physics.properties.fluid import MODELS, Cubic
from synthesis.physics.properties.interactions import (
    REFERENCE_TEMPERATURE,
    BinaryInteraction,
    Interactions,
    Twu,
)
from synthesis.physics.properties.stability import splits

STATED, FITTED, NONE = "stated", "fitted", "none"
LIQUID_PRESSURE = 60e5  # at which the components of a pair are compared as liquids

_FAMILY, _HENRY = "fitted to its family of hydrocarbons", "Henry's constant"
_NEGLIGIBLE_K = 0.02
_ENERGY_RATIO = {"PR": 1.0, "SRK": 0.807}  # E-PPR78 is for PR (Jaubert and Privat)
_LIQUID_FROM = 350.0  # K of critical temperature: UNIFAC is for liquids
_CHILLED = 278.0  # K: a pair that UNIFAC finds miscible here must be so in the fitted model too
_GAS_UP_TO = 470.0  # K of critical temperature: Henry's law is for gases
# They ionise or react in water, beyond any Henry's constant: HCl, HBr, HF, NO2, N2O4 and HNO3.
ACIDS = ("7647-01-0", "10035-10-6", "7664-39-3", "10102-44-0", "10544-72-6", "7697-37-2")
# These ionise when they meet: CO2, H2S, SO2 and HCN, with NH3.
WEAK_ACIDS, BASES = ("124-38-9", "7783-06-4", "7446-09-5", "74-90-8"), (fitted.AMMONIA,)

Target = Callable[[float], float]  # of T


def built_in(
    components: Sequence[Component], model: str, stated: Sequence[BinaryInteraction]
) -> Interactions:
    """The built-in parameters for "SRK" or "PR". A stated pair replaces the whole built-in one."""
    twu = {c.label: found for c in components if (found := _twu(c, model))}
    solvents = frozenset(c.label for c in components if c.cas in fitted.TWU)
    base = Interactions(twu=twu, solvents=solvents)
    given = {frozenset((pair.first, pair.second)): pair for pair in stated}
    order = list(fitted.TWU)
    ranked = sorted(components, key=lambda c: order.index(c.cas) if c.cas in order else len(order))
    pairs = [
        given.get(frozenset((first.label, second.label)))
        or _Binary(first, second, model, base).pair()
        for first, second in combinations(ranked, 2)
    ]
    return replace(base, pairs=tuple(pairs))


def _twu(component: Component, model: str) -> Twu | None:
    """Twu's constants, for a solvent or a polar organic whose boiling point they reproduce."""
    cas, T = component.cas, component.boiling_point
    if cas in fitted.TWU:
        return fitted.TWU[cas][model]
    organic = {"C", "H"} < set(component.atoms) and (WATER, cas) not in fitted.ROWS
    constants = groups.twu_constants(cas, model) if organic and T else None
    if not constants or not T:
        return None
    pure = MODELS[model]([component], Interactions(twu={component.label: constants}))
    liquid, vapour = (
        pure.solve_phase(T, math.log(ATMOSPHERE), [1.0], squeeze)[1].ln_fugacities[0]
        for squeeze in (0.0, None)
    )
    return constants if abs(liquid - vapour) < 0.05 else None


@dataclass(frozen=True)
class _Binary:
    """Finds the parameters of one pair. If either component is a solvent, it is `first`."""

    first: Component
    second: Component
    model: str
    base: Interactions

    def pair(self) -> BinaryInteraction:
        ways = self._listed, self._by_family, self._by_unifac, self._by_henry, self._by_ppr78
        return next(filter(None, (way() for way in ways)), self._with(NONE))

    @property
    def _is_known_to_mix(self) -> bool:
        return self.first.cas == WATER and self.second.cas in fitted.MISCIBLE_WITH_WATER

    def _with(
        self, source: str, k: Sequence[float] = (), asymmetry: Sequence[float] = ()
    ) -> BinaryInteraction:
        k0, k1, *_ = (round(float(term), 5) for term in (*k, 0, 0))
        l0, l1, l2, *_ = (round(float(term), 5) for term in (*asymmetry, 0, 0, 0))
        return BinaryInteraction(
            self.first.label, self.second.label, source, (k0, k1), (l0, l1, l2)
        )

    def _fluid(self, pair: BinaryInteraction) -> Cubic:
        fluid = MODELS[self.model]([self.first, self.second], replace(self.base, pairs=(pair,)))
        assert isinstance(fluid, Cubic)
        return fluid

    def _listed(self) -> BinaryInteraction | None:
        key = self.first.cas, self.second.cas
        if key not in fitted.ROWS:
            return None
        return self._from_srk(fitted.ROWS[key], fitted.SOURCES.get(key, FITTED))

    def _by_family(self) -> BinaryInteraction | None:
        """Water with a liquid hydrocarbon, where UNIFAC is out by orders of magnitude.

        The solubility of water is that in the hydrocarbon's family. The hydrocarbon's solubility in
        water follows its Henry's constant.
        """
        atoms = self.second.atoms
        if self.first.cas != WATER or not groups.is_hydrocarbon(self.second) or atoms["C"] < 4:
            return None
        is_aromatic = atoms["H"] < 1.6 * atoms["C"] and atoms["C"] >= 6
        row = fitted.water_with_alkane(atoms["C"]) if atoms["C"] >= 5 else fitted.WATER_WITH_BUTANE
        pair = self._from_srk(fitted.WATER_WITH_AROMATICS if is_aromatic else row, _FAMILY)
        henry = groups.henry_in_water(self.second.cas)
        if atoms["H"] > 2 * atoms["C"] + 1 or not henry:
            return pair
        (l0,) = self._fit_l(
            pair.k, self._ln_gamma_by(henry), [REFERENCE_TEMPERATURE], 0, ATMOSPHERE
        )
        return self._with(f"{_FAMILY}, and {_HENRY}", pair.k, [l0, *pair.l[1:]])

    def _from_srk(self, row: fitted.Row, source: str) -> BinaryInteraction:
        """The pair from an SRK row. For PR it is refitted to give SRK's mutual solubilities."""
        pair = self._with(source, row[:2], row[2:])
        if self.model == "SRK":
            return pair
        own = {c.label: found for c in (self.first, self.second) if (found := _twu(c, "SRK"))}
        srk = replace(self, model="SRK", base=replace(self.base, twu=own))
        hottest = min(450.0, 0.88 * self.first.critical_temperature)
        if self.second.critical_temperature > _LIQUID_FROM:
            hottest = min(hottest, 0.95 * self.second.critical_temperature)
        temperatures = np.linspace(260.0, hottest, 5).tolist()
        k: Sequence[float] = row[:2]  # for a gas, k is much the same in both equations
        if self.second.critical_temperature > _LIQUID_FROM:
            k = self._fit_k(lambda T: srk._dilute(pair, T, 0), temperatures, 1)
        asymmetry = self._fit_l(k, lambda T: srk._dilute(pair, T, 1), temperatures, 2)
        return self._with(f"{source}, by way of SRK", k, asymmetry)

    def _by_ppr78(self) -> BinaryInteraction | None:
        """k = (E - (delta_i - delta_j)^2) / (2 delta_i delta_j), with delta = sqrt(a) / b."""
        T = min(0.8 * max(c.critical_temperature for c in (self.first, self.second)), 350.0)
        energy = groups.ppr78_energy(self.first, self.second, T)
        if energy is None:
            return None
        fluid = self._fluid(self._with(NONE))
        ours, theirs = (
            math.sqrt(fluid.mixing.of_numbers(T, x).a) / b
            for x, b in zip(([1.0, 0.0], [0.0, 1.0]), fluid.covolumes, strict=True)
        )
        k = (_ENERGY_RATIO[self.model] * energy - (ours - theirs) ** 2) / (2 * ours * theirs)
        return self._with("E-PPR78", [k * (abs(k) >= _NEGLIGIBLE_K)])

    def _by_henry(self) -> BinaryInteraction | None:
        """Water with a gas."""
        gas = self.second
        if self.first.cas != WATER or gas.critical_temperature > _GAS_UP_TO or gas.cas in ACIDS:
            return None
        if not (henry := groups.henry_in_water(gas.cas)):
            return None
        temperatures, dilute = [285.0, 325.0], self._ln_gamma_by(henry)
        binds = gas.critical_temperature > _LIQUID_FROM and dilute(REFERENCE_TEMPERATURE) < 0
        # As formaldehyde does; fitting only l would split the liquid.
        if binds or self._is_known_to_mix:
            return self._with(_HENRY, self._fit_k(dilute, temperatures, 1, solute=1))
        k = (self._by_ppr78() or self._with(NONE)).k
        return self._with(_HENRY, k, self._fit_l(k, dilute, temperatures, 1, ATMOSPHERE))

    def _ln_gamma_by(self, henry: Target) -> Target:
        pure = self._with(NONE)
        return lambda T: henry(T) - self._ln_f(pure, T, solute=1, solvent=1, P=ATMOSPHERE)

    def _by_unifac(self) -> BinaryInteraction | None:
        """A solvent with another liquid: both activity coefficients at infinite dilution."""
        coldest = min(c.critical_temperature for c in (self.first, self.second))
        if self.first.cas not in fitted.TWU or coldest < _LIQUID_FROM:
            return None
        if self.first.cas == WATER and groups.is_hydrocarbon(self.second):
            return None
        dortmund = groups.unifac(self.first, self.second, dortmund=True)
        ln_gammas = dortmund or groups.unifac(self.first, self.second, dortmund=False)
        if ln_gammas is None:
            return None
        temperatures = [300.0, min(375.0, 0.92 * coldest)]
        grid = np.linspace(0.02, 0.98, 25).tolist()
        mixes = [
            T
            for T in (*temperatures, _CHILLED)
            if self._is_known_to_mix
            or np.diff([math.log(x) + ln_gammas(T, x)[0] for x in grid]).min() > 0
        ]
        for scale in (0.97 ** np.arange(40)).tolist():
            k = self._fit_k(lambda T: scale * ln_gammas(T, 1e-9)[0], temperatures, 1)  # noqa: B023
            asymmetry = self._fit_l(k, lambda T: scale * ln_gammas(T, 1 - 1e-9)[1], temperatures, 1)  # noqa: B023
            pair = self._with("Dortmund UNIFAC" if dortmund else "UNIFAC", k, asymmetry)
            if mixes[:2] != temperatures or not any(
                splits(self._fluid(pair), T, LIQUID_PRESSURE) for T in mixes
            ):
                break
        return pair

    def _ln_f(
        self, pair: BinaryInteraction, T: float, solute: int, solvent: int, P: float
    ) -> float:
        """ln(f / x) of `solute` in pure `solvent`. Both are indices, and may be equal."""
        is_liquid = (self.first, self.second)[solvent].critical_temperature > _LIQUID_FROM
        x = [float(solvent == 0), float(solvent == 1)]
        phase = self._fluid(pair).solve_phase(T, math.log(P), x, 0.0 if is_liquid else None)[1]
        return phase.ln_fugacities[solute]

    def _dilute(
        self, pair: BinaryInteraction, T: float, solute: int, P: float = LIQUID_PRESSURE
    ) -> float:
        """ln gamma at infinite dilution, which is linear in the parameters."""
        return self._ln_f(pair, T, solute, 1 - solute, P) - self._ln_f(pair, T, solute, solute, P)

    def _fit_k(
        self, target: Target, temperatures: list[float], degree: int, solute: int = 0
    ) -> list[float]:
        """Fit k, by default to the solvent at infinite dilution in its partner, where s is zero."""
        ends = self._with(NONE), self._with(NONE, [1.0])
        return _fit(
            target, lambda T: [self._dilute(end, T, solute) for end in ends], temperatures, degree
        )

    def _fit_l(
        self,
        k: Sequence[float],
        target: Target,
        temperatures: list[float],
        degree: int,
        P: float = LIQUID_PRESSURE,
    ) -> list[float]:
        """Fit l to the partner at infinite dilution in the solvent."""
        ends = self._with(NONE, k), self._with(NONE, k, [1.0])
        return _fit(
            target, lambda T: [self._dilute(end, T, 1, P) for end in ends], temperatures, degree
        )


def _fit(
    target: Target, ends: Callable[[float], list[float]], temperatures: list[float], degree: int
) -> list[float]:
    """Fit a parameter, as a polynomial in theta, so that ln gamma meets `target`.

    ln gamma is linear in the parameter, and `ends` gives its values at 0 and at 1.
    """
    values = [(target(T) - zero) / (one - zero) for T in temperatures for zero, one in [ends(T)]]
    thetas = [REFERENCE_TEMPERATURE / T - 1 for T in temperatures]
    return np.polynomial.polynomial.polyfit(thetas, values, degree).tolist()
