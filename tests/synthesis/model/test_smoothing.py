import math

import pytest

from impact_factors.casefile.reading import parse_case
from synthesis.model.smoothing import COMPLEMENT, smooth_flash
from synthesis.physics.properties.flash import flash
from synthesis.physics.properties.package import fluid_of


@pytest.mark.parametrize("trace", [1e-15, 1e-9, 1e-6])
def test_a_smoothed_flash_holds_no_more_of_a_heavy_trace_than_there_is(trace):
    z = [0.9 - trace, 0.08, 0.02, trace]
    feed = {"flow": "1 mol/s", "temperature": "300 K", "pressure": "25 bar"}
    feed["composition"] = {"N2": 0.8, "propane": 0.1, "H2O": 0.05, "eicosane": 0.05}
    fluid = fluid_of(parse_case("format = 1", {"feed": [feed], "exit_gas.pressure": "1 bar"}))
    state = smooth_flash(fluid, flash(fluid, z, 25e5, "temperature", 300.0), math.log(25e5))
    vapour = 1 - sum(liquid.share for liquid in state.liquids)
    for i, z_i in enumerate(z):
        held = vapour * state.vapour[i] + sum(one.share * one.x[i] for one in state.liquids)
        assert held == pytest.approx(z_i, rel=0.1, abs=0)
    assert [one.share * one.slack for one in state.liquids] == pytest.approx([COMPLEMENT] * 2, 0.01)
