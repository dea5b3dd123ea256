"""Exchanger networks for random streams: how near the target, how many units, and how long.

Prints a table of docs/reference/heat-integration.md, and exits with 1 if a network misses its
target or breaks its approach.

    python benchmarks/networks.py [SETS FOR EACH ROW]
"""

import random
import statistics
import sys
import time

import numpy as np

from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.network import NEGLIGIBLE
from synthesis.physics.heat_exchange.targets import problem_table
from synthesis.solving.heat_networks.evolution import ALLOWED_MISS, reach_target
from synthesis.solving.heat_networks.loads import TOLERANCE
from synthesis.solving.heat_networks.tariffs import WorkTariff

SIZES = ((3, 5), (6, 8), (9, 10))
APPROACH = 10.0


def random_duty(draw: random.Random, name: str, hot: bool, curved: bool) -> Duty:
    inlet, outlet = sorted((draw.uniform(310, 620) for _ in range(2)), reverse=hot)
    flat, bend, even = draw.random(), draw.uniform(-0.8, 0.8), np.linspace(0, 1, 17)
    shapes = [
        ((0, 1), (0, 1)),
        ((0, 1), (0, 0)),
        ((0, 0.2, 0.8, 1), (0, flat, flat, 1)),
        (even, even + bend * even * (1 - even)),
    ]
    heat, change = draw.choice(shapes) if curved else shapes[0]
    total = abs(outlet - inlet) * 10 ** draw.uniform(3.5, 5)
    temperature = [inlet + share * (outlet - inlet) for share in change]
    return Duty.of(name, hot, [total * share for share in heat], temperature)


def unit_target(duties: list[Duty], pinch: float | None) -> int:
    """One fewer than the streams and utilities, on each side of the pinch."""
    if pinch is None:
        return len(duties)
    shifted = [duty.shifted(APPROACH / (-2 if duty.hot else 2)).temperature for duty in duties]
    above = sum(max(T) > pinch + 1e-6 for T in shifted)
    return above + sum(min(T) < pinch - 1e-6 or max(T) <= pinch + 1e-6 for T in shifted)


def study(draw: random.Random, count: int, curved: bool) -> tuple[bool, int, float]:
    """Whether the network is sound and meets its target, its extra units, and the seconds."""
    sides = [True, False, *(draw.random() < 0.5 for _ in range(count - 2))]
    duties = [random_duty(draw, str(n), hot, curved) for n, hot in enumerate(sides)]
    charges = {duty.name: 1 - 298.15 / (duty.temperature[-1] + APPROACH) for duty in duties}
    began = time.process_time()
    network = reach_target(duties, APPROACH, WorkTariff.of(charges, duties))
    seconds, targets = time.process_time() - began, problem_table(duties, APPROACH)
    cold = [(d.total, q) for d, q in zip(duties, network.utilities, strict=True) if not d.hot]
    whole, heating = map(sum, zip(*cold, strict=True))
    met = heating - targets.heating <= max(ALLOWED_MISS * targets.heating, NEGLIGIBLE * whole)
    sound = all(match.approach >= APPROACH - TOLERANCE for match in network.matches)
    units = len(network.matches) + sum(map(bool, network.utilities))
    return met and sound, units - unit_target(duties, targets.pinch), seconds


def main(sets: int) -> int:
    print("| streams | curves | at target | extra units, mean | most | seconds, median | most |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: |")
    missed = 0
    for curved in (False, True):
        for fewest, most in SIZES:
            draws = [random.Random(f"{fewest} {curved} {seed}") for seed in range(sets)]
            rows = [study(draw, draw.randint(fewest, most), curved) for draw in draws]
            met, extra, seconds = zip(*rows, strict=True)
            missed += sets - sum(met)
            print(
                f"| {fewest} to {most} | {'mixed' if curved else 'straight'} "
                f"| {sum(met)} of {sets} | {statistics.mean(extra):.1f} | {max(extra)} "
                f"| {statistics.median(seconds):.2f} | {max(seconds):.1f} |",
                flush=True,
            )
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 30))
