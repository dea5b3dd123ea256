import os
import subprocess
import sys

import pytest

SCRIPT = """
from synthesis.output.drawing.render import _render

def drawn(word, form):
    return _render(f'graph {{ a [pos="0,0" fontname=Helvetica label="{word}"] }}', form)

# With no font, every letter is the same empty box.
assert drawn("+12", "png") != drawn("\\N{MINUS SIGN}34", "png")
assert b"DejaVuSans" in drawn("word", "pdf")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="Other systems always have fonts")
def test_png_and_pdf_have_lettering_on_a_machine_with_no_fonts(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    environment = os.environ | {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf")}
    done = subprocess.run([sys.executable, "-c", SCRIPT], env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
