"""How long the drawings and the report of saved results take, and how clean the drawings are.

python benchmarks/report.py ammonia/result.json ...
"""

import sys
import time

from synthesis import Result, draw
from synthesis.output.report.files import files_of
from synthesis.results.names import all_designs


def main() -> None:
    for path in sys.argv[1:]:
        result = Result.load(path)
        began = time.process_time()
        size = len(files_of(result)["report.html"]) / 1e3
        seconds = time.process_time() - began
        designs = all_designs(result).values()
        print(f"{path}: {len(designs)} designs, {seconds:.2f} s, {size:.0f} kB")
        sheets = [draw(design).geometry for design in designs]
        overlaps = sum(len(sheet.overlaps()) + len(sheet.lines_through_units()) for sheet in sheets)
        print(f"  {overlaps} overlaps, {sum(len(sheet.crossings()) for sheet in sheets)} crossings")


if __name__ == "__main__":
    main()
