"""No layout heats a reactor, so a case that needs that is wrong input and not a long search."""

import pytest

from impact_factors.casefile.reading import parse_case
from impact_factors.errors import InputError
from synthesis import generate

REFORMER = """
[[feed]]
flow = "20 t/h"
temperature = "900 degC"
pressure = "30 bar"
composition = { CH4 = 25, H2O = 75 }

[reactor]
model = "equilibrium"
operation = "cooled"
reactions = ["CH4 + H2O = CO + 3 H2", "CO + H2O = CO2 + H2"]
pressure = "28 bar"
inlet_temperature = "500 degC"
outlet_temperature = "850 degC"

[exit_gas]
pressure = "20 bar"
"""
ADIABATIC = {"reactor.operation": "adiabatic"}


@pytest.mark.parametrize(
    "changes",
    [{}, ADIABATIC, {"reactor.inlet_temperature": None}, {"reactor.operation": "heated"}],
    ids=str,
)
def test_a_reformer_that_must_be_heated_is_refused_with_a_remedy(changes):
    with pytest.raises(InputError, match=r"reactor\.operation: .*Make it \"adiabatic\""):
        generate(parse_case(REFORMER, changes))


@pytest.mark.parametrize(
    "changes",
    [
        ADIABATIC | {"reactor.inlet_temperature": "800 degC", "reactor.outlet_temperature": None},
        {"reactor.inlet_temperature": "1100 degC", "reactor.outlet_temperature": "600 degC"},
        # It reforms as it arrives, but makes methane once it has been cooled.
        {
            "feed.0.composition": "CH4 20, H2O 30, H2 40, CO 10",
            "feed.0.temperature": "1100 degC",
            "reactor.inlet_temperature": None,
            "reactor.outlet_temperature": "at least 300 degC",
        },
    ],
    ids=("adiabatic", "quenched", "reversible"),
)
def test_a_reactor_that_can_do_without_heating_is_not_refused(changes):
    assert "reactor" in generate(parse_case(REFORMER, changes)).units
