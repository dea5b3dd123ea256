"""Unit models and rules of the user's own."""

import math
import pickle
from typing import Annotated

import cloudpickle
import pytest
from loky import ProcessPoolExecutor

from impact_factors.casefile.reading import parse_case
from synthesis import (
    CustomUnit,
    InfeasibleError,
    InputError,
    Verdict,
    generate,
    load_case,
    optimise,
)
from synthesis.solving.nlp.single import solve_layout

R = 8.314462618


def isothermal_compressor():
    """Defined here, as in a script, where no other process could import it."""

    class IsothermalCompressor(CustomUnit):
        ratio: float
        hottest: Annotated[float, "temperature"] = 400.0

        def calculate(self, unit, gas):
            ln_ratio = unit.variable(0, 5)
            unit.equation(unit.exp(ln_ratio), self.ratio)
            unit.work(gas.flow * 8.314462618 * gas.temperature * ln_ratio / 0.7)
            pressure = gas.pressure * unit.exp(ln_ratio)
            return unit.stream(gas.flows, pressure, temperature=gas.temperature)

        def check(self, inlets, outlets):
            if outlets[0].temperature > self.hottest:
                yield "runs too hot"

    return IsothermalCompressor


def test_a_model_is_solved_drawn_reported_and_run_again(line):
    model = isothermal_compressor()
    line.add("squeezer", model, at="gas", ratio=3)
    result = optimise(line.build(), jobs=1)
    (unit,) = result.designs[0].units.values()
    assert unit.kind == "own_isothermal_compressor"
    assert unit.work_kW == pytest.approx(R * 300 * math.log(3) / 0.7, rel=1e-6)
    assert unit.heat_kW == pytest.approx(-unit.work_kW, rel=1e-6)
    assert unit.utility_work_kW == pytest.approx(unit.work_kW * 8.15 / (0.6 * 300), rel=1e-3)
    assert "isothermal compressor" in result.report()
    case = parse_case(result.case_file)
    assert generate(case, models=[model]).units["squeezer"].settings["ratio"] == 3
    with pytest.raises(InputError, match=r"generate\(case, models="):
        generate(case)


def test_a_model_reaches_another_process(line):
    line.add("squeezer", isothermal_compressor(), at="gas", ratio=2)
    packed = cloudpickle.dumps(line.build())
    with ProcessPoolExecutor(1) as pool:
        design = pool.submit(lambda: solve_layout(pickle.loads(packed), {})).result()
    assert design.units["U1"].work_kW == pytest.approx(R * 300 * math.log(2) / 0.7, rel=1e-6)


def test_its_own_check_fails_the_audit(line):
    line.add("squeezer", isothermal_compressor(), at="gas", ratio=3, hottest="0 degC")
    with pytest.raises(InfeasibleError, match="U1 runs too hot"):
        solve_layout(line.build(), {})


@pytest.mark.parametrize(
    ("flow", "pressure", "words"), [(0.9, 1, "Ar does not balance"), (1, 2, "destroys")]
)
def test_the_audit_catches_a_model_that_breaks_a_law(line, flow, pressure, words):
    class Magic(CustomUnit):
        def calculate(self, unit, gas):
            flows = {"Ar": flow * gas.flow}
            return unit.stream(flows, pressure * gas.pressure, temperature=gas.temperature)

    line.add("magic", Magic, at="gas")
    with pytest.raises(InfeasibleError, match=words):
        solve_layout(line.build(), {})


def test_a_reacting_model_in_a_loop(loop):
    class Converter(CustomUnit):
        reacts = True

        def calculate(self, unit, gas):
            extent = 0.2 * gas.flows["N2"]
            changes = {"N2": -1, "H2": -3, "NH3": 2, "Ar": 0}
            flows = {c: gas.flows[c] + nu * extent for c, nu in changes.items()}
            return unit.stream(flows, gas.pressure - 2e5, enthalpy=gas.enthalpy)

    loop.remove("converter")
    loop.add("converter", Converter, at="regenerator.cold_outlet")
    design = solve_layout(loop.build(), {})
    inlet, outlet = (design.streams[design.ports[f"converter.{p}"]] for p in ("inlet", "outlet"))
    assert outlet.flows_kmol_s["N2"] == pytest.approx(0.8 * inlet.flows_kmol_s["N2"], rel=1e-5)
    assert design.units["U1"].heat_kW == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (
            lambda unit, gas: unit.stream(gas.flows, max(gas.pressure, 1e5), temperature=300),
            "no `if`",
        ),
        (lambda unit, gas: unit.stream({"Xe": 1}, 1e5, temperature=300), "'Xe' is not among"),
        (lambda unit, gas: None, "returns 0 streams"),
    ],
)
def test_a_faulty_model_is_named(line, body, words):
    line.add("mine", type("Mine", (CustomUnit,), {"calculate": staticmethod(body)}), at="gas")
    with pytest.raises(InputError, match=f"unit.mine: Mine.calculate fails.*{words}"):
        line.build()


def test_a_rule_closes_values_and_the_result_runs_again_without_it():
    def dry_site(case, facts):
        closed = ("bottoming_cycle=steam", "bottoming_cycle=steam_injection")
        return Verdict("site_water", "The site has no water.", "survey", closes=closed)

    case = load_case("flue-gas", fix={"exit_gas_recovery": "none"})
    result = optimise(generate(case, rules=[dry_site]), jobs=1)
    assert "The site has no water." in result.report()
    assert generate(parse_case(result.case_file)).choices["bottoming_cycle"] == ("none",)


def test_a_rule_that_names_no_value_is_refused():
    with pytest.raises(InputError, match="Did you mean expander=two_stage"):
        rule = lambda case, facts: Verdict("", "", "", opens=("expander=twostage",))  # noqa: E731
        generate(load_case("flue-gas"), rules=[rule])
