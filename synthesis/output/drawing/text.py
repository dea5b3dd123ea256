"""Lines of text, and the room that they need."""

import re
import textwrap
from functools import lru_cache
from typing import NamedTuple

from synthesis.output.drawing.style import INK
from synthesis.results.formatting import printable

# In ems, rounded up from DejaVu Sans, the widest of the fonts that stand in for Helvetica.
_WIDTHS = {
    character: width
    for width, characters in (
        (0.32, " ijlIJ.,'·"),
        (0.42, "frt:;-/\\()[]|!"),
        (0.56, 'cszL°"_*?'),
        (0.64, "abdeghknopquvxy0123456789EFPSTY$"),
        (0.79, "ABCDGHKNOQRUVXZ&"),
        (0.87, "Mw+−=≠<>#~^"),
    )
    for character in characters
}
_TIE = "\N{NO-BREAK SPACE}"
_BOLD = 1.18
_LEADING = 1.22


class Text(NamedTuple):
    """One line."""

    words: str
    size: float = 10
    colour: str = INK
    bold: bool = False

    @property
    def width(self) -> float:
        return _ems(self.words) * self.size * (_BOLD if self.bold else 1)

    @property
    def height(self) -> float:
        return self.size * _LEADING

    def wrapped(self, characters: int) -> tuple["Text", ...]:
        lines = textwrap.wrap(printable(self.words), characters, break_on_hyphens=False)
        return tuple(self._replace(words=line) for line in lines)

    def wrapped_as_name(self, characters: int) -> tuple["Text", ...]:
        """Wrap without breaking a word of up to 22 characters, or leaving a number on its own."""
        tied = re.sub(r" (?=\d+\b)", _TIE, printable(self.words))
        longest = max(map(len, tied.split(" ")))
        lines = self._replace(words=tied).wrapped(max(characters, min(longest, 22)))
        return tuple(line._replace(words=line.words.replace(_TIE, " ")) for line in lines)


Block = tuple[Text, ...]  # lines, one under the other


@lru_cache(maxsize=4096)
def size_of(block: Block) -> tuple[float, float]:
    return max((line.width for line in block), default=0), sum(line.height for line in block)


@lru_cache(maxsize=4096)
def _ems(words: str) -> float:
    return sum(_WIDTHS.get(character, 1.0) for character in words)
