import pytest

from impact_factors.errors import InputError
from impact_factors.quantities import DIMENSIONS, fold_unit, parse_flow, parse_quantity


# Conversion factors: NIST Special Publication 811.
@pytest.mark.parametrize(
    ("kind", "expected", "texts"),
    [
        ("temperature", 303.15, ["30 degC", "30°C", "30 ° C", "30C", "30 ºC", "30℃", "86 °F"]),
        ("temperature", 250.15, ["-23 degC", "−23 °c", "– 23 C", "250,15 K", "450.27 degR"]),
        ("temperature_difference", 15, ["15 K", "15 °C", "27 degF"]),
        ("pressure", 3e6, ["30 bar", "30bara", "30 bar(a)", "3 MPa", "3000kPa", "3e6 Pa"]),
        ("pressure", 3_101_325, ["30 barg", "30 bar (g)", "3000 kPag"]),
        ("pressure", 101_325, ["1 atm", "0 psig", "760 mmHg"]),
        ("pressure_difference", 5e4, ["0.5 bar", "0,5 bar", ".5 bar", "500 mbar"]),
        ("mass_flow", 10, ["36000 kg/h", "36 000 kg/hr", "36t/h", "864 t/d", "864 MTPD"]),
        ("mass_flow", 1250.5, ["1,250.5 kg/s", "1.250,5 kg/s", "1'250.5 kg/s", "1250,5 kg/s"]),
        ("molar_flow", 1000, ["3600 kmol/h", "1 kmol/s", "3600 kgmole/hr"]),
        ("fraction", 0.07, [0.07, "0,070", "7 %", "7%", "70000 ppm"]),
    ],
)
def test_every_spelling_gives_the_very_same_value(kind, expected, texts):
    assert [parse_quantity(text, kind) for text in texts] == [expected] * len(texts)


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("100 psia", "pressure", 689_475.7),
        ("100 psig", "pressure", 790_800.7),
        ("1 kg/cm2g", "pressure", 199_391.5),
        ("3600 lb/h", "mass_flow", 0.4535924),
        ("3600 Nm³/h", "molar_flow", 1000 / 22.41397),
        ("1 MMSCFD", "molar_flow", 1e6 / 379.484 * 453.5924 / 86400),  # 379.484 scf/lbmol
    ],
)
def test_customary_units(text, kind, expected):
    assert parse_quantity(text, kind) == pytest.approx(expected, rel=2e-6)


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("1,250 kg/h", "flow", "ambiguous.*1250 or 1.250"),
        (30, "pressure", "no unit.*ambiguous"),
        ("450 psi", "pressure", "psia or psig"),
        ("5 ton/h", "flow", "ambiguous"),
        ("900 m3/h", "flow", "unknown state"),
        ("4e5 t/a", "flow", "hours run"),
        ("30 bar", "temperature", "is a pressure, not a temperature"),
        ("5 MSCFD", "flow", "a thousand to some"),
        ("5 kbar", "pressure", "Use bar"),
        ("5 kt/d", "flow", "Use kg/h"),
        ("30 barr", "pressure", "Did you mean bar"),
        ("1.2.3 bar", "pressure", "not a number"),
        ("10³ Pa", "pressure", "not a unit"),
        ("1e999999999 bar", "pressure", "beyond"),
        (float("nan"), "fraction", "not a finite"),
        (True, "fraction", "not a fraction"),
    ],
)
def test_refusals_name_the_cause(text, kind, words):
    with pytest.raises(InputError, match=words):
        parse_quantity(text, kind)


def test_a_flow_knows_its_basis():
    assert parse_flow("3.6 t/h").molar(0.02) == 50
    assert parse_flow("180 kmol/h").mass(0.02) == 1


def test_every_unit_that_messages_offer_is_read():
    for dimension in DIMENSIONS.values():
        assert set(map(fold_unit, dimension.usual)) <= set(dimension.units)
