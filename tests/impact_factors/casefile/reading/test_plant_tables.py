"""Exports and certificates whose flow, temperature and pressure are read too. A | ends a row."""

import pytest

from impact_factors.casefile.reading import parse_case

STATED = {"flow": "1 kg/s", "temperature": "500 degC", "pressure": "3 bar"}
GAS = "N2,80|H2,20"


@pytest.fixture
def read(tmp_path):
    def read(table, *from_table):
        (tmp_path / "t.csv").write_text(table.replace("|", "\n"), encoding="utf-8")
        keys = "".join(f'{k} = "{v}"\n' for k, v in STATED.items() if k not in from_table)
        text = f'[[feed]]\ncomposition = "t.csv"\n{keys}[exit_gas]\npressure = "1 bar"'
        return parse_case(text, folder=tmp_path).feeds[0]

    return read


def state(feed):
    return feed.flow.min, feed.temperature, feed.pressure


def test_a_title_above_the_numbers_of_the_components_gives_their_basis(read):
    feed = read(
        "STREAM ID,,S1|PHASE,,VAPOR|FLUID WEIGHT FRACTIONS,,|1,H2,0.1|2,N2,0.6|3,METHANE,0.3"
        '|"TOTAL RATE, KG/HR",,12000|"TEMPERATURE, C",,40|"PRESSURE, KG/CM2G",,20',
        *STATED,
    )
    expected = {"H2": 0.55287, "N2": 0.23871, "METHANE": 0.20841}
    assert feed.composition == pytest.approx(expected, rel=1e-4)
    assert state(feed) == pytest.approx((299.08, 313.15, 2062655), rel=1e-4)


@pytest.mark.parametrize("heading", ["#", "No.", "MW"])
def test_the_heading_of_a_column_of_numbers_is_no_label(read, heading):
    feed = read(f"{heading},,gas (wt%)|28,N2,98.2328|2,H2,1.7672")
    assert feed.composition["H2"] == pytest.approx(0.2, rel=1e-4)


@pytest.mark.parametrize(
    ("rows", "bar"),
    [
        (f"Pressure (bar),10|{GAS}|Notes:,|1. All pressures are gauge.,", 11.01325),
        (f"Pressure (bar),10|{GAS}|Pressures in barg,", 11.01325),
        (f"Pressure (bara),10|{GAS}|All pressures are gauge unless marked,", 10),
        (f"Pressure (bar),10|{GAS}|Pressures are not gauge,", 10),
        (f"Pressure (bar),10|Design pressure in barg,16|{GAS}", 10),
        (f"Pressure (gauge),10 bar|{GAS}", 11.01325),
        (f"Pressure (abs),145.038 psi|{GAS}", 10),
        (f"Pressure drop,2 bar|Pressure,10 bar|{GAS}", 10),
        (f"Base pressure (psia),14.73|Flowing pressure (psig),800|{GAS}", 56.1713),
    ],
)
def test_pressures(read, rows, bar):
    assert read(f"Stream,gas|{rows}", "pressure").pressure == pytest.approx(bar * 1e5, rel=1e-5)


@pytest.mark.parametrize(
    "table",
    [
        "Object,gas,|Temperature,313.15,K|Pressure,2E+06,Pa|Molar Flow,100,mol/s|N2,0.8,|H2,0.2,",
        "Stream,,gas|Temperature,F,104|Pressure,BARA,20|Total Molar Rate,LB-MOL/HR,793.664"
        "|Total Molar Comp. Percents,,|N2,,80|H2,,20",
        "Component,MW,kmol/h|N2,28.01,288|H2,2.016,72|Temperature,°C,40|Pressure,bar,20",
        "Stream,Unit,gas|Stack temperature,°F,104|Pressure (gauge),bar,18.98675"
        "|N2,kmol/h,288|H2,kmol/h,72",
    ],
)
def test_the_unit_of_a_condition_may_stand_in_any_spare_column(read, table):
    assert state(read(table, *STATED)) == pytest.approx((100, 313.15, 20e5), rel=1e-5)


@pytest.mark.parametrize("total", ["Total dry", "Total"])
def test_a_little_water_counts_in_the_flow(read, total):
    feed = read(f"Component,kmol/h|N2,2880|H2,720|{total},3600|Water,18", "flow")
    assert feed.flow.min == pytest.approx(1005)


def test_a_fraction_does_not_take_the_unit_of_the_flow_beside_it(read):
    feed = read(
        "COMPONENTS,MOLAR FLOW,MOLE FRACTION,MASS FLOW,MASS FRACTION,LIQUID VOLUME,LIQUID VOLUME"
        "|,(kgmole/h),,(kg/h),,FLOW (m3/h),FRACTION"
        "|N2,80,0.8,2241.07,0.9823,2.779,0.828|H2,20,0.2,40.318,0.0177,0.577,0.172"
        "|Total,100,1,2281.39,1,3.356,1"
    )
    assert feed.composition == pytest.approx({"N2": 0.8, "H2": 0.2})


@pytest.mark.parametrize(
    "table",
    [
        "Peak #,RetTime [min],Area,Area %,Amount [mol%],Name|1,1.2,50,25,20,H2|2,2.3,150,75,80,N2",
        "Parameter,LOQ,Result,Unit,Spec max|N2,0.01,80,% v/v,85|H2,0.01,20,% v/v,25",
    ],
)
def test_a_laboratory_report_has_one_result(read, table):
    assert read(table).composition == pytest.approx({"N2": 0.8, "H2": 0.2})


def test_names_and_units_of_american_pipelines(read):
    feed = read(
        "Component,Unit,gas|Methane,mol%,99|Normal Butane,mol%,0.6|Normal Pentane,mol%,0.4"
        "|Water,lb/MMscf,7|H2S,gr/100 scf,0.25"
    )
    # A pound mole is 379.48 scf, and a pound is 7000 grains.
    expected = {"Methane": 0.99, "Normal Butane": 0.006, "Normal Pentane": 0.004}
    expected |= {"Water": 147.45e-6, "H2S": 3.9767e-6}
    assert feed.composition == pytest.approx(expected, rel=5e-4)
