"""The quantities that a unit model can report, and their usual sizes. All are SI."""

from typing import Literal

Report = Literal[
    # Powers [W]. Work and heat count into the process.
    "work",
    "heat",
    "utility",  # the work that imported heat or cold is charged as
    "fuel",  # the work that burnt fuel is charged as
    "supply",  # the work that makes a feed
    "steam",  # the work that steam or hot water from the site is charged as; negative for export
    "exergy_loss",
    "recovered",  # the heat that heat integration supplies
    # The powers that are billed [W], as in `Duties`.
    "burnt",
    "heating",
    "cooling",
    "cold",
    "cold_work",
    "other_work",  # a charge that is bought as power
    "unpriced_steam",  # likewise
    # Flows across the plant's boundary.
    "product",  # kg/s
    "water",  # kg/s
    "steam_co2",  # kg/s
    "feed_carbon",  # mol/s
    "product_carbon",  # mol/s
    # Hardware.
    "efficiency",  # isentropic, where it is no stated constant
    "area",
    "spare_area",  # the share of a stated area that is not in use
    "membrane_area",
    "cooling_area",
    "catalyst_mass",
    "bed_volume",
    "bed_diameter",
    "activity",
    "coolant_temperature",
    # Money [$, $/y].
    "capital",
    "feed_cost",
    "catalyst_cost",
    "revenue",
]
ReportKey = tuple[str, Report]  # with the name of the unit

# Drive losses count in both sums too. They are a train's, so no unit reports them.
NET_WORK: tuple[Report, ...] = ("work", "utility", "fuel", "supply", "steam")
# Feeds and outlets report their exergy, so with the work that enters these add up to the loss.
EXERGY_LOSS: tuple[Report, ...] = ("exergy_loss", "work", "utility")
MONEY: tuple[Report, ...] = ("capital", "feed_cost", "catalyst_cost", "revenue")

USUAL_SIZES: dict[Report, float] = {
    "activity": 1.0,
    "efficiency": 1.0,
    "spare_area": 1.0,
    "bed_diameter": 3.0,
    "coolant_temperature": 100.0,
}
# For each mol/s of feed. A power has the scale of an enthalpy.
USUAL_PER_FLOW: dict[Report, float] = {
    "product": 0.01,
    "water": 0.01,
    "steam_co2": 1e-3,
    "feed_carbon": 1.0,
    "product_carbon": 1.0,
    "area": 1.0,
    "membrane_area": 20.0,
    "catalyst_mass": 50.0,
    "bed_volume": 0.05,
    "cooling_area": 5.0,
}
