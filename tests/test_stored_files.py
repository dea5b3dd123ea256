"""Files that an earlier release wrote still open, and those of a later one are refused.

The files in tests/stored are never rewritten. A new format gets a folder beside them, and a later
release of the same format one inside.
"""

import dataclasses
import json
import re
import shutil
import typing
from pathlib import Path

import pytest

from impact_factors.casefile.reading import shipped_cases
from impact_factors.casefile.reading.flowsheets import OWN_KEYS
from impact_factors.casefile.reading.practice import TEXTBOOK
from impact_factors.casefile.schema.keys import SECTIONS, TOP
from impact_factors.rules.choices import CHOICES
from superstructures.hardware import hardware_keys
from synthesis import PlantMatch, Result, generate, load_case, match, optimise
from synthesis.cli.main import main
from synthesis.cli.wizard.drafts import unfinished
from synthesis.inputs.superstructure_file.settings import settings_of
from synthesis.inputs.superstructure_file.specifications import OF_THE_PLANT, POWERS, STREAM_KEYS
from synthesis.results.comparison import ResultComparison
from synthesis.results.rating import Rating
from synthesis.results.storage import result_to_json
from synthesis.results.sweep import Sweep
from synthesis.solving.nlp.single import solve_layout
from synthesis.units import MODELS

STORED = Path(__file__).parent / "stored" / "format-1"
BATCH = ["run", "cases", "--top", "1", "--jobs", "1", "--output", "batch"]


@pytest.fixture(autouse=True)
def copies(tmp_path, monkeypatch):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


def content_of(path):
    return json.loads(Path(path).read_bytes())


def paths_in(content, path=""):
    if isinstance(content, list):
        return {found for item in content for found in paths_in(item, path)}
    if isinstance(content, dict):
        return {path}.union(*(paths_in(item, f"{path}.{key}") for key, item in content.items()))
    return set() if content is None else {path}


def unknown_keys(kind, content):
    """The keys of stored JSON that the record which writes it no longer has."""
    if content is None:
        return []
    if dataclasses.is_dataclass(kind):
        hints = typing.get_type_hints(kind)
        inner = (unknown_keys(hints[key], item) for key, item in content.items() if key in hints)
        return [*(content.keys() - hints.keys() - {"format"}), *(k for keys in inner for k in keys)]
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin in (list, dict):
        items = content.values() if origin is dict else content
        return [key for item in items for key in unknown_keys(arguments[-1], item)]
    return unknown_keys(arguments[0], content) if type(None) in arguments else []


def words_of_input():
    """Every name that a case or superstructure file may use."""
    case = load_case("flue-gas")
    for section in (TOP, *SECTIONS.values()):
        for key in section.keys:
            name = f"{section.name}.{key.name}".lstrip(".")
            yield from (name, *(f"{name}={word}" for word in getattr(key.value, "meanings", ())))
    yield from (f"choices.{choice}={value}" for choice in CHOICES for value in CHOICES[choice])
    yield from OWN_KEYS
    yield from (f"specification.{key}" for key in (*STREAM_KEYS, *POWERS, *OF_THE_PLANT))
    for kind in MODELS:
        settings = settings_of(kind, None, case).forms
        yield from (f"unit.{kind}", *(f"unit.{kind}.{name}" for name in settings))
        yield from (f"unit.{kind}.{name}" for name in hardware_keys(kind))
    yield from (f"shipped.{name}" for name in shipped_cases())


@pytest.mark.parametrize("path", ["words.txt", "0.4/words.txt"])
def test_no_key_choice_kind_or_shipped_case_has_gone(path):
    assert set(Path(path).read_text().split()) - set(words_of_input()) == set()


def test_a_case_means_what_it_meant(capsys):
    """Defaults included: textbook practice keeps those that industrial practice has bettered."""
    assert main(["assess", "loop.toml", "--json", "--set", "practice=textbook"]) == 0
    now, then = json.loads(capsys.readouterr().out), content_of("loop-assessed.json")
    assert paths_in(then) <= paths_in(now)

    def holds(new, old):
        if isinstance(old, dict):
            return all(holds(new[key], item) for key, item in old.items())
        if isinstance(old, list):
            return len(new) == len(old) and all(map(holds, new, old))
        return new == pytest.approx(old, rel=1e-4) if isinstance(old, float) else new == old

    assert [key for key, old in then["case"].items() if not holds(now["case"][key], old)] == []


