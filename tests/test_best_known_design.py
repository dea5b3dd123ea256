"""The whole default search on a large case, so that no change loses its optimum unnoticed."""

import pytest

import synthesis


def test_the_search_finds_the_best_known_design_of_ammonia():
    # These are the best values known, not independent figures: other tests check the physics.
    # Change them only with the model, the data or the case, and say why in the commit.
    result = synthesis.optimise(synthesis.generate(synthesis.load_case("ammonia")), jobs=1)
    assert result.search.layouts > 3000
    assert result.designs[0].objective == pytest.approx(400.916, rel=1e-4)
    assert result.designs[0].choices["expander"] == "reactor_outlet"
    assert result.conventional.objective == pytest.approx(545.093, rel=1e-4)
