"""Mistakes in a superstructure file name the file, line, key, cause and remedy."""

import contextlib
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impact_factors.casefile.reading import parse_case, shipped_text
from impact_factors.casefile.reading.edits import flat_text
from synthesis import InputError, generate, load_case
from synthesis.inputs.superstructure_file.reading import read_superstructure

TEXT = shipped_text("cgam").partition("# What follows")[0]


def read(text, *more):
    return read_superstructure(parse_case(text, *more, source="mine.toml"))


@pytest.mark.parametrize(
    ("old", "new", "key", "words"),
    [
        ('"valve"', '"vlave"', "unit.fuel_valve.kind", "Did you mean valve?"),
        ("heat_loss =", "heatloss =", "unit.combustor.heatloss", "Did you mean heat_loss?"),
        ('"850 K"', "850", "unit.preheater.cold_outlet.temperature", "has no unit"),
        ('outlet = { temperature = "1520 K" }', 'outlet_temperature = "1520 K"',
         "unit.combustor.outlet_temperature", "outlet = { temperature = ... }"),
        ("water -> economiser", "water -> economizer", "routes.2", "Did you mean economiser?"),
        ("preheater.cold", "preheater", "routes.0", "Use preheater.hot or preheater.cold."),
        ('= "CH4"', '= "ethane"', "unit.fuel.composition", "not among the components"),
        ('"CH4"]', '"CH4", "unobtainium"]', "components", "not a known component"),
        ('heat_loss = "2 %"', 'when = "fired = yes"', "unit.combustor.when", "[alternatives]"),
        ('net_work = "-30 MW"', 'work = "-30 MW"', "limit.0.work", "Name the unit"),
        ("[site]", "[steam]", "steam", "Say it at the unit"),
        ("format = 1", "format = 2", "format", "Upgrade"),
    ],
)  # fmt: skip
def test_a_mistake_is_named_at_its_line(old, new, key, words):
    text = TEXT.replace(old, new, 1)
    with pytest.raises(InputError) as caught:
        read(text)
    (mistake,) = caught.value.mistakes
    assert mistake.key == key
    assert mistake.line == TEXT[: TEXT.index(old)].count("\n") + 1
    assert words in str(mistake)
    assert str(caught.value).startswith("mine.toml: line")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("reactor.pressure=150 bar", "--set reactor.*nothing would read this"),
        ("feed.0.flow=1 kg/s", "nothing would read this"),
        ("unit.turbin.efficiency=0.9", "--set unit.turbin: This unit has no kind"),
        ("unit.turbine.efficiency=9", "--set unit.turbine.efficiency: .* out of range"),
        ("bed.bulk_density=1000 kg/m3", "No unit is a kinetic reactor"),
    ],
)
def test_no_override_is_silently_ignored(change, words):
    with pytest.raises(InputError, match=words):
        read(TEXT, [change])


def test_a_default_that_every_unit_overrides_gets_a_notice():
    (notice,) = read(TEXT, ["equipment.exchanger_pressure_drop=4 %"]).case.notices
    assert notice.startswith("equipment.exchanger_pressure_drop: Every unit")


def test_fix_knows_the_choices_of_the_file():
    with pytest.raises(InputError, match="--fix expander: The flowsheet has no such choice"):
        load_case("cgam", fix=["expander=none"])


def test_a_feed_takes_its_composition_from_a_stream_table(tmp_path):
    (tmp_path / "gas.csv").write_text("component,mole fraction\nCH4,0.9\nN2,0.1\n")
    (tmp_path / "mine.toml").write_text(TEXT.replace('= "CH4"', '= "gas.csv"'))
    case = load_case(tmp_path / "mine.toml")
    assert generate(case).units["fuel"].settings["composition"] == {"CH4": 0.9, "N2": 0.1}
    assert "gas.csv" not in case.text


def places(node):
    for key in node if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


MORE = """
logic = [{ when = "a = x", needs = "b != y", otherwise = "why" }]
alternatives = { a = ["none", "x"], b = ["none", "y"] }
choices = { a = "x" }
"""
JUNK = [
    None,
    "",
    "x",
    "a = x",
    "air",
    "turbine.inlet",
    0,
    -1.5,
    True,
    [],
    {},
    [[]],
    [{}],
    {"min": 1},
]


@settings(max_examples=120, derandomize=True, deadline=None)
@given(st.data())
def test_any_value_in_any_place_is_read_or_refused(data):
    tables = tomllib.loads(MORE + TEXT)
    found = list(places(tables))
    node, key = found[data.draw(st.integers(0, len(found) - 1))]
    node[key] = data.draw(st.sampled_from(JUNK))
    if node[key] is None:
        del node[key]
    with contextlib.suppress(InputError):
        assert read(flat_text(tables)).units


def test_an_ordinary_case_has_no_units_to_set():
    with pytest.raises(InputError, match=r"--set unit: This \w+ is unknown"):
        load_case("flue-gas", overrides=["unit.expander.efficiency=0.5"])
