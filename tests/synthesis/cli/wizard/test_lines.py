"""The wizard with its answers on standard input."""

import io
import re
from functools import partial
from pathlib import Path

import pytest

from impact_factors.case import Range
from impact_factors.casefile.reading import load_case, shipped_cases, shipped_text
from impact_factors.casefile.schema.money_keys import ECONOMICS
from impact_factors.questionnaire.answers import Answers, parse_answer
from synthesis import match
from synthesis.cli.main import main

README = (Path(__file__).parents[4] / "README.md").read_text(encoding="utf-8")
REACTOR = ["blank", "loop", "N2 + 3H2 -> 2NH3", "adiabatic", "200 bar", "350 to 520 C"]
FEED = ["N2 25, H2 74, Ar 1", "50 t/h, 30 C, 30 bar"]
REST = ["flash", "-20 C", "", "", "", "", "", "no"]
SAVE = ["Done", "case", "no"]


@pytest.fixture
def wizard(monkeypatch, capsys):
    def run(*answers, start=(), status=0):
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{line}\n" for line in answers)))
        assert main(["wizard", *start]) == status
        screen = capsys.readouterr()
        assert max(map(len, screen.out.splitlines())) < 80
        assert "\x1b" not in screen.out
        return " ".join((screen.out + screen.err).split())

    return run


def test_the_transcript_of_the_readme_is_a_real_one(wizard):
    transcript = re.search(r"```text\n\$ synthesis wizard\n(.*?)```", README, re.DOTALL)[1]
    answers = re.findall(r"^\S.*? > (.*)$", transcript, re.MULTILINE)
    screen = wizard(*answers)
    for line in transcript.splitlines():
        shown = re.sub(r"^(\S.*?) +> .*", r"\1", line)
        # The figures move as layouts are added.
        assert re.sub(r"[\d,]{3,}", "N", " ".join(shown.split())) in re.sub(
            r"[\d,]{3,}", "N", screen
        )
    assert len(answers) - len(["start", "review", "save", "run"]) <= 15


def test_the_file_is_commented_and_holds_the_answers(wizard):
    screen = wizard(*REACTOR, *FEED, *REST, *SAVE)
    case = load_case("case.toml")
    assert (case.name, case.product) == ("Ammonia loop", "NH3")
    assert case.reactor.inlet_temperature == Range(623.15, None)
    assert case.reactor.outlet_temperature == Range(None, 793.15)
    assert (case.recycle.purge_fraction, case.exit_gas.pressure) == (
        Range(0.02, 0.1),
        Range.at(3e6),
    )
    assert "# At the inlet." in case.text
    assert re.search(r"leave [\d,]+ layouts", screen) and "The screening" in screen
    assert not list(Path("state").rglob("*.json"))
    # The defaults that it lists as comments are the real ones.
    Path("all.toml").write_text(re.sub(r"(?m)^# (\w+ = )", r"\1", case.text), encoding="utf-8")
    assert load_case("all.toml") == case


def test_the_saved_file_is_what_is_run(wizard, monkeypatch):
    ran = []
    monkeypatch.setattr("synthesis.cli.run.run", lambda arguments: ran.append(arguments.cases) or 3)
    wizard("Done", "mine", "yes", start=["methanol"], status=3)
    assert ran == [["mine.toml"]]


def test_bad_answers_are_explained_and_asked_again(wizard):
    screen = wizard(
        *("blank", "lop", "loop", "N2 + H2 = NH3", "N2 + 3 H2 = 2 amonia", REACTOR[2], "9", "1"),
        *("?", "200", "200 bar", "up to 520 C", "350 to 520 C", "N2 25, H2 65", FEED[0]),
        *("1,250 kg/h, 30 C, 30 bar", "50 t/h, 30 C", "30 bar", *REST, *SAVE),
    )
    for words in (
        "Did you mean loop?",
        "not balanced",
        "Did you mean ammonia?",
        "the pressure that an expander has to work with",
        "no unit",
        "has a lower end",
        "sum to 90",
        "thousands mark",
    ):
        assert words in screen
    assert load_case("case.toml").feeds[0].pressure == 30e5


def test_lines_that_run_out_say_what_is_missing_and_can_be_resumed(wizard):
    screen = wizard(*REACTOR, status=2)
    assert re.search('missing: "Feed composition.*"Purge fraction"', screen)
    assert not list(Path().glob("*.toml"))
    wizard("resume", "<", "360 to 500 C", *FEED, *REST, *SAVE)
    assert load_case("case.toml").reactor.inlet_temperature.min == 633.15


def test_a_damaged_draft_is_passed_over(wizard):
    wizard(*REACTOR[:2], status=2)
    next(Path("state").rglob("*.json")).write_text('{"format": 1, "states": []}')
    assert "left unfinished" not in wizard(status=2)


