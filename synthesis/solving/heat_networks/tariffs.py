"""What exchangers and utilities cost a design, in the terms of its goal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from synthesis.checking.evaluation import areas
from synthesis.checking.evaluation.stream_table import StreamTable
from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.properties.algebra import Number
from synthesis.units.costing import accounts
from synthesis.units.costing.capital import Size, exchanger_pricing, pricing_of

# With no price on equipment, an exchanger that the target does not need must save this share of
# the charge for heat.
LEAST_SAVING = 5e-3
_LEAST_CHARGE = 1e-3  # heat below ambient is free, but its exchangers must still count


@dataclass(frozen=True)
class WorkTariff:
    """Costs as work [W]. The area only breaks ties."""

    charges: Mapping[str, float]  # work for each unit of imported heat
    least: float
    usual_area: float

    @classmethod
    def of(cls, charges: Mapping[str, float], duties: Sequence[Duty]) -> "WorkTariff":
        cold = [duty for duty in duties if not duty.hot]
        whole = sum(max(charges[duty.name], _LEAST_CHARGE) * duty.total for duty in cold)
        # A typical area: each cold duty through two films like its own, across 20 K.
        area = sum(duty.total * duty.mean_resistance(0, duty.total) for duty in cold) / 10
        return cls(charges, LEAST_SAVING * whole, area)

    def match(self, hot: Duty, cold: Duty, area: Number) -> Number:
        return self.least * (1 + area / self.usual_area)

    def utility(self, duty: Duty, heat: float) -> float:
        return 0.0 if duty.hot else self.charges[duty.name] * heat


@dataclass(frozen=True)
class MoneyTariff:
    """Costs as present value [$]."""

    table: StreamTable
    capital_weight: float = 1.0  # above one where capital is limited

    def match(self, hot: Duty, cold: Duty, area: Number) -> Number:
        pricing = exchanger_pricing(self.table.superstructure.case)
        pressure = pressure_between(self.table, hot.name, cold.name)
        return self._cost(pricing.capital(area, pressure, not isinstance(area, float)), 0.0)

    def utility(self, duty: Duty, heat: float) -> float:
        case, unit = self.table.superstructure.case, self.table.design.units[duty.name]
        used = accounts.Duties(cooling=heat) if duty.hot else accounts.Duties(heating=heat)
        bill = sum(accounts.utility_bill(case.economics, used).values())
        if unit.kind == "reactor":
            return self._cost(0.0, bill)
        (inlet,), (outlet,) = self.table.ends(unit)
        area = areas.utility_area(case, unit.kind, inlet, outlet, min(heat / duty.total, 1.0))
        offered = self.table.superstructure.units[unit.name].kind
        pricing = pricing_of(case, Size("exchanger", area, inlet.P), unit.name, offered)
        return self._cost(pricing.capital(area, inlet.P) if pricing else 0.0, bill)

    def _cost(self, capital: Number, bill: float) -> Number:
        economics, capital = self.table.superstructure.case.economics, self.capital_weight * capital
        return -accounts.npv(economics, capital, -bill - economics.upkeep * capital)


def pressure_between(table: StreamTable, *tags: str) -> float:
    return max(table.ends(table.design.units[tag])[0][0].P for tag in tags)
