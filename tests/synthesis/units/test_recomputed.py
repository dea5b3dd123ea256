"""Whole designs, recomputed from temperatures, pressures and flows with none of our own code.

`thermo` takes its heat capacities from other sources, which agree with ours to about 0.5 %.
That sets every tolerance on energy here.
"""

import dataclasses
import json
import math
from functools import cache

import numpy as np
import pytest
import thermo
from chemicals import iapws
from scipy.constants import R
from scipy.optimize import brentq

DATA = 0.005
T0 = 298.15
CAS = {
    "N2": "7727-37-9", "H2": "1333-74-0", "NH3": "7664-41-7", "CH4": "74-82-8", "Ar": "7440-37-1",
    "CO": "630-08-0", "CO2": "124-38-9", "methanol": "67-56-1", "H2O": "7732-18-5",
    "O2": "7782-44-7",
}  # fmt: skip
LOWER_HEATING_VALUES = {"H2": 241.82e3, "CH4": 802.6e3}  # J/mol
TURBINES = {"expander", "steam_turbine", "gas_turbine"}
MACHINES = TURBINES | {"compressor", "gas_turbine_compressor", "pump"}


@cache
def flasher(model):
    constants, correlations = thermo.ChemicalConstantsPackage.from_IDs(list(CAS.values()))

    @cache
    def subset(labels):
        some = constants.subset([list(CAS).index(label) for label in labels])
        own = correlations.subset([list(CAS).index(label) for label in labels])
        data = {"Tcs": some.Tcs, "Pcs": some.Pcs, "omegas": some.omegas}
        gas, liquid = (
            kind(getattr(thermo, f"{model}MIX"), data, HeatCapacityGases=own.HeatCapacityGases)
            for kind in (thermo.CEOSGas, thermo.CEOSLiquid)
        )
        if len(labels) == 1:
            return thermo.FlashPureVLS(some, own, gas, [liquid], [])
        return thermo.FlashVL(some, own, gas=gas, liquid=liquid)

    return subset


class Stream:
    """SI, by the mole. Enthalpy includes formation."""

    def __init__(self, row, model):
        self.T, self.P = row["temperature_K"], 1e5 * row["pressure_bar"]
        self.flows = {label: 1e3 * flow for label, flow in row["flows_kmol_s"].items()}
        self.flow, self.vapour = sum(self.flows.values()), row["vapour_fraction"]
        self.z = [flow / self.flow for flow in self.flows.values()]
        self.flasher = flasher(model)(tuple(self.flows))
        self.formation = np.dot(self.z, self.flasher.constants.Hfgs)
        self.h, self.s = self.state(self.T, self.P)

    def flash(self, T, P):
        return self.flasher.flash(T=T, P=P, zs=self.z)

    def state(self, T, P):
        found = self.flash(T, P)
        return found.H() + self.formation, found.S()

    def at(self, P, h=None, s=None, between=(150.0, 1700.0)):
        """Temperature and enthalpy at a given enthalpy or entropy."""
        index, value = (0, h) if s is None else (1, s)
        T = brentq(lambda T: self.state(T, P)[index] - value, *between, xtol=1e-3)
        return T, self.state(T, P)[0]


class Water(Stream):
    """IAPWS-95. Temperature and pressure do not fix wet steam, so its dryness is read too."""

    def __init__(self, row, model):
        self.vapour = row["vapour_fraction"]
        super().__init__(row, model)
        if 0 < self.vapour < 1 or abs(self.T - iapws.iapws95_Tsat(self.P)) < 0.02:
            liquid, vapour = self.saturated(self.P)
            self.h, self.s = liquid + self.vapour * (vapour - liquid)

    def state(self, T, P):
        def molar(T, P):
            _, _, s, h, *_ = iapws.iapws95_properties(T, P)
            return np.array([h, s]) * iapws.iapws95_MW / 1e3

        return molar(T, P) + np.array([self.formation - molar(T0, 1.0)[0], 0.0])

    def saturated(self, P):
        return [self.state(iapws.iapws95_Tsat(P) + side, P) for side in (-1e-3, 1e-3)]

    def at(self, P, h=None, s=None, between=None):
        index, value = (0, h) if s is None else (1, s)
        (liquid, vapour), boiling = self.saturated(P), iapws.iapws95_Tsat(P)
        dryness = (value - liquid[index]) / (vapour[index] - liquid[index])
        if 0 <= dryness <= 1:
            return boiling, liquid[0] + dryness * (vapour[0] - liquid[0])
        between = (274.0, boiling - 1e-3) if dryness < 0 else (boiling + 1e-3, 1100.0)
        return super().at(P, h, s, between)