def test_a_stream_table_gives_composition_and_conditions(wizard):
    table = "Stream;A;B\nTemperature (C);20;40\nPressure (barg);9;29\nFlow (kmol/h);36;72\n"
    Path("my streams.csv").write_text(table + "N2;0,3;0,25\nH2;0,7;0,75\n")
    wizard(*REACTOR, "my streams.csv", "B", "mole", "", *REST, *SAVE)
    (feed,) = load_case("case.toml").feeds
    assert (feed.flow.low, feed.temperature, feed.pressure) == (20, 313.15, 3001325)
    assert feed.composition == {"N2": 0.25, "H2": 0.75}


def test_a_label_of_a_simulator_is_asked_about_and_the_reading_is_shown(wizard):
    table = "Stream,A\nT (C),40\nP (bar),30\nDensity,9\nNIT (kmol/h),9\nH2 (kmol/h),27\n"
    Path("streams.csv").write_text(table)
    screen = " ".join(wizard(*REACTOR, "streams.csv", "N2", "", *REST, *SAVE).split())
    (feed,) = load_case("case.toml").feeds
    assert (feed.flow.low, feed.composition) == (10, {"N2": 0.25, "H2": 0.75})
    assert "N2 25 %, H2 75 %. Molar mass: 8.5153 kg/kmol" in screen
    assert 'Passed over: "Density"' in screen


def test_hot_gas_is_asked_nothing_about_a_reactor(wizard):
    gas = ["N2 72, CO2 16, H2O 12", "300 t/h, 700 C, 2 barg", "yes"]
    screen = wizard("blank", "hot-gas", *gas, "", "vent", "", "", "no", *SAVE)
    case = load_case("case.toml")
    assert (case.reactor, case.feeds[0].dust, case.objective.goal) == (None, True, "net_work")
    assert "Reactions" not in screen and "Purge" not in screen


@pytest.mark.parametrize(
    ("answer", "bars"), [("40 bar, 3 barg", [4.01325, 40]), ("none", []), ("", [4, 12, 40, 110])]
)
def test_it_asks_what_the_site_does_with_steam(wizard, answer, bars):
    wizard(*REACTOR, *FEED, *REST[:-3], answer, "", "no", *SAVE)
    mains = load_case("case.toml").steam.header
    assert [main.pressure / 1e5 for main in mains] == pytest.approx(bars, rel=1e-4)


def test_it_asks_for_the_price_of_power(wizard):
    wizard(*REACTOR, *FEED, *REST[:-2], "0.11 $/kWh", "no", *SAVE)
    assert load_case("case.toml").economics.power_price == pytest.approx(0.11 / 3.6e6)


def test_a_price_may_be_typed_in_the_currency_of_the_case():
    answers = Answers({"economics": {"currency": "EUR", "exchange_rate": 0.8}})
    typed = parse_answer(
        ECONOMICS.key("power_price").value, "80 €/MWh", partial(answers.in_dollars, "power_price")
    )
    answers.data["economics"]["power_price"] = typed
    assert typed == "80 €/MWh"
    assert answers.read().one("economics").values["power_price"] == pytest.approx(100 / 3.6e9)


def test_expert_settings(wizard):
    equipment = ["equipment", "Expander efficiency", "90", "90 %", "Done"]
    limit = ["limit", "Add a limit", "", "Limit mole fraction", "Ar up to 8 %", "Done"]
    wizard(*REACTOR, *FEED, *REST[:-1], "yes", *equipment, *limit, "Done", *SAVE)
    case = load_case("case.toml")
    assert case.equipment.expander_efficiency == 0.9
    assert case.limits[0].mole_fraction == {"Ar": Range(None, 0.08)}


@pytest.mark.parametrize("name", shipped_cases(flowsheets=False))
def test_a_shipped_case_comes_through_unchanged(wizard, name):
    wizard("shipped", name, *SAVE)
    description = {"description": load_case(name).description}
    assert load_case("case.toml", overrides=description) == load_case(name)


def test_a_revised_file_keeps_its_comments_and_is_replaced_only_on_a_yes(wizard):
    original = "# checked on site\n" + shipped_text("methanol")
    Path("mine.toml").write_text(original, encoding="utf-8")
    change = ["Feed pressure", "120 bar", "Done", ""]
    screen = wizard("file", "mine.toml", *change, "", status=2)
    assert "Opens: feed expander" in screen
    assert Path("mine.toml").read_text(encoding="utf-8") == original
    wizard(*change, "yes", "no", start=["mine.toml"])
    case = load_case("mine.toml")
    assert case == load_case("methanol", overrides=["feed.0.pressure=120 bar"])
    assert case.text.startswith("# checked on site") and case.published


