"""The fonts of a PNG or PDF: the machine's own, or else DejaVu Sans from `typefaces`."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

_TYPEFACES = Path(__file__).parent / "typefaces"


@cache
def load_fonts() -> None:
    """Load the fonts silently: the bundled Fontconfig warns of a newer system's settings."""
    import pygraphviz

    with _standard_error_discarded():
        _add_shipped_fonts(pygraphviz._graphviz.__file__)
        pygraphviz.AGraph(string='graph { a [fontname="Helvetica"] }').draw(
            format="svg", prog="dot"
        )


def _add_shipped_fonts(graphviz_library: str) -> None:
    """Windows and macOS always have fonts. Elsewhere Graphviz finds them through Fontconfig."""
    if sys.platform in ("win32", "darwin"):
        return
    # The wheel has a Fontconfig of its own, which is found through the library that links it.
    add_file = getattr(ctypes.CDLL(graphviz_library), "FcConfigAppFontAddFile", None)
    if add_file is not None:
        for font in sorted(_TYPEFACES.glob("*.ttf")):
            add_file(None, os.fsencode(font))


@contextmanager
def _standard_error_discarded() -> Iterator[None]:
    """Redirect the file descriptor itself, since the warnings come from a C library."""
    try:
        saved = os.dup(2)
    except OSError:  # there is no standard error, as in a windowed program
        yield
        return
    if sys.stderr:
        sys.stderr.flush()
    with open(os.devnull, "wb") as sink:
        os.dup2(sink.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(saved, 2)
            os.close(saved)
