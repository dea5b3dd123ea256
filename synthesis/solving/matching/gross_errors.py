"""Serial elimination by the measurement test, as in Narasimhan and Jordache, Data Reconciliation
and Gross Error Detection.

Each deviation is divided by its own standard deviation. The largest, if it is too large for
chance, is set aside, and the fit is repeated.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from synthesis.solving.matching.fit import Fit, FitNlp

_FALSE_ALARM = 0.01  # the chance that any sound reading is called suspect
_LEAST_REDUNDANCY = 0.02  # of a reading's variance; with less, the others do not check it
_ALIKE, _AS_LIKELY = 0.9, 4.0  # the correlation of two deviations; the gap in their squares
_MOST_SUSPECTS = 0.25  # of the readings


@dataclass(frozen=True)
class Deviations:
    """Of each term of a fit. Those that it dropped have none."""

    scaled: np.ndarray  # over the term's uncertainty
    covariance: np.ndarray  # of those

    @classmethod
    def of(cls, nlp: FitNlp, fit: Fit) -> "Deviations":
        targets, errors = np.array([(term.target, term.error) for term in nlp.terms]).T
        used = np.array([n not in fit.dropped for n in range(len(nlp.terms))])
        spread = np.identity(len(errors)) - fit.covariance / np.outer(errors, errors)
        return cls(used * (fit.values - targets) / errors, spread * np.outer(used, used))

    @property
    def redundancy(self) -> np.ndarray:
        return np.clip(np.diag(self.covariance), 0.0, 1.0)

    @property
    def is_checked(self) -> np.ndarray:
        return self.redundancy > _LEAST_REDUNDANCY

    @property
    def statistics(self) -> np.ndarray:
        return abs(self.scaled) / np.sqrt(np.maximum(self.redundancy, _LEAST_REDUNDANCY))

    def as_likely_as(self, worst: int) -> list[int]:
        """The terms that would explain the misfit as well as this one, itself included."""
        sizes = np.sqrt(np.maximum(self.redundancy, _LEAST_REDUNDANCY))
        is_alike = abs(self.covariance[worst]) > _ALIKE * sizes * sizes[worst]
        is_close = self.statistics**2 > self.statistics[worst] ** 2 * 0.98 - _AS_LIKELY
        return sorted({worst, *np.flatnonzero(is_alike & is_close).tolist()})


@dataclass(frozen=True)
class Screening:
    fit: Fit  # without the suspects
    first: Fit  # with them
    suspects: list[list[int]]  # in each group one reading is wrong, and nothing tells which
    released: list[int]  # the assumptions that the readings refute
    is_consistent: bool
    rivals: list[int]  # the stated flows that may be wrong in place of a suspect


def screen(nlp: FitNlp) -> Screening:
    first = fit = nlp.fit(nlp.ignored)
    suspects, released, rivals = list[list[int]](), list[int](), list[int]()
    count = sum(term.measurement is not None for term in nlp.terms) - len(nlp.ignored)
    while True:
        deviations = Deviations.of(nlp, fit)
        tested = max(int(deviations.is_checked.sum()), 1)
        threshold = NormalDist().inv_cdf(1 - _FALSE_ALARM / tested / 2)
        worst = int(deviations.statistics.argmax())
        is_consistent = bool(deviations.statistics[worst] < threshold)
        if is_consistent or len(suspects) > _MOST_SUSPECTS * count:
            return Screening(fit, first, suspects, released, is_consistent, rivals)
        group = deviations.as_likely_as(worst)
        flows = [n for n in group if nlp.terms[n].key == "flow"]
        read = [n for n in group if nlp.terms[n].measurement]
        # A default is likelier to be wrong than an instrument, but a stated flow is not.
        if assumed := [n for n in group if n not in (*flows, *read)] or flows * (not read):
            group = assumed
            released += assumed
        else:
            group = _likeliest(nlp, fit, read)
            suspects.append(group)
            rivals += flows
        fit = nlp.fit(fit.dropped.union(group), fit)


def _likeliest(nlp: FitNlp, fit: Fit, group: list[int]) -> list[int]:
    """The linear test knows no limit, such as the second law. A fit without each reading does."""
    if len(group) == 1:
        return group
    fits = {n: Deviations.of(nlp, nlp.fit(fit.dropped | {n}, fit)).scaled for n in group}
    squares = {n: float(scaled @ scaled) for n, scaled in fits.items()}
    return [n for n in group if squares[n] < min(squares.values()) + _AS_LIKELY]
