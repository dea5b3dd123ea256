from dataclasses import replace
from itertools import islice, product

import pytest

from superstructures.layouts import (
    conventional,
    count_layouts,
    is_conventional,
    is_layout,
    layouts,
    neighbours,
)


@pytest.fixture(scope="module", params=["hot-gas", "shift", "ammonia-thesis"])
def superstructure(request, superstructure_for):
    return superstructure_for(request.param, feed_stages="1")


def key(layout):
    return frozenset(layout.items())


def test_listing_and_counting_agree_with_trying_every_combination(superstructure):
    allowed = superstructure.allowed
    combinations = (dict(zip(allowed, v, strict=True)) for v in product(*allowed.values()))
    expected = [c for c in combinations if all(rule.holds(c) for rule in superstructure.logic)]
    assert list(layouts(superstructure)) == expected
    assert count_layouts(superstructure) == len(expected)
    # No value is offered that no layout can have.
    assert {pair for layout in expected for pair in layout.items()} == {
        (choice, value) for choice, values in allowed.items() for value in values
    }


def test_layouts_are_listed_and_counted_lazily(superstructure):
    more = {f"switch_{index}": ("off", "on") for index in range(60)}
    vast = replace(superstructure, allowed={**superstructure.allowed, **more})
    assert len(list(islice(layouts(vast), 5))) == 5
    assert count_layouts(vast) == 2**60 * count_layouts(superstructure)


def test_neighbours_are_layouts_and_lead_to_every_layout(superstructure):
    pending = [next(layouts(superstructure))]
    seen = {key(pending[0])}
    while pending:
        layout = pending.pop()
        for other in neighbours(superstructure, layout):
            assert other != layout
            if key(other) not in seen:
                assert is_layout(superstructure, other)
                seen.add(key(other))
                pending.append(other)
    assert len(seen) == count_layouts(superstructure)


def test_a_step_changes_only_what_the_logic_demands(superstructure_for):
    superstructure = superstructure_for("hot-gas")
    simplest = next(layouts(superstructure))
    steps = {key(other) - key(simplest) for other in neighbours(superstructure, simplest)}
    assert key({"expander": "reactor_outlet"}) in steps
    assert key({"bottoming_cycle": "steam", "boiler_position": "after_regenerator"}) in steps
    assert key({"expander": "reactor_outlet", "exit_gas_recovery": "expander"}) not in steps


def test_the_conventional_layouts_ignore_what_is_fixed(superstructure_for):
    fixed = superstructure_for("shift", expander="reactor_outlet", bottoming_cycle="none")
    expected = filter(is_conventional, layouts(superstructure_for("shift")))
    assert list(layouts(conventional(fixed))) == list(expected)
