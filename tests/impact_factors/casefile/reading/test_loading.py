from pathlib import Path

import pytest

from impact_factors.case import PressureDrop, Range
from impact_factors.casefile.reading import load_case, parse_case, shipped_cases
from impact_factors.errors import InputError

TEXT = Path(__file__).with_name("loop.toml").read_text()
CLEAN = parse_case(TEXT)
COMPOSITION = "{ N2 = 0.246, H2 = 0.732, CH4 = 0.018, Ar = 0.004 }"


def changed(*pairs):
    text = TEXT
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def mistakes_of(text, overrides=(), fix=()):
    with pytest.raises(InputError) as refusal:
        parse_case(text, overrides, fix)
    return refusal.value.mistakes


def test_the_clean_form_in_si_units():
    molar_mass = 0.246 * 28.0134 + 0.732 * 2.01588 + 0.018 * 16.0425 + 0.004 * 39.948
    assert CLEAN.feeds[0].flow.low == pytest.approx(65650 / 3.6 / molar_mass, rel=1e-6)
    assert [species.label for species in CLEAN.species] == ["N2", "H2", "CH4", "Ar", "NH3"]
    assert CLEAN.reactor.reactions[0].stoichiometry == {"N2": -1, "H2": -3, "NH3": 2}
    assert CLEAN.reactor.inlet_temperature == Range(573.15, None)
    assert CLEAN.reactor.pressure_drop == PressureDrop(fraction=0.02)
    assert (CLEAN.exit_gas.use, CLEAN.objective.goal) == ("fuel", "specific_work")
    assert CLEAN.notices == ()


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    text = changed(('"-23 degC"', "“–23 °C”")).replace("\n", newline)
    (tmp_path / "case.toml").write_bytes(text.encode(encoding))
    case = load_case(tmp_path / "case.toml")
    assert case == CLEAN
    assert any("Windows-1252" in notice for notice in case.notices) == (encoding == "cp1252")


def test_another_code_page_is_named_where_it_breaks_the_file(tmp_path):
    """In Shift JIS, the second byte of this letter is a backslash."""
    (tmp_path / "case.toml").write_bytes('name = "ソ"\n'.encode("cp932"))
    with pytest.raises(InputError, match="save it in UTF-8"):
        load_case(tmp_path / "case.toml")


@pytest.mark.parametrize(
    "pair",
    [
        ("[reactor]", "[Reactor]"),
        ("[[feed]]", "[FEED]"),
        ('model = "SRK"', "Model = ‘srk’"),
        ("inlet_temperature", "Inlet-Temperature"),
        ('{ min = "300 degC" }', '{ MIN = "572°F" }'),
        ('{ min = "40 bar" }', '"at least 4 MPa"'),
        ("false", "False"),
        ("0.07", "0,07"),
        ("0.07", '"7 %"'),
        ('"5 K"', '"5 °C"'),
        ('"65650 kg/h"', '"65,65 t/h"'),
        ("N2 + 3 H2 = 2 NH3", "N2+3H2->2NH3"),
        ("N2 + 3 H2 = 2 NH3", "nitrogen + 3 H₂ ⇌ 2 ammonia"),
        ("N2 + 3 H2 = 2 NH3", "7727-37-9 + 6/2 H2 <=> 2 NH3(g)"),
        (COMPOSITION, "{ N2 = 24,6, H2 = 73,2, CH4 = 1,8, Ar = 0,4, CO = 0 }"),
        (COMPOSITION, '{ N2 = "24.6 mol%", H2 = "balance", CH4 = "1.8%", Ar = "4000 ppm" }'),
        (COMPOSITION, '"N2 24.6, H2 73.2, CH4 1.8, Ar 0.4"'),
        (COMPOSITION, "{\n N2 = 0.246, # air\n H2 = 0.732,\n CH4 = 0.018,\n Ar = 0.004,\n}"),
    ],
)
def test_other_ways_of_typing_give_the_same_case(pair):
    case = parse_case(changed(pair))
    assert case == CLEAN
    assert parse_case(case.text) == CLEAN


