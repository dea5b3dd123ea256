import pytest

from impact_factors.casefile.reading import parse_case
from synthesis.physics.properties.package import fluid_of


@pytest.fixture(scope="session")
def fluid_for():
    """Of these components in this order, as a case with these `[thermo]` keys gets it."""

    def fluid(labels, **thermo):
        feed = {"flow": "1 mol/s", "temperature": "300 K", "pressure": "1 bar"}
        feed["composition"] = dict.fromkeys(labels, 1 / len(labels))
        tables = {"feed": [feed], "exit_gas.pressure": "1 bar"}
        return fluid_of(
            parse_case("format = 1", tables | {f"thermo.{k}": v for k, v in thermo.items()})
        )

    return fluid
