"""For each shipped case: does `run` on the file that `generate` writes give the case's result?

    python benchmarks/files.py [CASE...] [--jobs N]

Prints a row for each case, and exits with 1 if a design differs in any digit.
"""

import argparse
import time
from dataclasses import replace

from impact_factors.casefile.reading import parse_case, shipped_cases
from synthesis import Design, Result, generate, load_case, optimise
from synthesis.inputs.superstructure_file.writing import to_toml


def plants(result: Result) -> list[Design | None]:
    return [design and _without_keys(design) for design in (result.conventional, *result.designs)]


def _without_keys(design: Design) -> Design:
    """Binding limits and notes on missing prices name the keys of their own file."""
    money = design.economics and replace(design.economics, unpriced=[], notes=[])
    return replace(design, binding_limits=[], economics=money)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE")
    parser.add_argument("--jobs", type=int)
    arguments, differing = parser.parse_args(), 0
    print("| case | lines | reading and check, s | best of the case | of the file | all designs |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name in arguments.cases or shipped_cases():
        generated = generate(load_case(name))
        text, began = to_toml(generated), time.process_time()
        read = generate(parse_case(text))
        seconds = time.process_time() - began
        first, second = (optimise(one, jobs=arguments.jobs) for one in (generated, read))
        same = plants(first) == plants(second)
        differing += not same
        goals = " | ".join(f"{result.designs[0].objective:.8g}" for result in (first, second))
        verdict = "the same" if same else "DIFFERENT"
        print(
            f"| {name} | {text.count(chr(10))} | {seconds:.1f} | {goals} | {verdict} |", flush=True
        )
    return 1 if differing else 0


if __name__ == "__main__":
    raise SystemExit(main())
