"""A phase of a mixture: by a cubic equation of state, or ideal.

A phase is given by temperature, pressure, composition and its packing, the reduced density
e = b / v. The packing is a bounded unknown, so its bounds select the root of the cubic.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from operator import mul
from typing import NamedTuple

from synthesis.physics.properties.algebra import (
    LN_STANDARD_PRESSURE,
    Number,
    R,
    exp,
    log,
    smooth_max,
    smooth_min,
)
from synthesis.physics.properties.component import Coefficients, Component, ideal_gas_state
from synthesis.physics.properties.interactions import Interactions
from synthesis.physics.properties.mixing import MixingRule

DENSEST_VAPOUR = 0.9  # a dense phase above its critical pressure counts as vapour
LIGHTEST_LIQUID = 0.4

_END_OF_VAPOUR_BRANCH = 0.33
_COLDEST_DENSE_PHASE = 1.8  # in a / bRT over its critical value: about 0.7 of Tc
_MOST_FOREIGN = 0.5  # volume fraction of foreign components at which the penalty starts
_PENALTY = 60.0


def lightest_liquid(vapour_packing: Number) -> Number:
    """The least packing of a liquid. It is above the vapour's, to exclude the trivial solution."""
    return smooth_max(LIGHTEST_LIQUID, 0.15 + 0.85 * vapour_packing, 0.01)


class Phase(NamedTuple):
    enthalpy_departure: Number  # from the ideal gas at the same T, J/mol
    entropy_departure: Number  # from the ideal gas at the same T and 1 bar, J/(mol K)
    ln_fugacities: list[Number]  # ln(f_i / x_i), f in Pa; empty unless asked for
    residual: Number  # zero where the packing satisfies the equation of state
    stability: Number  # positive where pressure rises with density


class LiquidKind(NamedTuple):
    """The one liquid of a fluid, or the oil or the aqueous one of two."""

    weights: list[float]  # how strongly its slack acts on each component, where it is absent
    foreign: tuple[int, ...]  # the components that belong in the other liquid
    sizes: list[float]  # of the molecules

    def penalty(self, x: Sequence[Number]) -> Number:
        """A penalty on ln f of the foreign components, once they are most of this liquid.

        It stops the two liquids from converging to the same composition.
        """
        volumes = list(map(mul, x, self.sizes))
        share = sum(volumes[i] for i in self.foreign) / sum(volumes)
        excess = smooth_max(share - _MOST_FOREIGN, 0.0, 0.02)
        return _PENALTY * excess * excess

    def add_penalty(self, x: Sequence[Number], phase: Phase) -> Phase:
        if not self.foreign:
            return phase
        ln_f, penalty = list(phase.ln_fugacities), self.penalty(x)
        for i in self.foreign:
            ln_f[i] = ln_f[i] + penalty
        return phase._replace(ln_fugacities=ln_f)


