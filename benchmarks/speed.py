"""Time, memory and solver effort. Prints the tables of docs/case-studies/performance.md.

    python benchmarks/speed.py [--methods guided,exhaustive,ric] [--limit SECONDS] [CASE ...]

`guided` and `exhaustive` are `synthesis run`, files included. Any other method is GDPopt's, on
the model from `build_model` and with the same Ipopt.
Results are kept if KEEP_RESULTS names a folder.
"""

import argparse
import contextlib
import io
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

THESIS = sorted(map(str, (Path(__file__).parents[1] / "tests" / "cases").glob("*-thesis.toml")))


def ours(case: str, method: str, limit: float, extra: list[str]) -> dict[str, object]:
    from synthesis.cli import main

    main._prepare_process()
    from synthesis.solving.search import summary

    efforts, result_of = [], summary.result_of

    def watched(layout_search, *rest):
        efforts.append(layout_search.pool.effort)
        return result_of(layout_search, *rest)

    summary.result_of = watched
    with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()):
        folder = str(Path(os.environ.get("KEEP_RESULTS", scratch), method, Path(case).stem))
        options = ["--method", method, "--time-limit", str(limit), "--output", folder, *extra]
        main.main(["run", case, *options])
        result = json.loads(Path(folder, "result.json").read_text())
    search = result["search"]
    return {
        "layouts": search["layouts"],
        "tried": search["layouts"] - search["pruned"],
        "failed": search["failed"],
        "nlps": efforts[0].nlps,
        "ipopt": efforts[0].seconds,
        "goal": result["designs"][0]["objective"],
        "stopped": search["partial"],
    }


def measure(case: str, method: str, limit: float, extra: list[str]) -> str:
    """Memory is the greatest sum over the process and its workers, sampled ten times a second."""
    command = [
        sys.executable,
        __file__,
        "--child",
        "--methods",
        method,
        "--limit",
        str(limit),
        case,
    ]
    began, peak, processor = time.perf_counter(), 0, {}
    with tempfile.TemporaryFile("w+") as output:
        child = psutil.Popen([*command, *extra], stdout=output, stderr=subprocess.DEVNULL)
        while child.poll() is None:
            with contextlib.suppress(psutil.Error):
                family = [child, *child.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                processor |= {member.pid: sum(member.cpu_times()[:2]) for member in family}
            time.sleep(0.1)
        seconds = time.perf_counter() - began
        output.seek(0)
        lines = output.read().splitlines()
    if child.returncode:
        return f"| {Path(case).stem} | {method} | | | | | {seconds:.0f}, then an error | | | | |"
    found = json.loads(lines[-1])
    return (
        f"| {Path(case).stem} | {method} | {found['layouts']} | {found['tried']} "
        f"| {found['failed']} | {found['nlps']} "
        f"| {seconds:.1f}{' (limit)' if found['stopped'] else ''} "
        f"| {sum(processor.values()):.1f} "
        f"| {found['ipopt'] / sum(processor.values()):.0%} | {peak / 1e6:.0f} "
        f"| {found['goal']:.1f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("cases", nargs="*")
    parser.add_argument("--methods", default="guided")
    parser.add_argument("--limit", type=float, default=3600)
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    arguments, extra = parser.parse_known_args()
    if arguments.child:
        task = arguments.cases[0], arguments.methods, arguments.limit
        if arguments.methods in ("guided", "exhaustive"):
            print(json.dumps(ours(*task, extra)))
        else:
            from stock_gdpopt import gdpopt

            print(json.dumps(gdpopt(*task)))
        return
    from impact_factors.casefile.reading import shipped_cases

    print("| case | method | layouts | tried | failed | NLPs | seconds ", end="")
    print("| processor seconds | in a solver | MB | best goal |")
    print("| --- " * 11 + "|")
    for case in arguments.cases or [*THESIS, *shipped_cases()]:
        for method in arguments.methods.split(","):
            print(measure(case, method, arguments.limit, extra), flush=True)


if __name__ == "__main__":
    main()
