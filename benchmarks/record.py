"""Show that a change leaves every result as it was.

    python benchmarks/record.py write FOLDER [CASE ...]
    python benchmarks/record.py compare BEFORE AFTER

`write` keeps what the commands print and write for each shipped case, or for the cases named.
It uses the command line alone, so it records any release. `compare` lists the files that differ in
anything but the time, with the keys that differ in JSON, and exits with 1 if there is one. Record
both on one machine: the last digits of a result depend on the processor.
"""

import argparse
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

RATED = ("flexible-loop", "ammonia-beds")
SWEEPS = {
    "flue-gas": ["--vary", "feed.pressure=2, 3, 4 bar"],
    "nitric-acid": ["--pareto", "3"],
}
TIME = re.compile(rb'(?<="seconds": )[\d.e-]+|(\bin|;) [\d.,]+( |&nbsp;)(s|min)\b')


def synthesis(folder: Path, screen: str, *arguments: str) -> None:
    command = [sys.executable, "-m", "synthesis", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    (folder / screen).write_bytes(b"status %d\n" % done.returncode + done.stdout)


def write(folder: Path, cases: list[str]) -> None:
    from impact_factors import __file__ as package

    shipped = sorted(path.stem for path in Path(package).with_name("cases").glob("*.toml"))
    for case in cases or shipped:
        name = Path(case).stem
        source = case if case in shipped else str(Path(case).resolve())
        own = folder / name
        own.mkdir(parents=True)
        synthesis(own, "assess.txt", "assess", source)
        synthesis(own, "generate.txt", "generate", source, "--output", "generated")
        synthesis(own, "run.txt", "run", source, "--output", "run")
        synthesis(own, "report.txt", "report", "run", "--format", "dot,csv,graphml,sfiles")
        if name in RATED:
            synthesis(own, "flex.txt", "flex", "run/result.json")
        if name in SWEEPS:
            synthesis(own, "sweep.txt", "sweep", source, *SWEEPS[name], "--output", "sweep")
        result = own / "run" / "result.json"
        goal = json.loads(result.read_bytes())["designs"][0]["objective"] if result.exists() else ""
        print(name, goal, flush=True)
    if not cases:
        synthesis(folder, "validate.json", "validate", "--json")


def differences(before: Path, after: Path) -> Iterator[str]:
    """Of the cases that both records have."""
    for case in sorted(
        {path.name for path in before.iterdir()} & {p.name for p in after.iterdir()}
    ):
        first, second = (_files(record, record / case) for record in (before, after))
        for name in sorted(first | second):
            if first.get(name) != second.get(name):
                yield name + _keys_that_differ(name, first.get(name), second.get(name))


def _keys_that_differ(name: str, first: bytes | None, second: bytes | None) -> str:
    if not (name.endswith(".json") and first and second and first.startswith(b"{")):
        return ""
    old, new = json.loads(first), json.loads(second)
    return ": " + ", ".join(key for key in old | new if old.get(key) != new.get(key))


def _files(record: Path, part: Path) -> dict[str, bytes]:
    paths = [path for path in (part, *part.rglob("*")) if path.is_file()]
    return {
        path.relative_to(record).as_posix(): TIME.sub(b"0", path.read_bytes())
        for path in paths
        if not any(step.startswith(".") for step in path.relative_to(record).parts)
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=("write", "compare"))
    parser.add_argument("folder", type=Path)
    parser.add_argument("rest", nargs="*")
    arguments = parser.parse_args()
    if arguments.action == "write":
        write(arguments.folder, arguments.rest)
        return 0
    found = list(differences(arguments.folder, Path(arguments.rest[0])))
    print(*found or ["The same, but for the time."], sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    raise SystemExit(main())