def test_a_conflict_must_be_mended_before_saving(wizard):
    change = ["Feed composition", "H2 99, Ar 1", "Done", "Add a feed", "N2", "9 t/h, 20 C, 5 bar"]
    screen = wizard(*REACTOR, *FEED, *REST, *change, *SAVE)
    assert "nothing feeds or makes N2" in screen and '"Done" is not on the list' in screen
    assert len(load_case("case.toml").feeds) == 2


def test_a_bare_command_with_no_terminal_prints_the_help(capsys):
    assert main([]) == 0
    screen = capsys.readouterr().out
    assert "usage: synthesis" in screen and "Start the wizard?" not in screen


def test_a_kinetic_case_on_a_shipped_law(wizard):
    start = ["blank", "single-pass", REACTOR[2], "adiabatic-kinetic", *REACTOR[4:], *FEED]
    rest = ["20 to 90 t", "2200 kg/m3", "none", "", "", "", "", "no", *SAVE]
    screen = wizard(*start, "vanden-bussche-froment", "dyson-simon", *rest)
    assert "This law has the reaction" in screen
    reactor = load_case("case.toml").reactor
    assert (reactor.model, reactor.kinetics.law) == ("kinetic", "dyson-simon")
    assert reactor.bed.catalyst_mass == Range(20e3, 90e3)

    wizard("Reactor", "adiabatic", "Done", "plain", "no", start=["case.toml"])
    plain = load_case("plain.toml")
    assert (plain.reactor.model, plain.reactor.bed, plain.notices) == ("equilibrium", None, ())


def test_a_cooled_kinetic_case_on_a_rate_of_ones_own(wizard):
    start = ["blank", "single-pass", "CO + H2O = CO2 + H2", "H2", "cooled-kinetic", "30 bar"]
    feed = ["320 to 450 C", "CO 10, H2O 40, N2 50", "50 t/h, 350 C, 31 bar"]
    rate = "2e4 [mol/(kg s bar)] * exp(-90 [kJ/mol] / (R * T)) * p(CO)"
    bed = ["", "10 t", "1100 kg/m3", "330 C", "20 kW/(m3 K)"]
    screen = wizard(
        *start, *feed, "own", "2 * p(CO)", rate, *bed, "none", "", "", "", "", "no", *SAVE
    )
    assert screen.count("Rate of CO + H2O = CO2 + H2") == 2
    reactor = load_case("case.toml").reactor
    assert (reactor.reactions[0].rate, reactor.bed.heat_transfer) == (rate, 20e3)


def test_a_draft_of_a_later_release_is_named_and_left_alone(wizard):
    wizard(*REACTOR[:2], status=2)
    (draft,) = Path("state").rglob("*.json")
    draft.write_text('{"format": 2}')
    screen = wizard(status=2)
    assert "format 2" in screen and "Upgrade" in screen and "left unfinished" not in screen
    assert draft.read_text() == '{"format": 2}'


def test_a_dependent_reaction_and_a_saturated_feed(wizard):
    reactor = [*REACTOR[:2], "N2 + 3H2 = 2NH3; 2NH3 = N2 + 3H2", "NH3", *REACTOR[3:]]
    feed = ["N2 25, H2 74.8, H2O 0.2", "50 t/h, saturated, 30 bar"]
    screen = wizard(*reactor, *feed, *REST, *SAVE)
    assert "follows from the reactions before it" in screen
    case = load_case("case.toml")
    assert len(case.reactor.reactions) == 1
    assert (case.feeds[0].temperature, case.feeds[0].vapour_fraction) == (None, 1)


def test_a_plant_that_stands_is_described_and_matched(wizard):
    gas = ["hot-gas", "N2 74, CO2 14, H2O 10, O2 2", "300 t/h, 700 C, 3.2 bar", "no", "1.08 bar"]
    lacks, readings = ["X9", "ST1", "none"], ["hot", "240 C ± 3 K", "", "", ""]
    screen = wizard("existing", *gas, "", "", "", "", "Done", *lacks, *readings, "plant", "no")
    assert '"X9" is not in the list' in screen and '"hot" is not a temperature' in screen
    assert "synthesis revamp plant.toml" in screen
    case = load_case("plant.toml")
    assert "steam_turbine" not in case.text
    (reading,) = match(case).measurements
    assert (reading.measured, reading.uncertainty) == (513.15, 3.0)
    assert reading.computed == pytest.approx(513.15, abs=0.1)


def test_a_draft_offers_its_readings_again(wizard):
    gas = ["hot-gas", "N2 79, O2 21", "300 t/h, 700 C, 3.2 bar", "no", "1.08 bar"]
    wizard("existing", *gas, "", "", "", "", "Done", "ST1", "none", "240 C", status=2)
    wizard("resume", "Done", "ST1", "none", "", "", "", "", "plant", "no")
    assert '"240 C"' in Path("plant.toml").read_text(encoding="utf-8")
