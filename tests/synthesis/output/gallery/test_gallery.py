import json
import re
from dataclasses import replace
from functools import partial
from html import unescape

import pytest
from markdown_it import MarkdownIt

from impact_factors.casefile.reading import load_case, shipped_text
from impact_factors.rules.choices import CHOICES
from synthesis import optimise
from synthesis.cli.main import main
from synthesis.cli.saving.folder import write_folder
from synthesis.cli.saving.origin import Origin
from synthesis.output.gallery import exhibits
from synthesis.output.gallery.exhibits import Exhibit, Specimen, families
from synthesis.output.gallery.pages import gallery_files
from synthesis.output.text.wording import markdown

MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def build(cases, output):
    return main(["gallery", str(cases), "--output", str(output)])


@pytest.fixture
def cases(tmp_path):
    (tmp_path / "cases").mkdir()
    (tmp_path / "cases" / "My plant.toml").write_text(shipped_text("flue-gas"), encoding="utf-8")
    return tmp_path / "cases"


@pytest.fixture
def site(shipped_result, family_design, tmp_path):
    shown = {"flue-gas": Exhibit(load_case("flue-gas"), shipped_result("flue-gas"))}
    specimens = [Specimen(family, family_design(family.name)) for family in families()[:3]]
    write_folder(tmp_path, gallery_files(shown, specimens), Origin("gallery", ""))
    return tmp_path


@pytest.mark.long
def test_a_rebuild_gives_the_same_files_and_removes_only_its_own(
    cases, tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr(exhibits, "optimise", partial(optimise, top=1, jobs=1, decide=False))
    output = tmp_path / "gallery"
    impossible = shipped_text("flue-gas").replace('{ min = "140 degC" }', '"1500 degC"')
    impossible += '[[limit]]\nat = "exit_gas.inlet"\nflow = { max = "1 kg/s" }\n'
    (cases / "impossible.toml").write_text(impossible, encoding="utf-8")
    assert build(cases, output) == 3
    assert "No design for impossible" in capsys.readouterr().err
    first = contents(output)
    assert b"No design" in first["impossible/README.md"]
    assert {"my-plant/published-1.svg", "my-plant/published-2.svg"} <= set(first)
    for page in ("README.md", "index.html"):
        text = first[f"my-plant/{page}"].decode()
        assert "This is a calibration, not a prediction" in text and "no design point" in text
        assert "known difference: 1" in text and "its own equations give" in text
    assert not any(str(tmp_path).encode() in content for content in first.values())

    (cases / "impossible.toml").unlink()
    (output / "notes.txt").write_text("mine")
    assert build(cases, output) == 0
    second = contents(output)
    assert second.pop("notes.txt") == b"mine"
    assert not (output / "impossible").exists()
    assert set(json.loads(second.pop(".gallery.json"))["files"]) == set(second)
    assert all(first[name] == second[name] for name in second if name.startswith("my-plant/"))


def test_a_folder_with_other_files_is_left_alone(cases, tmp_path, capsys):
    (tmp_path / "README.md").write_text("mine")
    assert build(cases, tmp_path) == 2
    assert "is not a gallery" in capsys.readouterr().err
    assert (tmp_path / "README.md").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [("wrong.toml", "format = 1\ncolour = 3\n", "colour"), ("my-plant.toml", "", "Rename one")],
)
def test_wrong_input_stops_it_before_anything_is_solved(cases, tmp_path, capsys, name, text, words):
    (cases / name).write_text(text)
    assert build(cases, tmp_path / "gallery") == 2
    message = capsys.readouterr().err
    assert words in message and "(1 of" not in message
    assert not (tmp_path / "gallery").exists()


def test_a_folder_without_cases_is_wrong_input(tmp_path):
    assert build(tmp_path / "nowhere", tmp_path / "gallery") == 2


def test_the_catalogue_has_every_way_to_expand_and_to_combine_cycles():
    shown = {item for family in families() for item in family.choices.items()}
    for choice in ("expander", "separation_side", "exit_gas_recovery", "bottoming_cycle"):
        assert {(choice, value) for value in CHOICES[choice][1:]} <= shown
    assert {"feed_expander", "extra_gas"} <= {choice for choice, _ in shown}


