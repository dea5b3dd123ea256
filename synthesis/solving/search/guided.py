"""The default method: a neighbourhood search over layouts.

It keeps an incumbent for every value of every choice, as well as the best designs overall, so each
alternative gets a search of its own. An incumbent's gap is how far its objective is behind the
best. A move to a neighbour is skipped where the same move, made from similar layouts, lost clearly
too much to displace any incumbent. All neighbours of the best design are solved regardless. This is
a heuristic, not a bound.
"""

import math
from collections.abc import Iterator

from superstructures.layouts import layouts, nearest_layouts
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.search.evaluated import EvaluatedLayouts, Key
from synthesis.solving.search.move_history import MoveHistory, move_between, weight_of

BATCH = 8  # not the number of workers, so that results do not depend on it

_LEAST_GAIN = 1e-3  # the least gain to look for, as a share of `Outcome.scale`
_SHARE_OF_GAP = 0.05  # the least share of an incumbent's gap to look for
_DISTANT_GAP = 0.25  # of the scale; a search that is not thorough drops incumbents beyond it
_WIDE_GAP = 0.02  # of the scale; beyond it, results of moves elsewhere may not carry over
_WIDEST_GAP = 2.0  # of the scale; beyond it, only the second best value of a choice is pursued
_LAYOUTS_PER_VALUE = 15
_MUCH_WORK, _MOST_WORK = 7e6, 10e6  # as in `Effort`; a million is about ten seconds inside Ipopt


def _is_over_budget(evaluated: EvaluatedLayouts) -> bool:
    """Whether so much effort is spent that only the best design is searched further."""
    values = sum(len(v) for v in evaluated.superstructure.allowed.values() if len(v) > 1)
    return len(evaluated.outcomes) > _LAYOUTS_PER_VALUE * values or evaluated.work > _MUCH_WORK


def is_exhausted(evaluated: EvaluatedLayouts) -> bool:
    """Whether it is time to finish with the neighbours of the best design."""
    return evaluated.work > _MOST_WORK


def propose(evaluated: EvaluatedLayouts, top: int, thorough: bool) -> list[dict[str, str]]:
    """The next layouts to solve; none when the search is over.

    A search that is not `thorough` seeks only the best design, and drops distant incumbents.
    """
    # Improve the best design first, since its neighbours are good starts for the other incumbents.
    if len(around := best_neighbours(evaluated)) > 1:
        return around
    if _is_over_budget(evaluated):
        top, thorough = 1, False
    ordered = evaluated.ordered()
    incumbents: dict[tuple[str, str], Outcome] = {}
    for outcome in ordered:
        for pair in outcome.layout.items():
            incumbents.setdefault(pair, outcome)
    if is_exhausted(evaluated) and evaluated.solved():
        return around or list(_untried(evaluated, incumbents))
    estimates: dict[Key, tuple[float, Key, dict[str, str]]] = {}
    for estimate, centre, layout in _promising_moves(evaluated, ordered, incumbents, top, thorough):
        key = evaluated.key(layout)
        if key not in estimates or estimate < estimates[key][0]:
            estimates[key] = estimate, evaluated.key(centre.layout), layout
    chosen: list[dict[str, str]] = []
    moves = set()
    for _, start, layout in sorted(
        estimates.values(), key=lambda entry: (entry[0], evaluated.complexity(entry[2]))
    ):
        # Try each move only once in a batch, since its result may rule out the other trials.
        move = move_between(start, evaluated.key(layout))
        if move not in moves and len(chosen) < BATCH:
            moves.add(move)
            chosen.append(layout)
    return chosen or around or list(_untried(evaluated, incumbents))


def best_neighbours(evaluated: EvaluatedLayouts) -> list[dict[str, str]]:
    """The unsolved neighbours of the best layout.

    If no layout is solved, one that the audit rejected counts as the best, since it met the limits.
    """
    ordered = evaluated.ordered()
    rejected = [o for o in ordered if o.status == "failed" and o.detail]
    best = (evaluated.solved() or rejected or ordered)[:1]
    return [
        n for outcome in best for n in evaluated.neighbours(outcome.layout) if n not in evaluated
    ]


def simpler_layouts(evaluated: EvaluatedLayouts, top: int) -> list[dict[str, str]]:
    """The simpler layouts to solve before a design with an idle unit can be ranked."""
    return evaluated.ranking(top)[1][:BATCH]


