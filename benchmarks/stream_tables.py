"""The time to read one feed from tables of many streams, which should grow in line with them.

Run: python benchmarks/stream_tables.py
"""

import tempfile
import time
from pathlib import Path

from synthesis import load_case

FLOWS = {"N2": 740, "CO2": 140, "H2O": 100, "O2": 20, "Ar": 9, "CO": 1}


def long_form(count: int) -> list[str]:
    lines = (f"S{i},{name},{flow + i}" for i in range(count) for name, flow in FLOWS.items())
    return ["Stream,Component,Flow (kmol/h)", *lines]


def wide(count: int) -> list[str]:
    rows = (",".join([n, *(str(flow + i) for i in range(count))]) for n, flow in FLOWS.items())
    return [",".join(["kmol/h", *(f"S{i}" for i in range(count))]), *rows]


def transposed(count: int) -> list[str]:
    rows = (",".join([f"S{i}", *(str(flow + i) for flow in FLOWS.values())]) for i in range(count))
    return [",".join(["Stream", *(f"{name} (kmol/h)" for name in FLOWS)]), *rows]


def stacked(count: int) -> list[str]:
    rows = [f"{name},{flow}" for name, flow in FLOWS.items()]
    return [line for i in range(count) for line in (f"Stream,S{i}", "kmol/h,", *rows, "")]


def main() -> None:
    load_case("flue-gas")  # loads the databank
    counts = (500, 5000, 20_000)
    print(f"{'streams':12}" + "".join(f"{count:9}" for count in counts))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "streams.csv"
        for layout in (long_form, wide, transposed, stacked):
            print(f"{layout.__name__:12}", end="")
            for count in counts:
                path.write_text("\n".join(layout(count)))
                start = time.process_time()
                load_case("flue-gas", overrides={"feed.composition": f"{path}: S{count - 1}"})
                print(f"{time.process_time() - start:7.2f} s", end="", flush=True)
            print()


if __name__ == "__main__":
    main()
