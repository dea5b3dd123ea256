"""A plant by section, and its balances, in the report and the exported files."""

from dataclasses import replace

import pytest

from synthesis.output.drawing import flowsheet
from synthesis.output.report.balances import balance_tables
from synthesis.output.report.comparison import key_figures, work_by_family
from synthesis.output.report.exports import export_files
from synthesis.output.report.pictures import Pictures
from synthesis.output.report.sections import parts_of
from synthesis.results.result import Balance
from synthesis.results.work import feed_work


@pytest.fixture
def with_made_feed(divided_result):
    """Its feed takes 7 MW to make, in a plant that costs 30 M$."""
    design = divided_result.designs[0]
    feed = next(port for port, number in design.ports.items() if number == "1").partition(".")[0]
    power, money = design.balances["power"], design.economics
    tag, unit = next((tag, unit) for tag, unit in design.units.items() if "1" in unit.inlets)
    charged = replace(unit, utility_work_kW=unit.utility_work_kW + 7000, feed_work_kW=7000)
    item = replace(money.items[0], unit=feed, capital_USD=30e6)
    return replace(
        design,
        units=design.units | {tag: charged},
        net_work_kW=design.net_work_kW + 7000,
        balances={"power": replace(power, demand=power.demand | {feed: 7000})},
        economics=replace(money, items=[*money.items, item], capital_USD=money.capital_USD + 30e6),
    )


def test_what_a_feed_costs_counts_in_its_section(divided_result, with_made_feed):
    before, after = parts_of(divided_result.designs[0]), parts_of(with_made_feed)
    assert [part.name for part in after] == ["make-up", "loop", "<b>cold</b> end"]
    assert [feed_work(part.design) for part in after] == [7000, 0, 0]
    dearer = [new.capital_USD - old.capital_USD for old, new in zip(before, after, strict=True)]
    assert dearer == pytest.approx([30e6, 0, 0])
    total = sum(part.capital_USD for part in after)
    assert total == pytest.approx(with_made_feed.economics.capital_USD)
    bars = work_by_family(with_made_feed, None)
    assert sum(bar.value for bar in bars) == pytest.approx(with_made_feed.net_work_kW)


def test_the_blocks_add_up_to_the_net_power(with_made_feed):
    texts = flowsheet(with_made_feed).blocks.scene.texts
    assert "costs 7.00 MW" in [placed.text.words for placed in texts]
    words = [w.text.words for w in texts if w.hook and w.hook.kind == "section"]
    powers = [float(text[:-3].replace("−", "-")) for text in words if text.endswith(" MW")]
    assert len(powers) == 3
    assert sum(powers) == pytest.approx(with_made_feed.net_work_kW / 1000, abs=3 * 0.05)


@pytest.mark.parametrize(
    ("taken", "rest"),
    [(20e3, ("Surplus", 30)), (65e3, ("Shortfall, imported", 15)), (50.001e3, ("Surplus", 0))],
)
def test_a_balance_names_its_surplus_or_shortfall(loop_result, taken, rest):
    water = Balance("kg/h", {"drum_water": 10e3, "condensate": 40e3}, {"feed_water": taken})
    (account,) = balance_tables(replace(loop_result.designs[0], balances={"water": water}))
    assert account.unit == "t/h" and account.rest == rest
    assert account.sides[0] == ("Recovered", [("condensate", 40), ("drum water", 10)], 50)


def test_carbon_efficiency_is_a_key_figure(loop_result):
    design = replace(loop_result.designs[0], carbon_efficiency=0.61)
    figures = {pair.name: (pair.value, pair.unit) for pair in key_figures(loop_result, design)}
    assert figures["carbon efficiency"] == (pytest.approx(61), "%")


def test_each_sheet_and_the_balances_are_exported(divided_result):
    files = export_files(
        Pictures(divided_result), divided_result.designs[0], "best", ["dot", "csv"]
    )
    parts = ("", "-blocks", "-section-1-make-up", "-section-2-loop", "-section-3-b-cold-b-end")
    assert {f"best{part}.dot" for part in parts} | {"best-balances.csv"} <= set(files)
