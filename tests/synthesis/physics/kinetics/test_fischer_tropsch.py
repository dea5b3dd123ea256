"""Ostadi's path. Its published tables are in tests/synthesis/cli/test_validate.py."""

import math
from types import SimpleNamespace

import pytest

from impact_factors.casefile.published import case_for, published_designs
from impact_factors.casefile.reading import parse_case, shipped_text
from synthesis import InputError, load_case
from synthesis.inputs.superstructure_file.reading import read_superstructure
from synthesis.physics.kinetics.rates import rates_of
from synthesis.results.headline import headline
from synthesis.solving.nlp.single import solve_layout

NAME = "fischer-tropsch"
TEXT = shipped_text(NAME).partition("# What follows")[0]
LUMPS = ("naphtha", "diesel", "wax", "olefins")


def read(changes=None):
    return read_superstructure(parse_case(TEXT, changes or {}, source="mine.toml"))


def at(design, port):
    return design.streams[design.ports[port]]


def beds(design):
    return [unit for unit in design.units.values() if unit.bed]


@pytest.mark.parametrize(
    ("T", "CO", "H2", "H2O"), [(483.0, 0.6, 1.2, 0.01), (495.0, 0.3, 0.5, 0.4)]
)
def test_the_lumps_hold_the_carbon_of_the_chains_summed_one_by_one(T, CO, H2, H2O):
    theta = 1 / T - 1 / 483
    rate = 0.0234 / 3.6 * math.exp(-104000 / 8.314 * theta) * CO**-0.31 * H2**0.88
    rate /= 1 - 0.24 * H2O / H2
    a = 1 / (1 + 0.0233 * math.exp(-1959 * theta) * H2**1.45 / (CO * H2O**0.253))
    b, extra = a * math.exp(-0.27), 7.70 * (1 - a) ** 2 * math.exp(-36687 / 8.314 * theta)

    def carbon(growth, first, last=3000):
        return sum(n * (1 - growth) ** 2 * growth ** (n - 1) for n in range(first, last + 1))

    expected = [
        carbon(a, 1, 1) + 0.08 * carbon(b, 1, 1) + extra,
        *(carbon(a, *ends) for ends in ((2, 4), (5, 10), (11, 20), (21,))),
        *(0.08 * carbon(b, *ends) for ends in ((2, 4), (5,))),
    ]
    settings = read().units["microchannel_3"].settings
    values = {"": T, "CO": 1e6 * CO, "H2": 1e6 * H2, "H2O": 1e6 * H2O}
    gas = SimpleNamespace(signed=[1.0], measure=lambda name, label: values[label])
    rates = rates_of(settings["reactions"], settings["kinetics"], 1200).at(gas)
    used = [-r.stoichiometry["CO"] * v for r, v in zip(settings["reactions"], rates, strict=True)]
    assert used == pytest.approx([rate * share for share in expected], rel=1e-4)


@pytest.mark.long
def test_the_optimised_path_beats_the_published_one_within_the_same_limits(shipped_result):
    case = load_case(NAME)
    entry = next(one for one in published_designs(case) if one.name == "table_6_7")
    published = solve_layout(read_superstructure(case_for(case, entry)), entry.choices)
    result = shipped_result(NAME)
    best = result.designs[0]
    for design in published, best:
        assert sum(unit.bed.volume_m3 for unit in beds(design)) == pytest.approx(89, rel=1e-4)
        assert 3600 * sum(at(design, "hydrogen.outlet").flows_kmol_s.values()) < 492.81
        for unit in beds(design):
            left = at(design, f"{unit.name}.outlet").flows_kmol_s
            assert unit.bed.coolant_K < 493.16 and unit.bed.hottest_K < 498.15
            assert left["H2O"] < 1.0001 * left["H2"]
    assert best.product_kg_h > published.product_kg_h
    assert result.search.failed == 0
    assert f"a production of {best.product_kg_h / 1e3:.1f} t/h" in headline(result)


@pytest.mark.long
def test_production_is_the_mass_of_all_the_lumps_and_they_leave_as_liquid(shipped_result):
    best = shipped_result(NAME).designs[0]
    streams = [best.streams[number] for number in best.product_streams]
    assert all(set(stream.flows_kmol_s) == set(LUMPS) for stream in streams)
    assert all(stream.vapour_fraction < 1e-3 for stream in streams)
    assert best.product_kg_h == pytest.approx(sum(s.mass_flow_kg_h for s in streams), rel=1e-6)
    assert best.objective == pytest.approx(-best.product_kg_h / 1e3)
    assert at(best, "microchannel_1.outlet").vapour_fraction < 0.999  # wax has condensed
    # The traps give off heat, so a charge for heat would be one that the goal had left loose.
    assert all(u.utility_work_kW < 1 for u in best.units.values() if u.kind == "separator")


def test_a_unit_like_another_follows_it_in_all_that_it_does_not_state():
    units = read({"unit.microchannel_1.bed.activity": 0.5}).units
    first, third = (units[f"microchannel_{stage}"].settings for stage in (1, 3))
    assert third["reactions"] == first["reactions"]
    assert (third["bed"].activity, third["bed"].length.low, first["bed"].length.low) == (
        0.5, 0.5, 0.8,
    )  # fmt: skip
    assert units["fixed_bed_3"].settings["bed"].activity == 0.18


@pytest.mark.parametrize("change", [{"bed.total_volume": "60 m3"}, {"kinetics.define.b": "a"}])
def test_files_that_differ_in_a_common_table_are_different_cases(change):
    assert parse_case(TEXT) == parse_case(TEXT) != parse_case(TEXT, change)


RATIO = "unit.cooler_1.outlet.mole_ratio"


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("unit.trap_2.like", "trap1", "Did you mean trap_1?"),
        ("unit.trap_2.like", "trap_2", "stands above"),
        ("unit.trap_2.like", "trap_3", "stands above"),
        ("unit.trap_2.like", ["trap_1"], "stands above"),
        (RATIO, {"H2": 2}, "not a ratio of two"),
        (RATIO, {"H2/hydrogen": 2}, "not a ratio of two"),
        (RATIO, {"H2/ethanol": 2}, "not among the components"),
        (RATIO, {"H2/CO": 2, "hydrogen / CO": 3}, "given twice"),
        ("product", [], "The list is empty"),
        ("product", ["wax", "ethanol"], "not among the components"),
        ("product", None, "There is no product"),
        ("objective.minimum_production", "100 kmol/h", "by mass"),
        ("economics.product_price", "10 $/GJ", "by mass"),
        ("unit.microchannel_1.cooled", False, "no coolant to take the latent heat"),
    ],
)
def test_a_mistake_is_explained(key, value, words):
    with pytest.raises(InputError) as raised:
        read({key: value})
    assert words in str(raised.value)
