"""The whole GDP model: units and logic, then heat integration, the objective and plant limits."""

from synthesis.model.gdp import GdpModel
from synthesis.model.heat_integration.simultaneous import add_recovery
from synthesis.model.network import Network
from synthesis.model.objective import add_objective
from synthesis.model.power_limits import add_power_limits


def assemble_model(network: Network) -> GdpModel:
    gdp = GdpModel(network)
    add_recovery(gdp)
    add_objective(gdp)
    add_power_limits(gdp)
    gdp.own_goal = gdp.model.objective.expr
    return gdp
