import random
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import pygraphviz
import pytest

from synthesis.output.drawing import Drawing, flowsheet, style, superstructure_drawing
from synthesis.output.drawing.amounts import flow_of
from synthesis.output.drawing.design_sections import sections_in
from synthesis.output.drawing.geometry import Box, Geometry
from synthesis.output.drawing.scene import Scene
from synthesis.output.drawing.sections import section_title
from synthesis.output.drawing.style import PAGE_WIDTH
from synthesis.output.drawing.text import Text
from synthesis.results.result import Alternative, Outline, UnitResult

SECTIONS = ["reforming", "hydrogen", "oxidant", "Fischer-Tropsch", "power", "ammonia", "steam"]


def with_sections(design, section_of):
    units = {tag: replace(unit, section=section_of(unit)) for tag, unit in design.units.items()}
    return replace(design, units=units)


def tag_of(design, name):
    return next(tag for tag, unit in design.units.items() if unit.name == name)


def words_in(drawing, key):
    box = drawing.geometry.symbols[key]
    inside = (w for w in drawing.scene.texts if box.meets(Box.at(w.x, w.y, 1, 1)))
    return " ".join(placed.text.words for placed in inside)


def assert_joined(design, drawing):
    """Every stream runs from its unit to its unit, on one sheet or by a pair of connectors."""
    symbols, lines = drawing.geometry.symbols, drawing.geometry.lines

    def touches(point, *keys):
        box = Box.spanning(point, point)
        return any(symbols[key].grown(0.01).meets(box) for key in keys if key in symbols)

    for tag, unit in design.units.items():
        keys = f"unit {tag}", f"unit {tag} (second side)"
        assert all(touches(lines[f"stream {n}"][0], *keys) for n in unit.outlets)
        for n in unit.inlets:
            assert touches(lines.get(f"stream {n} continued", lines[f"stream {n}"])[-1], *keys)
    for n in design.streams:
        if rest := lines.get(f"stream {n} continued"):
            assert touches(lines[f"stream {n}"][-1], f"exit of stream {n}")
            assert touches(rest[0], f"entry of stream {n}")


@pytest.fixture(scope="module")
def drawn(whole_plant):
    return flowsheet(whole_plant, "Gas to liquids")


def test_a_whole_plant_is_clean_and_no_wider_than_a_page(whole_plant, drawn, assert_clean):
    assert list(drawn.sections) == SECTIONS
    assert_clean(drawn, crossings=5)
    assert_joined(whole_plant, drawn)
    for part in (drawn.blocks, *drawn.sections.values()):
        assert_clean(part, crossings=2)
        assert part.scene.bounds().width <= PAGE_WIDTH
    assert drawn.scene.bounds().width <= PAGE_WIDTH + 40


def test_the_whole_sheet_renders_every_part(drawn, svg_texts):
    notes = svg_texts(drawn)["notes"]
    assert {"Gas to liquids", "Block diagram", *map(section_title, SECTIONS)} <= set(notes)
    parts = (drawn.blocks, *drawn.sections.values())
    graph = pygraphviz.AGraph(string=drawn.dot())
    assert graph.number_of_edges() == sum(len(part.geometry.lines) for part in parts)
    keys = [body.key for body in drawn.scene.bodies]
    assert len(keys) == len(set(keys))


def test_connectors_name_the_other_section_the_stream_and_the_unit(whole_plant, drawn):
    drum = tag_of(whole_plant, "knock_out")
    number = whole_plant.units[drum].outlets[0]
    heater = next(tag for tag, unit in whole_plant.units.items() if number in unit.inlets)
    leaving = words_in(drawn.sections["reforming"], f"exit of stream {number}")
    assert leaving == f"to Fischer-Tropsch stream {number} to {heater} 65.7 t/h"
    entering = words_in(drawn.sections["Fischer-Tropsch"], f"entry of stream {number}")
    assert entering == f"from Reforming stream {number} from {drum} 65.7 t/h"


