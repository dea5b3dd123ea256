import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from impact_factors.errors import InputError
from synthesis.studies.sweep.axes import read_axis, read_distribution


@pytest.mark.parametrize(
    ("text", "unit", "values"),
    [
        ("100 to 250 bar, 4 points", "bar", (100, 150, 200, 250)),
        ("250 bar to 100 bar,4 points", "bar", (100, 150, 200, 250)),
        ("-25 to −5 °C, 3 points", "°C", (-25, -15, -5)),
        ("-0.3..0.3", "", (-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3)),
        ("200,100,150 bar", "bar", (100, 150, 200)),
        ("-25, -10, 0 degC", "degC", (-25, -10, 0)),
        ("40 $/MWh, 80 $/MWh", "$/MWh", (40, 80)),
        ("SRK, PR", "", ("SRK", "PR")),
        ("100 bar, 20 MPa", "", ("100 bar", "20 MPa")),
        ("10 bar, 40 to 100 bar", "", ("10 bar", "40 to 100 bar")),
        ('{ N2 = 1, O2 = 2 }, "a, b"', "", ("{ N2 = 1, O2 = 2 }", '"a, b"')),
    ],
)
def test_lists_and_ranges(text, unit, values):
    axis = read_axis("key", text)
    assert (axis.unit, axis.values) == (unit, values)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("100 bar", "neither a list nor a range"),
        ("", "missing"),
        ("1,, 2", "missing"),
        ("1, 2, 1.0", "twice"),
        ("0,7, 0,8", "part of a number"),
        ("1,000,2,000 kg/h", "part of a number"),
        ("1 bar to 2 MPa", "one unit"),
        ("1 to 2, 1 point", "cannot have"),
        ("1 to 2, 2.5 points", "cannot have"),
        ("1 to 2, 99999999 points", "cannot have"),
        ("1 to 1, 3 points", "too narrow"),
        ("1, 2, 5 points", "neither"),
    ],
)
def test_doubtful_values_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_axis("key", text)


@pytest.mark.parametrize(
    ("text", "quantile"),
    [
        ("uniform(40, 80 $/MWh)", stats.uniform(40, 40).ppf),
        ("Triangular(40, 50, 80) $/MWh", stats.triang(0.25, 40, 40).ppf),
        ("normal(60 $/MWh, 5 $/MWh)", stats.truncnorm(-3, 3, 60, 5).ppf),
        (
            "lognormal(60 $/MWh, 1.5)",
            lambda q: math.exp(stats.truncnorm(-3, 3, math.log(60), math.log(1.5)).ppf(q)),
        ),
    ],
)
def test_quantiles_are_scipys(text, quantile):
    distribution = read_distribution("key", text)
    assert distribution.unit == "$/MWh"
    for share in (0, 0.1, 0.25, 0.6, 1):
        assert distribution.quantile(share) == pytest.approx(quantile(share))


@pytest.mark.parametrize(
    "text",
    ["0.8", "gauss(1, 2)", "normal(1)", "normal(1, 0)", "uniform(2, 1)", "triangular(1, 3, 2)",
     "lognormal(1, 0.2)", "uniform(1 bar, 2 MPa)", "uniform(a, b)"],
)  # fmt: skip
def test_wrong_distributions_are_refused(text):
    with pytest.raises(InputError):
        read_distribution("key", text)


WORDS = [
    "1",
    "0",
    "2.5",
    "-",
    "e",
    "1e150",
    ",",
    ", ",
    " ",
    " to ",
    "..",
    "bar",
    " points",
    "(",
    ")",
    '"',
]


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(WORDS), max_size=9).map("".join))
def test_any_text_gives_finite_values_or_a_refusal(text):
    with suppress(InputError):
        values = read_axis("key", text).values
        assert len(set(values)) == len(values) > 1
        assert all(isinstance(value, str) or math.isfinite(value) for value in values)
    for name in ("uniform", "normal", "lognormal"):
        with suppress(InputError):
            assert math.isfinite(read_distribution("key", f"{name}({text})").quantile(1))
