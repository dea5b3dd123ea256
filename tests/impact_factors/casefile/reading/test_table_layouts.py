"""Tables as simulators, licensors and laboratories lay them out. A | ends a row."""

import pytest

from impact_factors.casefile.reading import parse_case
from impact_factors.errors import InputError

CASE = """
[[feed]]
name = "gas"
flow = "1 kg/s"
temperature = "500 degC"
pressure = "3 bar"
[exit_gas]
pressure = "1 bar"
"""
# 80 kmol of nitrogen and 20 of hydrogen weigh 2241.07 and 40.318 kg: 98.2328 and 1.7672 %.
GAS = {"nitrogen": 0.8, "hydrogen": 0.2}
WET = {"nitrogen": 0.72, "hydrogen": 0.18, "water": 0.1}
WITH_CO = GAS | {"carbon monoxide": 5e-6}


@pytest.fixture
def read(tmp_path):
    def read(table, feed=None, **keys):
        (tmp_path / "t.csv").write_text(table.replace("|", "\n"), encoding="utf-8")
        overrides = {"composition": {"file": "t.csv", **keys}} | (feed or {})
        case = parse_case(CASE, {f"feed.{k}": v for k, v in overrides.items()}, folder=tmp_path)
        assert parse_case(case.text) == case
        return case

    return read


