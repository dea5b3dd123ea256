import os
import pickle
import struct
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import pygraphviz
import pytest

from synthesis.output.drawing import Drawing, flowsheet, superstructure_drawing
from synthesis.output.drawing.geometry import Box, Geometry
from synthesis.output.drawing.scene import Badge, Body, Hook, Pipe, PlacedText, Scene
from synthesis.output.drawing.style import INK, OUTLINE
from synthesis.output.drawing.text import Text
from synthesis.results.result import Alternative, Outline

AWKWARD = [
    '<b>A&B</b> "x" \\N',
    "&lt; &#65; &amp;",
    'a\\" ] b\\',
    "\\l\\n\\G -- ]]>",
    "=1+1 {a|b} 氨",
    "<b>x</b>",
    "<>",
    "a:b",
    "a:b:c d",
    "\\N",
    "a\\",
    "a\\\\",
    '"',
    '\\\\"',
    "&amp;",
    "node",
    "Digraph",
    "-1.",
    "1a",
    "/* a // b",
    "a -> b;",
]
# These take several lines of DOT, and put each kind of character beside a line's end.
LONG = ["x" * 20_000, "&" * 7000, "氨" * 7000, "x" + '\\"' * 4000, '\\"' * 4000, f"<{'x' * 7000}>"]


@pytest.mark.parametrize("words", AWKWARD)
def test_text_stays_text(words, loop, svg_texts):
    streams = loop.streams | {"1": replace(loop.streams["1"], label=words)}
    units = {words if tag == "E3" else tag: unit for tag, unit in loop.units.items()}
    drawing = flowsheet(replace(loop, streams=streams, units=units), title=words)
    texts = svg_texts(drawing)
    assert words in texts["notes"]
    assert words in " ".join(texts["stream stream-1"])
    assert sum(words in " ".join(texts[c]) for c in texts if c.startswith("unit ")) == 1
    root = ElementTree.fromstring(drawing.svg())
    assert root.get("aria-label") == words
    tags = {element.tag.partition("}")[2] for element in root.iter()}
    assert tags == {"svg", "g", "text", "path", "polygon", "polyline", "ellipse"}
    assert pygraphviz.AGraph(string=drawing.dot()).number_of_edges() == len(loop.streams)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("words", [*AWKWARD, *LONG], ids=lambda words: words[:20])
def test_any_text_can_be_a_label_and_the_name_of_a_node(words, svg_texts):
    hook, scene = Hook("unit", words), Scene()
    keys = [words, f"{words}:", f"{words}%3A"]
    scene.bodies += [Body(key, Box.at(50 * n, 0, 20, 20), (), hook) for n, key in enumerate(keys)]
    scene.pipes.append(Pipe(keys[0], keys[1], ((10, 0), (40, 0)), OUTLINE, hook))
    scene.badges.append(Badge(Text(words, 1), Box.at(25, 0, 10, 10), INK, hook))
    scene.texts += [PlacedText(Text(words, 1), 0, 30, hook, left) for left in (False, True)]
    drawing = Drawing(scene, Geometry())
    assert list(svg_texts(drawing).values()) == [[words] * 3]
    graph = pygraphviz.AGraph(string=drawing.dot())
    assert graph.number_of_nodes() == 2 + 3 + 3  # corners, bodies and texts
    ((source, target),) = graph.edges()
    assert source.attr["shape"] == target.attr["shape"] == "box"


@pytest.mark.parametrize("words", AWKWARD)
def test_text_stays_text_in_a_superstructure(words, svg_texts):
    units = [
        Alternative("feed", "feed", words, ""),
        Alternative(words, "valve", "", ""),
        Alternative("exit", "outlet", "", ""),
    ]
    connections = [("feed", "main", words, "main"), (words, "main", "exit", "main")]
    texts = svg_texts(superstructure_drawing(Outline({words: [words]}, units, connections)))
    assert [" ".join(lines) for lines in texts.values()].count(words) == 2
    assert [words, f"○ {words}"] in texts.values()


def test_control_characters_become_spaces(loop, svg_texts):
    assert "a b c d" in svg_texts(flowsheet(loop, "a\x00b\x1bc\ud800d"))["notes"]
    scene = Scene(texts=[PlacedText(Text("a\nb\\\nc\rd\n"), 0, 0)])
    assert svg_texts(Drawing(scene, Geometry()))["notes"] == ["a b\\ c d "]


def test_the_formats_agree_in_size(loop):
    drawing = flowsheet(loop, "A loop")
    root = ElementTree.fromstring(drawing.svg())
    width, height = float(root.get("width")), float(root.get("height"))
    png = drawing.png()
    assert png.startswith(b"\x89PNG")
    assert struct.unpack(">II", png[16:24]) == pytest.approx((2 * width, 2 * height), abs=2)
    box = drawing.pdf().partition(b"/MediaBox [")[2].partition(b"]")[0].split()
    assert [float(size) for size in box] == pytest.approx([0, 0, width, height], abs=1)
    assert drawing._repr_svg_() == drawing.svg()


def test_graphviz_leaves_everything_where_it_was_checked(loop):
    drawing = flowsheet(loop)
    root = ElementTree.fromstring(drawing.svg())
    shifts = []
    for tag in ("E2", "E3", "E4", "M1", "P1"):
        circle = root.find(f".//{{*}}g[@class='unit unit-{tag}']/{{*}}ellipse")
        x, y = drawing.geometry.symbols[f"unit {tag}"].centre
        shifts.append((float(circle.get("cx")) - x, float(circle.get("cy")) - y))
    for number in loop.streams:
        path = root.find(f".//{{*}}g[@class='stream stream-{number}']/{{*}}path")
        start = path.get("d")[1:].partition("L")[0].split(",")
        x, y = drawing.geometry.lines[f"stream {number}"][0]
        shifts.append((float(start[0]) - x, float(start[1]) - y))
    assert all(shift == pytest.approx(shifts[0], abs=0.11) for shift in shifts)


def test_several_can_share_a_page(loop):
    svg = flowsheet(loop).svg()
    assert svg.startswith("<svg ")
    assert " id=" not in svg
    assert "<style" not in svg


@pytest.mark.parametrize("bold", [False, True])
@pytest.mark.parametrize("words", ["−37.3 MW", "529 °C", "phthalic anhydride", "H2O, NO", "E10"])
def test_text_is_given_the_room_that_graphviz_measures(words, bold):
    graph = pygraphviz.AGraph()
    font = "Helvetica-Bold" if bold else "Helvetica"
    graph.add_node("a", label=words, shape="plain", fontname=font, fontsize=100)
    graph.layout("dot")
    measured = 72 * float(graph.get_node("a").attr["width"])
    assert 0.97 * measured <= Text(words, 100, bold=bold).width <= 1.5 * measured


def test_same_bytes_in_another_process_with_nothing_on_path_or_standard_error(loop):
    script = (
        "import pickle, sys; from synthesis.output.drawing import flowsheet;"
        "d = flowsheet(pickle.load(sys.stdin.buffer));"
        "pickle.dump((d.svg(), d.dot(), d.png(), d.pdf()), sys.stdout.buffer)"
    )
    drawing = flowsheet(loop)
    other = subprocess.run(
        [sys.executable, "-c", script],
        input=pickle.dumps(loop),
        capture_output=True,
        env=os.environ | {"PATH": "", "PYTHONHASHSEED": "7"},
        check=True,
    )
    assert other.stderr == b""
    assert pickle.loads(other.stdout) == (
        drawing.svg(),
        drawing.dot(),
        drawing.png(),
        drawing.pdf(),
    )
    assert b"CreationDate" not in drawing.pdf()
