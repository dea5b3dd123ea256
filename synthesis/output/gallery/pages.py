"""The gallery's files. Each page is written twice: README.md for a git host, and index.html."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from impact_factors.casefile.published import WAIVERS, PublishedFigure
from synthesis.output.drawing import Drawing, flowsheet
from synthesis.output.drawing.sections import section_title
from synthesis.output.gallery.exhibits import Exhibit, Published, Specimen
from synthesis.output.gallery.studies import Example
from synthesis.output.report import rating_files, sweep_files
from synthesis.output.report.comparison import key_figures
from synthesis.output.report.files import drawn_files
from synthesis.output.report.page import outcome
from synthesis.output.report.pictures import Pictures, section_stems
from synthesis.output.report.range_charts import decisions_picture
from synthesis.output.report.templating import render
from synthesis.output.text import rating as rating_text
from synthesis.output.text import sweep as sweep_text
from synthesis.output.text.revamp import steps_in_words, steps_table
from synthesis.output.text.wording import goal_in_words, sentence
from synthesis.results.currency import in_own_currency
from synthesis.results.decision_words import decision_lines
from synthesis.results.formatting import rounded
from synthesis.results.headline import design_in_words, headline
from synthesis.results.names import DECISION, weighed_designs
from synthesis.results.result import Design, Result
from synthesis.results.sweep import Sweep, for_display
from synthesis.studies.validation.summary import explanation, is_calibration

Files = dict[str, str | bytes]
CATALOGUE = "catalogue"
STUDIES = "studies"
_BEST_FOUND = "Every design is audited, and is the best found, not a proven optimum."
_COVERS = ("decision-blocks.svg", "decision.svg", "best-blocks.svg", "best.svg")
_DECISIONS = "decisions.svg"
_HOME = "../index.html"


class Hyperlink(NamedTuple):
    words: str
    target: str  # a file; or a folder, with its slash, whose page is meant


@dataclass(frozen=True)
class PageSection:
    heading: str
    paragraphs: Sequence[str]
    picture: str = ""
    folder: str = ""  # where the heading leads
    warnings: Sequence[str] = ()
    whole: str = ""  # the full drawing, if `picture` is only its block diagram

    @property
    def anchor(self) -> str:
        """As git hosts make it from a heading."""
        return re.sub(r"[^\w\- ]", "", self.heading.lower()).replace(" ", "-")


@dataclass(frozen=True)
class Page:
    title: str
    paragraphs: Sequence[str]
    sections: Sequence[PageSection]
    links: Sequence[Hyperlink] = ()
    table: Sequence[Sequence[str]] = field(default_factory=list)  # headings first
    as_cards: bool = False
    picture: str = ""  # above the sections
    has_contents: bool = False


def gallery_files(
    exhibits: Mapping[str, Exhibit],
    specimens: Sequence[Specimen],
    studies: Sequence[tuple[Example, Sweep]] = (),
) -> Files:
    """By path within the gallery. `exhibits` are by the name of their folder."""
    folders = {name: _case_files(exhibit) for name, exhibit in exhibits.items()}
    if specimens:
        folders[CATALOGUE] = _catalogue_files(specimens)
    if studies:
        folders[STUDIES] = _study_files(studies)
    cards = [
        PageSection(
            exhibit.case.name,
            [exhibit.case.description, _verdict(exhibit)],
            next((f"{name}/{cover}" for cover in _COVERS if cover in folders[name]), ""),
            f"{name}/",
        )
        for name, exhibit in exhibits.items()
    ]
    links = [Hyperlink(f"Catalogue of {len(specimens)} layout families", f"{CATALOGUE}/")]
    links += [Hyperlink("Studies", f"{STUDIES}/")] if studies else []
    introduction = [
        "Whether an expander pays in each case, at that case's prices. A bar is the range of the "
        "NPV, and the price beside it is that of power at which the NPV is zero.",
    ]
    links = links if specimens else []
    front = Page("Gallery", introduction, cards, links, as_cards=True, picture=_DECISIONS)
    decisions = [(e.case.name, e.result.decision if e.result else None) for e in exhibits.values()]
    return (
        _written(front)
        | {_DECISIONS: f"{decisions_picture(decisions)}\n"}
        | {
            f"{folder}/{name}": content
            for folder, files in folders.items()
            for name, content in files.items()
        }
    )


def _written(page: Page) -> Files:
    return {
        "README.md": render("gallery/page.md", page=page),
        "index.html": render("gallery/page.html", page=page),
    }


def _verdict(exhibit: Exhibit) -> str:
    if exhibit.result is None:
        return f"No design. {exhibit.failure}"
    decision = exhibit.result.decision
    return decision.sentence if decision else headline(in_own_currency(exhibit.result))


def _case_files(exhibit: Exhibit) -> Files:
    case, result, links = exhibit.case, exhibit.result, [Hyperlink("Gallery", "../")]
    paragraphs = [case.description, _verdict(exhibit)]
    if result is None:
        return _written(Page(case.name, paragraphs, [], links))
    pictures = Pictures(result)
    files = drawn_files(pictures, _HOME) | {"case.toml": result.case_file}
    result, sections = pictures.shown, []
    best, usual = result.designs[0], _rival(result)
    if result.decision and (weighed := weighed_designs(result).get(DECISION)):
        paragraphs.append(" ".join(decision_lines(result.decision, result.currency)))
        title = "The design weighed" if result.decision.design else "The usual plant"
        section = PageSection(title, [_layout(weighed, result)], warnings=weighed.warnings)
        sections.append(_shown(section, pictures.flowsheet(weighed), "decision", files))
    if result.revamp and (as_run := result.revamp.as_it_runs):
        section = PageSection("The plant as it runs", steps_in_words(result))
        sections.append(_shown(section, pictures.flowsheet(as_run), "as_it_runs", files))
    first = PageSection(
        f"Best design for {goal_in_words(result.goal)}",
        ["" if result.revamp else headline(result), _layout(best, result)],
        warnings=[*best.warnings, *result.warnings],
    )
    sections += _shown_in_full(first, pictures.flowsheet(best), "best", files)
    if usual and not result.revamp:  # its steps are over the plant that stands
        section = PageSection(
            "Conventional plant", [_layout(usual, result)], warnings=usual.warnings
        )
        sections.append(_shown(section, pictures.flowsheet(usual), "conventional", files))
    about = f"{result.search.layouts:,} layouts in one picture, with the best design's path marked."
    section = PageSection("Superstructure", [about])
    sections.append(_shown(section, pictures.superstructure, "superstructure", files))
    for index, published in enumerate(exhibit.published, 1):
        words = _provenance(published, case.published.get("source", ""))
        section = PageSection(f"Published: {published.entry.name}", words)
        if published.design:
            drawing = flowsheet(published.design, f"{case.name}. {section.heading}")
            section = _shown(section, drawing, f"published-{index}", files)
        sections.append(section)
    if rating := exhibit.rating:
        files["flex.html"] = rating_files.files_of(rating, _HOME)["flex.html"]
        verdicts = [f"{sentence(one.scenario)}. {one.verdict}" for one in rating.contests]
        words = [rating_text.headline(rating), *verdicts]
        sections.append(
            PageSection(
                "Flexibility of the best design", words, warnings=rating_text.warnings(rating)
            )
        )
        links.append(Hyperlink("Flexibility", "flex.html"))
    links += [Hyperlink("Full report", "report.html"), Hyperlink("Case file", "case.toml")]
    page = Page(case.name, [*paragraphs, _BEST_FOUND], sections, links, _figures(result))
    return files | _written(page)


def _shown(section: PageSection, drawing: Drawing, stem: str, files: Files) -> PageSection:
    """The section with the drawing as its picture. The drawing is added to `files`."""
    files[f"{stem}.svg"] = drawing.svg()
    if drawing.blocks is None:
        return replace(section, picture=f"{stem}.svg")
    files[f"{stem}-blocks.svg"] = drawing.blocks.svg()
    return replace(section, picture=f"{stem}-blocks.svg", whole=f"{stem}.svg")


def _shown_in_full(
    section: PageSection, drawing: Drawing, stem: str, files: Files
) -> list[PageSection]:
    """As `_shown`, followed by one page section for each section of the plant."""
    return [_shown(section, drawing, stem, files)] + [
        _shown(PageSection(f"{section.heading}: {section_title(name)}", []), sheet, file, files)
        for (name, sheet), file in zip(
            drawing.sections.items(), section_stems(drawing, stem), strict=True
        )
    ]


def _layout(design: Design, result: Result | None = None) -> str:
    return f"{sentence(design_in_words(design, result.superstructure if result else None))}."


def _figures(result: Result) -> list[list[str]]:
    if result.revamp:
        heads, steps, _ = steps_table(result)
        return [
            [", ".join(filter(None, (sentence(n), unit))) for n, unit in heads],
            *map(list, steps),
        ]
    rows = [
        [f"{sentence(pair.name)}, {pair.unit}", rounded(pair.value), rounded(pair.conventional)]
        for pair in key_figures(result, result.designs[0])
    ]
    table = [["", f"Best design for {goal_in_words(result.goal)}", "Conventional plant"], *rows]
    return table if _rival(result) else [row[:2] for row in table]


def _rival(result: Result) -> Design | None:
    """The conventional plant, unless that is the best design itself."""
    return None if outcome(result)["conventional_name"] == "1" else result.conventional


def _provenance(published: Published, source: str) -> list[str]:
    if published.design is None:
        return [f"Not solved. {published.failure}"]
    text = (
        f"After {source or 'the source'}. Solved here under the source's assumptions, as far as "
        "it states them, so its figures do not compare with the best design's."
    )
    if waived := [WAIVERS[waiver] for waiver in published.entry.waivers]:
        text += f" As in the source, {' and '.join(waived)}."
    if published.others:
        text += f" The case has this layout at {published.others + 1} operating points."
    return [_layout(published.design), text, *_bases(published.figures)]


def _bases(figures: Sequence[PublishedFigure]) -> list[str]:
    """What the comparison of a published layout with its source proves, and what it misses."""
    if not figures:
        return []
    counts = Counter(figure.evidence.basis.words for figure in figures)
    by_basis = "; ".join(f"{basis}: {count}" for basis, count in counts.items())
    text = (
        f"The figures that synthesis validate compares for this layout are, by basis, {by_basis}."
    )
    if wide := sum(one.has_wide_tolerance and one.recorded is None for one in figures):
        text += f" The tolerance is wide for {wide} of them."
    if is_calibration(figures):
        text = f"This is a calibration, not a prediction. {text}"
    names: dict[str, dict[str, None]] = {}
    for figure in figures:
        if note := explanation(figure.evidence):
            names.setdefault(note, {})[figure.name] = None
    return [text, *(f"{note} This concerns: {'; '.join(held)}." for note, held in names.items())]


def _study_files(studies: Sequence[tuple[Example, Sweep]]) -> Files:
    files: Files = {}
    sections, links = [], [Hyperlink("Gallery", "../")]
    for example, sweep in studies:
        made, name = sweep_files.files_of(sweep, _HOME), example.name
        files |= {f"{name}.svg": made[example.picture], f"{name}.html": made["sweep.html"]}
        shown = for_display(sweep)
        words = [sweep_text.decision_headline(shown), sweep_text.headline(shown), example.command]
        sections.append(PageSection(example.title, words, f"{name}.svg"))
        links.append(Hyperlink(f"Full page of the {name}", f"{name}.html"))
    return files | _written(Page("Studies", [_BEST_FOUND], sections, links))


def _catalogue_files(specimens: Sequence[Specimen]) -> Files:
    files: Files = {}
    sections = []
    for specimen in specimens:
        family, design = specimen.family, specimen.design
        about = family.about + (f" After {family.source}." if family.source else "")
        if design is None:
            sections.append(PageSection(family.title, [about, f"Not solved. {specimen.failure}"]))
            continue
        settings = [
            f"no {key}" if value == "" else f"{key} = {value}"
            for key, value in {**family.set, **family.choices}.items()
        ]
        recipe = f"The case {family.case}, with {', '.join(settings)}."
        section = PageSection(family.title, [about, recipe], warnings=design.warnings)
        sections.append(_shown(section, flowsheet(design, family.title), family.name, files))
    introduction = (
        "One solved and audited design for each family of layouts. Each shows an arrangement: it "
        "need not be the best for its case, and is not held to the conventional plant's production."
    )
    page = Page("Layout families", [introduction], sections, [Hyperlink("Gallery", "../")])
    return files | _written(replace(page, has_contents=True))
