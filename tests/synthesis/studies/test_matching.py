import random
from pathlib import Path

import pytest
from scipy.stats import chi2

import synthesis
from impact_factors.casefile.reading import parse_case

ROOT = Path(__file__).parents[3]
COMPRESSOR = (ROOT / "tests/cases/existing/compressor.toml").read_text(encoding="utf-8")
EFFICIENCIES = {"unit.k1.polytropic_efficiency": 0.83, "unit.k2.polytropic_efficiency": 0.72}
R, CP = 296.8, 1042.0  # J/(kg K), of nitrogen as an ideal gas between 300 and 450 K


def true_readings(flow=30.0):
    """Name: place, quantity, value, unit, uncertainty. They are calculated without the program."""
    first, second = EFFICIENCIES.values()
    hot = 300 * 2.6 ** (R / CP / first), 313 * (6.0 / 2.5) ** (R / CP / second)
    powers = flow / 3.6 * CP * (hot[0] - 300) / 1e3, flow / 3.6 * CP * (hot[1] - 313) / 1e3
    return {
        "F1": ("header", "flow", flow, "t/h", 0.4),
        "P1": ("k1.outlet", "pressure", 2.6, "bar", 0.02),
        "P2": ("k2.inlet", "pressure", 2.5, "bar", 0.02),
        "P3": ("k2.outlet", "pressure", 6.0, "bar", 0.04),
        "P4": ("header", "pressure", 5.9, "bar", 0.04),
        "T1": ("k1.outlet", "temperature", hot[0], "K", 2.0),
        "T2": ("k2.inlet", "temperature", 313.0, "K", 1.0),
        "T3": ("k2.outlet", "temperature", hot[1], "K", 2.0),
        "T4": ("header", "temperature", 313.0, "K", 1.0),
        "T5": ("intercooler.inlet", "temperature", hot[0], "K", 2.0),
        "J1": ("k1", "work", powers[0], "kW", 20.0),
        "J2": ("k2", "work", powers[1], "kW", 20.0),
    }


def matched(readings, seed=None, text=COMPRESSOR, **offsets):
    noise = random.Random(seed)
    for name, (at, quantity, value, unit, error) in readings.items():
        value += offsets.get(name, 0.0) + (0.0 if seed is None else noise.gauss(0, error))
        text += (
            f'[[measurement]]\nname = "{name}"\nat = "{at}"\n{quantity} = "{value} {unit}"\n'
            f'uncertainty = "{error} {unit}"\n'
        )
    return synthesis.match(parse_case(text))


def suspects(found):
    return [reading.name for reading in found.measurements if reading.suspect]


def only(*names, **options):
    return {name: one for name, one in true_readings(**options).items() if name in names}


def test_noisy_readings_give_the_efficiencies_within_their_stated_errors():
    misses = []
    for seed in range(8):
        fitted = [p for p in matched(true_readings(), seed).parameters if p.key in EFFICIENCIES]
        misses += [(p.value - EFFICIENCIES[p.key]) / p.standard_error for p in fitted]
    assert len(misses) == 16 and max(map(abs, misses)) < 3
    # The stated errors are neither too small nor too large.
    assert chi2.ppf(0.005, 16) < sum(miss**2 for miss in misses) < chi2.ppf(0.995, 16)


@pytest.mark.parametrize(("name", "offset"), [("T1", 25.0), ("J1", -200.0), ("F1", 5.0)])
def test_a_planted_fault_is_found_and_does_not_spoil_the_fit(name, offset):
    found = matched(true_readings(), 1, **{name: offset})
    assert suspects(found) == [name]
    for one in (one for one in found.parameters if one.key in EFFICIENCIES):
        assert one.value == pytest.approx(EFFICIENCIES[one.key], abs=3 * one.standard_error)


def test_a_parameter_that_no_reading_bears_on_is_not_determined():
    found = matched(only("P1", "T1", "T2", "P3", "T4"))
    errors = {one.key: one.standard_error for one in found.parameters}
    assert errors["unit.k1.polytropic_efficiency"] < 0.03
    assert errors["unit.k2.polytropic_efficiency"] is None