def test_a_sum_within_rounding_is_normalised_and_said_to_be():
    case = parse_case(changed((COMPOSITION, "{ N2 = 24.9, H2 = 74.7 }")))
    assert case.feeds[0].composition == {"N2": 0.25, "H2": 0.75}
    assert case.notices == ("feed.0.composition: The composition sums to 99.6 and was normalised.",)


def test_air_by_mass():
    feed = parse_case(TEXT, {"feed.0.composition": {"air": "90 wt%", "H2": "10 wt%"}}).feeds[0]
    air, hydrogen = 90 / 28.963, 10 / 2.01588
    assert feed.composition["O2"] == pytest.approx(0.2095 * air / (air + hydrogen), rel=1e-4)


def test_one_compound_has_the_label_that_the_case_first_gives_it():
    case = parse_case(TEXT, {"product": "ammonia", "thermo.kij": [["hydrogen", "NH3", 0.1]]})
    assert case.reactor.reactions[0].equation == "N2 + 3 H2 = 2 ammonia"
    assert case.thermo.kij == (("H2", "ammonia", 0.1),)


def test_all_mistakes_are_reported_together_with_their_lines():
    text = changed(
        ('"65650 kg/h"', '"1,250 kg/h"'),
        ("CH4 =", "C2H6O ="),
        ("3 H2", "2 H2"),
        ('"213 bar"', "213 bar"),
        ('{ min = "40 bar" }', '{ min = "40 bar", max = "3 MPa" }'),
        ("[recycle]", "[recyle]"),
        ("0.8", "nan"),
        ("minimum_approach", "minimum_aproach"),
    )
    assert [(mistake.line, mistake.key) for mistake in mistakes_of(text)] == [
        (10, "feed.0.flow"),
        (13, "feed.0.composition"),
        (18, "reactor.reactions.0"),
        (19, "reactor.pressure"),
        (25, "separation.0.pressure"),
        (27, "recyle"),
        (34, "equipment.compressor_efficiency"),
        (35, "equipment.minimum_aproach"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("format = 1", "format = 2\nnew_key = 1", 1, "format 2, newer"),
        ('product = "NH3"', 'product = "methanol"', 3, "Nothing makes methanol"),
        ('product = "NH3"', 'product = "ethane"', 3, "ethane"),
        ('"30 degC"', '"-300 degC"', 11, "out of range"),
        ('"30 degC"', '"30 degC', 11, "not valid TOML"),
        ("CH4 =", "metane =", 13, "Did you mean methane?"),
        ("CH4 =", "nitrogen =", 13, "the same component"),
        ("0.732", "0.632", 13, "sum to 0.9"),
        ("0.018", "-0.018", 13, "negative"),
        ("[reactor]", "[reacter]", 15, "Did you mean [reactor]?"),
        ('operation = "adiabatic"\n', "", 15, "missing"),
        ('inlet_temperature = { min = "300 degC" }', "", 15, "lower end"),
        ('"equilibrium"', '"conversion"', 18, "needs each reaction's conversion"),
        ('NH3"]', 'NH3",\n"CO + H2O = CO2 + H2"]', 19, "nothing feeds or makes CO and H2O"),
        ('"213 bar"', '{ min = "100 bar" }', 19, "both ends"),
        ('"213 bar"', "213", 19, "no unit"),
        ('"flash"', '"split"', 22, "missing"),
        ("0.07", "0", 28, "use a small one"),
        ("0.07", "0.07\npurge_fraction = 0.1", 29, "given twice"),
        ("0.07", "[" * 5000, 28, "not valid TOML"),
        ('[exit_gas]\npressure = "30 bar"', "", None, "Add [exit_gas]"),
        ("0.8", "80", 34, '"80 %"'),
        ("compressor_efficiency", "purge_fraction", 34, "belongs under [recycle]"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_mistake_is_reported_once_with_line_cause_and_remedy(old, new, line, words):
    (mistake,) = mistakes_of(changed((old, new)))
    assert (mistake.line, bool(mistake.key), bool(mistake.remedy)) == (line, True, True)
    assert words in str(mistake)


def test_conversions_of_one_reactant_cannot_exceed_all_of_it():
    reaction = {"equation": "N2 + 3 H2 = 2 NH3", "conversion": "60 %", "of": "nitrogen"}
    overrides = {"reactor.model": "conversion", "reactor.reactions": [reaction]}
    assert parse_case(TEXT, overrides).reactor.reactions[0].of == "N2"
    (mistake,) = mistakes_of(TEXT, overrides | {"reactor.reactions": [reaction, reaction]})
    assert "sum to 1.2" in mistake.cause


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ({"min": "20 bar"}, Range(20e5, 100e5)),
        ({"max": "20 bar"}, Range(4e5, 20e5)),
        ({"min": "120 bar"}, Range.at(120e5)),
    ],
)
def test_an_end_left_out_keeps_its_default(stated, expected):
    assert parse_case(TEXT, {"steam.pressure": stated}).steam.pressure == expected


def test_limits_and_constants():
    case = parse_case(
        TEXT
        + '[[limit]]\nat = "Reactor.Inlet"\nflow = { max = "36 t/h" }\n'
        + 'mole_fraction = { ammonia = { max = "4 %" } }\n'
        + '[component.argon]\ncritical_temperature = "150 K"\n'
    )
    (limit,) = case.limits
    assert (limit.at, limit.flow, limit.mass_flow) == ("reactor.inlet", Range(), Range(None, 10))
    assert limit.mole_fraction == {"NH3": Range(None, 0.04)}
    assert case.species[3].constants.critical_temperature == 150


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT + "#" * 1_000_000, "1 MB"),
        (TEXT + "\n" * 10_000, "10000 lines"),
        (changed(("N2 = 0.246", ", ".join(f"x{n} = 0" for n in range(101)))), "limit is 100"),
        (
            changed(("N2 = 0.246", "air = 0, " + ", ".join(f"x{n} = 0" for n in range(301)))),
            "limit is 100",
        ),
        (changed(('NH3"]', 'NH3"' + ', "H2 = H2"' * 50 + "]")), "limit is 50"),
        ("# nothing", "empty"),
    ],
    ids=["size", "lines", "components", "components with air", "reactions", "empty"],
)
def test_what_is_beyond_the_limits_is_refused(text, words):
    (mistake,) = mistakes_of(text)
    assert words in mistake.cause