class Table:
    def __init__(self, design, case):
        self.json, self.case = json.loads(json.dumps(dataclasses.asdict(design))), case
        self.streams = {
            number: (Water if row["properties"] == "IAPWS" else Stream)(row, case.thermo.model)
            for number, row in self.json["streams"].items()
        }

    def units(self, *kinds):
        for unit in self.json["units"].values():
            if not kinds or unit["kind"] in kinds:
                yield unit, *([self.streams[n] for n in unit[end]] for end in ("inlets", "outlets"))


@pytest.fixture(scope="module")
def table_of(known_design):
    return cache(lambda name: Table(known_design(name)[0], known_design(name)[1].case))


def gain(inlets, outlets):
    """kW"""
    return (sum(s.flow * s.h for s in outlets) - sum(s.flow * s.h for s in inlets)) / 1e3


def liquid_fraction(state):
    """By density: `thermo` calls any hot gas that is rich in hydrogen a liquid."""
    return sum(beta for beta, phase in zip(state.betas, state.phases, strict=True) if dense(phase))


def dense(phase):
    return phase.eos_mix.b / phase.V() > 0.4


def utility_work(table, unit, inlets, outlets):
    """kW, by the accounting that the documentation states."""
    equipment, T = table.case.equipment, outlets[0].T
    if unit["kind"] == "chiller":
        cop = equipment.refrigeration_cop or 0.6 * T / (equipment.cooling_temperature - T)
        return -gain(inlets, outlets) / cop
    if unit["kind"] in ("heater", "separator"):
        return max(gain(inlets, outlets), 0.0) * (1 - T0 / (T + equipment.minimum_approach))
    if unit["kind"] == "combustor":
        heat = sum(LOWER_HEATING_VALUES.get(c, 0.0) * n for c, n in inlets[0].flows.items())
        return table.case.site.fuel_efficiency * heat / 1e3
    return 0.0


def test_elements_balance_round_every_unit(table_of, design_name):
    for unit, *ends in table_of(design_name).units():
        amounts = [{}, {}]
        for total, streams in zip(amounts, ends, strict=True):
            for stream in streams:
                pairs = zip(stream.flows.values(), stream.flasher.constants.atomss, strict=True)
                for element, count in ((e, n * k) for n, atoms in pairs for e, k in atoms.items()):
                    total[element] = total.get(element, 0.0) + count
        assert amounts[1] == pytest.approx(amounts[0], rel=1e-5), unit["name"]


def test_energy_balances_round_every_unit(table_of, design_name):
    for unit, inlets, outlets in table_of(design_name).units():
        stated = unit["work_kW"] + unit["heat_kW"]
        temperatures = [stream.T for stream in (*inlets, *outlets)]
        flow = max(stream.flow for stream in (*inlets, *outlets)) / 1e3
        sensible = 30 * flow * (max(temperatures) - min(temperatures))
        tolerance = DATA * max(sensible, abs(stated)) + 2 * flow
        assert gain(inlets, outlets) == pytest.approx(stated, abs=tolerance), unit["name"]


def test_machines_have_the_efficiency_that_the_case_states(table_of, design_name):
    table = table_of(design_name)
    equipment, steam, turbine = table.case.equipment, table.case.steam, table.case.gas_turbine
    stated = {
        "compressor": equipment.compressor_efficiency,
        "expander": equipment.expander_efficiency,
        "pump": steam.pump_efficiency,
        "steam_turbine": steam.turbine_efficiency,
        "gas_turbine": turbine.turbine_efficiency,
        "gas_turbine_compressor": turbine.compressor_efficiency,
    }
    for unit, (inlet,), (outlet,) in table.units(*MACHINES):
        assert unit["efficiency"] == stated[unit["kind"]]
        near = outlet.T - 120, outlet.T + 5
        ideal = inlet.flow * (inlet.at(outlet.P, s=inlet.s, between=near)[1] - inlet.h) / 1e3
        expected = ideal * unit["efficiency"] ** (1 if unit["kind"] in TURBINES else -1)
        assert unit["work_kW"] == pytest.approx(expected, rel=DATA / 2, abs=0.05), unit["name"]


def test_vapour_fractions(table_of, design_name):
    for number, stream in table_of(design_name).streams.items():
        if not isinstance(stream, Water):
            found = liquid_fraction(stream.flash(stream.T, stream.P))
            assert stream.vapour == pytest.approx(1 - found, abs=3e-4), number


