"""`synthesis sweep`: a case optimised again over values, budgets or uncertain inputs."""

import argparse
import math
import re
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from impact_factors.errors import InfeasibleError, InputError, Mistake
from synthesis.cli.common import (
    CASE_HELP,
    add_fix_argument,
    add_json_argument,
    add_output_argument,
    add_search_arguments,
    add_set_argument,
    folder_name,
)
from synthesis.cli.saving.delivery import Delivery, print_json, save
from synthesis.cli.saving.folder import require_writable
from synthesis.cli.saving.origin import origin_of
from synthesis.cli.streams import tell
from synthesis.results.whole_file import write_whole

if TYPE_CHECKING:
    from synthesis.results.sweep import Sweep
    from synthesis.studies.sweep.plan import SweepPlan
    from synthesis.studies.sweep.runner import Progress

SAMPLES, FRONT_POINTS = 40, 8
_CAUTIONS_SHOWN = 6
_LONG_KEY = 16  # a longer key is broken at its dots
_DEFINING_OPTIONS = ("vary", "uncertain", "pareto", "samples", "seed", "published", "method")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", help=CASE_HELP)
    kind = parser.add_mutually_exclusive_group(required=True)
    kind.add_argument(
        "--vary",
        action="append",
        metavar="PATH=VALUES",
        help='a list or a range, as in "reactor.pressure=100, 150, 200 bar" or '
        '"expander.outlet.pressure=50 to 150 bar, 11 points"; once or twice',
    )
    kind.add_argument(
        "--uncertain",
        action="append",
        metavar="PATH=DISTRIBUTION",
        help='as in "equipment.expander_efficiency=normal(0.85, 0.02)"; also uniform, triangular '
        "and lognormal; repeatable",
    )
    kind.add_argument(
        "--pareto",
        type=int,
        nargs="?",
        const=FRONT_POINTS,
        metavar="N",
        help=f"the trade-off between capital and the goal, at N budgets (default: {FRONT_POINTS})",
    )
    parser.add_argument(
        "--samples", type=int, metavar="N", help=f"how many, for --uncertain (default: {SAMPLES})"
    )
    parser.add_argument("--seed", type=int, metavar="N", help="of those samples (default: 0)")
    parser.add_argument(
        "--published",
        metavar="DESIGN",
        help="only this published design of the case, under its source's assumptions",
    )
    add_fix_argument(parser)
    add_set_argument(parser)
    parser.add_argument(
        "--method",
        choices=("seeded", "guided", "exhaustive"),
        default="seeded",
        help="seeded starts from the winners at a few points (default); the others search every "
        "point as `run` does",
    )
    add_search_arguments(parser, "points")
    add_output_argument(parser, "the case's name and -sweep")
    add_json_argument(parser)


def run(arguments: argparse.Namespace) -> int:
    """The exit status is 3 if no point has a design, and 130 after Ctrl-C."""
    began = time.perf_counter()
    plan = _plan(arguments)
    from synthesis.model.deadline import deadline_at
    from synthesis.optimisation import check_arguments, stopper
    from synthesis.output.report.sweep_files import files_of
    from synthesis.results.sweep import for_display, sweep_to_json
    from synthesis.studies.sweep.runner import SweepRunner
    from synthesis.studies.sweep.statistics import sweep_of

    check_arguments(1, "guided", arguments.jobs, arguments.time_limit)
    name = f"{folder_name(arguments.case)}-sweep"
    folder = arguments.output or (None if arguments.json else Path(name))
    store = _PointStore(folder)
    for notice in plan.case.notices:
        print(notice, file=sys.stderr)
    with stopper(began, arguments.time_limit) as stop, _progress() as progress:
        runner = SweepRunner(plan, arguments.method, store, lambda: stop(1.0), progress)
        limit = arguments.time_limit
        with deadline_at(limit and time.time() + limit - (time.perf_counter() - began)):
            runner.run(arguments.jobs, arguments.scheduler)
        interrupted = runner.partial and stop(math.inf)
    if not runner.findings:
        if interrupted:
            raise KeyboardInterrupt
        raise InfeasibleError("The time ran out before the first point was done. Give it more.")
    if runner.kept:
        print(f"Points kept from an earlier run: {runner.kept}.", file=sys.stderr)
    elif store.unused:
        print("The case or the sweep has changed, so no earlier point was kept.", file=sys.stderr)
    sweep = sweep_of(runner)
    text, options = sweep_to_json(sweep), [getattr(arguments, key) for key in _DEFINING_OPTIONS]
    origin = origin_of("sweep", sweep.case_file, *options, partial=sweep.partial)
    delivery = Delivery(name, origin, lambda: files_of(sweep), {"sweep.json": text})
    if folder is not None:
        save(delivery, folder)
    if arguments.json:
        print_json(text, [] if folder else [delivery])
    else:
        _show(for_display(sweep), folder)
    if sweep.partial:
        advice = "Run the same command again" if folder else "With --output, a sweep is able"
        print(f"Stopped. {advice} to resume.", file=sys.stderr)
        return 130 if interrupted else 0
    if sweep.layouts:
        return 0
    return 3 if any(point.status == "infeasible" for point in sweep.points) else 1


