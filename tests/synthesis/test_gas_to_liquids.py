"""Ostadi's whole plant. Its published design is in tests/synthesis/cli/test_validate.py."""

import pytest

from synthesis import load_case
from synthesis.inputs.superstructure_file.reading import read_superstructure
from synthesis.solving.nlp.single import solve_layout

# The published design has the other value of every choice.
LAYOUT = {
    "oxidant": "oxygen",
    "reactor": "fixed_bed",
    "hydrogen": "shift",
    "ammonia": "yes",
    "expander": "yes",
}
CARBON_ATOMS = {"naphtha": 7.26, "diesel": 14.82, "wax": 32.5, "olefins": 7.32}
CARBON_FED = 6000 * (0.95 + 2 * 0.02 + 3 * 0.015 + 4 * 0.01 + 5 * 0.005) / 3600  # kmol/s


def test_every_unit_has_a_section():
    units = read_superstructure(load_case("gas-to-liquids")).units.values()
    assert [unit.name for unit in units if not unit.section] == []


@pytest.mark.long
def test_a_plant_with_two_recycles_is_solved_for_carbon_within_its_own_power_and_water():
    case = load_case("gas-to-liquids", overrides={"objective.goal": "carbon_efficiency"})
    design = solve_layout(read_superstructure(case), LAYOUT)

    def at(port):
        return design.streams[design.ports[port]]

    oils = [at(f"trap_{stage}.removed_outlet").flows_kmol_s for stage in (1, 2, 3)]
    carbon = sum(atoms * oil[lump] for oil in oils for lump, atoms in CARBON_ATOMS.items())
    assert design.carbon_efficiency == pytest.approx(carbon / CARBON_FED, rel=1e-4)

    oxygen_kW = 0.4 * at("oxygen_valve.outlet").mass_flow_kg_h
    assert design.balances["power"].demand["oxygen"] == pytest.approx(oxygen_kW)
    assert sum(unit.work_kW for unit in design.units.values()) + oxygen_kW < 1.0

    drums = ("gas_drum", "shift_drum", "drum_1", "drum_2", "drum_3")
    recovered = sum(at(f"{drum}.removed_outlet").mass_flow_kg_h for drum in drums)
    assert recovered > at("steam_split.side_outlet").mass_flow_kg_h
    # Ammonia only takes hydrogen from the oil, so no more is made than must be.
    assert at("ammonia_drum.removed_outlet").mass_flow_kg_h == pytest.approx(12e3, rel=1e-3)
