"""The manual's examples run, and its tables and links are in step with the program."""

import re
from pathlib import Path

import pytest

from impact_factors.rules.choices import CHOICES
from synthesis.cli.main import COMMANDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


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