def _plan(arguments: argparse.Namespace) -> "SweepPlan":
    from impact_factors.casefile.reading import load_case, parse_case
    from synthesis.studies.sweep import plan

    for flag, value in (("--samples", arguments.samples), ("--seed", arguments.seed)):
        if value is not None and not arguments.uncertain:
            raise InputError(Mistake(flag, "It belongs to --uncertain.", "Leave it out."))
    design = None
    if arguments.published is None:
        case = load_case(arguments.case, overrides=arguments.set, fix=arguments.fix)
    elif arguments.fix:
        raise InputError(Mistake("--fix", "--published has fixed every choice.", "Leave one out."))
    else:
        requests = arguments.vary or arguments.uncertain or []
        # Overrides of the published design come before it is read, and the others on top of it.
        early = [text for text in arguments.set if text.strip().lower().startswith("published")]
        late = [text for text in arguments.set if text not in early]
        case, design = plan.published_case(
            load_case(arguments.case, overrides=early), arguments.published, requests
        )
        case = parse_case(case.text, late, source=case.source)
    if arguments.vary:
        return plan.grid_plan(case, arguments.vary, design)
    if arguments.uncertain:
        samples = SAMPLES if arguments.samples is None else arguments.samples
        return plan.uncertainty_plan(
            case, arguments.uncertain, design, samples, arguments.seed or 0
        )
    return plan.pareto_plan(case, arguments.pareto, design)


class _PointStore:
    """One file for each finished job, written as it arrives. Files of other sweeps are kept."""

    def __init__(self, output: Path | None) -> None:
        self.folder = output and output / ".points"
        if output:
            require_writable(output)
        self._has_failed = False
        self.unused = bool(self.folder and any(self.folder.glob("*.json")))

    def get(self, fingerprint: str) -> str | None:
        if self.folder:
            with suppress(OSError, UnicodeError):
                return (self.folder / f"{fingerprint}.json").read_text(encoding="utf-8")
        return None

    def __setitem__(self, fingerprint: str, text: str) -> None:
        """A point that cannot be saved is still in memory, so the sweep goes on."""
        if self.folder is None:
            return
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            write_whole(self.folder / f"{fingerprint}.json", text.encode())
        except OSError as error:
            if not self._has_failed:
                cause = f"Cannot write to {self.folder}: {error.strerror}."
                tell(f"{cause} The sweep goes on, but cannot be resumed from here.")
            self._has_failed = True


@contextmanager
def _progress() -> Iterator["Progress"]:
    from rich.console import Console

    console = Console(stderr=True, highlight=False)
    if not console.is_terminal:
        yield lambda stage, done, total: print(f"{stage}: {done} of {total}", file=sys.stderr)
        return
    spinner = "line" if console.options.ascii_only else "dots"
    with console.status("starting", spinner=spinner, refresh_per_second=4) as status:
        yield lambda stage, done, total: status.update(f"{stage}: {done} of {total}")


def _broken(text: str) -> str:
    """A long key on several lines."""
    return re.sub(r"(?<=[a-z])\.", ".\n", text) if len(text) > _LONG_KEY else text


def _show(sweep: "Sweep", folder: Path | None) -> None:
    from rich.table import Table
    from rich.text import Text

    from synthesis.cli.tables import plain, screen
    from synthesis.output.text import sweep as tables

    console = screen()
    console.print(plain(sweep.case + (" (partial sweep)" if sweep.partial else ""), "bold"))
    if decision := tables.decision_headline(sweep):
        console.print(plain(decision, "bold"))
    console.print(plain(tables.headline(sweep)), end="\n\n")
    shown = [tables.points_table(sweep)]
    if sweep.turns and sweep.keys[1:]:
        shown.append(tables.turns_table(sweep))
    if sweep.spreads and sweep.layouts:
        shown = [tables.wins_table(sweep), tables.spreads_table(sweep)]
    for heads, rows, _ in shown:
        table = Table(box=None, pad_edge=False, header_style="bold")
        for (name, unit), *cells in zip(heads, *rows, strict=True):
            head = Text("\n").join([plain(_broken(name)), plain(unit, "not bold")])
            parts = " ".join(map(_broken, [name, *cells])).split()
            table.add_column(
                head, justify="right", overflow="fold", min_width=max(map(len, parts), default=0)
            )
        for row in rows:
            table.add_row(*(plain(_broken(cell)) for cell in row))
        wide = console.measure(table, options=console.options.update_width(1000)).maximum
        table.collapse_padding = wide > console.width
        console.print(table, "", sep="\n")
    notes, cautions = Table.grid(padding=(0, 1)), tables.cautions(sweep)
    for name, words in tables.layout_words(sweep).items():
        notes.add_row(plain(name, "bold"), plain(f"{words}."))
    if len(cautions) > _CAUTIONS_SHOWN:
        cautions[_CAUTIONS_SHOWN:] = [f"The page has {len(cautions) - _CAUTIONS_SHOWN} more."]
    for caution in cautions:
        notes.add_row(plain("!", "yellow"), plain(textwrap.shorten(caution, 230, placeholder=" …")))
    console.print(notes)
    if decision and not sweep.spreads:
        console.print(plain(tables.WHOSE_FIGURES, "dim"))
    if sweep.published:
        console.print(plain(sweep.notes[1], "dim"))
    console.print(plain(tables.status_counts(sweep), "dim"))
    if folder is not None:
        console.print(plain(f"Page:  {folder / 'sweep.html'}"), soft_wrap=True)
        console.print(plain(f"Table: {folder / 'sweep.csv'}"), soft_wrap=True)
