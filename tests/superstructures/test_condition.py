import random
from itertools import product

import pytest

from superstructures.condition import ALWAYS, NEVER, Condition, Term

OPTIONS = {"a": ("x", "y", "z"), "b": ("x", "y"), "c": ("x", "y", "z")}


def every_layout(options):
    return [dict(zip(options, values, strict=True)) for values in product(*options.values())]


def any_condition(chance):
    def term():
        choice = chance.choice(list(OPTIONS))
        values = chance.sample(OPTIONS[choice], chance.randint(1, 2))
        return Term(choice, tuple(values), negated=chance.random() < 0.3)

    clauses = range(chance.randint(1, 3))
    return Condition(tuple(tuple(term() for _ in range(chance.randint(1, 3))) for _ in clauses))


def test_and_binds_tighter_than_or():
    condition = Condition.parse("a = x or b != x and c = y, z")
    for layout in every_layout(OPTIONS):
        expected = layout["a"] == "x" or (layout["b"] == "y" and layout["c"] != "x")
        assert condition.holds(layout) == expected


def test_always_and_never():
    assert Condition.parse(" ") == ALWAYS
    assert Condition.parse("b = x, y").given(OPTIONS).always
    assert Condition.parse("b = x and b = y").given(OPTIONS) == NEVER


@pytest.mark.parametrize("text", ["a", "a == x", "a = ", "a = x and", "a = x y"])
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match="choice = value"):
        Condition.parse(text)


def test_writing_joining_and_simplifying_keep_the_meaning():
    chance = random.Random(1)
    for _ in range(200):
        first, second = any_condition(chance), any_condition(chance)
        assert Condition.parse(str(first)) == first
        fewer = {c: tuple(chance.sample(v, chance.randint(1, len(v)))) for c, v in OPTIONS.items()}
        for layout in every_layout(fewer):
            truths = first.holds(layout), second.holds(layout)
            assert (first & second).holds(layout) == all(truths)
            assert (first | second).holds(layout) == any(truths)
            assert first.given(fewer).holds(layout) == truths[0]
