"""A seeded corpus of plausible cases, and four studies of how the search copes with it.

    python benchmarks/corpus.py converge 0 300 --most 24   # designs, or a reason, for every case
    python benchmarks/corpus.py compare 0 42               # the same, and against a longer search
    python benchmarks/corpus.py sample 0 300               # random layouts pass the audit
    python benchmarks/corpus.py starts 0 16                # random starts against the usual ones

Each case is a shipped case or an example with other flows, pressures, compositions, limits and
property model. `--most` closes choices at random until no more layouts than that are left.
One line of JSON is printed for each case, so a study can be split or resumed.
"""

import argparse
import json
import math
import os
import random
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from agreement import agreement
from search_record import recorded

from impact_factors.case import CELSIUS, Case, PressureDrop, Range
from impact_factors.rules.choices import CONVENTIONAL
from superstructures.layouts import conventional, count_layouts, layouts, narrow, tighten
from superstructures.superstructure import Superstructure
from synthesis import InfeasibleError, Result, generate, load_case, optimise
from synthesis.model.initialisation.pressures import InitialGuess
from synthesis.solving.nlp.multistart import solve
from synthesis.solving.nlp.repair import audit_and_repair
from synthesis.solving.nlp.subproblem import Task
from synthesis.solving.search.jobs import Job, SubproblemSolver
from synthesis.solving.search.neighbourhoods import Neighbourhoods

WIDE = 40  # ranked designs, whose neighbourhoods the longer search closes
EXAMPLES = [
    str(Path(__file__).parents[1] / "examples" / f"{name}.toml")
    for name in (
        "blast-furnace-gas", "cyclohexane", "deacon", "dealkylation", "dimethyl-ether", "ethanol",
        "methanation", "shift", "sulfur-trioxide", "wet-natural-gas", "dense-gas", "butanol",
    )
]  # fmt: skip
PROCESSES = [
    *EXAMPLES, "ammonia", "ethylene-oxide", "flue-gas", "methanol", "nitric-acid",
    "phthalic-anhydride", "syngas", "city-gate", "methanol-from-co2",
]  # fmt: skip


def scaled(bounds: Range, factor: float) -> Range:
    return Range(*(end and end * factor for end in (bounds.min, bounds.max)))


def corpus_case(number: int) -> Case:
    chance = random.Random(number)
    case = load_case(PROCESSES[number % len(PROCESSES)])
    masses = {species.label: species.molar_mass for species in case.species}
    tonnes = 3.6 * sum(
        feed.flow.high * masses[label] * share
        for feed in case.feeds
        for label, share in feed.composition.items()
    )
    size, level = 10 ** chance.uniform(0, 3) / tonnes, chance.uniform(0.85, 1.15)

    def varied(feed):
        shares = {
            label: share * chance.uniform(0.97, 1.03) for label, share in feed.composition.items()
        }
        return replace(
            feed,
            flow=scaled(feed.flow, size),
            pressure=feed.pressure * (level if feed.pressure > 2e5 else 1),
            temperature=feed.temperature + chance.uniform(0, 10),
            composition={label: share / sum(shares.values()) for label, share in shares.items()},
        )

    exit_level = level if case.exit_gas.pressure.low > 1.5e5 else 1
    least = case.objective.minimum_production
    return replace(
        case,
        source=f"{Path(case.source).stem} {number}",
        feeds=tuple(map(varied, case.feeds)),
        thermo=replace(case.thermo, model=chance.choice(["SRK", "PR", "SRK", "PR", "ideal"])),
        reactor=case.reactor
        and replace(case.reactor, pressure=scaled(case.reactor.pressure, level)),
        separations=tuple(replace(s, pressure=scaled(s.pressure, level)) for s in case.separations),
        exit_gas=replace(case.exit_gas, pressure=scaled(case.exit_gas.pressure, exit_level)),
        steam=replace(case.steam, exhaust_pressure=chance.choice([0.1e5, 0.1e5, 1e5, 3e5])),
        equipment=replace(
            case.equipment,
            compressor_efficiency=chance.uniform(0.72, 0.86),
            expander_efficiency=chance.uniform(0.75, 0.9),
            minimum_approach=chance.uniform(5, 30),
            exchanger_pressure_drop=PressureDrop(chance.choice([0, 0.005, 0.01])),
            cooling_temperature=min(
                case.equipment.cooling_temperature, CELSIUS + chance.uniform(25, 45)
            ),
            maximum_expander_liquid=chance.choice([0, 0, 0.03]),
            maximum_expander_ratio=chance.choice([None, None, None, 4.0]),
        ),
        objective=replace(
            case.objective,
            keep_production=chance.random() < 0.7,
            minimum_production=least and 0.9 * least * size,
        ),
    )