def _promising_moves(
    evaluated: EvaluatedLayouts,
    ordered: list[Outcome],
    incumbents: dict[tuple[str, str], Outcome],
    top: int,
    thorough: bool,
) -> Iterator[tuple[float, Outcome, dict[str, str]]]:
    """Moves that may displace an incumbent or enter the ranking.

    Each is given as its estimated objective, the outcome that it starts from, and the neighbour.
    """
    ranked = evaluated.ranking(top)[0]
    cutoff = ranked[-1].objective if len(ranked) == top else math.inf
    if not thorough and ordered and ordered[0].status == "solved":
        cutoff -= _LEAST_GAIN * ordered[0].scale
    thresholds = _thresholds(evaluated, ordered, incumbents, thorough)
    centres = [
        *ordered[:1],
        *ranked,
        *(incumbents[pair] for pair in incumbents if pair in thresholds),
    ]
    history = MoveHistory(evaluated)
    for centre in {evaluated.key(outcome.layout): outcome for outcome in centres}.values():
        incumbent_for = [
            pair
            for pair in centre.layout.items()
            if incumbents[pair] is centre and pair in thresholds
        ]
        margin, gap = _LEAST_GAIN * centre.scale, centre.objective - ordered[0].objective
        has_wide_gap = thorough and _WIDE_GAP * centre.scale < gap < _WIDEST_GAP * ordered[0].scale
        for layout in evaluated.neighbours(centre.layout):
            if layout in evaluated:
                continue
            keeps = centre is ordered[0] or any(
                layout[choice] == value for choice, value in incumbent_for
            )
            if centre.status != "solved":
                if keeps and history.may_help(centre, layout):
                    yield math.inf, centre, layout
                continue
            estimate = history.estimate(centre, layout)
            if estimate is None:
                if keeps:
                    yield centre.objective, centre, layout
                continue
            if (has_wide_gap or estimate == math.inf) and not history.has_tried(
                centre, layout, incumbent_for
            ):
                # Untried with this incumbent's values, so assume that it is feasible here, and that
                # it may close a wide gap.
                estimate = centre.objective + 2 * margin if estimate == math.inf else estimate
                estimate -= gap if has_wide_gap else 0.0
            threshold = max(thresholds.get(pair, -math.inf) for pair in layout.items()) - margin
            adds_only = evaluated.equipment(layout) >= evaluated.equipment(centre.layout)
            if estimate < max(
                threshold, min(cutoff, centre.objective - margin) if adds_only else cutoff
            ):
                yield estimate, centre, layout


def _thresholds(
    evaluated: EvaluatedLayouts,
    ordered: list[Outcome],
    incumbents: dict[tuple[str, str], Outcome],
    thorough: bool,
) -> dict[tuple[str, str], float]:
    """For each value whose incumbent is still worth improving, the objective to beat."""
    thresholds = {}
    for choice, values in evaluated.superstructure.allowed.items():
        goals = {
            v: incumbents[choice, v].objective if (choice, v) in incumbents else math.inf
            for v in values
        }
        for value, goal in goals.items():
            ahead = sum(other < goal for other in goals.values())
            gap = goal - ordered[0].objective if goal < math.inf else 0.0
            if thorough:
                # The simplest value is reported only as the runner-up to another. For a choice
                # of high weight, its incumbent may yet become that runner-up.
                reported = value != values[0] or weight_of(choice) > 1
                wanted = ahead < 2 or (reported and gap <= _WIDEST_GAP * ordered[0].scale)
            else:
                wanted = (
                    not ahead
                    or (choice, value) not in incumbents
                    or goal < ordered[0].objective + _DISTANT_GAP * ordered[0].scale
                )
            if wanted:
                thresholds[choice, value] = goal - _SHARE_OF_GAP * gap
    return thresholds


def _untried(
    evaluated: EvaluatedLayouts, incumbents: dict[tuple[str, str], Outcome]
) -> Iterator[dict[str, str]]:
    """A first layout, or one for each value that no move has reached."""
    superstructure = evaluated.superstructure
    if not evaluated.outcomes:
        yield from [
            layout
            for layout in [next(filter(evaluated.admits, layouts(superstructure)), None)]
            if layout is not None
        ]
        return
    best = evaluated.ordered()[0].layout
    for choice, values in superstructure.allowed.items():
        for value in values:
            if (choice, value) not in incumbents:
                yield from filter(
                    evaluated.admits,
                    nearest_layouts(superstructure, {**best, choice: value}, {choice})[:1],
                )
