"""The points of a sweep, each checked as a case before anything is solved."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

from impact_factors.case import Case
from impact_factors.casefile.published import PublishedDesign, case_for, published_designs
from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.schema.values import fold
from impact_factors.errors import InfeasibleError, InputError
from impact_factors.input_errors import input_error, overlap, quoted, suggestion
from synthesis.generation import generate
from synthesis.results.sweep import VariedKey
from synthesis.solving.standing.sizes import require_sizes
from synthesis.studies.sweep.axes import (
    MOST_POINTS,
    Distribution,
    as_text,
    read_axis,
    read_distribution,
    rounded,
)

CAPITAL_KEY = "objective.maximum_capital"
CAPITAL_UNIT = "M$"
_AT_A_PORT = re.compile(r"(\w+\.\w*(?:in|out)let\w*)\.(temperature|pressure|flow|liquid_fraction)")
_MONEY = re.compile(rf"economics\.(?!product_price).*|cost\..*|feed\..*price|{CAPITAL_KEY}")
_MOST_ANCHORS = 7  # in a sweep of random samples

Values = tuple[float | str | None, ...]  # one for each key; None leaves the case as it is


@dataclass(frozen=True)
class SweepPlan:
    kind: Literal["grid", "uncertainty", "pareto"]
    case: Case
    keys: tuple[VariedKey, ...]
    points: tuple[Values, ...]
    anchors: tuple[int, ...]  # the points that get a full search, and seed the others
    published: PublishedDesign | None = None  # the only layout, under its source's assumptions
    seed: int | None = None
    count: int = 0  # Pareto points; their capital caps are set once the first is solved

    @property
    def varies_only_money(self) -> bool:
        """Whether only economic keys vary.

        The plant of least work, which sets the production target of an unpriced product, is then
        the same at every point.
        """
        return all(_MONEY.fullmatch(fold(key.key)) for key in self.keys)

    def overrides(self, values: Values) -> list[str]:
        """The `--set` overrides of one point. A condition at a port becomes a `[[limit]]`."""
        found, index = [], len(self.case.limits)
        for key, value in zip(self.keys, values, strict=True):
            if value is None:
                continue
            text = as_text(value, key.unit)
            if not (held := _AT_A_PORT.fullmatch(fold(key.key))):
                found.append(f"{key.key}={text}")
                continue
            for port in _moving_with(self.published, held[1], held[2]):
                found += [f"limit.{index}.at={port}", f"limit.{index}.{held[2]}={text}"]
                index += 1
        return found

    def case_at(self, values: Values) -> Case:
        return parse_case(self.case.text, self.overrides(values), source=self.case.source)


def grid_plan(case: Case, requests: Sequence[str], published: PublishedDesign | None) -> SweepPlan:
    if len(requests) > 2:
        raise input_error(
            "A sweep varies one or two keys.", "Hold the others with --set.", "--vary"
        )
    axes = []
    for key, text in _assignments(requests, "--vary"):
        with _reporting_under(f"--vary {key}"):
            axes.append(read_axis(key, text))
    _require_count(len(axes[0].values) * (len(axes[1].values) if axes[1:] else 1), "--vary")
    points: list[Values] = list(product(*(axis.values for axis in axes)))
    # Non-numeric values have no neighbours to seed them, so each gets anchors of its own.
    ends = [a.values if isinstance(a.values[0], str) else (a.values[0], a.values[-1]) for a in axes]
    middles = [
        a.values if isinstance(a.values[0], str) else (a.values[len(a.values) // 2],) for a in axes
    ]
    chosen = {*product(*ends), *product(*middles)}
    anchors = [index for index, point in enumerate(points) if point in chosen]
    keys = tuple(VariedKey(axis.key, axis.unit) for axis in axes)
    plan = SweepPlan("grid", case, keys, tuple(points), tuple(anchors), published)
    _check(plan, points, "--vary")
    return plan


def uncertainty_plan(
    case: Case, requests: Sequence[str], published: PublishedDesign | None, samples: int, seed: int
) -> SweepPlan:
    distributions: list[Distribution] = []
    for key, text in _assignments(requests, "--uncertain"):
        with _reporting_under(f"--uncertain {key}"):
            distributions.append(read_distribution(key, text))
    _require_count(samples, "--samples")
    if seed < 0:
        raise input_error(f"{seed} is below zero.", "Give a whole number from 0 up.", "--seed")
    from scipy.stats.qmc import LatinHypercube

    shares = LatinHypercube(len(distributions), seed=seed).random(samples)
    points = [
        tuple(rounded(d.quantile(share)) for d, share in zip(distributions, row, strict=True))
        for row in shares.tolist()
    ]
    central = int(((shares - 0.5) ** 2).sum(axis=1).argmin())
    extreme = [
        int(i) for pair in zip(shares.argmin(0), shares.argmax(0), strict=True) for i in pair
    ]
    anchors = sorted(list(dict.fromkeys([central, *extreme]))[:_MOST_ANCHORS])
    keys = tuple(VariedKey(d.key, d.unit, str(d)) for d in distributions)
    plan = SweepPlan("uncertainty", case, keys, tuple(points), tuple(anchors), published, seed)
    # Check the ends too, so that whether a distribution is refused does not depend on the seed.
    ends = [tuple(rounded(d.quantile(share)) for d in distributions) for share in (0, 1)]
    _check(plan, [*ends, *points], "--uncertain")
    return plan


def pareto_plan(case: Case, count: int, published: PublishedDesign | None) -> SweepPlan:
    """A plan of one uncapped point. `with_caps` adds the others once its capital is known."""
    _require_count(count, "--pareto")
    keys = (VariedKey(CAPITAL_KEY, CAPITAL_UNIT),)
    plan = SweepPlan("pareto", case, keys, ((None,),), (0,), published, count=count)
    _check(plan, plan.points, "--pareto")
    return plan


def with_caps(plan: SweepPlan, dearest: float, cheapest: float) -> SweepPlan:
    """Add evenly spaced capital caps, down to just above the cheapest design's capital.

    The margin is for the model's capital, which differs a little from the exact one.
    """
    low, steps = max(1.03 * cheapest, 0.01 * dearest), plan.count - 1
    caps = [float(f"{dearest + (low - dearest) * i / steps:.4g}") for i in range(1, plan.count)]
    points = (*plan.points, *((cap,) for cap in dict.fromkeys(caps) if 0 < cap < dearest))
    anchors = sorted({0, len(points) // 2, len(points) - 1})
    return replace(plan, points=points, anchors=tuple(anchors))


def published_case(case: Case, name: str, requests: Sequence[str]) -> tuple[Case, PublishedDesign]:
    """The case under its source's assumptions, with the conditions that the sweep varies freed."""
    designs = {design.name: design for design in published_designs(case)}
    if name not in designs:
        remedy = suggestion(name, designs) if designs else "Leave --published out."
        raise input_error(
            f"The case has no published design {quoted(name)}.", remedy, "--published"
        )
    design = designs[name]
    pins = {port: dict(conditions) for port, conditions in design.pins.items()}
    for request in requests:
        if held := _AT_A_PORT.fullmatch(fold(request.partition("=")[0])):
            for port in _moving_with(design, held[1], held[2]):
                pins.get(port, {}).pop(held[2], None)
    free = replace(design, pins={port: left for port, left in pins.items() if left})
    return case_for(case, free), design


