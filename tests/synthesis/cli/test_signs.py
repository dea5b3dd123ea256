import io
import sys
from pathlib import Path

import pytest

from synthesis import Result
from synthesis.cli import signs
from synthesis.cli.main import main

STORED = Path(__file__).parents[2] / "stored" / "format-1"


@pytest.mark.parametrize(
    ("text", "in_ascii", "in_cp1252"),
    [
        ("−2.9 ± 0.1 °C", "-2.9 +/- 0.1 degC", "-2.9 ± 0.1 °C"),
        ("≥ 3 × 10⁻⁴ m³", ">= 3 x 10^-4 m^3", ">= 3 × 10^-4 m³"),
        ("N₂ ⇌ 1½ µm…", "N2 <=> 1 1/2 um...", "N2 <=> 1½ µm…"),
        ("Müller 氨", "M\\xfcller \\u6c28", "Müller \\u6c28"),
    ],
)
def test_a_sign_is_spelt_where_the_encoding_lacks_it(text, in_ascii, in_cp1252):
    for encoding, expected in (("ascii", in_ascii), ("cp1252", in_cp1252)):
        assert text.encode(encoding, signs.ERRORS).decode(encoding) == expected


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_minus_signs_reach_the_screen_and_the_errors(encoding, monkeypatch, tmp_path):
    def printed(encoding, *words):
        stream = io.TextIOWrapper(io.BytesIO(), encoding)
        monkeypatch.setattr(sys, "stdout", stream)
        monkeypatch.setattr(sys, "stderr", stream)
        main(words)
        return stream.buffer.getvalue().decode(encoding)

    monkeypatch.chdir(tmp_path)
    result = Result.load(STORED / "batch/gas")
    monkeypatch.setattr("synthesis.optimisation.optimise", lambda *_, **__: result)
    work = f"{-result.designs[0].net_work_kW:,.0f}"
    assert f"−{work}" in printed("utf-8", "run", str(STORED / "cases/gas.toml"))
    screen = printed(encoding, "run", str(STORED / "cases/gas.toml"))
    assert f"-{work}" in screen and "\\u" not in screen
    assert "'-1' is unknown" in printed(encoding, "report", "gas", "--format", "−1")
