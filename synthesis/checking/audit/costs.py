"""The optimiser's NPV and the limit on capital, against the costing of the stream table."""

from collections.abc import Iterator

from impact_factors.case import Case
from synthesis.checking.evaluation.stream_table import Violation
from synthesis.results.result import Design

AGREEMENT = 3e-3  # of the capital and the utility bills, by present value


def check(design: Design, case: Case, optimised: float | None, scale: float) -> Iterator[Violation]:
    """`optimised` is the optimiser's minus NPV [M$], where that is the goal."""
    money, most = design.economics, case.objective.maximum_capital
    assert money is not None
    if most is not None and money.capital_USD > most:
        message = f"its capital is {money.capital_USD / 1e6:.2f} M$, above {most / 1e6:g}"
        yield Violation("cost", "", message)
    exact = money.priced_npv_USD / 1e6
    if optimised is not None and abs(optimised + exact) > AGREEMENT * scale:
        yield Violation("cost", "", f"its NPV is {exact:.2f} M$, not {-optimised:.2f}")
