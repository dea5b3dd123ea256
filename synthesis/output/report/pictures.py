"""The drawings of a result, titled, and each made once however many files show it."""

import re
from functools import cached_property

from superstructures.superstructure import Superstructure
from synthesis.output.drawing import Drawing, flowsheet, superstructure_drawing
from synthesis.results.names import unranked_designs
from synthesis.results.outline import outline_of
from synthesis.results.result import Design, Result


class Pictures:
    def __init__(self, result: Result) -> None:
        self.result = result
        self._flowsheets: dict[str, Drawing] = {}

    def title(self, design: Design) -> str:
        result = self.result
        unranked = [n for n, each in unranked_designs(result).items() if each.design is design]
        if unranked and design is not result.conventional:
            name = f"design {unranked[0]}, not ranked"
        elif design == result.designs[0]:
            name = "best design found"
        elif design == result.conventional:
            name = "best conventional plant found"
        else:
            name = f"design {1 + result.designs.index(design)}"
        return f"{result.case}: {name}" + (" (partial search)" if result.search.partial else "")

    def flowsheet(self, design: Design) -> Drawing:
        title = self.title(design)
        if title not in self._flowsheets:
            self._flowsheets[title] = flowsheet(design, title)
        return self._flowsheets[title]

    @cached_property
    def superstructure(self) -> Drawing:
        result = self.result
        title = f"{result.case}: superstructure"
        return superstructure_drawing(result.superstructure, result.designs[0], title)


def sheets_of(drawing: Drawing, stem: str) -> dict[str, Drawing]:
    """The whole sheet and its parts, by file name without the ending."""
    sheets = {stem: drawing} | ({f"{stem}-blocks": drawing.blocks} if drawing.blocks else {})
    return sheets | dict(zip(section_stems(drawing, stem), drawing.sections.values(), strict=True))


def section_stems(drawing: Drawing, stem: str) -> list[str]:
    """File names for the sections, from only the ASCII letters and digits of the user's names."""
    return [
        "-".join((stem, "section", str(number), *re.findall("[a-z0-9]+", name.lower()[:40])))
        for number, name in enumerate(drawing.sections, 1)
    ]


def draw(subject: Result | Design | Superstructure, *, title: str | None = None) -> Drawing:
    """The flowsheet of a design or of a result's best design, or a superstructure's picture.

    The drawing has `svg()`, `png()`, `pdf()` and `dot()`, and shows itself in a notebook. That of a
    plant with sections also has its parts as drawings: `blocks`, and `sections` by name.

    >>> from synthesis import draw, generate, load_case, optimise
    >>> superstructure = generate(load_case("cgam"))
    >>> "combustor" in draw(superstructure).svg()
    True
    >>> result = optimise(superstructure, jobs=1)
    >>> "Net power export 30.0 MW" in draw(result, title="Cogeneration").svg()
    True
    """
    if isinstance(subject, Result):
        best = subject.designs[0]
        return flowsheet(best, Pictures(subject).title(best) if title is None else title)
    if isinstance(subject, Design):
        return flowsheet(subject, title or "")
    if isinstance(subject, Superstructure):
        title = subject.case.name if title is None else title
        return superstructure_drawing(outline_of(subject), None, title)
    raise TypeError(
        f"draw takes a Result, a Design or a Superstructure, not a {type(subject).__name__}. "
        "For a case, use draw(generate(case))."
    )