def test_overrides_change_the_case_and_its_text_and_keep_comments():
    overrides = [
        "Reactor.Pressure.min=150 bar",
        "separation.temperature={ min = -30 degC, max = 0 C }",
        "objective.keep_production=true",
        "feed.0.name=12",
        "gas_turbine.pressure_ratio=12",
        "equipment.minimum_approach=",
    ]
    case = parse_case(TEXT, overrides, ["expander=reactor_outlet,NONE", "feed_stages=2"])
    assert case.reactor.pressure == Range(150e5, 213e5)
    assert case.separations[0].temperature == Range(243.15, 273.15)
    assert (case.objective.keep_production, case.feeds[0].name) == (True, "12")
    assert (case.gas_turbine.pressure_ratio, case.equipment.minimum_approach) == (Range.at(12), 15)
    assert case.choices == {"expander": ("none", "reactor_outlet"), "feed_stages": ("2",)}
    assert "# the vessel's rating" in case.text
    assert parse_case(case.text) == case


def test_a_mistake_in_an_override_names_the_flag_and_no_line():
    mistakes = mistakes_of(TEXT, ["reactor.pressure=150", "feed.3.flow=1 t/h"], ["expander=hot"])
    assert {(mistake.key, mistake.line) for mistake in mistakes} == {
        ("--set reactor.pressure", None),
        ("--set feed.3.flow", None),
        ("--fix expander", None),
    }


def test_a_file_shadows_a_shipped_case_but_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("methanol").mkdir()
    Path("ammonia").write_text(TEXT)
    assert load_case("methanol").product == "methanol"
    assert load_case("ammonia") == CLEAN
    with pytest.raises(InputError, match=r"metanol: .* Did you mean methanol"):
        load_case("metanol")


@pytest.mark.parametrize("name", shipped_cases())
def test_shipped_cases_need_no_assumptions(name):
    case = load_case(name)
    assert (parse_case(case.text), case.notices) == (case, ())
