"""How far the default search agrees with the exhaustive one, on results that `speed.py` kept.

KEEP_RESULTS=FOLDER python benchmarks/speed.py --methods guided,exhaustive
python benchmarks/agreement.py FOLDER
"""

import math
import sys
from pathlib import Path

from synthesis import Result

SAME, CLOSE = 1e-3, 5e-3  # of the best goal: for the two plants, and for the other figures


def agreement(guided: Result, exhaustive: Result) -> dict[str, object]:
    best = exhaustive.designs[0].objective

    def behind(found: float | None, possible: float) -> float:
        return ((math.inf if found is None else found) - possible) / abs(best)

    ranks = [
        behind(found and found.objective, possible.objective)
        for found, possible in zip(
            [*guided.designs, *[None] * 10], exhaustive.designs[:10], strict=False
        )
    ]
    worth = [
        behind(getattr(found, side), possible)
        for found, every in zip(guided.choice_worth, exhaustive.choice_worth, strict=True)
        for side in ("best_with", "best_without")
        if (possible := getattr(every, side)) is not None
    ]
    ours, usual = guided.conventional, exhaustive.conventional
    return {
        "guided_tried": guided.search.layouts - guided.search.pruned,
        "guided": guided.designs[0].objective,
        "exhaustive": best,
        "same": ranks[0] <= SAME,
        "same_conventional": not usual or behind(ours and ours.objective, usual.objective) <= SAME,
        "ranks": len(ranks),
        "same_ranks": sum(error <= CLOSE for error in ranks),
        "worths": len(worth),
        "same_worths": sum(error <= CLOSE for error in worth),
        "worst": max([0.0, *ranks, *worth]),
    }


def main(folder: Path) -> None:
    print("| case | best, guided | exhaustive | same conventional | ranks | worths | worst |")
    print("| --- " * 7 + "|")
    for kept in sorted(folder.glob("exhaustive/*/result.json")):
        case = kept.parent.name
        found = agreement(Result.load(folder / "guided" / case / kept.name), Result.load(kept))
        print(
            "| {case} | {guided:.1f} | {exhaustive:.1f} | {same_conventional} "
            "| {same_ranks} of {ranks} | {same_worths} of {worths} | {worst:.1%} |".format(
                case=case, **found
            )
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