def test_a_superstructure_file_gives_its_design_again(capsys):
    assert main(["run", "superstructure.toml", "--top", "1", "--jobs", "1", "--json"]) == 0
    now, then = json.loads(capsys.readouterr().out), content_of("batch/gas/result.json")
    assert now["designs"][0]["objective"] == pytest.approx(then["designs"][0]["objective"], 0.01)


def test_the_textbook_keys_give_the_old_figures():
    (old,) = Result.load("loop-result.json").designs[:1]
    design = solve_layout(generate(load_case("loop.toml", overrides=TEXTBOOK)), old.choices)
    assert design.objective == pytest.approx(old.objective, rel=1e-4)


def test_an_old_result_is_rated_as_it_was_designed(capsys):
    assert main(["flex", "batch/gas/result.json", "--jobs", "1", "--json"]) == 0
    point = json.loads(capsys.readouterr().out)["points"][0]
    then = content_of("batch/gas/result.json")["designs"][0]
    assert point["design"]["net_work_kW"] == pytest.approx(then["net_work_kW"], rel=1e-3)


def test_a_plant_that_was_written_by_hand_passes_the_check():
    assert main(["assess", "plant.toml"]) == 0


@pytest.mark.parametrize(
    "path", ["batch/gas/result.json", "loop-result.json", "plant-result.json", "0.4/result.json"]
)
def test_a_result_opens_whole_and_is_reported(path):
    result = Result.load(path)
    assert paths_in(content_of(path)) <= paths_in(json.loads(result_to_json(result)))
    assert main(["report", path, "--format", "csv", "--output", "out"]) == 0
    assert result.case in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("path", "record"), [("sweep.json", Sweep), ("flex.json", Rating)])
def test_a_study_keeps_its_keys_and_its_case_opens(path, record):
    content = content_of(path)
    assert (content["format"], unknown_keys(record, content)) == (1, [])
    Path("again.toml").write_text(content["case_file"], encoding="utf-8")
    assert "expander" in generate(load_case("again.toml")).units


@pytest.mark.parametrize(
    ("path", "record"),
    [
        ("0.4/match.json", PlantMatch),
        ("0.4/compare.json", ResultComparison),
        ("0.4/flex.json", Rating),
    ],
)
def test_a_report_keeps_its_keys(path, record):
    content = content_of(path)
    assert (content["format"], unknown_keys(record, content)) == (1, [])


@pytest.mark.parametrize("path", ["0.4/plant.toml", "0.4/matched.toml"])
def test_a_plant_with_readings_is_matched_as_it_was(path):
    now, then = match(load_case(path)), content_of("0.4/match.json")
    assert [one.computed for one in now.measurements] == pytest.approx(
        [one["computed"] for one in then["measurements"]], rel=0.01
    )


def test_the_file_of_a_revamp_gives_its_steps_again():
    now = optimise(generate(load_case("0.4/superstructure.toml")), top=1, jobs=1).revamp
    then = Result.load("0.4/result.json").revamp
    assert now.as_it_runs.net_work_kW == pytest.approx(then.as_it_runs.net_work_kW, rel=0.01)
    assert {(a.choice, a.value) for a in now.additions} == {
        (a.choice, a.value) for a in then.additions
    }


def test_a_draft_can_be_resumed():
    (draft,) = unfinished(pytest.fail)
    assert draft.answers.get("reactor.pressure") == "200 bar"


def test_a_batch_of_this_release_resumes(capsys, monkeypatch):
    release = content_of("batch/gas/.finished")["version"]
    monkeypatch.setattr("synthesis.cli.batch.VERSION", release)
    assert main(BATCH) == 0
    assert "kept from an earlier run" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("loop.toml", ["assess", "loop.toml"]),
        ("superstructure.toml", ["run", "superstructure.toml"]),
        ("loop-result.json", ["report", "loop-result.json"]),
        ("loop-result.json", ["flex", "loop-result.json"]),
        ("batch/gas/.finished", BATCH),
        ("batch/gas/result.json", BATCH),
        ("site/.gallery.json", ["gallery", "cases", "--output", "site"]),
    ],
)
def test_a_newer_format_is_refused_and_nothing_is_replaced(path, words, capsys):
    text, count = re.subn(r'(?m)(^format =|"format":) ?1', r"\1 2", Path(path).read_text("utf-8"))
    assert count
    Path(path).write_text(text, encoding="utf-8")
    before = {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}
    assert main(words) == 2
    message = " ".join(capsys.readouterr().err.split())
    assert Path(path).name in message and "format 2" in message and "Upgrade" in message
    assert {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()} == before
