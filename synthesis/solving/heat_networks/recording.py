"""From duties and a rated network to their stored form, and back."""

from collections.abc import Sequence

from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.network import ExchangerNetwork
from synthesis.physics.heat_exchange.targets import problem_table
from synthesis.results.heat_network import HeatMatch, HeatNetwork, HeatStream


def record_network(
    duties: Sequence[Duty], network: ExchangerNetwork, approach: float, objective_without: float
) -> HeatNetwork:
    targets = problem_table(duties, approach)
    streams = {
        duty.name: HeatStream(
            duty.hot, [heat / 1e3 for heat in duty.heat], list(duty.temperature), left / 1e3
        )
        for duty, left in zip(duties, network.utilities, strict=True)
    }
    matches = {
        f"E{number}": HeatMatch(
            stage=match.place.stage + 1,
            hot=duties[match.place.hot].name,
            cold=duties[match.place.cold].name,
            duty_kW=match.heat / 1e3,
            hot_K=match.hot_ends,
            cold_K=match.cold_ends,
            approach_K=match.approach,
            area_m2=match.area,
        )
        for number, match in enumerate(network.matches, 1)
    }
    return HeatNetwork(
        streams=streams,
        matches=matches,
        approach_K=approach,
        target_heating_kW=targets.heating / 1e3,
        target_cooling_kW=targets.cooling / 1e3,
        heating_kW=sum((s.utility_kW for s in streams.values() if not s.hot), 0.0),
        cooling_kW=sum((s.utility_kW for s in streams.values() if s.hot), 0.0),
        objective_without=objective_without,
        pinch_K=targets.pinch,
    )


def duties_in(network: HeatNetwork) -> list[Duty]:
    return [
        Duty.of(tag, stream.hot, [1e3 * heat for heat in stream.heat_kW], stream.temperature_K)
        for tag, stream in network.streams.items()
    ]