def by_name(case):
    names = {species.label: species.name for species in case.species}
    return {names[label]: y for label, y in case.feeds[0].composition.items()}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        # A total or a title is no basis.
        ("Stream,gas|Mole flow (kmol/h),200|Mass flow (kg/h),4563|Composition,|N2,80|H2,20", GAS),
        ("Stream,gas|Mass flow (kg/h),4563|N2,0.8|H2,0.2", GAS),
        ("Heat and mass balance,,|Stream,N2,H2|gas,0.8,0.2", GAS),
        ("Mass balance of the 30 wt% MEA absorber at 50 t/h|Stream,gas|N2,80|H2,20", GAS),
        ("Stream,Mass flow (kg/h),N2,H2|gas,4563,80,20", GAS),
        # Units and bases.
        ("Component,% m/m|N2,98.2328|H2,1.7672", GAS),
        ("Component,%(w/w)|N2,98.2328|H2,1.7672", GAS),
        ("Gas analysis (wt %)|Stream,N2,H2|gas,98.2328,1.7672", GAS),
        ("Stream,gas|Basis,mass|N2,98.2328|H2,1.7672", GAS),
        ("component,mass_fraction|N2,0.982328|H2,0.017672", GAS),
        ("stream,N2_kg_h,H2_kg_h|gas,2241.07,40.318", GAS),
        ("Component,Unit,gas|N2,t/h,2.24107|H2,kg/h,40.318", GAS),
        ("Component,gas,Unit|N2,80,kmol/h|H2,40.318,kg/h", GAS),
        ("Component,gas|N2,2.24107 t/h|H2,20 kmol/h", GAS),
        ("Component,gas|N2 (1000 kg/h),2.24107|H2 (kg/h),40.318", GAS),
        ("Component,g/100g|N2,98.2328|H2,1.7672", GAS),
        ("Component,gas (mass)|N2,98.2328|H2,1.7672", GAS),
        ("Stream,N2,H2,Basis|gas,98.2328,1.7672,wt%|B,50,50,mol%", GAS),
        ("Component,Mol %,LV %,GPM|N2,80,70,1|H2,20,30,2", GAS),
        ("Stream,Unit,gas|Mass fractions,,|N2,-,0.982328|H2,[-],0.017672", GAS),
        ("Absorber (30 wt% MEA)|Stream,gas|N2,80|H2,20", GAS),
        ("Component,mol%|N2,80|H2,20|CO,0.00|CO (ppmv),5", WITH_CO),
        (
            "Stream,gas|Mole flows (kmol/h),10|N2,8|H2,2"
            "|Mass flows (kg/h),228.139|N2,224.107|H2,4.0318",
            GAS,
        ),
        ("Component,t/a|N2,2241.07|H2,40.318", GAS),
        ("Stream,N2,H2|,t/h,kg/h|gas,2.24107,40.318", GAS),
        ("Stream,gas|Mass flow (kg/h),2281.39|N2,2241.07|H2,40.318", GAS),
        ("Component,mol %|N2,0.8|H2,0.2", GAS),
        ("Stream,N2 (mol%),H2 (mol%),CO (ppmv)|gas,80,20,5", WITH_CO),
        ("Component,Unit,gas|N2,mol%,80|H2,mol%,20|CO,ppb,5000", WITH_CO),
        ("Component,mol%|N2,80|H2,20|Total,100|Trace components (ppmv),|CO,5", WITH_CO),
        ("Component,Unit,gas|N2,vol%,80|H2,vol%,20|CO,mg/Nm3,6.2484", WITH_CO),
        ("Component,Unit,gas|N2,mol%,80|H2,mol%,20|CO,ppmw,6.1388", WITH_CO),
        ("Component,Unit,gas|N2,kmol/h,80|H2,kmol/h,20|CO,ppm,5", WITH_CO),
        ("Component,mol%|H2,20|CO,<0.01|Ar,n.d.|N2,Balance", GAS),
        # Water.
        ("Component,dry mol%|N2,80|H2,20|H2O,-|Total,100|H2O (vol% wet),10", WET),
        ("Component,kmol/h|N2,72|H2,18|Water vapour,10", WET),
        ("Component,Dry mol%,Wet mol%|N2,80,72|H2,20,18|H2O,-,10", WET),
        (
            ",gas,,other,|,dry vol%,wet vol%,dry vol%,wet vol%"
            "|N2,80,72,1,1|H2,20,18,99,99|H2O,,10,,",
            WET,
        ),
        ("Stream,gas|mol% dry,|N2,80|H2,20|Total dry (kmol/h),450|H2O (kmol/h),50", WET),
        ("Stream,gas|mol% dry,|N2,80|H2,20|H2O (kg/h),900.76|Total wet (kmol/h),500", WET),
        ("Stream,gas|Dry basis (vol%),|N2,80|H2,20|Moisture (vol%),10", WET),
        ("Stream,gas|N2 (vol% dry),80|H2 (vol% dry),20|H2O (vol%),10", WET),
        ("Stream,gas|Dry mol%,|N2,80|H2,20|Wet mol%,|N2,72|H2,18|H2O,10", WET),
        ("Stream,gas|kmol/h,|N2,72|H2,18|Total dry,90|H2O,10|Total wet,100", WET),
        # Aspen Plus, with and without a column of units.
        (
            ",,gas,B|From,,,gas|To,,K1,|Stream Class,,CONVEN,CONVEN|Mole Flows,kmol/hr,10,5"
            "|N2,kmol/hr,8,1|H2,kmol/hr,2,4|C7H16,kmol/hr,3e-38,0|Mass Fractions,,,"
            "|N2,,0.982328,0.776|H2,,0.017672,0.224|C7H16,,1e-37,0",
            GAS,
        ),
        (
            ",gas,B|Substream: MIXED,,|Mole Flow   kmol/hr,,|  N2,8,1|  H2,2,4"
            "|Total Flow  kmol/hr,10,5|Total Flow  kg/hr,228.14,36.08|Total Flow  l/min,9,9"
            "|Temperature C,30,30|Vapor Frac,1,1|Liquid Frac,0,0|Average MW,22.814,7.215",
            GAS,
        ),
        # HYSYS, DWSIM and PRO/II.
        (
            "Name,gas,B|Vapour Fraction,1,1|Liquid Volume Flow [m3/h],3,2"
            "|Master Comp Mass Flow (Nitrogen) [kg/h],2241.07,1"
            "|Master Comp Mass Flow (Hydrogen) [kg/h],40.318,1"
            "|Master Comp Volume Flow (Nitrogen) [m3/h],2,1"
            "|Master Comp Volume Flow (Hydrogen) [m3/h],1,1",
            GAS,
        ),
        (
            "Object,gas,B,|Temperature,25,30,C|Molar Flow,10,5,kmol/h"
            "|Molar Fraction (Vapor) / Nitrogen,0.7,0.5,|Molar Fraction (Vapor) / Hydrogen,0.3,0.5,"
            "|Molar Fraction (Mixture) / Nitrogen,0.8,0.5,"
            "|Molar Fraction (Mixture) / Hydrogen,0.2,0.5,",
            GAS,
        ),
        (
            "Stream Name,,gas,B|Stream Phase,,Vapor,Mixed|Total Molar Rate,KG-MOL/HR,100,5"
            "|Total Weight Comp. Rates,KG/HR,,|N2,,2241.07,28|H2,,40.318,8",
            GAS,
        ),
        (
            "STREAM ID,gas,B|FLUID MOLAR PERCENTS,,|1 N2,80,50|2 H2,20,50|TOTAL RATE KG-MOL/HR,7,9",
            GAS,
        ),
        ("Stream,Flow (kg/h),Composition,|,,N2,H2|gas,4563,80,20", GAS),
        ("Stream,Flow (kg/h),wt%,|,,N2,H2|gas,4563,98.2328,1.7672", GAS),
        ("Stream,gas,B|Description,To battery limit,Fuel|N2,80,50|H2,20,50", GAS),
        # Licensors and laboratories.
        (
            "Stream,,gas,,B,|Component,MW,kg/h,mol%,kg/h,mol%|N2,28,2241.07,80,28,50|H2,2,40.318,20,2,50",
            GAS,
        ),
        ("Stream,,A,gas|mol%,N2,50,80|,H2,50,20|kg/h,N2,28,2241.07|,H2,2,40.318", GAS),
        ("Stream,A,B|N2,1,2|H2,99,98||Stream,gas,D|N2,80,3|H2,20,97", GAS),
        ("Stream: A,|N2,1|H2,99||Stream: gas,|N2,80|H2,20", GAS),
        ("Component,A,,Component,gas|N2,30,,H2,20|H2,70,,N2,80", GAS),
        (
            "Certificate,4711|Sample,gas|No.,Analyte,Result,Unit,LOD,Method"
            "|1,Nitrogen,80,% mol,0.01,GC"
            "|2,Hydrogen,20,% mol,0.01,GC|3,Carbon monoxide,5,µmol/mol,1,GC"
            "|4,Wobbe index,3.1,MJ/m3,,ISO 6976|5,Relative density,0.79,,,ISO 6976",
            WITH_CO,
        ),
        ("Name,Formula,mol%|Nitrogen,N2,80|Hydrogen,H2,20", GAS),
        ("Stream,Steam,Air,gas|N2,0,79,80|H2,0,0,20|O2,0,21,0|H2O,100,0,0", GAS),
        # One line for each stream and component.
        ("stream,component,value,unit|A,N2,1,kg/h|gas,N2,2.24107,t/h|gas,H2,40.318,kg/h", GAS),
        ("kmol/h,Component,T (C),Stream|80,N2,9,GAS|20,H2,9,gas|5,H2,7,B", GAS),
        ("component,tag,wt%|N2,A,50|H2,A,50|N2,gas,98.2328|H2,gas,1.7672", GAS),
        (
            "Point,Species,Basis,x|A,N2,mole,0.5|A,H2,mole,0.5|gas,N2,mass,0.982328|gas,H2,mass,0.017672",
            GAS,
        ),
    ],
)
def test_layouts(read, table, expected):
    assert by_name(read(table)) == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    "table",
    [
        "Stream,gas|Temperature (°C),40|Pressure (barg),9|Flow (kmol/h),36|N2,80|H2,20",
        "Stream,Unit,gas|Temp.,K,313.15|Pres.,kPag,900|N2,kmol/h,28.8|H2,kmol/h,7.2",
        "Stream,gas|T,104 °F|P,9 barg|Total flow,36 kmol/h|N2,80|H2,20",
        "Stream,T,P,Flow,N2,H2|,C,barg,kmol/h,%,%|gas,40,9,36,80,20",
        "stream,T_C,P_barg,flow (kmol/h),component,mol%|gas,40,9,36,N2,80|gas,40,9,36,H2,20",
        "stream,item,value,unit|A,Temperature,1,C|A,N2,1,|gas,Temperature,40,C|gas,Pressure,9,barg"
        "|gas,Molar flow,36,kmol/h|gas,N2,80,mol%|gas,H2,20,mol%",
        "Stream,A|T (C),1|N2,1|H2,99|P (bar),1||Stream,gas|T (C),40|N2,80|H2,20|P (barg),9"
        "|Total (kmol/h),36",
        "Stream,gas|T (C),40|P (barg),9|mol% dry,|N2,80|H2,20|H2O (vol%),10|Dry gas (kmol/h),32.4",
    ],
)
def test_conditions(read, table):
    (feed,) = read(table, dict.fromkeys(("flow", "temperature", "pressure"))).feeds
    assert (feed.flow.low, feed.temperature, feed.pressure) == pytest.approx((10, 313.15, 1001325))


