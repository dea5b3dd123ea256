import random

import numpy as np
import pytest
from scipy.optimize import linprog

from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.targets import (
    composite,
    grand_composite,
    least_imports,
    problem_table,
)
from synthesis.studies.validation.four_streams import DUTIES


def test_the_four_streams():
    assert problem_table(DUTIES, 10) == pytest.approx((450e3, 2100e3, 585), abs=1e-6)
    hot = [duty for duty in DUTIES if duty.hot]
    assert np.allclose(composite(hot), [(0, 370), (6600e3, 590), (7200e3, 650)])


def test_a_dew_point_pinches_where_a_straight_line_would_not():
    gas = Duty.of("gas", True, (0, 100, 1000), (500, 400, 350))
    cold = Duty.linear("cold", 340, 490, 5)
    # Above the dew point the gas gives 100 W, and the cold stream takes 5 (490 - 390).
    assert problem_table([gas, cold], 10) == pytest.approx((400, 650, 395))
    assert problem_table([Duty.linear("gas", 500, 350, 1000 / 150), cold], 10).heating == 0


@pytest.mark.parametrize(("boiling", "heating"), [(389.9, 0), (390, 0), (390.1, 60)])
def test_heat_at_one_temperature(boiling, heating):
    duties = [Duty.of("h", True, (0, 100), (400, 400)), Duty.of("c", False, (0, 60), [boiling] * 2)]
    assert problem_table(duties, 10) == pytest.approx(
        (heating, 40 + heating, 395.1 if heating else None)
    )


def test_one_kind_of_stream_or_none():
    assert problem_table([], 10) == (0, 0, None)
    assert problem_table(DUTIES[:2], 10) == (0, 7200e3, None)
    assert problem_table(DUTIES[2:], 10) == (5550e3, 0, None)


def random_duties(seed):
    """Whole temperatures, so that slices of 10 K are exact. Some segments are level."""
    draw, duties = random.Random(seed), []
    for index in range(draw.randint(2, 5)):
        hot, count = index % 2 == 0, draw.randint(2, 4)
        temperature = sorted((10 * draw.randint(30, 42) for _ in range(count)), reverse=hot)
        heat = np.cumsum([0, *(draw.uniform(10, 100) for _ in range(count - 1))])
        duties.append(Duty.of(str(index), hot, heat, temperature))
    return duties


def slices(duty):
    """Heat, and a temperature that orders it against other slices."""
    for heat, a, b in zip(np.diff(duty.heat), duty.temperature, duty.temperature[1:], strict=False):
        middles = np.arange(min(a, b) + 5, max(a, b), 10) if a != b else [a]
        yield from ((heat / len(middles), T) for T in middles)


@pytest.mark.parametrize("seed", range(25))
def test_against_a_transportation_problem(seed):
    duties = random_duties(seed)
    hot, cold = ([duty for duty in duties if duty.hot == side] for side in (True, False))
    sources = [piece for duty in hot for piece in slices(duty)]
    sinks = [(*piece, 9.0 - n) for n, duty in enumerate(cold) for piece in slices(duty)]
    bounds = [(0, None if sink[1] + 10 <= T else 0) for _, T in sources for sink in sinks]
    rows = np.vstack(
        [
            np.kron(np.eye(len(sources)), np.ones(len(sinks))),
            np.tile(np.eye(len(sinks)), len(sources)),
        ]
    )
    worth = np.tile([sink[2] for sink in sinks], len(sources))
    best = linprog(-worth, rows, [piece[0] for piece in (*sources, *sinks)], bounds=bounds)

    imports = least_imports(hot, cold, 10)
    saved = [duty.total - imported for duty, imported in zip(cold, imports, strict=True)]
    assert sum((9.0 - n) * heat for n, heat in enumerate(saved)) == pytest.approx(
        -best.fun, abs=1e-6
    )
    targets = problem_table(duties, 10)
    assert targets.heating == pytest.approx(sum(d.total for d in cold) - best.x.sum(), abs=1e-6)
    assert targets.cooling == pytest.approx(sum(d.total for d in hot) - best.x.sum(), abs=1e-6)
    assert min(heat for heat, _ in grand_composite(duties, 10)) == 0
