import json
import subprocess
import sys

import pytest

from impact_factors.casefile.reading import shipped_cases
from synthesis.cli.main import main

REFORMER = """
[[feed]]
flow = "1000 kmol/h"
temperature = "850 degC"
pressure = "25 bar"
composition = { CH4 = 0.25, H2O = 0.75 }
[reactor]
model = "equilibrium"
operation = "adiabatic"
reactions = ["CH4 + H2O = CO + 3 H2"]
pressure = "24 bar"
inlet_temperature = "850 degC"
[exit_gas]
pressure = "5 bar"
"""


def assessed(capsys, *words):
    assert main(["assess", *words]) == 0
    return capsys.readouterr().out


@pytest.mark.parametrize("name", shipped_cases(flowsheets=False))
def test_the_table_fits_a_terminal(name, capsys):
    text = assessed(capsys, name)
    assert max(map(len, text.splitlines())) <= 80
    assert "opens:" in text and "ideal screening" in text and "unsuitable" not in text


def test_json_gives_the_case_in_fixed_units(capsys):
    data = json.loads(assessed(capsys, "ammonia", "--json", "--set", "reactor.pressure=15 MPa"))
    assert data["case"]["reactor"]["pressure"] == {"min": 150e5, "max": 150e5}
    assert data["units"]["pressure"] == "Pa"
    assert data["suitable"] and "reactor_outlet" in data["choices"]["expander"]


@pytest.mark.parametrize(
    ("name", "lowest", "highest"),
    [("ammonia", 2.0, 2.8), ("methanol", 1.25, 1.5), ("ethylene-oxide", 1.9, 2.5)],
)
def test_the_screening_points_to_the_ratios_that_the_thesis_found(name, lowest, highest, capsys):
    best = json.loads(assessed(capsys, name, "--json"))["estimate"]["best"]
    assert lowest <= best["pressure_ratio"] <= highest
    assert best["ideal_machines_net_kW"] < best["net_kW"] < 0


def test_the_screening_of_a_hot_gas_is_near_lings_model(capsys):
    best = json.loads(assessed(capsys, "flue-gas", "--json"))["estimate"]["best"]
    # A cp/cv of 1.33 and his cp of 1.214 kJ/(kg K) make the gas constant 6 % higher than ours.
    assert best["net_kW"] == pytest.approx(-2623, rel=0.07)
    assert best["recompression_kW"] == 0


def test_an_endothermic_process_is_called_unsuitable(tmp_path, capsys):
    (tmp_path / "reformer.toml").write_text(REFORMER)
    ending = " ".join(assessed(capsys, str(tmp_path / "reformer.toml")).split("\n\n")[-1].split())
    assert ending.startswith("This process is unsuitable. The reaction is endothermic")


def test_a_name_cannot_steer_the_terminal(capsys):
    assert "\x1b" not in assessed(capsys, "flue-gas", "--set", 'name="a\\u001b[2Jb"')


def test_no_solver_is_imported():
    script = (
        "import sys; from synthesis.cli.main import main; main(['assess', 'ammonia']); "
        "sys.exit(bool({'pyomo', 'casadi'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
