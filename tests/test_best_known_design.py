"""The whole default search on a large case, so that no change loses its optimum unnoticed."""

import random

import pytest

import synthesis


def test_the_search_finds_the_best_known_design_of_ammonia(shipped_result):
    # These are the best values known, not independent figures: other tests check the physics.
    # Change them only with the model, the data or the case, and say why in the commit.
    result = shipped_result("ammonia")
    assert result.search.layouts > 3000 and result.search.closed
    assert result.designs[0].objective == pytest.approx(393.257, rel=1e-4)
    assert result.designs[0].choices["expander"] == "reactor_outlet"
    assert result.conventional.objective == pytest.approx(540.092, rel=1e-4)


def test_every_figure_of_a_choice_is_that_of_a_design_with_or_without_it(shipped_result):
    result = shipped_result("ammonia")
    designs = [*result.designs, *(each.design for each in result.unranked)]
    assert result.unranked and all(each.reason for each in result.unranked)
    for worth in result.choice_worth:
        having = [d.objective for d in designs if d.choices[worth.choice] == worth.value]
        lacking = [d.objective for d in designs if d.choices[worth.choice] != worth.value]
        assert worth.best_with in (having or [None]) and worth.best_without in lacking
        assert worth.best_with == pytest.approx(min(having, default=None), rel=2e-4)
        assert worth.best_without == pytest.approx(min(lacking), rel=2e-4)


@pytest.mark.parametrize("seed", range(2))
def test_a_narrowed_search_does_not_beat_the_wide_one(shipped_result, seed):
    """It fixes all but four choices of a reported design, so its own search starts elsewhere."""
    wide, chance = shipped_result("ammonia"), random.Random(seed)
    free = chance.sample(sorted({worth.choice for worth in wide.choice_worth}), 4)
    choices = chance.choice(wide.unranked).design.choices
    fix = {choice: value for choice, value in choices.items() if choice not in free}
    case = synthesis.load_case("ammonia", fix=fix)
    narrow = synthesis.optimise(synthesis.generate(case), top=3, jobs=1)
    assert narrow.conventional.objective == pytest.approx(wide.conventional.objective, rel=1e-5)
    tie = 1e-3 * wide.designs[0].objective
    for design in narrow.designs:
        for worth in wide.choice_worth:
            has_it = design.choices[worth.choice] == worth.value
            assert design.objective > (worth.best_with if has_it else worth.best_without) - tie
