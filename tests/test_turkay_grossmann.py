"""The example that poses Turkay and Grossmann's methanol superstructure."""

import runpy
from pathlib import Path

import pytest

import synthesis

EXAMPLE = Path(__file__).parents[1] / "examples" / "turkay_grossmann_methanol.py"
# The first is the published optimum. The others are the local optima of its model in GDPlib,
# by feed, reactor and stages of feed compression.
PROFITS = {
    ("dear", "cheap", "two"): 1793.43,
    ("dear", "cheap", "one"): 1574.57,
    ("dear", "dear", "two"): 1157.45,
    ("dear", "dear", "one"): 953.07,
    ("cheap", "cheap", "two"): -192.05,
    ("cheap", "cheap", "one"): -645.51,
    ("cheap", "dear", "two"): -808.93,
    ("cheap", "dear", "one"): -1288.46,
}


def test_all_sixteen_layouts_are_solved_and_the_best_is_the_published_one():
    model = runpy.run_path(str(EXAMPLE))["model"]()
    result = synthesis.optimise(model, top=16, method="exhaustive", jobs=1)
    assert (result.search.layouts, result.search.solved) == (16, 16)
    found = {
        (d.choices["feed"], d.choices["reactor"], d.choices["feed_stages"]): -d.objective
        for d in result.designs
        if d.choices["recycle_stages"] == "one"
    }
    assert list(found) == list(PROFITS)
    assert found == pytest.approx(PROFITS, abs=0.01)
    # A second stage of recycle compression only costs its 50 k$/y.
    (second_stage,) = (w for w in result.choice_worth if w.choice == "recycle_stages")
    assert -second_stage.best_with == pytest.approx(1743.43, abs=0.01)
    assert "an objective of 1,793 k$/y" in result.report()
