"""Seeded properties: any case survives being written and read, and no text crashes the reader."""

import tomllib
from contextlib import suppress
from pathlib import Path

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.reading.edits import flat_text
from impact_factors.casefile.schema.keys import SECTIONS
from impact_factors.errors import InputError
from impact_factors.questionnaire.answers import Answers, as_typed, normalise_spelling
from impact_factors.questionnaire.listing import rows
from impact_factors.questionnaire.writing import commented_text, revised_text

TEXT = Path(__file__).with_name("loop.toml").read_text()
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=25)


def quantities(low, high, *units):
    return st.builds("{} {}".format, st.floats(low, high), st.sampled_from(units))


def conditions(low, high, unit):
    middle = (low + high) / 2
    ends = {"min": quantities(low, middle, unit), "max": quantities(middle, high, unit)}
    return quantities(low, high, unit) | st.fixed_dictionaries(ends)


def table(required, **optional):
    return st.fixed_dictionaries(required, optional=optional)


@st.composite
def compositions(draw):
    names = [
        "H2",
        "carbon monoxide",
        *draw(st.sets(st.sampled_from(["air", "CH4", "1,3-butadiene"]))),
    ]
    amounts = {name: draw(st.integers(1, 1000)) for name in sorted(names)}
    whole = draw(st.sampled_from([1, 100]))
    return {name: whole * amount / sum(amounts.values()) for name, amount in amounts.items()}


share = st.floats(0.01, 0.99) | quantities(1, 99, "%")
feeds = table(
    {
        "composition": compositions(),
        "flow": quantities(1, 1e5, "kg/h", "MMSCFD") | conditions(1, 1e4, "kmol/h"),
        "temperature": quantities(120, 900, "K", "°C", "degF"),
        "pressure": quantities(1, 300, "bar", "psig"),
    },
    basis=st.sampled_from(["mole", "mass"]),
    dust=st.booleans(),
)
equation = "CO + 2 H2 = CH3OH"
reactors = st.builds(
    dict.__or__,
    table(
        {
            "operation": st.sampled_from(["adiabatic", "cooled"]),
            "pressure": conditions(10, 300, "bar"),
            "inlet_temperature": conditions(150, 400, "degC"),
        },
        pressure_drop=quantities(0, 5, "%", "bar"),
    ),
    st.just({"model": "equilibrium", "reactions": [equation]})
    | share.map(
        lambda x: {
            "model": "conversion",
            "reactions": [{"equation": equation, "conversion": x, "of": "CO"}],
        }
    ),
)
separations = table({"model": st.just("flash"), "temperature": conditions(-40, 60, "C")}) | table(
    {
        "model": st.just("split"),
        "temperature": st.just("40 C"),
        "recovery": table({"methanol": share}),
    }
)
common = {
    "name": st.text(max_size=30),
    "feed": st.lists(feeds, min_size=1, max_size=3),
    "exit_gas": table({"pressure": conditions(1, 30, "bar")}),
}
extras = {
    "description": st.text(),
    "steam": table({"pressure": conditions(5, 100, "bar")}, turbine_efficiency=share),
    "equipment": table({"expander_efficiency": share}, avoid_metal_dusting=st.booleans()),
    "component": st.just({"carbon monoxide": {"acentric_factor": 0.05}}),
    "limit": st.lists(
        table({"at": st.just("x"), "mole_fraction": table({"H2": table({"max": share})})}),
        min_size=1,
        max_size=2,
    ),
    "choices": st.just({"feed_stages": [1, 2]}),
}
reacting = {
    "product": st.just("methanol"),
    "reactor": reactors,
    "separation": st.lists(separations, min_size=1, max_size=2),
}
cases = table(common, **extras) | table(
    common | reacting, **extras, recycle=table({"purge_fraction": share})
)


@seeded
@given(cases)
def test_any_case_survives_being_written_and_read(data):
    assert tomllib.loads(flat_text(data)) == data
    case = parse_case(flat_text(data))
    assert parse_case(commented_text(data)) == case
    assert parse_case(case.text) == case


@seeded
@given(cases, cases)
def test_any_file_can_be_revised_into_any_other(old, new):
    text = revised_text("# mine\n" + commented_text(old), normalise_spelling(new) | {"format": 1})
    assert parse_case(text) == parse_case(flat_text(new))
    assert text.startswith("# mine\n")


@settings(seeded, max_examples=10, phases=[Phase.generate])
@given(cases)
def test_accepting_an_answer_as_it_is_shown_changes_nothing(data):
    answers = Answers(data | {"name": "a name"})
    case = parse_case(flat_text(answers.data))
    for row in rows(answers):
        again, _ = row.question.answer(answers, row.value)
        assert parse_case(flat_text(again.data)) == case, row.label


anything = st.recursive(
    st.booleans()
    | st.floats()
    | st.integers()
    | st.sampled_from(["", "5 K", "-1 K", "9e9 bar", "1 to", "N2", "-"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["min", "max", "N2", "file", "equation", "0"]), inner)
    ),
    max_leaves=4,
)
paths = [*SECTIONS] + [
    f"{name}.{middle}{key.name}"
    for name, section in SECTIONS.items()
    for middle in [{"table": "", "list": "0.", "named": "N2."}[section.form]]
    for key in section.keys
]


@settings(seeded, max_examples=400)
@given(st.sampled_from(paths), st.sampled_from(["", ".min", ".0"]), anything, st.booleans())
def test_any_override_is_read_or_refused(path, part, value, as_text):
    with suppress(InputError):
        overrides = [f"{path}{part}={as_typed(value)}"] if as_text else {path + part: value}
        case = parse_case(TEXT, overrides)
        assert parse_case(case.text) == case


@settings(seeded, max_examples=300)
@given(st.integers(0, len(TEXT)), st.integers(0, 6), st.text("[]{}\"'=,.#\n\\ 0−“é", max_size=3))
def test_any_slip_of_the_hand_is_read_or_refused_with_a_remedy(at, cut, typed):
    try:
        case = parse_case(TEXT[:at] + typed + TEXT[at + cut :])
    except InputError as error:
        assert all(mistake.cause and mistake.remedy for mistake in error.mistakes)
    else:
        assert parse_case(case.text) == case
