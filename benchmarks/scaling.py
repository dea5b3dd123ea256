"""How an exhaustive search grows with the layouts, and one layout with the components.

python benchmarks/scaling.py
"""

import os
import random
import time
from itertools import islice
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import psutil

from superstructures.layouts import layouts
from synthesis import generate, load_case
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search.evaluated import EvaluatedLayouts
from synthesis.solving.search.jobs import Job, SubproblemSolver

CASE = Path(__file__).parents[1] / "tests" / "cases" / "ammonia-thesis.toml"
FEED = {"N2": 0.246, "H2": 0.732, "CH4": 0.018, "Ar": 0.004}
INERTS = """helium, neon, krypton, xenon, carbon monoxide, ethane, ethylene, acetylene, propane,
propylene, propadiene, cyclopropane, butane, isobutane, 1-butene, isobutene, 1,3-butadiene, pentane,
isopentane, neopentane, 1-pentene, cyclopentane, hexane, cyclohexane, benzene, heptane, toluene,
carbon dioxide, hydrogen sulfide, carbonyl sulfide, nitrous oxide, dimethyl ether, diethyl ether,
acetone, methanol, ethanol, chloromethane, chloroethane, methylamine, dimethylamine, trimethylamine,
methanethiol, dimethyl sulfide, acetaldehyde, furan"""


def with_layouts() -> None:
    """The same random order throughout, so that layouts are equally hard at every count."""
    superstructure = generate(load_case(CASE))
    every = list(layouts(superstructure))
    random.Random(0).shuffle(every)
    solver, evaluated, began = (
        SubproblemSolver.of(superstructure),
        EvaluatedLayouts(superstructure),
        time.process_time(),
    )
    for count, layout in enumerate(every[:1000], 1):
        evaluated.add(solver.perform(Job(Task(layout)))[0])
        if count in (100, 1000):
            megabytes = psutil.Process().memory_info().rss / 1e6
            print(
                f"{count} layouts: {time.process_time() - began:.1f} s, {megabytes:.0f} MB",
                flush=True,
            )


def with_components() -> None:
    inerts = INERTS.replace("\n", " ").split(", ")
    for extra in (0, len(inerts)):
        composition = FEED | dict.fromkeys(inerts[:extra], 1e-5)
        fixed = {
            "expander": "reactor_outlet",
            "separation_side": "low",
            "regenerator": "reactor_feed",
        }
        superstructure = generate(
            load_case(CASE, overrides={"feed.0.composition": composition}, fix=fixed)
        )
        solver, times, statuses = SubproblemSolver.of(superstructure), [], set()
        for layout in 2 * list(islice(layouts(superstructure), 3)):
            began = time.process_time()
            statuses.add(solver.perform(Job(Task(layout)))[0].status)
            times.append(time.process_time() - began)
        print(
            f"{extra + 5} components: {sum(times[3:]) / 3:.2f} s a layout after "
            f"{sum(times[:3]) - sum(times[3:]):.1f} s of building; {', '.join(sorted(statuses))}"
        )


if __name__ == "__main__":
    with_components()
    with_layouts()
