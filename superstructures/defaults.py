"""The settings that a unit has unless it states others."""

from typing import Any

from impact_factors.case import ATMOSPHERE, Case, StatedGasTurbine, StatedReactor, Steam


def default_settings(case: Case, kind: str) -> dict[str, Any]:
    """From `[equipment]` and `[site]`, and the defaults of the tables that a unit replaces."""
    equipment = case.equipment
    drop = {"pressure_drop": equipment.exchanger_pressure_drop}
    approach = {"approach": equipment.minimum_approach}
    cooling = {"cooling_temperature": equipment.cooling_temperature}
    settings: dict[str, dict[str, Any]] = {
        "compressor": {
            "efficiency": equipment.compressor_efficiency,
            "maximum_temperature": equipment.maximum_compressor_temperature,
        },
        "expander": {
            "efficiency": equipment.expander_efficiency,
            "maximum_temperature": equipment.maximum_expander_temperature,
            "maximum_liquid": equipment.maximum_expander_liquid,
            "maximum_ratio": equipment.maximum_expander_ratio,
            "minimum_pressure": ATMOSPHERE,
            "wetness_loss": equipment.wetness_loss,
            "avoid_solids": equipment.avoid_solids,
        },
        "pump": {"efficiency": equipment.pump_efficiency},
        "exchanger": drop | approach,
        "boiler": drop | approach,
        "jacket": drop | approach,
        "heater": drop | approach,
        "cooler": drop | cooling,
        "trim": drop | approach | cooling,
        "chiller": drop | cooling | {"cop": equipment.refrigeration_cop},
        "separator": approach | cooling,
        "filter": {"pressure_drop": equipment.dust_removal_pressure_drop},
        "reactor": {"pressure_drop": StatedReactor.pressure_drop, "cooled": False},
        "fired_reformer": {"pressure_drop": StatedReactor.pressure_drop} | approach,
        "exchange_reformer": {
            "pressure_drop": StatedReactor.pressure_drop,
            "hot_pressure_drop": equipment.exchanger_pressure_drop,
            **approach,
        },
        "steam_turbine": {"efficiency": Steam.turbine_efficiency},
        "gas_turbine": {"efficiency": StatedGasTurbine.turbine_efficiency},
        "gas_turbine_compressor": {"efficiency": StatedGasTurbine.compressor_efficiency},
        "combustor": {
            "pressure_drop": StatedGasTurbine.combustor_pressure_drop,
            "maximum_temperature": StatedGasTurbine.maximum_temperature,
            "minimum_excess_oxygen": StatedGasTurbine.minimum_excess_oxygen,
            "fuel_efficiency": case.site.fuel_efficiency,
        },
    }
    return settings.get(kind, {})
