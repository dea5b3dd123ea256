"""The gallery's studies: each is small enough to solve in seconds."""

from collections.abc import Iterator
from dataclasses import dataclass

from impact_factors.casefile.reading import parse_case, shipped_text
from synthesis.results.sweep import Sweep
from synthesis.studies.sweep import plan
from synthesis.studies.sweep.statistics import solved_sweep


@dataclass(frozen=True)
class Example:
    name: str
    title: str
    picture: str
    case: str
    vary: tuple[str, ...] = ()  # if empty, the study is a Pareto front
    published: str = ""

    @property
    def command(self) -> str:
        words = [f"--published {self.published}"] if self.published else []
        words += [f'--vary "{request}"' for request in self.vary] or [f"--pareto {_BUDGETS}"]
        return f"synthesis sweep {self.case} {' '.join(words)}"


_BUDGETS = 8
EXAMPLES = (
    Example(
        "turn", "The size from which an expander pays", "npv.svg", "cracker",
        ("feed.flow=10, 25, 50, 100, 200, 300 t/h",),
    ),
    Example(
        "curve", "Work against expander pressure", "sweep.svg", "ammonia",
        ("expander.outlet.pressure=50 to 150 bar, 11 points",), published="C",
    ),
    Example(
        "map", "Which layout wins where", "layouts.svg", "flue-gas",
        ("feed.temperature=250 to 700 degC, 4 points", "feed.pressure=1.2, 2, 4 bar"),
    ),
    Example("front", "Capital against work", "sweep.svg", "flue-gas"),
)  # fmt: skip


def solved_examples() -> Iterator[tuple[Example, Sweep]]:
    for example in EXAMPLES:
        case, design = parse_case(shipped_text(example.case), source=example.case), None
        if example.published:
            case, design = plan.published_case(case, example.published, example.vary)
        if example.vary:
            points = plan.grid_plan(case, example.vary, design)
        else:
            points = plan.pareto_plan(case, _BUDGETS, design)
        yield example, solved_sweep(points)
