"""The built-in binary parameters, against measurements and what is known to mix."""

import random
import tomllib
from pathlib import Path

import pytest

from synthesis import Flowsheet
from synthesis.physics.properties.flash import flash
from synthesis.physics.properties.stability import splits, with_second_liquid
from synthesis.solving.nlp.single import solve_layout

POINTS = tomllib.loads(Path(__file__).with_name("phase_points.toml").read_text("utf-8"))["point"]


@pytest.mark.parametrize("point", POINTS, ids=lambda p: f"{'+'.join(p['feed'])} {p['K']} K")
def test_a_drum_gives_the_published_equilibrium(point):
    flowsheet = Flowsheet("point", point["feed"])
    state = {"temperature": f"{point['K']} K", "pressure": f"{point['bar']} bar"}
    flowsheet.add("mixture", "feed", flow="1 kmol/s", composition=point["feed"], **state)
    flowsheet.add("drum", "flash")
    flowsheet.add("vapour", "outlet", use="product")
    flowsheet.add("liquid", "outlet", use="product")
    flowsheet.connect("mixture", "drum", "vapour")
    flowsheet.connect("drum.removed", "liquid")
    design = solve_layout(flowsheet.build(), {})
    flows = design.streams[design.ports[f"{point['phase']}.inlet"]].flows_kmol_s
    share = flows[point["component"]] / sum(flows.values())
    assert share == pytest.approx(point["mole_fraction"], rel=point["tolerance"])


@pytest.mark.parametrize("model", ["SRK", "PR"])
@pytest.mark.parametrize(
    ("pair", "mixes"),
    [
        ("water methanol", True), ("water ethanol", True), ("water NH3", True),
        ("water acetone", True), ("water 2-propanol", True), ("methanol benzene", True),
        ("water formaldehyde", True), ("water acetonitrile", True), ("water HCN", True),
        ("ethanol hexane", True), ("water hexane", False), ("water toluene", False),
        ("water aniline", False), ("water 1-butanol", False), ("methanol hexane", False),
    ],
)  # fmt: skip
def test_what_mixes_at_room_temperature(fluid_for, model, pair, mixes):
    assert splits(fluid_for(pair.split(), model=model), 298.15, 20e5) != mixes


@pytest.mark.parametrize("model", ["SRK", "PR"])
def test_crude_methanol_is_one_liquid(fluid_for, model):
    fluid, chance = fluid_for(["H2", "CO2", "methanol", "water"], model=model), random.Random(1)
    for _ in range(20):
        water, P = chance.uniform(0.005, 0.07), chance.uniform(20e5, 100e5)
        z = [0.7, 0.2, 0.1 - water, water]
        state = flash(fluid, z, P, "temperature", chance.uniform(290, 330))
        assert state.converged and state.liquid_fraction > 0.05
        assert with_second_liquid(fluid, z, state, P) is None


@pytest.mark.parametrize(
    ("pair", "source"),
    [
        ("water CO2", "fitted"),
        ("water decane", "fitted to its family of hydrocarbons"),
        ("water acetone", "Dortmund UNIFAC"),
        ("water N2O", "Henry's constant"),
        ("CO2 CH4", "E-PPR78"),
        ("water HCl", "none"),
    ],
)
def test_each_pair_names_its_source(fluid_for, pair, source):
    (found,) = fluid_for(pair.split()).interactions.pairs
    assert found.source == source


def test_a_stated_parameter_replaces_the_whole_pair(fluid_for):
    pairs = fluid_for(["water", "CO2", "N2"], kij=[["CO2", "water", 0.1]]).interactions.pairs
    (stated,) = (pair for pair in pairs if {pair.first, pair.second} == {"water", "CO2"})
    assert (stated.source, stated.k, stated.l) == ("stated", (0.1, 0), (0, 0, 0))
    assert len(pairs) == 3


def test_the_textbook_equation_has_no_parameters(fluid_for):
    fluid = fluid_for(["water", "CO2"], parameters="none")
    assert type(fluid).__name__ == "PengRobinson"
    assert not fluid.interactions.pairs and not fluid.interactions.twu
