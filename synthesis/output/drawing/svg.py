"""Graphviz's SVG, tidied for use in a page: one group for each unit and stream, and no ids."""

import re
from functools import lru_cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from synthesis.output.drawing.dot import css_classes
from synthesis.output.drawing.scene import Scene
from synthesis.results.formatting import printable

NAMESPACE = "http://www.w3.org/2000/svg"
FONTS = "Helvetica,Arial,'Liberation Sans','DejaVu Sans',sans-serif"
_LONG_NUMBER = re.compile(r"(\d+\.\d\d+)")


def tidy(svg: str, scene: Scene) -> str:
    source = ElementTree.fromstring(svg[svg.index("<svg") :])
    for element in source.iter():
        _slim(element)
    (graph,) = source
    paper, *painted = (element for element in graph if element.tag not in ("g", "title"))
    width, height = (f"{float(size):g}" for size in source.attrib["viewBox"].split()[2:])
    root = Element(
        "svg",
        {
            "xmlns": NAMESPACE,
            "class": "drawing",
            "width": width,
            "height": height,
            "viewBox": f"0 0 {width} {height}",
            "role": "img",
            "aria-label": printable(scene.title) or "Flowsheet",
            "font-family": FONTS,
            "text-anchor": "middle",
        },
    )
    page = SubElement(root, "g", transform=graph.attrib["transform"].partition("rotate(0) ")[2])
    # The background comes out as one element for each shape, in order.
    shapes = iter(painted)
    page.extend([paper, *(next(shapes) for _ in scene.backdrop)])
    groups: dict[str, Element] = {}

    def group(classes: str) -> Element:
        if classes not in groups:
            groups[classes] = SubElement(page, "g", {"class": classes})
        return groups[classes]

    for body in scene.bodies:
        group(css_classes(body.hook)).extend([next(shapes) for _ in body.shapes])
    for item in graph.iterfind("g"):
        classes = item.attrib["class"].partition(" ")[2] or "notes"
        visible = [e for e in item if e.tag != "title" and not _is_blank(e)]
        if visible:
            group(classes).extend(visible)
    return ElementTree.tostring(root, encoding="unicode") + "\n"


def _is_blank(element: Element) -> bool:
    return element.get("fill") == "none" and element.get("stroke") == "none"


def _slim(element: Element) -> None:
    """Drop the attributes that the root element sets, and round to 0.1 point."""
    element.tag = element.tag.removeprefix(f"{{{NAMESPACE}}}")
    element.tail = None
    attributes = element.attrib
    if element.tag == "text":
        for name in ("font-family", "{http://www.w3.org/XML/1998/namespace}space"):
            attributes.pop(name, None)
        if attributes.get("text-anchor") == "middle":
            del attributes["text-anchor"]
    for name in ("d", "points", "x", "y", "font-size"):
        if name in attributes:
            parts = _LONG_NUMBER.split(attributes[name])
            parts[1::2] = map(_rounded, parts[1::2])
            attributes[name] = "".join(parts)
    if "d" in attributes:
        attributes["d"] = _with_straight_lines(attributes["d"])


@lru_cache(maxsize=16384)
def _rounded(number: str) -> str:
    return f"{round(float(number), 1):g}"


def _with_straight_lines(path: str) -> str:
    """Use line commands for straight segments, which Graphviz writes as cubic curves."""
    start, _, rest = path.removeprefix("M").partition("C")
    points = rest.split()
    words, here = [f"M{start}"], start
    for first, second, end in zip(points[::3], points[1::3], points[2::3], strict=True):
        words.append(f"L{end}" if (first, second) == (here, end) else f"C{first} {second} {end}")
        here = end
    return "".join(words)
