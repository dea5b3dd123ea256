"""The title above a drawing and the key below it."""

from collections.abc import Sequence

from synthesis.output.drawing.geometry import Box
from synthesis.output.drawing.scene import Scene, Shape
from synthesis.output.drawing.style import MUTED, Pen
from synthesis.output.drawing.text import Text, size_of

NARROWEST = 520.0  # text may be this wide even if the drawing is narrower


def add_heading(scene: Scene, title: str, subtitle: str) -> None:
    bounds = scene.bounds()
    room = max(bounds.width, NARROWEST)
    block = (
        *Text(title, 17, bold=True).wrapped(int(room / 11)),
        *Text(subtitle, 12, MUTED).wrapped(int(room / 6.8)),
    )
    top = bounds.top - 20 - size_of(block)[1]
    scene.write(block, Box(bounds.left, top, bounds.right, bounds.top), left=True)
    scene.title = title


def add_notes(scene: Scene, notes: Sequence[str]) -> None:
    """Add notes below the drawing, in two columns if it is wide enough."""
    bounds = scene.bounds()
    columns = 2 if bounds.width >= 2 * NARROWEST else 1
    room = max(bounds.width, NARROWEST) / columns
    each = -(-len(notes) // columns)
    for column in range(columns):
        block = tuple(
            line
            for note in notes[column * each : (column + 1) * each]
            for line in Text(note, 9, MUTED).wrapped(int(room / 5.5))
        )
        left, top = bounds.left + column * room, bounds.bottom + 16
        scene.write(block, Box(left, top, left + room, top), left=True)


def add_key(scene: Scene, entries: Sequence[tuple[Pen | None, str]]) -> None:
    """A sample of each kind of line with its meaning; an entry without a pen is a remark."""
    bounds = scene.bounds()
    x, y = bounds.left, bounds.bottom + 28
    for pen, meaning in entries:
        text = Text(meaning, 9.5, MUTED)
        sample = 30 if pen else 0
        if x > bounds.left and x + sample + text.width > bounds.left + max(bounds.width, NARROWEST):
            x, y = bounds.left, y + 16
        if pen:
            scene.backdrop.append(Shape("line", ((x, y), (x + 24, y)), pen=pen))
        scene.write((text,), Box.at(x + sample, y, 0, text.height), left=True)
        x += sample + text.width + 18