def test_each_side_of_an_exchanger_stays_with_its_stream(whole_plant, drawn, svg_texts):
    def caption(section, name):
        texts = svg_texts(drawn.sections[section])
        return " ".join(texts.get(f"unit unit-{tag_of(whole_plant, name)}", []))

    assert caption("reforming", "waste_heat").endswith("96.4 MW heat to Steam")
    assert caption("steam", "waste_heat").endswith("96.4 MW heat from Reforming")
    assert caption("Fischer-Tropsch", "bed_2").endswith("heat to Steam")
    assert "jacket of bed 2" in caption("steam", "bed_2")
    assert caption("power", "preheater") and caption("power", "reheater")
    assert "heat " not in caption("ammonia", "regenerator")
    own = Counter(tag for tags in sections_in(whole_plant).units.values() for tag in tags)
    assert own == Counter(list(whole_plant.units))
    assert tag_of(whole_plant, "waste_heat") in sections_in(whole_plant).units["reforming"]


def test_the_block_diagram_adds_up_what_passes_between_sections(whole_plant, drawn):
    scene = drawn.blocks.scene
    name = {f"block {number}": section for number, section in enumerate(SECTIONS)}
    said = {
        (name[pipe.source], name[pipe.target], pipe.pen == style.HEAT): [
            placed.text.words for placed in scene.texts if placed.hook == pipe.hook
        ]
        for pipe in scene.pipes
        if pipe.source in name and pipe.target in name
    }
    assert said["hydrogen", "Fischer-Tropsch", False] == ["9.66 t/h"]  # two of 4.83
    assert said["Fischer-Tropsch", "steam", True] == ["289 MW"]  # three of 96.4
    assert {key[:2] for key in said if not key[2]} == {
        *(("reforming", other) for other in ("hydrogen", "Fischer-Tropsch")),
        *(("hydrogen", other) for other in ("reforming", "Fischer-Tropsch", "ammonia")),
        *(("oxidant", other) for other in ("reforming", "power", "ammonia")),
        *((other, "power") for other in ("Fischer-Tropsch", "ammonia")),
        ("steam", "reforming"),
    }
    assert words_in(drawn.blocks, "block 2").endswith("107 MW")  # six compressors of 17.9
    flags = [words_in(drawn.blocks, key) for key in drawn.blocks.geometry.symbols if "flag" in key]
    assert "product 14.5 t/h" in flags


def test_sections_follow_the_flow_whatever_the_order_of_the_units(whole_plant):
    backwards = replace(whole_plant, units=dict(reversed(whole_plant.units.items())))
    assert list(sections_in(backwards).units) == SECTIONS


@pytest.mark.parametrize(
    ("flows", "chief"),
    [
        ({"N2": 0.5, "O2": 99.5}, " O2"),
        ({"CO": 30, "H2": 60, "CO2": 10}, " H2, CO"),
        (dict.fromkeys(("CO", "H2", "N2", "CH4"), 25), ""),
        ({"phthalic anhydride": 1}, ""),
    ],
)
def test_a_flow_names_its_chief_components(whole_plant, flows, chief):
    stream = replace(whole_plant.streams["1"], flows_kmol_s=flows, mass_flow_kg_h=2500)
    assert flow_of([stream, stream]) == f"5.00 t/h{chief}"


def test_a_sheet_of_over_a_thousand_items_is_rendered_quietly(capfd):
    scene = Scene()
    for row in range(1001):
        scene.write((Text("a"),), Box.at(0, 12 * row, 10, 12))
    assert Drawing(scene, Geometry()).svg().count("<text") == 1001
    assert capfd.readouterr().err == ""


def test_a_train_of_stages_reads_from_the_top_down(whole_plant, drawn):
    symbols = drawn.sections["Fischer-Tropsch"].geometry.symbols
    stages = [f"{unit}_{n}" for n in (1, 2, 3) for unit in ("bed", "trap", "drum")]
    places = [symbols[f"unit {tag_of(whole_plant, name)}"].centre[::-1] for name in stages]
    assert places == sorted(places)


