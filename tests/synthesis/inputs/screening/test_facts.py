"""Expected values are from Greeff's thesis, or from an independent calculation with `thermo`."""

import math

import pytest

from impact_factors.casefile.published import published_designs
from impact_factors.casefile.reading import load_case
from synthesis.inputs.screening.facts import facts_of


def in_the_thesis(name, design, inlet=None):
    entry = next(entry for entry in published_designs(load_case(name)) if entry.name == design)
    return load_case(
        name,
        overrides={**entry.overrides, **({"reactor.inlet_temperature": inlet} if inlet else {})},
    )


def circulation(facts):
    return (facts.flow - facts.mole_change * facts.fresh_flow) / 1e3


def test_the_adiabatic_loop_is_closed():
    facts = facts_of(in_the_thesis("ammonia", "A", inlet="302 degC"))
    assert facts.temperature == pytest.approx(505 + 273.15, abs=3)
    assert circulation(facts) == pytest.approx(7.03, rel=0.02)
    assert facts.reaction_enthalpies == pytest.approx((-91.9e3,), rel=0.01)
    assert facts.separations[0].removes_product and facts.separations[0].removed == ("NH3",)


def test_the_cooled_loop_is_closed():
    facts = facts_of(in_the_thesis("methanol", "conventional", inlet="250 degC"))
    assert circulation(facts) == pytest.approx(14.6, rel=0.02)
    assert facts.reaction_enthalpies == pytest.approx((-90.7e3, -49.5e3), rel=0.015)


def test_a_diluent_is_held_at_its_limit():
    facts = facts_of(in_the_thesis("ethylene-oxide", "conventional"))
    # The reactor's heat and the 80 K that the gas takes up, from the thesis's output and duty.
    warming = facts.flow * 8.314 / (1 - 1 / facts.heat_capacity_ratio) * 80
    assert facts.heat_release - warming == pytest.approx(18985 * 39795 / 3.6, rel=0.04)


@pytest.mark.parametrize(("pressure", "limit"), [(12, 2.5), (16, 3.9)])
def test_where_the_exhaust_turns_wet(pressure, limit):
    facts = facts_of(in_the_thesis("phthalic-anhydride", f"B, 320 degC, {pressure} bar"))
    assert facts.lowest_dry_pressure / 1e5 == pytest.approx(limit, abs=0.2)


def test_feeds_are_told_apart():
    air, ammonia = facts_of(load_case("nitric-acid")).feeds
    assert (air.is_air, air.liquid_fraction) == (True, 0)
    assert (ammonia.is_air, ammonia.liquid_fraction) == (False, 1)


def test_synthesis_gas():
    facts = facts_of(load_case("syngas"))
    assert not facts.separations[0].removes_product
    # Dry, it is 56 % H2 at 241.8 kJ/mol and 26 % CO at 283.0.
    assert facts.exit_heating_value == pytest.approx(
        (0.39 * 241.8e3 + 0.18 * 283e3) / 0.7, rel=0.02
    )
    # 2 CO = C + CO2 has dH = -172.4 kJ/mol and dS = -175.8 J/(mol K) at 25 degC.
    constant = math.exp((172.4e3 - 175.8 * 673.15) / (8.314 * 673.15))
    assert facts.carbon_activity == pytest.approx(constant * 0.18**2 / 0.08 * 24, rel=0.2)


def test_an_oxidising_gas_has_no_carbon_activity():
    facts = facts_of(load_case("phthalic-anhydride"))
    assert facts.carbon_monoxide_fraction > 0 and facts.carbon_activity == 0


def test_a_loop_that_condenses_nothing_makes_only_what_it_purges():
    overrides = {"separation.0.temperature": "120 degC", "recycle.purge_fraction": 0.001}
    facts = facts_of(load_case("ammonia", overrides=overrides))
    assert not facts.separations[0].removes_product
    assert facts.heat_release > 0
    purged = 0.001 * facts.remaining_flow
    assert purged == pytest.approx(facts.fresh_flow * (1 + facts.mole_change), rel=0.01)


def test_a_conversion_counts_what_an_earlier_reaction_makes(case_path):
    in_series = [
        {"equation": "2 CH4 + 3 O2 = 2 CO + 4 H2O", "conversion": 1.0, "of": "CH4"},
        {"equation": "2 CO + O2 = 2 CO2", "conversion": 0.5, "of": "CO"},
    ]
    methane = {"feed.1.composition": "CH4", "feed.1.flow": "36 kmol/h"}
    case = load_case(case_path("oxidation"), overrides={"reactor.reactions": in_series, **methane})
    # Lower heating values: 802.6 kJ/mol of methane, less 283.0 for each mole of CO that is left.
    assert facts_of(case).heat_release == pytest.approx(10 * (802.6e3 - 0.5 * 283.0e3), rel=2e-3)