def test_two_readings_that_contradict_each_other_are_both_suspect():
    found = matched(only("P1", "T1", "T5", "T2", "P3", "T3", "T4"), T5=30.0)
    assert suspects(found) == ["T1", "T5"] and len(found.suspects) == 1


def test_of_two_readings_the_one_that_breaks_the_second_law_is_the_suspect():
    found = matched(only("P1", "T1", "T5", "T2", "P3", "T3", "T4"), T5=-60.0)
    assert suspects(found) == ["T5"]


def test_readings_that_are_mostly_wrong_are_refused():
    with pytest.raises(synthesis.InfeasibleError, match="contradict each other"):
        matched(true_readings(), T1=60.0, T3=-90.0, P2=1.5, P4=3.0, J1=900.0, J2=-500.0)


def test_a_stated_flow_gives_way_to_several_readings():
    found = matched(true_readings(flow=24.0))
    assert suspects(found) == [] and "flow of suction at 80%" in " ".join(found.warnings)


def test_a_stated_flow_stands_against_one_reading_with_a_warning():
    found = matched(only("F1", "P1", "T1", "T2", "P3", "T3", "T4", flow=24.0))
    assert suspects(found) == ["F1"] and "unit.suction.flow wrong" in " ".join(found.warnings)


def test_a_stated_value_holds_again_if_its_reading_is_wrong():
    text = COMPRESSOR.replace(
        'use = "product"', 'use = "product", inlet = { pressure = "5.9 bar" }'
    )
    found = matched(true_readings(), 2, text, P4=4.0)
    assert suspects(found) == ["P4"] and '"5.9 bar"' in found.matched_file


def test_the_matched_file_runs_as_the_plant_does():
    found = matched(true_readings())
    plant = synthesis.revamp(parse_case(found.matched_file), additions=[])
    result = synthesis.optimise(plant, jobs=1)
    power = sum(true_readings()[name][2] for name in ("J1", "J2"))
    machines = (unit.work_kW for unit in result.revamp.as_it_runs.units.values())
    assert sum(machines) == pytest.approx(power, rel=0.01)


IN_ROWS = (
    "Stream,1,2\nTemperature (C),26.85,143.3\nPressure (bar),1,2.6\nMass flow (kg/h),3e4,3e4\n"
)


@pytest.mark.parametrize(
    "table",
    [
        IN_ROWS + "Nitrogen,1,1\n",
        IN_ROWS,
        IN_ROWS + "Nitrogen,1,\n",
        IN_ROWS.replace("\n", ",\n"),
        "Stream;T (°C);P (barg);Flow (t/h)\n1;26,85;0;30\n2;143,3;1,58675;30\n",
    ],
)
def test_readings_come_from_a_stream_table(tmp_path, table):
    (tmp_path / "readings.csv").write_text(table, encoding="utf-8")
    entry = '[[measurement]]\nat = "k1.outlet"\ntable = { file = "readings.csv", stream = "2" }\n'
    (tmp_path / "plant.toml").write_text(COMPRESSOR + entry)
    found = synthesis.match(synthesis.load_case(tmp_path / "plant.toml"))
    read = {one.quantity: one.measured for one in found.measurements}
    assert read == pytest.approx({"temperature": 416.45, "pressure": 2.6, "flow": 30000})


def test_a_file_with_no_readings_is_refused():
    with pytest.raises(synthesis.InputError, match="measurement"):
        matched({})


def test_uhdes_loop_is_matched_within_its_uncertainties():
    found = synthesis.match(synthesis.load_case(ROOT / "examples/plants/uhde-loop.toml"))
    assert suspects(found) == []
    assert max(abs(reading.deviation) for reading in found.measurements) < 2
    assert found.chi_square < chi2.ppf(0.95, found.degrees_of_freedom)
    known = {one.key for one in found.parameters if one.standard_error}
    assert "unit.bed_3.equilibrium_approach" in known
    assert "unit.bed_1.equilibrium_approach" not in known  # nothing is read between the beds
