"""Every layout of every case that the project holds is a whole flowsheet."""

import random
from collections import Counter
from pathlib import Path

import pytest

import synthesis
from impact_factors.casefile.reading import shipped_cases
from superstructures.layouts import layouts, neighbours
from synthesis.inputs.superstructure_file.reading import read_superstructure
from synthesis.model.initialisation.sequential import SequentialPass
from synthesis.model.network import Network, plant_of

EXAMPLES = sorted((Path(__file__).parents[3] / "examples").glob("*.toml"))


@pytest.mark.parametrize("source", [*shipped_cases(), *EXAMPLES], ids=lambda s: Path(s).stem)
def test_each_stream_has_one_source_and_one_destination(source):
    case = synthesis.load_case(source)
    superstructure = read_superstructure(case) if case.flowsheet else synthesis.generate(case)
    network, chance = Network(superstructure, plant_of(superstructure)), random.Random(1)
    layout = next(layouts(superstructure))
    for _ in range(40):
        sequential = SequentialPass(network, layout)
        assert set(sequential.built) == {
            n for n, u in network.units.items() if u.when.holds(layout)
        }
        made = Counter(stream for name in sequential.built for stream in network.outlets[name])
        used = Counter(
            sequential.source_of[s] for name in sequential.built for s in network.inlets[name]
        )
        assert made == used, layout
        assert set(made.values()) == {1}, layout
        layout = chance.choice(list(neighbours(superstructure, layout)) or [layout])
