"""Text and formatted tables on the terminal."""

import re

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from synthesis.output.text.table import TextTable


def plain(text: str, style: str = "") -> Text:
    """Text that is shown literally: not read as markup, and with no control characters."""
    return Text(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text), style)


def print_table(console: Console, table: TextTable) -> None:
    if not table.rows:
        return
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for index, (name, unit) in enumerate(table.heads):
        heading = plain(name) + "\n" + plain(unit) if unit else plain(name)
        side = "left" if index in table.text_columns else "right"
        grid.add_column(heading, justify=side, overflow="fold")  # type: ignore[arg-type]
    for row in table.rows:
        grid.add_row(*map(plain, row))
    console.print(grid)


def screen(widest: int = 100) -> Console:
    console = Console(highlight=False)
    console.width = min(console.width, widest)
    return console