@pytest.mark.parametrize(
    ("table", "words", "remedy", "expected"),
    [
        ("Component,kmol/h|N2,80|H2,20|C5+ total,3", r'"C5\+ total"', {"ignore": "C5+ total"}, GAS),
        ("Component,%|N2,72|Total sulphur,10|H2,18", "sulphur", {"ignore": "Total sulphur"}, GAS),
        ("Component,kmol/h|NIT,80|H2,20", '"NIT"', {"components": {"NIT": "N2"}}, GAS),
        (
            "ID,kmol/h|A1,50|A2,30|B,20",
            "No comp",
            {"components": {"A1": "N2", "A2": "N2", "B": "H2"}},
            GAS,
        ),
        ("Component,gas|N2,2241.07|H2,40.318", "sum to 2281", {"unit": "kg/h"}, GAS),
        ("Component,dry mol%|N2,80|H2,20|H2O,10", "dry analysis", {"water": "10 %"}, WET),
        (
            "Stream,gas|N2 (kg/h),2241.07|H2 (kg/h),40.318|Total,2500",
            "2281.39 kg/h",
            {"ignore": "Total"},
            GAS,
        ),
        (
            "Stream,gas|MW,44|N2 (mol%),80|H2 (mol%),20",
            "molar mass of 22.81",
            {"ignore": "MW"},
            GAS,
        ),
        (
            "Stream,gas|MW,22.8|N2,98.2328|H2,1.7672",
            "fit by mass",
            {"feed": {"basis": "mass"}},
            GAS,
        ),
        ("Stream,gas|Flow (kg/h),100|N2,80|H2,20", "ambiguous", {"feed": {"basis": "mole"}}, GAS),
        (
            "Stream,gas|N2,98.2328|H2,1.7672|Note: all in wt%,",
            "ambiguous",
            {"feed": {"basis": "mass"}},
            GAS,
        ),
        ("Balance in kg/h|Stream,gas|N2,0.8|H2,0.2", "ambiguous", {"feed": {"basis": "mole"}}, GAS),
        (
            ",gas|kg/h,|Total,4563|Composition,|N2,80|H2,20",
            "ambiguous",
            {"feed": {"basis": "mole"}},
            GAS,
        ),
        (
            ",gas|Vapor Phase,|N2,0.7|H2,0.3|Overall,|N2,0.8|H2,0.2",
            "several",
            {"stream": "overall"},
            GAS,
        ),
        ("Component,Flow|N2,160|H2,40", "ambiguous", {"feed": {"basis": "mole"}}, GAS),
    ],
)
def test_a_doubt_is_a_refusal_that_a_key_settles(read, table, words, remedy, expected):
    with pytest.raises(InputError, match=words):
        read(table)
    assert by_name(read(table, **remedy)) == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Stream,Flow (kmol/h),N2 %,H2 %|gas,1200,80,13", "sum to 93 %"),
        ("Component,Unit,gas|N2,mol%,80|H2,mol%,20|CO,mg/m3,5", "mg/m3"),
        ("Component,Unit,gas|N2,kg/h,80|H2,ton/h,20", "ton/h"),
        ("Component,kmol/h|N2,80|C3H8,3|C3H8,2", "listed twice"),
        ("Component,kmol/h|N2,80|H2,20|Liquid hydrocarbons,2", "Liquid hydrocarbons"),
        ("Component,kmol/h|N2,80|Energy carrier,5|H2,20", "Energy carrier"),
        ("Component,kmol/h|N2,80|H2,20|High boiling,5", "High boiling"),
        ("Component,kmol/h|N2,80|H2,20|H2O vapour phase,5", "H2O vapour phase"),
        ("Component,gas|N2 (mol%),80|H2 (mol%),20|CO (mbar/bar),1", "fixes no share"),
        ("Component,kmol/h|Heavy ends,2|N2,80|H2,20", "Heavy ends"),
        ("Component,kmol/h|N2,80|H2,20|Total dry,100|Oil mist,3", "Oil mist"),
        ("Component,kmol/h|N2,80|Argon + oxygen,about 2|H2,20", "Argon"),
        ("Stream,gas|mol% dry,|N2,80|H2,20|H2O (kmol/h),50", "total flow"),
    ],
)
def test_refusals(read, table, words):
    with pytest.raises(InputError, match=words):
        read(table)


