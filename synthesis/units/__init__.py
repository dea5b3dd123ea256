"""Unit models. Internal.

A model is written once, as a calculation from inlets to outlets in an `EquationContext`. In the
numeric context it gives initial values; in the symbolic context, Pyomo equations. The docstring of
each `calculate` lists its equations under the names that they have in the Pyomo model. There F is a
molar flow, z a mole fraction, and h and s are the molar enthalpy and entropy.

In reading order:

- `stream`, `context`, `reports`, `base`: what a model takes, can call, reports and inherits.
- `boundary`, `junction`, `restriction`: feeds and outlets, mixers and splitters, valves and
  filters.
- `machine`: compressors, pumps and turbines. It is the best first example.
- `trains`: the losses of machines that share a shaft.
- `utility`, `exchanger`: heaters, coolers and exchangers, with `approach` for the minimum approach
  temperature and `zones` for their areas.
- `steam_plant`: the feed-water heater and the moisture separator.
- `separator`, `membrane`: separations, with `permeation` for the membrane's collocation.
- `reactor`, `reformer`, `combustor`: reactions, with `conversion` and `packed_bed`.
- `wrapper`, `hardware_laws`, `held`: the equations of built hardware, and a unit held to them.
- `custom`: the public interface for a user's own model.
- `costing`: equipment sizes, capital and operating costs.
"""

from superstructures.superstructure import Unit
from synthesis.units import boundary, exchanger, junction, machine, reactor, separator, utility
from synthesis.units.base import UnitModel
from synthesis.units.combustor import Combustor
from synthesis.units.custom import Adapter
from synthesis.units.membrane import Membrane
from synthesis.units.reformer import ExchangeReformer, FiredReformer
from synthesis.units.restriction import Filter, Valve
from synthesis.units.steam_plant import FeedWaterHeater, MoistureSeparator

MODELS: dict[str, type[UnitModel]] = {
    "boiler": exchanger.Boiler,
    "chiller": utility.Chiller,
    "combustor": Combustor,
    "compressor": machine.Compressor,
    "condenser": utility.Condenser,
    "cooler": utility.Cooler,
    "decanter": separator.Decanter,
    "exchange_reformer": ExchangeReformer,
    "exchanger": exchanger.Exchanger,
    "expander": machine.Expander,
    "feed": boundary.Feed,
    "feed_water": boundary.FeedWater,
    "feed_water_heater": FeedWaterHeater,
    "filter": Filter,
    "fired_reformer": FiredReformer,
    "flash": separator.FlashDrum,
    "gas_turbine": machine.GasTurbine,
    "gas_turbine_compressor": machine.Compressor,
    "heater": utility.Heater,
    "jacket": exchanger.Jacket,
    "membrane": Membrane,
    "mixer": junction.Mixer,
    "moisture_separator": MoistureSeparator,
    "outlet": boundary.Outlet,
    "pump": machine.Pump,
    "reactor": reactor.Reactor,
    "separator": separator.ComponentSplitter,
    "splitter": junction.Splitter,
    "steam_turbine": machine.SteamTurbine,
    "trim": utility.Trim,
    "valve": Valve,
}


def model_of(unit: Unit) -> UnitModel:
    if unit.custom:
        return Adapter.of(unit.name, unit.custom, unit.settings)
    return MODELS[unit.kind](**unit.settings)