class Fluid(ABC):
    """An ordered set of components with a model for their phases."""

    def __init__(
        self, components: Sequence[Component], interactions: Interactions | None = None
    ) -> None:
        self.components = tuple(components)
        self.labels = tuple(component.label for component in components)
        self.interactions = interactions or Interactions()
        self.molar_masses = [component.molar_mass for component in components]
        self.slopes = [component.volatility_slope for component in components]
        self.liquids = self._liquid_kinds()
        coldest = self.interactions.condenses_from
        self.can_condense = any(c.critical_temperature > coldest for c in components)
        self._columns = list(zip(*(component.ideal_gas for component in components), strict=True))
        self._subsets: dict[frozenset[str], Fluid] = {}

    def _liquid_kinds(self) -> tuple[LiquidKind, ...]:
        """One kind of liquid, or two with the oil first."""
        sizes = [1e5 * c.critical_temperature / c.critical_pressure for c in self.components]

        def kind(native: list[bool]) -> LiquidKind:
            slopes = list(map(mul, self.slopes, native))
            foreign = tuple(i for i, belongs in enumerate(native) if not belongs)
            return LiquidKind([slope / max(slopes) for slope in slopes], foreign, sizes)

        if not any(a in self.labels and b in self.labels for a, b in self.interactions.immiscible):
            return (kind([True] * len(self.labels)),)
        polar = [label in self.interactions.polar for label in self.labels]
        return kind([not is_polar for is_polar in polar]), kind(polar)

    def subset(self, labels: Iterable[str]) -> "Fluid":
        """The same model for some of the components, in this fluid's order."""
        wanted = frozenset(labels)
        if wanted not in self._subsets:
            self._subsets[wanted] = self._like([c for c in self.components if c.label in wanted])
        return self._subsets[wanted]

    def _like(self, components: Sequence[Component]) -> "Fluid":
        return type(self)(components, self.interactions)

    def component(self, label: str) -> Component:
        return self.components[self.labels.index(label)]

    def ideal_gas_coefficients(self, x: Sequence[Number]) -> Coefficients:
        return tuple(sum(map(mul, column, x)) for column in self._columns)

    def gibbs_energies(self, T: Number) -> list[Number]:
        """g / RT of each component as an ideal gas at 1 bar."""
        states = (ideal_gas_state(component.ideal_gas, T) for component in self.components)
        return [h / (R * T) - s / R for h, s in states]

    def molar_mass(self, x: Sequence[Number]) -> Number:
        return sum(map(mul, self.molar_masses, x))

    def vapour_volume(
        self, T: Number, ln_P: Number, x: Sequence[Number], packing: Number
    ) -> Number:
        """The molar volume of the vapour [m3/mol]."""
        return R * T / exp(ln_P)

    def pseudocritical_point(self, x: Sequence[Number]) -> tuple[Number, Number]:
        """The pseudocritical temperature [K] and pressure [Pa], by Kay's rule."""
        parts = list(zip(x, self.components, strict=True))
        return (
            sum(x_i * c.critical_temperature for x_i, c in parts),
            sum(x_i * c.critical_pressure for x_i, c in parts),
        )

    def wilson(self, T: float, ln_P: float) -> list[float]:
        """A first estimate of ln K."""
        return [
            min(math.log(c.critical_pressure) - ln_P + B * (1 / c.critical_temperature - 1 / T), 12)
            for c, B in zip(self.components, self.slopes, strict=True)
        ]

    @abstractmethod
    def phase(
        self,
        T: Number,
        ln_P: Number,
        x: Sequence[Number],
        packing: Number,
        squeeze: Number | None = None,
        fugacities: bool = True,
        floor: Number = LIGHTEST_LIQUID,
    ) -> Phase:
        """The properties of a vapour or, if `squeeze` is given, of a liquid.

        `squeeze` is added to the liquid's compressibility factor: it compresses an absent liquid so
        that it keeps a root. A liquid with no root above the packing `floor` stays at `floor`.
        """

    @abstractmethod
    def packing(
        self,
        T: float,
        ln_P: float,
        x: Sequence[float],
        squeeze: float | None = None,
        floor: float = LIGHTEST_LIQUID,
    ) -> float:
        """The packing at which `phase` has no residual."""

    def solve_phase(
        self,
        T: float,
        ln_P: float,
        x: Sequence[float],
        squeeze: float | None = None,
        floor: float = LIGHTEST_LIQUID,
    ) -> tuple[float, Phase]:
        """Solve the equation of state. Returns the packing and the phase's properties there."""
        packing = self.packing(T, ln_P, x, squeeze, floor)
        return packing, self.phase(T, ln_P, x, packing, squeeze, True, floor)


class Cubic(Fluid):
    """P = RT / (v - b) - a / ((v + d1 b)(v + d2 b))"""

    D1: float
    D2: float
    OMEGA_A: float
    OMEGA_B: float
    KAPPA: tuple[float, float, float]

    def __init__(
        self, components: Sequence[Component], interactions: Interactions | None = None
    ) -> None:
        super().__init__(components, interactions)
        self.covolumes = [
            self.OMEGA_B * R * c.critical_temperature / c.critical_pressure for c in components
        ]
        self.mixing = MixingRule(components, self.interactions, self.OMEGA_A, self.KAPPA)

    def vapour_volume(
        self, T: Number, ln_P: Number, x: Sequence[Number], packing: Number
    ) -> Number:
        return sum(map(mul, self.covolumes, x)) / packing

    def phase(
        self,
        T: Number,
        ln_P: Number,
        x: Sequence[Number],
        packing: Number,
        squeeze: Number | None = None,
        fugacities: bool = True,
        floor: Number = LIGHTEST_LIQUID,
    ) -> Phase:
        e, RT, b = packing, R * T, sum(map(mul, self.covolumes, x))
        if isinstance(b, float) and isinstance(T, float):
            a, T_da, partials = self.mixing.of_numbers(T, x)
        else:
            a, T_da, partials = self.mixing.at(T, x, fugacities)
        bRT, free = b * RT, 1 - e
        A, Z = a / bRT, b * exp(ln_P) / (RT * e)
        first, second = 1 + self.D1 * e, 1 + self.D2 * e
        N = first * second
        L = log(first / second) / (self.D1 - self.D2)
        ln_repulsion = log(RT * e / (b * free))
        residual = 1 / free - A * e / N - Z
        if squeeze is not None:
            residual = 2 * smooth_min(e - floor, free * (residual - squeeze), 1e-4)
        ln_fugacities = []
        if fugacities:
            size, attraction = (Z - 1 + A * L) / b, L / bRT
            ln_fugacities = [
                ln_repulsion + b_i * size - attraction * partial
                for b_i, partial in zip(self.covolumes, partials, strict=True)
            ]
        spread = free / N
        return Phase(
            RT * (Z - 1) + (T_da - a) * L / b,
            R * (LN_STANDARD_PRESSURE - ln_repulsion + T_da * L / bRT),
            ln_fugacities,
            residual,
            1 - A * e * (2 + (self.D1 + self.D2) * e) * spread * spread,
        )

    def packing(
        self,
        T: float,
        ln_P: float,
        x: Sequence[float],
        squeeze: float | None = None,
        floor: float = LIGHTEST_LIQUID,
    ) -> float:
        b = sum(map(mul, self.covolumes, x))
        A, B = self.mixing.of_numbers(T, x).a / (b * R * T), b * math.exp(ln_P) / (R * T)
        critical = A * self.OMEGA_B / self.OMEGA_A  # 1 at the critical temperature, more below it
        if squeeze is None and (
            critical < 1 or (critical < _COLDEST_DENSE_PHASE and B > self.OMEGA_B)
        ):
            return self._only_root(A, B)
        liquid, squeeze = squeeze is not None, squeeze or 0.0
        e = max(0.5, floor, 1 - 0.7 / max(A + B + squeeze, 1.0)) if liquid else B / (1 + B)
        for _ in range(60):
            excess, slope = self._pressure(e, A)
            step = (excess - B - e * squeeze) / (slope - squeeze) if slope > squeeze else math.inf
            e -= step
            if liquid and e < floor:
                return floor
            if not liquid and not 0 < e < _END_OF_VAPOUR_BRANCH:
                return min(B, 0.3 / max(A, 1.0), _END_OF_VAPOUR_BRANCH)
            if abs(step) < 1e-7 * e:
                break
            e = min(e, 0.9999)
        return e

    def _pressure(self, e: float, A: float) -> tuple[float, float]:
        """b P / RT at a packing, and its slope."""
        linear = self.D1 + self.D2
        N, free = 1 + e * (linear + self.D1 * self.D2 * e), 1 - e
        return e / free - A * e * e / N, 1 / (free * free) - A * e * (2 + linear * e) / (N * N)

    def _only_root(self, A: float, B: float) -> float:
        """The single root above the critical temperature or pressure, by bracketed Newton steps."""
        low, high, e = 0.0, 1.0, B / (1 + B)
        for _ in range(80):
            reduced, slope = self._pressure(e, A)
            low, high = (e, high) if reduced < B else (low, e)
            step = (reduced - B) / max(slope, 1e-12)
            if abs(step) < 1e-7 * e:
                return e - step
            e = e - step if low < e - step < high else 0.5 * (low + high)
        return e


