"""The time and the decision of `synthesis revamp` on the conventional plant of each shipped case.

python benchmarks/revamp.py [CASE|FILE ...]
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from subprocess import DEVNULL, PIPE

from impact_factors.casefile.reading import shipped_cases

DESIGNED = "The plant that stands is taken to be"


def row(source: str) -> str:
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        command = [sys.executable, "-m", "synthesis", "revamp", source, "--output", folder]
        designing, line = 0.0, ""
        with subprocess.Popen(command, stdout=DEVNULL, stderr=PIPE, text=True) as run:
            for line in run.stderr:
                if line.startswith(DESIGNED):
                    designing = time.perf_counter() - began
        revamping = time.perf_counter() - began - designing
        start = f"| {Path(source).stem} | {designing:.0f} | {revamping:.0f} |"
        if run.returncode:
            return f"{start} | | {line.strip()} | |"
        result = json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))
    search, decision = result["search"], result["decision"]
    npv = "" if decision["npv_USD"] is None else f"{decision['npv_USD'] / 1e6:.2f}"
    return (
        f"{start} {search['solved']} | {search['failed']} | {decision['recommendation']} | {npv} |"
    )


def main() -> None:
    print("| plant | design, s | revamp, s | layouts solved | failed | decision | NPV, M$ |")
    print("| --- | ---: | ---: | ---: | ---: | --- | ---: |")
    for source in sys.argv[1:] or shipped_cases():
        print(row(source), flush=True)


if __name__ == "__main__":
    main()
