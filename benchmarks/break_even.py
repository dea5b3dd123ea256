"""The NPV of a new run at each case's break-even price of power, which should be zero.

python benchmarks/break_even.py [CASE ...]
"""

import sys

import synthesis

CASES = ("ammonia", "city-gate", "cracker", "ethylene-oxide", "flue-gas", "nitric-acid")


def main() -> None:
    print("| case | break-even, $/MWh | NPV there, M$ | capital there, M$ |")
    print("| --- | ---: | ---: | ---: |")
    for name in sys.argv[1:] or CASES:
        first = synthesis.optimise(synthesis.generate(synthesis.load_case(name))).decision
        if (price := first.break_even.power_price_USD_MWh) is None:
            print(f"| {name} | none | | |")
            continue
        case = synthesis.load_case(name, overrides={"economics.power_price": f"{price} $/MWh"})
        again = synthesis.optimise(synthesis.generate(case)).decision
        money = f"{again.npv_USD / 1e6:.2f} | {again.capital_USD / 1e6:.2f}"
        print(f"| {name} | {price:.1f} | {money} |", flush=True)


if __name__ == "__main__":
    main()