class SoaveRedlichKwong(Cubic):
    D1, D2 = 1.0, 0.0
    OMEGA_A, OMEGA_B = 0.4274802335, 0.0866403500
    KAPPA = (0.480, 1.574, -0.176)


class PengRobinson(Cubic):
    D1, D2 = 1 + math.sqrt(2), 1 - math.sqrt(2)
    OMEGA_A, OMEGA_B = 0.4572355289, 0.0777960739
    KAPPA = (0.37464, 1.54226, -0.26992)


class Ideal(Fluid):
    """An ideal gas over an incompressible liquid that obeys Raoult's law. Packing is a dummy."""

    def phase(
        self,
        T: Number,
        ln_P: Number,
        x: Sequence[Number],
        packing: Number,
        squeeze: Number | None = None,
        fugacities: bool = True,
        floor: Number = LIGHTEST_LIQUID,
    ) -> Phase:
        if squeeze is None:
            entropy = R * (LN_STANDARD_PRESSURE - ln_P)
            return Phase(0.0, entropy, [ln_P] * len(x), log(packing / 0.01), 1.0)
        curves = [component.vapour_pressure for component in self.components]
        ln_saturation = [a + (b + c / T) / T for a, b, c in curves]
        latent = -R * sum(x_i * (b + 2 * c / T) for x_i, (_, b, c) in zip(x, curves, strict=True))
        # A liquid takes about a third of its critical volume, and Zc is about 0.27.
        volume = sum(
            x_i * 0.09 * R * c.critical_temperature / c.critical_pressure
            for x_i, c in zip(x, self.components, strict=True)
        )
        entropy = R * (LN_STANDARD_PRESSURE - sum(map(mul, x, ln_saturation))) - latent / T
        return Phase(volume * exp(ln_P) - latent, entropy, ln_saturation, packing - 0.8, 1.0)

    def packing(
        self,
        T: float,
        ln_P: float,
        x: Sequence[float],
        squeeze: float | None = None,
        floor: float = LIGHTEST_LIQUID,
    ) -> float:
        return 0.01 if squeeze is None else 0.8


MODELS: dict[str, type[Fluid]] = {"SRK": SoaveRedlichKwong, "PR": PengRobinson, "ideal": Ideal}


def phase_state(
    coefficients: Coefficients,
    T: Number,
    x: Sequence[Number],
    ln_x: Sequence[Number],
    phase: Phase,
) -> tuple[Number, Number]:
    """Molar enthalpy and entropy of a phase, from the ideal-gas coefficients of its mixture."""
    h, s = ideal_gas_state(coefficients, T)
    return h + phase.enthalpy_departure, s + phase.entropy_departure - R * sum(map(mul, x, ln_x))
