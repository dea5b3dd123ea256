import math
import random
import re

import pytest

from impact_factors.chemistry.kinetics.arithmetic import evaluate
from impact_factors.chemistry.kinetics.formulas import read_formulas, read_rates
from impact_factors.errors import InputError

GAS = {("T", ""): 500.0, ("P", ""): 2e6, ("p", "A"): 4e5, ("y", "A"): 0.2, ("c", "A"): 96.0}


def value_of(formula, **definitions):
    formulas = read_formulas({"rate": formula}, definitions)
    return evaluate(formulas.steps, lambda *variable: GAS[variable])[formulas.results[0]]


def mistake_of(formula, **definitions):
    with pytest.raises(InputError) as caught:
        read_rates({"rate": formula}, definitions)
    (mistake,) = caught.value.mistakes
    return mistake


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2 + 3 * 4 - 6 / 3 / 2", 13),
        ("-2^2 + 2^-1 + 2**3^2", 508.5),
        ("3 × 10^−25", 3e-25),
        ("p(A) / [bar]", 4),
        ("(p(A) / [MPa])^0.88", 0.4**0.88),
        ("2 [bar^-0.5] * sqrt(p(A))", 4),
        ("3600 [kmol/m3/h]", 1000),
        ("1 [mol g-1 min-1]", 1000 / 60),
        ("c(A) / [kmol/m³]", 0.096),
        ("exp(-10 [kcal/mol] / (R * T))", math.exp(-41840 / 8.314462618 / 500)),
        ("10^(1000 [K] / T) + log10(T / [K]) + ln(y(A))", 100 + math.log10(500) + math.log(0.2)),
        ("y(A)^(T / 250 [K])", 0.04),
    ],
)
def test_arithmetic_and_units(formula, expected):
    assert value_of(formula) == pytest.approx(expected, rel=1e-12)


def test_definitions_may_stand_in_any_order_and_be_exponents():
    found = value_of("k * p(A)^n", k="k0 / [bar]^n", n="half + 1", half="0.5", k0="3")
    assert found == pytest.approx(24)


@pytest.mark.parametrize(
    ("formula", "position", "words"),
    [
        ("k * kk", 5, "Did you mean k?"),
        ("k * p_H2", 5, "Did you mean p(H2)?"),
        ("k * log(2)", 5, "ln or log10"),
        ("k / (1 + p(A))", 8, "The left of this + has no unit, the right [Pa]"),
        ("k * exp(-9000 / T)", 5, "exp takes a plain number"),
        ("k * p(A)^0.7", 1, "[mol/(kg s)] × [Pa^0.7]"),
        ("k * p(A)^y(A)", 9, "needs a plain number as its base"),
        ("k * y(A)^2 [K]", 9, "An exponent is a plain number"),
        ("k * 2 [bar]^2", 12, "not clear"),
        ("k * 2 [J/mol K]", 14, "above or below"),
        ("k * 2 [degC]", 8, "offset"),
        ("k * 2 [bars]", 8, "Did you mean bar?"),
        ("k * 2 bar", 7, "square brackets"),
        ("k * (1 + y(A)", 5, "never closed"),
        ("k *", 4, "the end"),
        ("__import__('os').system('ls')", 1, "not arithmetic"),
        ("k.real", 2, "not arithmetic"),
        ("k if T else k", 3, "No operator"),
        ("k * 9^9^9", 6, "beyond any rate law"),
        ("k * ((y(A)^10)^10)^10", 19, "powers of powers"),
        ("k * 1e999", 5, "beyond any real value"),
        ("k / (2 - 2)", 3, "divides by zero"),
        ("k * (-2)^0.5", 9, "whole powers"),
        ("(" * 500 + "k" + ")" * 500, 22, "nested"),
        ("-" * 1500 + "k", 22, "nested"),
        ("k" + "*y(A)" * 300, 502, "in a row"),
        ("k" + " " * 3000, 2001, "longer than"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_fault_is_refused_with_its_position(formula, position, words):
    mistake = mistake_of(formula, k="2 [mol/(kg s)]")
    assert re.match(rf"At character {position}\b", mistake.cause)
    assert words in str(mistake)


def test_a_broken_definition_is_blamed_once():
    assert mistake_of("k", k="2 * a", a="1 +").key == "kinetics.define.a"
    assert "defined by itself" in mistake_of("k", k="a", a="2 * k").cause


def test_definitions_cannot_double_without_end():
    doubling = {f"a{n + 1}": f"a{n} * a{n}" for n in range(90)}
    assert "written out" in mistake_of("a90", a0="y(A)", **doubling).cause


def test_any_text_is_read_or_refused_at_a_place_inside_it():
    rng = random.Random(1)
    pieces = [*'()()[]^*/+- .,e019"\\\n\0é²', "**", "exp(", "ln(", "sqrt(", "p(A)", "y(", "T", "R"]
    pieces += ["k", "[bar]", "[mol/(kg s)]", "[m^-3]", "1e308", "1e-320", "20", "0.5", "^-"]
    sound = "k * exp(-2e3 [K] / T) * p(A)^0.5 / (1 + 3 [1/bar] * p(A))^2 / [bar^0.5]"
    read = 0
    for _ in range(6000):
        cut = rng.randrange(len(sound))
        noise = "".join(rng.choices(pieces, k=rng.choice((1, 1, 2, 4, 12))))
        text = rng.choice((noise, sound[:cut] + noise + sound[cut + rng.randrange(3) :]))
        try:
            formulas = read_formulas({"rate": text}, {"k": "2 [mol/(kg s)]"})
        except InputError as error:
            (mistake,) = error.mistakes
            assert 1 <= int(re.match(r"At character (\d+)", mistake.cause)[1]) <= len(text) + 1
            assert str(mistake).isprintable()
        else:
            read += 1
            assert all(math.isfinite(v) for step, v, _ in formulas.steps if step == "constant")
    assert read > 200


def test_random_arithmetic_agrees_with_python():
    rng = random.Random(2)

    def grown(depth):
        if not depth:
            return rng.choice([("y(A)", "0.2"), (n := f"{rng.uniform(0.5, 3):.2f}", n)])
        form = rng.choice(["{} + {}", "{} - {}", "{} * {}", "{} / 7 * -{}", "({}) * ({})**2"])
        return tuple(map(form.format, grown(depth - 1), grown(rng.randrange(depth))))

    for _ in range(300):
        formula, python = grown(4)
        assert value_of(formula) == pytest.approx(eval(python), rel=1e-9, abs=1e-9)