def test_names_differ_by_letter_case_and_from_those_of_units(read):
    table = ",k1,k2|Source,-,K1|Sink,K1,-|flow (kg/hr),90,70|Composition:,,|N2,0.8,0.5|H2,0.2,0.5"
    assert by_name(read(table, stream="k1")) == GAS


def test_a_dry_column_can_be_asked_for(read):
    case = read("Component,Dry mol%,Wet mol%|N2,80,72|H2,20,18|H2O,-,10", stream="dry")
    assert by_name(case) == GAS and "dry gas" in case.notices[1]


def test_the_notices_give_the_composition_and_all_that_was_left_out(read):
    table = "Stream,gas|Density,1.1|kmol/h,|N2,80|H2,20|C7H16,1e-30|CO,trace|Enthalpy,-5"
    table += "|Vapor Phase,|N2,70|H2,20"
    notices = " ".join(read(table).notices)
    assert "By mole: N2 80 %, H2 20 %. Molar mass: 22.814 kg/kmol." in notices
    assert 'Dropped as traces: "C7H16"' in notices and 'Taken as zero: "CO"' in notices
    assert 'Passed over: "Density", "Enthalpy" and "Vapor Phase"' in notices


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"N2": 80, "H2": 19.9995, "CO": "6.1388 ppmw"}, WITH_CO),
        ({"N2": "balance", "H2": "20 mol%", "CO": "5000 ppb"}, WITH_CO),
        ({"N2": "80 mol%", "H2": "1.7672 wt%"}, GAS),
        ({"N2": 98.2328, "H2": "1.7672 wt%"}, GAS),
        ({"N2": "80 % dry", "H2": "20 % dry", "H2O(g)": "10 %"}, WET),
        ("N2 80 vol%, H2 20 vol%, CO 6.2484 mg/Nm3", WITH_CO),
    ],
)
def test_typed_amounts_have_their_own_units(typed, expected):
    case = parse_case(CASE, {"feed.composition": typed})
    assert by_name(case) == pytest.approx(expected, rel=2e-4)


def test_one_share_by_mass_does_not_decide_for_the_others():
    with pytest.raises(InputError, match="no basis"):
        parse_case(CASE, {"feed.composition": {"N2": 79, "H2": 20, "CO": "1 wt%"}})
