"""The drawings of a result, titled, and each made once however many files show it."""

import re
from functools import cached_property

from superstructures.superstructure import Superstructure
from synthesis.output.drawing import Drawing, flowsheet, superstructure_drawing
from synthesis.results.currency import in_own_currency
from synthesis.results.decision_words import RECOMMENDATIONS
from synthesis.results.names import (
    AS_IT_RUNS,
    AT_BEST,
    BASELINE,
    CONVENTIONAL,
    DECISION,
    all_designs,
    weighed_designs,
)
from synthesis.results.outline import outline_of
from synthesis.results.result import Design, Result


class Pictures:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.shown = in_own_currency(result)
        self._flowsheets: dict[str, Drawing] = {}

    def title(self, design: Design) -> str:
        result = self.result
        named = [pair for one in (result, self.shown) for pair in all_designs(one).items()]
        names = [name for name, other in named if other is design]
        names = names or [name for name, other in named if other == design]
        verdict = RECOMMENDATIONS[result.decision.recommendation if result.decision else None]
        has_rival = BASELINE in weighed_designs(result)
        plant = "plant as it stands" if result.revamp else "usual plant"
        name = {
            "1": "best design found",
            CONVENTIONAL: "best conventional plant found",
            DECISION: f"the {'design weighed' if has_rival else plant} ({verdict.lower()})",
            BASELINE: "at its best set-points"
            if result.revamp
            else "the usual plant with the best NPV",
            AS_IT_RUNS: "as it runs",
            AT_BEST: "at its best set-points",
        }.get(names[0], f"design {names[0]}" + ", not ranked" * names[0].startswith("A"))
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
