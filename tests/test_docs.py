"""The manual's examples run, and its tables and links are in step with the program."""

import io
import re
import shlex
from pathlib import Path

import pytest
from rich.console import Console

from impact_factors.rules.choices import CHOICES
from synthesis.cli.main import COMMANDS, main
from synthesis.cli.screen import show

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
NUMBER = r"[−+]?\d+(?:,\d{3})*(?:\.\d+)?"
# The guide's commands that take too long to run here.
SLOW = (
    "synthesis run ammonia",
    "synthesis run cracker",
    "synthesis sweep",
    "synthesis run offgas.toml --set",
)


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def run_example(index):
    """In this process: starting workers would take longer than these small searches."""
    names = {}
    code = re.findall(r"```python\n(.*?)```", text_of("docs/reference/python.md"), re.S)[index]
    exec(re.sub(r"(?m)(= optimise\(.*)\)$", r"\1, jobs=1)", code), names)
    return names


def test_the_first_example_finds_a_saving():
    names = run_example(0)
    assert names["saving"] > 0
    assert "<svg" in names["svg"]


def test_the_example_of_an_added_constraint_is_held_by_it():
    units = run_example(1)["result"].designs[0].units.values()
    assert [unit.work_kW for unit in units if unit.name == "expander"] == [pytest.approx(-2000)]


def test_the_example_of_gdpopt_chooses_the_expander():
    assert run_example(2)["model"].alternative["expander", "reactor_outlet"].indicator_var.value


def test_every_choice_and_command_is_documented():
    layouts, commands = text_of("docs/reference/layouts.md"), text_of("docs/reference/commands.md")
    for choice, values in CHOICES.items():
        assert f"`{choice}`" in layouts
        assert all(f"`{value}`" in layouts for value in values if not value.isdigit())
    assert all(f"`synthesis {command}" in commands for command in COMMANDS)


def guide_blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", text_of("docs/guide.md"), re.S)


def figure(text):
    return float(text.replace("−", "-").replace(",", ""))


def is_shown(line, screen):
    """Whether the screen has these words, however it wraps them, with figures within 2 %."""
    line = " ".join(line.split())
    pattern = f"({NUMBER})".join(map(re.escape, re.split(NUMBER, line)))
    expected = pytest.approx([figure(text) for text in re.findall(NUMBER, line)], rel=0.02)
    return any(
        [figure(text) for text in found.groups()] == expected
        for found in re.finditer(pattern, " ".join(screen.split()))
    )


def test_a_line_with_a_wrong_figure_or_word_is_not_shown():
    screen = "net work, kW   −5,149\n  −1,241"
    assert is_shown("net work, kW −5,150 −1,241", screen)
    assert not is_shown("net work, kW −5,549 −1,241", screen)
    assert not is_shown("net work, kW 5,149 −1,241", screen)
    assert not is_shown("net heat, kW −5,149 −1,241", screen)


def test_the_guide_shows_the_screens_of_its_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (case,) = guide_blocks("toml")
    Path("offgas.toml").write_text(case, encoding="utf-8")
    screens = [block.removeprefix("$ ").splitlines() for block in guide_blocks("console")]
    quick = [lines for lines in screens if not lines[0].startswith(SLOW)]
    solving = {"run", "flex", "revamp"}
    assert {typed.split()[1] for typed, *_ in quick} == {"assess", "match", "compare", *solving}
    for typed, *lines in quick:
        words = shlex.split(typed)[1:]
        assert main(words + ["--jobs", "1"] * (words[0] in solving)) == 0, typed
        screen = capsys.readouterr().out
        assert [line for line in lines if line != "..." and not is_shown(line, screen)] == [], typed


@pytest.mark.parametrize(
    ("page", "case"),
    [("README.md", "cracker"), ("docs/guide.md", "cracker"), ("docs/guide.md", "ammonia")],
)
def test_the_screens_of_shipped_cases_are_real_ones(page, case, shipped_result):
    console = Console(width=80, record=True, file=io.StringIO())
    show(console, shipped_result(case), None, None)
    screen = console.export_text()
    lines = re.search(rf"\$ synthesis run {case}\n(.*?)```", text_of(page), re.S)[1].splitlines()
    assert [line for line in lines if line != "..." and not is_shown(line, screen)] == []
    assert case != "cracker" or len(screen.splitlines()) <= 40


def test_the_guide_is_short_enough_to_read_through():
    assert len(text_of("docs/guide.md").split()) <= 8000


@pytest.mark.parametrize(
    "term", ["off-design", "shadow price", "initialisation", "degree of freedom"]
)
def test_the_guide_and_the_glossary_use_the_terms_of_the_field(term):
    assert term in text_of("docs/guide.md").lower()
    assert term in text_of("docs/reference/glossary.md").lower()


def anchors_of(page):
    """As a git host makes them from the headings."""
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)
    headings = re.findall(r"^#+ (.*)", prose, re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for file, anchor in links:
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors_of(target), f"{file}#{anchor}"


def test_the_readme_lists_every_page():
    readme = text_of("README.md").partition("## Manual")[2]
    assert [
        page.name for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme
    ] == []
