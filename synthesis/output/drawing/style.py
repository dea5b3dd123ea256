"""Colours and line styles.

Hues are from Okabe and Ito's palette for colour-blind readers. Nothing rests on hue alone: the
kinds of line also differ in weight, darkness or dashes.
"""

from typing import NamedTuple

INK = "#1f2933"
MUTED = "#5f6b76"
FAINT = "#aab2ba"
PAPER = "#ffffff"
CONDITION = "#7a3e00"

POWER_IN = "#cfe3f5"
POWER_OUT = "#ffe08a"
REACTION = "#f9d3b9"
CATALYST = "#efb890"
WARM = "#fdeadd"
COOL = "#e2f1fb"
LIQUID = "#a9d4f0"
WATER = "#bfe6d8"
METAL = "#eef1f4"
SECTION = "#e7e6f3"
SECTION_MARK = "#4b4a82"
NEW = "#8a1c7c"
NEW_PANEL = "#f8e6f5"
RERATED = "#a15c00"
STEAM_PANEL = "#eff9f5"
CHOICE_PANELS = (
    "#fff4d1",
    "#e3f1fb",
    "#e4f5ee",
    "#fbe9df",
    "#f6e7f0",
    "#ecebf8",
    "#f1f4dc",
    "#edf0f2",
    "#dff4f5",
    "#f3ebdd",
    "#fde6e6",
    "#e6ecf7",
)


class Pen(NamedTuple):
    colour: str = INK
    width: float = 1.3
    dashed: bool = False


OUTLINE = Pen()
DETAIL = Pen(INK, 0.8)
HOT = Pen("#c44e00", 2.5)
MILD = Pen("#323f4b", 1.4)
COLD = Pen("#56b4e9", 2.5)
STEAM = Pen("#00805d", 1.6, dashed=True)
HEAT = Pen(HOT.colour, 1.0, dashed=True)
CHOSEN = Pen("#0b5394", 2.5)
NOT_CHOSEN = Pen(FAINT, 1.1, dashed=True)

HOT_FROM_K = 423.15
COLD_BELOW_K = 283.15

# points; any wider, and the smallest text is illegible across a page or a screen
PAGE_WIDTH = 1280.0
