"""The whole default search on a large case, so that no change loses its optimum unnoticed."""

import random

import pytest

import synthesis


def test_the_search_finds_the_best_known_design_of_ammonia(shipped_result):
    # These are the best values known, not independent figures: other tests check the physics.
    # Change them only with the model, the data or the case, and say why in the commit.
    result = shipped_result("ammonia")
    assert result.search.layouts > 1000 and result.search.closed
    assert result.designs[0].objective == pytest.approx(127.23, abs=0.03)
    assert result.designs[0].choices["exit_gas_recovery"] == "expander"
    assert result.conventional.objective == pytest.approx(136.805, abs=0.03)


def test_every_figure_of_a_choice_is_that_of_a_design_with_or_without_it(shipped_result):
    result = shipped_result("ammonia")
    designs = [*result.designs, *(each.design for each in result.unranked)]

    def best_of(found):
        """A gas turbine gains from the price of fuel, so it stands only for its own choices."""
        own = [d for d in found if d.choices["exit_gas_recovery"] != "gas_turbine"]
        return min((design.objective for design in own or found), default=None)

    assert result.unranked and all(each.reason for each in result.unranked)
    for worth in result.choice_worth:
        having = [d for d in designs if d.choices[worth.choice] == worth.value]
        lacking = [d for d in designs if d.choices[worth.choice] != worth.value]
        for figure, found in ((worth.best_with, having), (worth.best_without, lacking)):
            assert figure in ([design.objective for design in found] or [None])
            assert figure == pytest.approx(best_of(found), abs=0.03)


@pytest.mark.long
def test_a_narrowed_search_does_not_beat_the_wide_one(shipped_result):
    """It fixes all but four choices of a reported design, so its own search starts elsewhere."""
    wide, chance = shipped_result("ammonia"), random.Random(0)
    free = chance.sample(sorted({worth.choice for worth in wide.choice_worth}), 4)
    choices = chance.choice(wide.unranked).design.choices
    fix = {choice: value for choice, value in choices.items() if choice not in free}
    case = synthesis.load_case("ammonia", fix=fix)
    narrow = synthesis.optimise(synthesis.generate(case), top=3, jobs=1, decide=False)
    assert narrow.conventional.objective == pytest.approx(wide.conventional.objective, rel=1e-5)
    tie = 0.1  # kJ/kg, of about 1000 for compression
    for design in narrow.designs:
        for worth in wide.choice_worth:
            has_it = design.choices[worth.choice] == worth.value
            assert design.objective > (worth.best_with if has_it else worth.best_without) - tie
