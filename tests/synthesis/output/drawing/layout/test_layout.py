import re
from pathlib import Path

from synthesis.output.drawing import layout


def test_layout_knows_no_text_style_or_symbol():
    sources = [file.read_text(encoding="utf-8") for file in Path(*layout.__path__).glob("*.py")]
    used = set(re.findall(r"from synthesis\.output\.drawing(?:\.| import )(\w+)", "".join(sources)))
    assert used == {"geometry", "layout"}
