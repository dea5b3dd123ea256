import pytest

from impact_factors.casefile.reading import parse_case
from synthesis.generation import generate

TEXT = """
components = ["N2", "H2"]
routes = ["first -> mixer -> vent", "second -> mixer.side"]
[unit.first]
kind = "feed"
composition = "t.csv"
[unit.second]
like = "first"
composition = "t.csv"
temperature = "60 degC"
[unit.mixer]
kind = "mixer"
[unit.vent]
kind = "outlet"
use = "vent"
"""
TABLE = "Stream,first,second\nT (C),40,50\nP (bar),5,5\nN2 (kmol/h),9,36\nH2 (kg/h),54.42876,0\n"


def test_a_table_supplies_what_a_feed_neither_states_nor_inherits(tmp_path):
    (tmp_path / "t.csv").write_text(TABLE)
    case = parse_case(TEXT, folder=tmp_path)
    for units in (generate(case).units, generate(parse_case(case.text)).units):
        first, second = units["first"].settings, units["second"].settings
        assert first["composition"] == pytest.approx({"N2": 0.25, "H2": 0.75})
        assert (first["flow"].low, second["flow"].low) == pytest.approx((10, 10))
        assert (first["temperature"], second["temperature"]) == (313.15, 333.15)
