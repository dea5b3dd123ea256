"""Win counts, regret, the Pareto front and the curves, on made-up findings."""

from dataclasses import replace

import pytest
from scipy.stats import binomtest

from synthesis.output.report.sweep_plots import stretches
from synthesis.results.sweep import DesignFigures, LayoutOutcome, SweepPoint
from synthesis.studies.sweep.point_jobs import Findings, Trial
from synthesis.studies.sweep.statistics import chance, credit, wilson, with_front


def plant(objective, capital=None, name=""):
    return DesignFigures({"layout": name}, objective, objective, None, None, capital, [], {})


def trial(name, objective, units="a", idle=""):
    return Trial({"layout": name}, "solved", plant(objective, name=name), 100.0, [*units], [*idle])


def winners(is_vote, *points):
    credited = credit({i: Findings("", trials) for i, trials in enumerate(points)}, is_vote)
    return "".join(credited[index].choices["layout"] for index in sorted(credited))


@pytest.mark.parametrize("is_vote", [True, False])
def test_tied_layouts_do_not_alternate_as_winner_but_a_real_gain_counts(is_vote):
    points = [
        [trial("X", 100 + noise), trial("Y", 100 - noise, "b")] for noise in (1e-3, -1e-3, 2e-3)
    ]
    points.append([trial("X", 100), trial("Y", 100, "b"), trial("Z", 99.9, "c")])
    assert winners(is_vote, *points) == "XXXZ"


def test_an_idle_unit_does_not_split_the_wins_of_samples_but_shows_on_a_grid():
    needed = [trial("X", 100), trial("Y", 90, "ab")]
    idle = [trial("X", 100), trial("Y", 100.1, "ab", idle="b")]
    assert winners(True, needed, idle, idle) == "YYY"
    assert winners(False, needed, idle, idle) == "YXX"
    assert winners(True, idle, idle) == "XX"


@pytest.mark.parametrize(("wins", "samples"), [(0, 10), (3, 7), (40, 40), (81, 263)])
def test_the_interval_is_wilsons(wins, samples):
    expected = binomtest(wins, samples).proportion_ci(method="wilson")
    assert wilson(wins, samples) == pytest.approx(tuple(expected), abs=1e-12)


def test_regret_and_share_count_infeasible_samples_but_not_those_never_run():
    def sample(winner, a, b):
        rivals = {
            n: LayoutOutcome("solved" if goal else "infeasible", goal)
            for n, goal in (("A", a), ("B", b))
        }
        return SweepPoint(
            [], [], "solved" if winner else "infeasible", layout=winner, layouts=rivals
        )

    points = [
        sample("A", 10, 14),
        sample("B", 16, 10),
        sample("B", None, 9),
        sample(None, None, None),
    ]
    found = chance("A", [*points, SweepPoint([], [], "not_run")])
    assert (found.share, found.no_design) == (0.25, 2)
    assert (found.regret.mean, found.regret.highest, found.objective.median) == (3, 6, 13)


def test_the_front_has_no_design_that_another_beats_on_both_counts():
    pairs = [(10, 9), (10, 8), (30, 5), (35, 6), (50, 1)]
    points = [SweepPoint([], [], "solved", best=plant(*pair)) for pair in pairs]
    marked = with_front([*points, SweepPoint([], [], "infeasible")])
    assert [point.on_front for point in marked] == [False, True, True, False, True, False]


def test_a_curve_is_not_joined_over_a_point_with_no_design():
    gap = SweepPoint([], [], "failed")
    row = [(x, replace(gap, best=plant(y)) if y else gap) for x, y in enumerate([5, 6, None, 7])]
    assert list(stretches(row, lambda point: point.best)) == [[(0, 5), (1, 6)], [(3, 7)]]