def _moving_with(design: PublishedDesign | None, port: str, condition: str) -> list[str]:
    """The port, and those that the published design fixes at the same value: they vary together."""
    pins = design.pins if design else {}
    value = pins.get(port, {}).get(condition)
    return [port, *(p for p in pins if p != port and value and pins[p].get(condition) == value)]


def _assignments(requests: Sequence[str], flag: str) -> list[tuple[str, str]]:
    found: list[tuple[str, str]] = []
    for request in requests:
        key, equals, text = (part.strip() for part in request.partition("="))
        if not (key and equals):
            values = "0.7 to 0.9, 5 points" if flag == "--vary" else "normal(0.85, 0.02)"
            remedy = f'Write {flag} "equipment.expander_efficiency={values}".'
            raise input_error(f"{quoted(request)} is not KEY=VALUES.", remedy, flag)
        if any(overlap(fold(key), fold(other)) for other, _ in found):
            raise input_error("This key is varied twice.", "Keep one.", f"{flag} {key}")
        found.append((key, text))
    return found


def _require_count(count: int, flag: str) -> None:
    if not 2 <= count <= MOST_POINTS:
        raise input_error(
            f"A study cannot have {count} points.", f"Ask for 2 to {MOST_POINTS}.", flag
        )


@contextmanager
def _reporting_under(key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(*(replace(mistake, key=key) for mistake in error.mistakes)) from None


def _check(plan: SweepPlan, points: Sequence[Values], flag: str) -> None:
    cases = [_read(plan, values, flag) for values in points]
    if len({(case.objective.goal, case.product) for case in cases}) > 1:
        cause = "The points differ in their goal or product, so their figures do not compare."
        raise input_error(cause, "Make a study for each.", flag)
    if plan.kind != "pareto":
        first, last = points[0], points[1 if plan.kind == "uncertainty" else -1]
        for place, key in enumerate(plan.keys):
            others = [
                case
                for values, case in zip(points, cases, strict=True)
                if values == (*first[:place], values[place], *first[place + 1 :])
            ][1:]
            others = others or [
                _read(plan, (*first[:place], last[place], *first[place + 1 :]), flag)
            ]
            if all(case == cases[0] for case in others):
                raise input_error(
                    "Its values all give the same case.", "Check the key.", f"{flag} {key.key}"
                )
    # The rules may close a fixed choice at some points, as the table will say, but not at all.
    errors = []
    for case in cases:
        try:
            require_sizes(generate(case))
        except InputError as error:
            errors.append(error)
        except InfeasibleError:
            return
        else:
            return
    raise _under_flag(plan, errors[0], flag)


def _read(plan: SweepPlan, values: Values, flag: str) -> Case:
    try:
        return plan.case_at(values)
    except InputError as error:
        error = _under_flag(plan, error, flag)
        where = ", ".join(
            f"{key.key}={as_text(value, key.unit)}"
            for key, value in zip(plan.keys, values, strict=True)
            if value is not None
        )
        if plan.kind == "uncertainty":
            where += ", which the distributions reach"
        raise InputError(*error.mistakes, source=f"{error.source} at {where}") from None


def _under_flag(plan: SweepPlan, error: InputError, flag: str) -> InputError:
    """The error with the sweep's own flag in place of the `--set` keys that it was turned into."""

    def renamed(key: str) -> str:
        limit = re.match(r"(?:--set )?limit\.([0-9]+)", key)
        is_ours = limit and int(limit[1]) >= len(plan.case.limits)
        return flag if is_ours else key.replace("--set", flag)

    mistakes = (replace(mistake, key=renamed(mistake.key), line=None) for mistake in error.mistakes)
    return InputError(*dict.fromkeys(mistakes), source=error.source)