def cut_down(superstructure: Superstructure, most: float, seed: int) -> Superstructure:
    """With choices closed at random. The expander and the refrigeration always stay open."""
    chance = random.Random(seed)
    names = [c for c in superstructure.allowed if c not in ("expander", "refrigeration")]
    for choice in chance.sample(names, len(names)):
        for value in chance.sample(values := superstructure.allowed[choice], len(values)):
            fewer = tighten(narrow(superstructure, {choice: (value,)}))
            if count_layouts(superstructure) > most and count_layouts(fewer) > most / 3:
                superstructure = fewer
                break
    # Closed for the conventional plant too, unless that leaves none.
    for choice, values in superstructure.allowed.items():
        smaller = replace(superstructure, choices={**superstructure.choices, choice: values})
        if len(values) == 1 and choice not in CONVENTIONAL and count_layouts(conventional(smaller)):
            superstructure = smaller
    return superstructure


def converge(superstructure: Superstructure, arguments: argparse.Namespace) -> dict[str, object]:
    return _counts(optimise(superstructure, jobs=arguments.jobs))


def _counts(result: Result) -> dict[str, object]:
    search = result.search
    failures = [
        [r.layouts, r.reason, _brief(r.example)] for r in result.rejections if r.outcome == "failed"
    ]
    return {"layouts": search.layouts, "tried": search.layouts - search.pruned, "failed": failures}


def sample(superstructure: Superstructure, arguments: argparse.Namespace) -> dict[str, object]:
    """Random layouts, most of which no search would look at, solved and audited."""
    solver, every = SubproblemSolver.of(superstructure), list(layouts(superstructure))
    chosen = random.Random(0).sample(every, min(arguments.layouts, len(every)))
    outcomes = [solver.perform(Job(Task(layout), audit=True))[0] for layout in chosen]
    failures = [
        [1, f"{o.reason} {o.detail}", _brief(o.layout)] for o in outcomes if o.status == "failed"
    ]
    return {**Counter(o.status for o in outcomes), "tried": len(outcomes), "failed": failures}


def compare(superstructure: Superstructure, arguments: argparse.Namespace) -> dict[str, object]:
    """The default search against a longer one: of every layout, or else with many more leaders.

    In the longer one every leader gets cold starts, which owe nothing to a prediction.
    """
    with recorded() as record:
        guided = optimise(superstructure, jobs=1)
    is_small = guided.search.layouts <= arguments.exhaustive
    usual = Neighbourhoods.cold_starts_for
    with patch.object(Neighbourhoods, "cold_starts_for", lambda *given: max(usual(*given), 1)):
        longer = optimise(
            superstructure, jobs=1, **({"method": "exhaustive"} if is_small else {"top": WIDE})
        )
    return _counts(longer) | agreement(guided, longer) | record.summary(guided)


def starts(superstructure: Superstructure, arguments: argparse.Namespace) -> dict[str, object]:
    """Twenty random starts on the three best layouts, and on up to three infeasible ones."""
    result = optimise(superstructure, jobs=arguments.jobs)
    usual, chance = result.conventional, random.Random(0)
    keeps = superstructure.case.objective.keep_production and usual and usual.product_kg_h
    floor = 0.999 * usual.product_kg_h / 3600 if keeps else 0.0
    nlp = SubproblemSolver.of(superstructure).nlp()

    def best_of_twenty(layout):
        guesses = [
            InitialGuess(math.exp(chance.uniform(-1.5, 0.7)), *(chance.random() for _ in range(3)))
            for _ in range(20)
        ]
        task = Task(layout, floor)
        return audit_and_repair(
            nlp, task, solve(nlp, task, [(guess, {}) for guess in guesses], effort=20)
        )

    best = result.designs[0].objective
    rivals = [best_of_twenty(design.choices).objective for design in result.designs[:3]]
    infeasible = [r.example for r in result.rejections if r.outcome == "infeasible"][:3]
    return {
        "gain": (best - min(rivals)) / abs(best),
        "feasible": len(rivals),
        "infeasible": len(infeasible),
        "solved_after_all": [
            _brief(layout) for layout in infeasible if best_of_twenty(layout).design
        ],
    }


def _brief(layout) -> str:
    simplest = ("none", "1", "high")
    return " ".join(f"{c}={v}" for c, v in layout.items() if v not in simplest)


def main() -> None:
    studies = {study.__name__: study for study in (converge, sample, compare, starts)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=studies)
    parser.add_argument("first", help="a number, or with no `end` the name of a case as it is")
    parser.add_argument("end", type=int, nargs="?")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--layouts", type=int, default=10, help="for each case, in `sample`")
    parser.add_argument("--most", type=float, default=math.inf, help="layouts in a case")
    parser.add_argument(
        "--exhaustive", type=float, default=300, help="`compare` solves up to so many layouts all"
    )
    arguments = parser.parse_args()
    for number in range(int(arguments.first), arguments.end) if arguments.end else [0]:
        case = corpus_case(number) if arguments.end else load_case(arguments.first)
        began = time.perf_counter()
        try:
            superstructure = cut_down(generate(case), arguments.most, number)
            found = studies[arguments.study](superstructure, arguments)
        except InfeasibleError as error:
            found = {type(error).__name__: str(error)}
        print(
            json.dumps(
                {"case": case.source, "seconds": round(time.perf_counter() - began, 1), **found}
            ),
            flush=True,
        )


if __name__ == "__main__":
    main()
