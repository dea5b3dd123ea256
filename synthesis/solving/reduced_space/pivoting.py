"""The choice of pivots, by Markowitz's rule with a threshold.

See Duff, Erisman and Reid, Direct Methods for Sparse Matrices, chapter 7.
"""

import numpy as np

from synthesis.solving.reduced_space.compilation import compiled, zeros

NONE = -1
ZERO = 1e-11  # a row with nothing larger depends on the others
_CHOSEN = 0.05  # the least size of a pivot, against the largest entry of its row
_CANDIDATE_ROWS = 4


@compiled
def markowitz(
    rows: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    entries: np.ndarray,
    places: np.ndarray,
    row_rank: np.ndarray,
    column_rank: np.ndarray,
) -> int:
    """Eliminate, and rank each pivot's row and column. The number of entries with the fill-in.

    An entry is its row, its column, and the next entry of each. `places` gets the entry of each
    given nonzero. The result is `NONE` if `entries` is too short.
    """
    height, width = len(row_rank), len(column_rank)
    value, count = zeros(len(entries)), 0
    # For each row and column: its first entry, and how many it has that are not yet eliminated.
    row_first, column_first = _filled(height, NONE), _filled(width, NONE)
    row_count, column_count = _filled(height, 0), _filled(width, 0)
    for k in range(len(rows)):
        e = row_first[rows[k]]
        while e != NONE and entries[e, 1] != columns[k]:
            e = entries[e, 2]
        if e == NONE:
            e, count = count, count + 1
            _link(entries, e, rows[k], columns[k], row_first, column_first, row_count, column_count)
        places[k] = e
        value[e] += values[k]

    waiting, in_row = _filled(height, 0), _filled(width, NONE)
    for row in range(height):
        waiting[row] = row
    rank, left, shortest = 0, height, 0  # no waiting row is shorter
    while left:
        pivot, chosen, least, seen = NONE, NONE, np.inf, 0
        for w in range(left):
            row = waiting[w]
            if row_count[row] > shortest:
                continue
            largest, e = 0.0, row_first[row]
            while e != NONE:
                if column_rank[entries[e, 1]] == NONE:
                    largest = max(largest, abs(value[e]))
                e = entries[e, 2]
            if not largest > ZERO:
                pivot, chosen = NONE, w
                break
            e = row_first[row]
            while e != NONE:
                share = abs(value[e]) / largest
                if column_rank[entries[e, 1]] == NONE and not share < _CHOSEN:
                    cost = (shortest - 1) * (column_count[entries[e, 1]] - 1) + 1 - share
                    if cost < least:
                        pivot, chosen, least = e, w, cost
                e = entries[e, 2]
            seen += 1
            if least < 1 or seen == _CANDIDATE_ROWS:
                break
        if chosen == NONE:
            shortest += 1
            continue
        left -= 1
        row, waiting[chosen] = waiting[chosen], waiting[left]
        row_count[row] = NONE
        if pivot == NONE:
            continue
        column = entries[pivot, 1]
        row_rank[row] = column_rank[column] = rank
        rank += 1

        below = column_first[column]
        while below != NONE:
            other = entries[below, 0]
            if row_count[other] != NONE:
                row_count[other] -= 1
                e = row_first[other]
                while e != NONE:
                    in_row[entries[e, 1]], e = e, entries[e, 2]
                factor, e = value[below] / value[pivot], row_first[row]
                while e != NONE:
                    c = entries[e, 1]
                    if column_rank[c] == NONE:
                        if in_row[c] == NONE or entries[in_row[c], 0] != other:
                            if count == len(entries):
                                return NONE
                            in_row[c], count = count, count + 1
                            _link(
                                entries, in_row[c], other, c,
                                row_first, column_first, row_count, column_count,
                            )  # fmt: skip
                        value[in_row[c]] -= factor * value[e]
                    e = entries[e, 2]
                shortest = min(shortest, row_count[other])
            below = entries[below, 3]
        e = row_first[row]
        while e != NONE:
            column_count[entries[e, 1]] -= 1
            e = entries[e, 2]
    return count


@compiled
def _link(
    entries: np.ndarray,
    e: int,
    row: int,
    column: int,
    row_first: np.ndarray,
    column_first: np.ndarray,
    row_count: np.ndarray,
    column_count: np.ndarray,
) -> None:
    entries[e, 0], entries[e, 1] = row, column
    entries[e, 2], entries[e, 3] = row_first[row], column_first[column]
    row_first[row] = column_first[column] = e
    row_count[row] += 1
    column_count[column] += 1


@compiled
def _filled(size: int, value: int) -> np.ndarray:
    array = np.empty(size, np.int64)
    for i in range(size):
        array[i] = value
    return array