@pytest.mark.parametrize("name", ["ammonia", "methanol", "utilities"])
def test_the_flash_and_the_production(table_of, name):
    table = table_of(name)
    ((_, (inlet,), (vapour, liquid)),) = table.units("flash")
    state = inlet.flash(inlet.T, inlet.P)
    for beta, phase in zip(state.betas, state.phases, strict=True):
        expected = dict(zip(inlet.flows, beta * inlet.flow * np.array(phase.zs), strict=True))
        assert (liquid if dense(phase) else vapour).flows == pytest.approx(expected, rel=1e-3)
    index = list(liquid.flows).index(table.case.product)
    made = 3.6 * liquid.flows[table.case.product] * liquid.flasher.constants.MWs[index]
    assert table.json["product_kg_h"] == pytest.approx(made, rel=1e-4)


@pytest.mark.parametrize("name", ["ammonia", "methanol", "utilities"])
def test_the_reactor_is_at_equilibrium(table_of, name):
    table = table_of(name)
    ((_, _, (outlet, *_)),) = table.units("reactor")
    T, data = outlet.T, outlet.flasher.constants
    corrected = {"methanol": 238.57}  # docs/reference/properties.md
    (gas,) = outlet.flash(T, outlet.P).phases
    potential = {}
    for i, label in enumerate(outlet.flows):
        capacity = outlet.flasher.correlations.HeatCapacityGases[i]
        h = data.Hfgs[i] + capacity.T_dependent_property_integral(T0, T)
        s = corrected.get(label, data.S0gs[i])
        s += capacity.T_dependent_property_integral_over_T(T0, T)
        potential[label] = (h - T * s) / (R * T) + math.log(gas.fugacities()[i] / 1e5)
    for reaction in table.case.reactor.reactions:
        affinity = sum(nu * potential[label] for label, nu in reaction.stoichiometry.items())
        assert affinity == pytest.approx(0, abs=0.01)


def test_the_approach_holds_all_through_every_exchanger(table_of, design_name):
    table = table_of(design_name)
    exchangers = list(table.units("exchanger", "boiler"))
    assert exchangers
    for unit, (hot_in, cold_in), (hot_out, cold_out) in exchangers:
        shares = list(np.linspace(0, 1, 13))
        if isinstance(cold_in, Water):
            boils = cold_in.saturated(cold_in.P)[0][0]
            shares.append(np.clip((boils - cold_in.h) / (cold_out.h - cold_in.h), 0, 1))
        approaches = []
        for share in shares:
            hot, cold = (
                a.at(a.P + share * (b.P - a.P), a.h + share * (b.h - a.h), None, (a.T - 2, b.T + 2))
                for a, b in ((hot_out, hot_in), (cold_in, cold_out))
            )
            approaches.append(hot[0] - cold[0])
        # A difference in the slope of a heat capacity bends a profile by a share of its length.
        bend = DATA / 4 * (hot_in.T - hot_out.T)
        assert min(approaches) > table.case.equipment.minimum_approach - bend, unit["name"]
        drawn = np.subtract(unit["profile"]["hot_K"], unit["profile"]["cold_K"])
        assert min(drawn) < min(approaches) + bend, unit["name"]


def test_net_work_by_the_stated_accounting(table_of, design_name):
    table, parts = table_of(design_name), []
    for unit, inlets, outlets in table.units():
        charge = utility_work(table, unit, inlets, outlets)
        assert unit["utility_work_kW"] == pytest.approx(charge, rel=DATA, abs=0.5), unit["name"]
        parts += [charge, gain(inlets, outlets) if unit["kind"] in MACHINES else 0.0]
    assert table.json["net_work_kW"] == pytest.approx(sum(parts), abs=DATA * max(map(abs, parts)))


@pytest.mark.parametrize(
    ("name", "kind"),
    [("ammonia", "chiller"), ("utilities", "chiller"), ("utilities", "heater"),
     ("gas turbine", "combustor")],
)  # fmt: skip
def test_each_kind_of_charge_was_recomputed(table_of, name, kind):
    ((unit, _, _),) = table_of(name).units(kind)
    assert unit["utility_work_kW"] > 1000


@pytest.mark.parametrize(("name", "target"), [("ammonia", 230), ("methanol", 205)])
def test_the_thesis_loops_reach_their_targets(table_of, name, target):
    """The targets are those of an independent optimisation of the same cases."""
    table = table_of(name)
    work = sum(gain(*ends) for _, *ends in table.units(*MACHINES))
    work += sum(utility_work(table, *unit) for unit in table.units())
    assert 3600 * work / table.json["product_kg_h"] <= target
    assert table.json["specific_work_kJ_kg"] <= target
    assert table.json["objective"] == pytest.approx(table.json["specific_work_kJ_kg"], rel=1e-4)
