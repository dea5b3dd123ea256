from types import SimpleNamespace

import pytest

from synthesis.checking.evaluation.formulas import FormulaError, evaluate


def unit(name, kind, inlets, outlets, work=0.0):
    return SimpleNamespace(name=name, kind=kind, inlets=inlets, outlets=outlets, work_kW=work)


DESIGN = SimpleNamespace(
    net_work_kW=-70.0,
    product_kg_h=None,
    ports={},
    streams={
        str(n): SimpleNamespace(temperature_K=273.15 + 100 * n, flows_kmol_s={"A": n, "B": 0.5})
        for n in range(1, 6)
    },
    units={
        "C1": unit("stage_1", "compressor", ["1"], ["2"], 10.0),
        "C2": unit("stage_2", "compressor", ["2"], ["3"], 20.0),
        "E1": unit("regenerator", "exchanger", ["5", "3"], ["1", "4"]),
    },
)
BASELINE = SimpleNamespace(net_work_kW=30.0)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("work('stage_*')", 30),
        ("work('stage_1', 'absent')", 10),
        ("-(baseline.net_work - net_work) / 4 + 2 * 3", -19),
        ("temperature('regenerator.cold_outlet') - temperature('regenerator.hot_inlet')", -100),
        ("flow('stage_2.outlet', 'A') / flow('stage_2.outlet')", 3 / 3.5),
    ],
)
def test_arithmetic_on_a_design(formula, expected):
    assert evaluate(formula, DESIGN, BASELINE) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("work('absent')", "no unit called absent"),
        ("temperature('stage_1.middle')", "no stream at"),
        ("flow('stage_1.inlet', 'C')", "has no C"),
        ("work(stage_1)", "in quotes"),
        ("temperature", "does not take 0"),
        ("product", "no product"),
        ("baseline.net_work", "no baseline"),
        ("net_work / 0", "divides by zero"),
        ("net_work +", "not arithmetic"),
        ("9 ** 9", "not a quantity"),
        ("print('hello')", "not a quantity"),
    ],
)
def test_what_is_not_a_formula_is_refused(formula, message):
    with pytest.raises(FormulaError, match=message):
        evaluate(formula, DESIGN)
