from dataclasses import replace

import pytest

from synthesis.output.drawing import flowsheet, style
from synthesis.output.drawing.geometry import Box


@pytest.mark.parametrize("seed", range(40))
def test_any_layout_is_drawn_clean_with_every_stream_between_its_units(
    seed, random_design, assert_clean
):
    design = random_design(seed)
    drawing = flowsheet(design)
    assert_clean(drawing, crossings=4)
    for tag, unit in design.units.items():
        symbol = drawing.geometry.symbols[f"unit {tag}"].grown(0.01)
        for numbers, end in ((unit.inlets, -1), (unit.outlets, 0)):
            for number in numbers:
                point = drawing.geometry.lines[f"stream {number}"][end]
                assert symbol.meets(Box.spanning(point, point))


def test_a_loop_runs_left_to_right_and_closes_without_a_crossing(loop, assert_clean):
    drawing = flowsheet(loop)
    assert_clean(drawing, crossings=0)
    main = ("C1", "M1", "R1", "T1", "E1", "E2", "E3", "E4", "D1")
    xs, ys = zip(*(drawing.geometry.symbols[f"unit {tag}"].centre for tag in main), strict=True)
    assert list(xs) == sorted(xs)
    assert len(set(ys)) == 1


def test_the_steam_cycle_stands_apart_on_its_own_panel(loop):
    (members,) = flowsheet(loop).geometry.panels
    assert set(members) == {"unit P1", "unit T2", "unit E5"}


def test_units_show_power_and_duty(loop, svg_texts):
    texts = svg_texts(flowsheet(loop))
    assert texts["unit unit-T1"] == ["T1", "expander", "−37.3 MW"]
    assert texts["unit unit-P1"] == ["P1", "pump", "85.0 kW"]
    assert texts["unit unit-E2"] == ["E2", "regenerator", "96.4 MW"]
    assert texts["unit unit-E4"] == ["E4", "chiller", "16.2 MW", "costs 5.50 MW"]
    assert "condenser" in texts["unit unit-E5"]


def test_streams_show_their_number_and_what_has_changed(loop, svg_texts):
    texts = svg_texts(flowsheet(loop))
    assert all(number in texts[f"stream stream-{number}"] for number in loop.streams)
    assert set(texts["stream stream-1"]) == {"1", "fresh feed", "65.7 t/h", "27 °C", "25 bar"}
    assert texts["stream stream-5"] == ["5", "347 °C", "24.5 bar"]  # expanded
    assert texts["stream stream-6"] == ["6", "137 °C"]  # cooled at the same pressure
    assert texts["stream stream-10"] == ["10", "65.7 t/h"]  # the gas from the drum
    assert texts["stream stream-3"] == ["3", "167 °C", "50 bar"]  # unchanged, but into the reactor


@pytest.mark.parametrize(
    ("work_kW", "shown"),
    [(999.6, "1.00 MW"), (99.96, "100 kW"), (-1234567, "−1235 MW"), (0.0123, "0.012 kW")],
)
def test_power_is_rounded_to_three_figures(work_kW, shown, loop, svg_texts):
    design = replace(loop, units=loop.units | {"C1": replace(loop.units["C1"], work_kW=work_kW)})
    assert shown in svg_texts(flowsheet(design))["unit unit-C1"]


def test_a_plant_several_times_the_usual_size(plant, assert_clean):
    gas = plant.through(plant.feed("gas"), "mixer:outer")
    for n in range(5):
        gas = plant.through(gas, "compressor", f"mixer:in{n}", f"exchanger:x{n}")
        gas = plant.through(gas, f"mixer:quench{n}", "reactor", "reactor", f"boiler:b{n}")
        gas = plant.through(gas, f"exchanger:x{n}", "cooler", f"flash:d{n}", f"splitter:s{n}")
        plant.leave(plant.branch(f"d{n}"), f"cut {n}")
        plant.through(plant.branch(f"s{n}"), "compressor", f"mixer:in{n}")
        plant.through(plant.feed("hydrogen"), "valve", f"mixer:quench{n}")
    plant.leave(plant.through(gas, "splitter:last", "expander"), "tail gas")
    plant.through(plant.branch("last"), "compressor", "mixer:outer")
    water = plant.feed("water", steam=True)
    boilers = (f"boiler:b{n}" for n in range(5))
    plant.close(plant.through(water, "pump", *boilers, "steam_turbine", "cooler"), water)
    drawing = flowsheet(plant.design())
    assert_clean(drawing, crossings=10)
    assert drawing.scene.bounds().width < 1400


def test_an_unknown_kind_with_many_ports(plant, assert_clean, svg_texts):
    plant.through(plant.feed("gas"), "gas_membrane:unit")
    for n in range(2):
        plant.units["unit"].inlets.append(plant.feed(f"sweep {n}"))
        plant.leave(plant.branch("unit"), f"permeate {n}")
    drawing = flowsheet(plant.design())
    assert_clean(drawing, crossings=0)
    assert "gas membrane" in svg_texts(drawing)["unit unit-E1"]


def test_a_plant_with_no_unit_at_all(plant, assert_clean):
    plant.feed("gas")
    drawing = flowsheet(plant.design())
    assert_clean(drawing, crossings=0)
    assert list(drawing.geometry.symbols) == ["feed 1", "outlet 1"]


def test_lines_differ_in_greyscale():
    def lightness(colour):
        red, green, blue = bytes.fromhex(colour[1:])
        return (0.299 * red + 0.587 * green + 0.114 * blue) / 255

    pens = [style.HOT, style.MILD, style.COLD, style.STEAM]
    for index, a in enumerate(pens):
        for b in pens[:index]:
            darker = abs(lightness(a.colour) - lightness(b.colour)) > 0.15
            assert darker or a.dashed != b.dashed