@pytest.mark.parametrize("family", families(), ids=lambda family: family.name)
def test_no_machine_in_the_catalogue_is_for_show(family, family_design):
    design, choices = family_design(family.name), family.choices
    assert choices.items() <= design.choices.items()
    expanders = [unit for unit in design.units.values() if unit.kind == "expander"]
    if design.choices:
        expected = {"none": 0, "no": 0, "two_stage": 2}.get(
            design.choices.get("expander", "none"), 1
        )
        expected += ("feed_expander" in choices) + list(choices.values()).count("expander")
        assert len(expanders) == expected
    assert all(unit.work_kW < -500 for unit in expanders)


def test_every_link_in_the_markdown_leads_to_a_file(site):
    pages = list(site.rglob("README.md"))
    assert len(pages) == 3
    for page in pages:
        html = MARKDOWN.render(page.read_text(encoding="utf-8"))
        targets = re.findall(r'(?:href|src)="([^"]+)"', html)
        assert len(targets) >= 3
        headings = {
            h.lower().replace(" ", "-").replace(",", "") for h in re.findall("<h2>(.*)<", html)
        }
        assert {target[1:] for target in targets if target[0] == "#"} <= headings
        targets = [target for target in targets if target[0] != "#"]
        assert [target for target in targets if not (page.parent / target).is_file()] == []
    assert "<table>" in MARKDOWN.render((site / "flue-gas/README.md").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "text", ["# a", "- a", "1. a", "+ a", "---", "[a](b)", "![a](b)", "*a* _b_ `c` ~~d~~", "&amp;"]
)
def test_markdown_keeps_text_as_text(text):
    assert unescape(MARKDOWN.render(markdown(text))) == f"<p>{text}</p>\n"


def test_names_stay_text_on_both_kinds_of_page(hostile):
    name, result = hostile
    case = replace(load_case("flue-gas"), name=name, description=f"{name}\n\n# {name}")
    files = gallery_files({"case": Exhibit(case, result)}, [])
    for folder in ("", "case/"):
        for html in (MARKDOWN.render(files[f"{folder}README.md"]), files[f"{folder}index.html"]):
            assert name in unescape(html)
            assert "<b>" not in html and "<script" not in html and html.count("<h1") == 1


def test_the_site_can_be_walked_on_a_phone(site, open_page):
    page = open_page(site / "index.html", width=360)
    for link, pictures in (("text=Catalogue of 3", 3), ("nav a", 2), ("h2 a", 3)):
        page.click(link)
        page.wait_for_load_state()
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) == pictures and min(widths) > 300
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.click("text=Full report")
    assert page.inner_text("h1") == "Catalytic cracker flue gas"
    page.click("nav >> text=Gallery")
    assert page.inner_text("h1") == "Gallery"


def test_a_best_design_that_is_conventional_is_shown_once(loop_result):
    result = replace(loop_result, designs=[loop_result.conventional])
    page = gallery_files({"plant": Exhibit(load_case("ammonia"), result)}, [])["plant/README.md"]
    assert "best.svg" in page and "Conventional plant" not in page


def test_a_plant_with_sections_is_shown_by_section(divided_result):
    specimen = Specimen(families()[0], divided_result.conventional)
    files = gallery_files({"plant": Exhibit(load_case("ammonia"), divided_result)}, [specimen])

    def targets(folder, attribute):
        html = MARKDOWN.render(files[f"{folder}README.md"])
        found = re.findall(f'{attribute}="([^"]+svg)"', html)
        assert all(folder + target in files for target in found)
        return [target.removesuffix(".svg") for target in found]

    assert targets("", "src") == ["decisions", "plant/best-blocks"]
    sections = [f"best-section-{name}" for name in ("1-make-up", "2-loop", "3-b-cold-b-end")]
    assert targets("plant/", "src")[:5] == ["best-blocks", *sections, "conventional-blocks"]
    assert targets("plant/", "href") == ["best", "conventional"]
    assert targets("catalogue/", "href") == ["steam-cycle"]
