"""Binary interaction parameters, and the other mixture data of the equation of state."""

from collections.abc import Mapping
from dataclasses import dataclass, field

REFERENCE_TEMPERATURE = 300.0  # K; the parameters are polynomials in theta = 300 K / T - 1

Twu = tuple[float, float, float]  # L, M and N of Twu's alpha function


@dataclass(frozen=True)
class BinaryInteraction:
    """A pair's term in the attraction parameter is sqrt(a_i a_j) (2 - 2 k - l s).

    s is the share of solvent in the phase, so `l` is zero unless the first is a solvent.
    """

    first: str
    second: str
    source: str
    k: tuple[float, float] = (0.0, 0.0)
    l: tuple[float, float, float] = (0.0, 0.0, 0.0)  # noqa: E741


@dataclass(frozen=True)
class Interactions:
    """The data of a mixture, by component label. The default is the textbook equation of state."""

    pairs: tuple[BinaryInteraction, ...] = ()
    twu: Mapping[str, Twu] = field(default_factory=dict)  # the others keep Soave's alpha
    solvents: frozenset[str] = frozenset()
    polar: frozenset[str] = frozenset()  # components that go to the aqueous one of two liquids
    immiscible: frozenset[tuple[str, str]] = frozenset()  # pairs that need two liquids
    condenses_from: float = 200.0  # K: a component with a lower critical point is a permanent gas