@pytest.mark.parametrize("seed", range(12))
def test_any_division_is_drawn_clean(seed, random_design, assert_clean):
    """Sections may be stretches of the flow, scattered at random, or left out."""
    design, pick = random_design(seed), random.Random(seed)
    names = [pick.choice(("a", "b", "c", "d", None)) for _ in design.units]
    names = iter(sorted(names, key=str) if seed % 3 else names)
    design = with_sections(design, lambda _: next(names))
    drawing = flowsheet(design)
    assert len(drawing.sections) > 1
    assert_clean(drawing, crossings=10)
    assert_joined(design, drawing)


def test_a_large_plant_without_sections_is_cut_into_parts(whole_plant, assert_clean):
    design = with_sections(whole_plant, lambda _: None)
    drawing = flowsheet(design)
    assert list(drawing.sections) == [f"part {n}" for n in range(1, len(drawing.sections) + 1)]
    assert all(len(part.geometry.symbols) <= 45 for part in drawing.sections.values())
    assert sum(key.startswith("exit") for key in drawing.geometry.symbols) <= 13  # as in sections
    assert_clean(drawing, crossings=8)
    assert_joined(design, drawing)


def test_units_without_a_section(loop):
    def names(section_of):
        return list(flowsheet(with_sections(loop, section_of)).sections)

    assert flowsheet(with_sections(loop, lambda _: "loop")).dot() == flowsheet(loop).dot()
    assert names(lambda unit: None if unit.kind == "chiller" else "loop") == []
    assert names(lambda unit: "power" if unit.kind == "steam_turbine" else " ") == [
        "rest of the plant",
        "power",
    ]


@pytest.mark.parametrize("name", ['<b>A&B</b> "x" \\N', "../氨\x00", "_", "long " * 30, "W" * 90])
def test_a_name_stays_text(name, loop, assert_clean):
    drawing = flowsheet(with_sections(loop, lambda u: name if u.kind == "reactor" else "loop"))
    assert_clean(drawing, crossings=2)
    root = ElementTree.fromstring(drawing.svg())
    text = "".join(element.text for element in root.iterfind(".//{*}text"))
    assert re.sub("[ \0]", "", section_title(name)) in text.replace(" ", "")
    assert root.find(".//{*}b") is None


@pytest.mark.parametrize(
    ("name", "title"), [("air_unit", "Air unit"), ("pH control", "pH control"), ("CO2", "CO2")]
)
def test_a_title_gets_a_capital_unless_it_has_its_own_spelling(name, title):
    assert section_title(name) == title


def test_a_superstructure_by_section(loop, svg_texts, assert_clean):
    units = [
        ("gas", "feed", "", None),
        ("preheater", "exchanger", "", "front"),
        ("reactor", "reactor", "", "front"),
        ("valve", "valve", "recovery = none", "back"),
        ("vent", "outlet", "recovery = none", None),
        ("turbine", "expander", "recovery = turbine", "power"),
        ("stack", "outlet", "recovery = turbine", None),
    ]
    routes = [
        ["gas.main", "preheater.cold", "reactor.main", "valve.main", "preheater.hot", "vent.main"],
        ["reactor.main", "turbine.main", "stack.main"],
    ]
    outline = Outline(
        {"recovery": ["none", "turbine"]},
        [Alternative(name, kind, "", when, section) for name, kind, when, section in units],
        [(*a.split("."), *b.split(".")) for r in routes for a, b in pairwise(r)],
    )
    built = {name: UnitResult(kind, name, [], [], 0, 0, 0, 0) for name, kind, *_ in units[1:4]}
    chosen = replace(loop, units=built, choices={"recovery": "none"})
    drawing = superstructure_drawing(outline, chosen)
    assert list(drawing.sections) == ["front", "back", "power"]
    assert_clean(drawing, crossings=0)
    back, power = (svg_texts(drawing.sections[name]) for name in ("back", "power"))
    assert " ".join(back["unit unit-preheater chosen"]) == "preheater hot side also in Front"
    assert "unit unit-stack not-chosen" in power and "choice choice-recovery" in power
    assert "choice choice-recovery" not in svg_texts(drawing.sections["front"])
    between = {p.target: p.pen for p in drawing.blocks.scene.pipes if p.source == "block 0"}
    assert between == {"block 1": style.CHOSEN, "block 2": style.NOT_CHOSEN}
