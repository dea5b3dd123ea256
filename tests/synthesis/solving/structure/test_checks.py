"""The structural check names each planted mistake, and lets sound flowsheets pass."""

import pytest

from synthesis import Flowsheet, InputError, load_case


def refusal(flowsheet):
    with pytest.raises(InputError) as caught:
        flowsheet.build()
    return str(caught.value)


def test_a_dangling_port(loop):
    loop.remove("fuel")
    assert "unit.purge: purge.side_outlet dangles: it leads nowhere" in refusal(loop)


def test_a_port_that_dangles_in_some_layouts_unless_the_logic_rules_them_out(loop):
    loop.choice("recycle", "open", "closed")
    loop.set("unit.fuel.when", "recycle = open")
    assert "purge.side_outlet dangles where recycle = closed" in refusal(loop)
    loop.require("never", when="recycle = closed")
    assert loop.build().allowed == {"recycle": ("open",)}


def test_alternatives_side_by_side(line):
    line.choice("way", "a", "b")
    line.add("a", "valve", at="gas", when="way = a")
    line.add("b", "expander", when="way = b")
    line.connect("gas", "b", "end")
    assert "Alternatives stand in series" in refusal(line)


def test_a_loop_with_no_purge_names_the_inert_alone(loop):
    loop.remove("purge")
    loop.remove("fuel")
    assert "has no purge for Ar:" in refusal(loop)
    loop.set("unit.gas.composition", {"N2": 0.25, "H2": 0.75})
    assert loop.build()


def test_a_purge_that_only_some_layouts_have(loop):
    loop.choice("purging", "yes", "no")
    for name in ("purge", "fuel"):
        loop.set(f"unit.{name}.when", "purging = yes")
    assert "no purge for Ar where purging = no" in refusal(loop)


def test_a_cycle_that_nothing_feeds(line):
    line.add("pump", "pump")
    line.add("valve", "valve")
    line.connect("pump", "valve", "pump")
    assert "Nothing from any feed reaches this unit" in refusal(line)


def test_logic_that_nothing_satisfies_is_reduced_to_the_rules_at_fault(loop):
    loop.choice("a", "x", "y")
    loop.choice("b", "x", "y")
    loop.require("b = x", otherwise="it is beside the point")
    loop.require("a = x", otherwise="first")
    loop.require("a = y", when="a = x", otherwise="second")
    message = refusal(loop)
    assert "logic: Nothing satisfies" in message
    assert [word in message for word in ("first", "second", "beside")] == [True, True, False]


@pytest.mark.parametrize(
    ("kind", "quantity"),
    [("heater", "temperature"), ("valve", "pressure"), ("gas_turbine", "pressure")],
)
def test_a_decision_that_nothing_bounds(line, kind, quantity):
    line.add("one", kind, at="gas")
    assert f"one is under-specified: nothing bounds the {quantity} at one.outlet" in refusal(line)
    line.limit(
        "end", **{quantity: {"min": {"pressure": "5 bar", "temperature": "400 K"}[quantity]}}
    )
    assert line.build()


def test_a_turbine_needs_a_pressure_though_a_boiler_follows_it():
    flowsheet = Flowsheet.of(load_case("cgam"))
    flowsheet.set("unit.stack.inlet", None)
    assert "turbine is under-specified: nothing bounds the pressure" in refusal(flowsheet)


def test_two_fixed_values_for_one_freedom_unless_they_agree(line):
    line.add("heater", "heater", at="gas", outlet={"temperature": "400 K"}, heat="1 MW")
    assert "heater is over-specified" in refusal(line)
    line.set("unit.heater.heat", f"{2.5 * 8.314462618 * 100} kW")
    assert line.build()


def test_a_loop_with_nothing_to_drive_it(loop):
    loop.remove("circulator")
    assert "mixer is over-specified: its inlets must be at one pressure" in refusal(loop)


def test_an_optional_unit_that_is_over_specified_is_a_notice(line):
    line.choice("heat", "none", "heater")
    line.add("filter", "filter", at="gas")
    stated = {"outlet": {"temperature": "400 K"}, "heat": "1 MW"}
    line.add("heater", "heater", at="gas", when="heat = heater", **stated)
    (notice,) = line.build().case.notices
    assert "heater is over-specified" in notice


def test_a_limit_that_another_layout_can_meet_is_no_mistake(line):
    line.choice("heat", "none", "heater")
    line.add("heater", "heater", at="gas", when="heat = heater")
    line.set("unit.end.inlet.temperature", "400 K")
    assert not line.build().case.notices


def test_a_product_that_no_outlet_counts(loop):
    loop.set("unit.ammonia.counts", None)
    assert "No outlet counts the NH3" in refusal(loop)


def test_work_on_a_unit_that_has_none(loop):
    loop.set("unit.regenerator.work", "1 MW")
    assert "unit.regenerator.work: This exchanger exchanges no work" in refusal(loop)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [("pressure", "200 bar", "to 165 bar"), ("temperature", "250 degC", "no liquid")],
)
def test_feed_water_is_a_liquid_on_the_steam_tables(key, value, words):
    flowsheet = Flowsheet.of(load_case("cgam"))
    flowsheet.set(f"unit.water.{key}", value)
    assert words in refusal(flowsheet)
