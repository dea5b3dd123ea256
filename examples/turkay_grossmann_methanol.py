"""The methanol superstructure of Turkay and Grossmann, posed through the public interface.

It is example 3 of "Logic-based MINLP algorithms for the optimal synthesis of process networks"
(1996). Four choices of two values give 16 layouts, and the best profit is 1793.43 k$/y. The paper's
short-cut equations are unit models of our own, and its profit replaces the model's objective.
"""

import pyomo.environ as pyo

import synthesis

EXPONENT = 0.23077  # of the pressure ratio, in a compressor or a valve
ANTOINE = {
    "H2": (13.6333, 164.9, 3.19),
    "CO": (14.3686, 530.22, -13.15),
    "CH3OH": (18.5875, 3626.55, -34.29),
    "CH4": (15.2243, 897.84, -7.16),
}
FEEDS = {  # the composition, and the price in k$/y for each kmol/s
    "cheap": ({"H2": 0.60, "CO": 0.25, "CH4": 0.15}, 795.6),
    "dear": ({"H2": 0.65, "CO": 0.30, "CH4": 0.05}, 1009.8),
}
REACTORS = {"cheap": (0.05, 600.0), "dear": (0.1, 1250.0)}  # the rate constant, and k$/y
KW = 1e4  # in the paper's unit of work


class Compressor(synthesis.CustomUnit):
    usual_ratio: float = 1.3  # of the temperatures; where the solver starts

    def calculate(self, unit, inlet):
        ratio = unit.variable(1.0, 1.74, guess=self.usual_ratio)
        work = 0.72 * (ratio - 1) * inlet.temperature / 100 * inlet.flow / 1e3 / (7.5 * EXPONENT)
        unit.work(1e3 * KW * work)
        pressure = inlet.pressure * ratio ** (1 / EXPONENT)
        return unit.stream(inlet.flows, pressure, temperature=ratio * inlet.temperature)


class Valve(synthesis.CustomUnit):
    def calculate(self, unit, inlet):
        ratio = unit.variable(0.3, 1.0, guess=0.999)
        pressure = inlet.pressure * ratio ** (1 / EXPONENT)
        return unit.stream(inlet.flows, pressure, temperature=ratio * inlet.temperature)


class Exchanger(synthesis.CustomUnit):
    """A heater or a cooler."""

    heats: bool
    usual_outlet: float  # K

    def calculate(self, unit, inlet):
        outlet = unit.variable(300.0, 900.0, guess=self.usual_outlet)
        ends = (inlet.temperature, outlet) if self.heats else (outlet, inlet.temperature)
        unit.limit(*ends, "heats" if self.heats else "cools", scale=100.0)
        return unit.stream(inlet.flows, inlet.pressure, temperature=outlet)


class Mixer(synthesis.CustomUnit):
    inlets = ("main", "side")

    def calculate(self, unit, main, side):
        unit.equation(main.pressure, side.pressure, scale=1e7)
        flows = {label: main.flows[label] + side.flows[label] for label in ANTOINE}
        warmth = main.flow * main.temperature + side.flow * side.temperature
        return unit.stream(flows, main.pressure, temperature=warmth / (main.flow + side.flow))


class Reactor(synthesis.CustomUnit):
    """2 H2 + CO = CH3OH"""

    rate_constant: float
    reacts = True

    def calculate(self, unit, inlet):
        fed, outlet = inlet.flows, unit.variable(523.0, 873.0, guess=530.0)
        equilibrium = 0.415 * (1 - 26.25 * unit.exp(-1800 / outlet) / (inlet.pressure / 1e6) ** 2)
        purity = (fed["H2"] + fed["CO"] + fed["CH3OH"]) / inlet.flow
        consumed = fed["H2"] * equilibrium * (1 - unit.exp(-100 * self.rate_constant)) * purity
        change = {"H2": -consumed, "CO": -consumed / 2, "CH3OH": consumed / 2, "CH4": 0.0}
        gained = (inlet.flow - consumed) * outlet - inlet.flow * inlet.temperature
        unit.equation(35 * gained / 100, 0.15 * consumed, scale=1e5)
        flows = {label: fed[label] + change[label] for label in ANTOINE}
        for label, flow in flows.items():
            unit.limit(10.0, flow, f"lets out at least 0.01 kmol/s of {label}", scale=1e3)
        return unit.stream(flows, 0.9 * inlet.pressure, temperature=outlet)


class Flash(synthesis.CustomUnit):
    outlets = ("main", "liquid")

    def calculate(self, unit, inlet):
        T, P = inlet.temperature, inlet.pressure
        saturation = {  # MPa
            label: unit.exp(a - b / (T - c)) / 7500.6168 for label, (a, b, c) in ANTOINE.items()
        }
        spread = unit.exp(unit.variable(-8.0, 8.0, guess=0.0))
        liquid = {c: inlet.flows[c] / (1 + spread * saturation[c]) for c in ANTOINE}
        bubble = sum(liquid[c] * saturation[c] for c in ANTOINE) / sum(liquid.values())
        unit.equation(bubble, P / 1e6, scale=10.0)
        for label in ANTOINE:
            odds = spread * saturation[label]
            recovery = odds / (1 + odds)
            unit.limit(0.01, recovery, f"at least 1 % of the {label} leaves as gas")
            unit.limit(recovery, 0.9999, f"at most 99.99 % of the {label} leaves as gas")
        gas = {label: inlet.flows[label] - liquid[label] for label in ANTOINE}
        return unit.stream(gas, P, temperature=T), unit.stream(liquid, P, temperature=T)


def superstructure() -> synthesis.Superstructure:
    sheet = synthesis.Flowsheet(
        "Methanol, after Turkay and Grossmann", ANTOINE, thermo={"model": "ideal"}
    )
    sheet.choice("feed", *FEEDS)
    sheet.choice("reactor", *REACTORS)
    for name, (composition, _) in FEEDS.items():
        state = {"temperature": "300 K", "pressure": "1 MPa", "flow": "0.5 to 5 kmol/s"}
        sheet.add(f"{name}_feed", "feed", when=f"feed={name}", composition=composition, **state)
        sheet.connect(f"{name}_feed", "feed_stage_1")
    hot = {"temperature": "at most 900 K"}
    for train, ratio in (("feed", 1.35), ("recycle", 1.02)):
        sheet.choice(f"{train}_stages", "one", "two")
        two = f"{train}_stages=two"
        sheet.add(f"{train}_stage_1", Compressor, usual_ratio=ratio, outlet=hot)
        sheet.add(f"{train}_intercooler", Exchanger, when=two, heats=False, usual_outlet=330)
        sheet.add(f"{train}_stage_2", Compressor, when=two, usual_ratio=ratio, outlet=hot)
        sheet.connect(f"{train}_stage_1", f"{train}_intercooler", f"{train}_stage_2")
    sheet.add("mixer", Mixer)
    sheet.add("precooler", Exchanger, heats=False, usual_outlet=400)
    sheet.add("preheater", Exchanger, heats=True, usual_outlet=460)
    feed = {"pressure": "2.5 to 15 MPa", "temperature": "423 to 873 K", "flow": "at most 20 kmol/s"}
    for name, (constant, _) in REACTORS.items():
        when = f"reactor={name}"
        sheet.add(f"{name}_reactor", Reactor, when=when, rate_constant=constant, inlet=feed)
    sheet.add("valve", Valve)
    sheet.add("cooler", Exchanger, heats=False, usual_outlet=390)
    sheet.add("flash", Flash, inlet={"temperature": "300 to 500 K", "pressure": "0.25 to 15 MPa"})
    sheet.add("splitter", "splitter", fraction="1 to 99 %")
    for name in ("product", "purge"):
        sheet.add(f"{name}_heater", Exchanger, heats=True, usual_outlet=400)
        sheet.add(name, "outlet", use="product", inlet={"temperature": "400 K"})
        sheet.connect(f"{name}_heater", name)
    sheet.limit("product.inlet", flow="0.1 to 1 kmol/s", mole_fraction={"CH3OH": "at least 90 %"})
    sheet.connect("feed_stage_2", "mixer", "precooler", "preheater", "cheap_reactor")
    sheet.connect("cheap_reactor", "dear_reactor", "valve", "cooler", "flash", "splitter")
    sheet.connect("splitter", "recycle_stage_1")
    sheet.connect("recycle_stage_2", "mixer.side")
    sheet.connect("flash.liquid", "product_heater")
    sheet.connect("splitter.side", "purge_heater")
    return sheet.build()


def model() -> pyo.ConcreteModel:
    m = synthesis.build_model(superstructure())

    def flow(port):
        return m.flow[port] / 1e3  # kmol/s

    def duty(unit):
        rise = m.temperature[f"{unit}.outlet"] - m.temperature[f"{unit}.inlet"]
        return 0.00306 * 35 * flow(f"{unit}.inlet") * rise / 100

    def chosen(choice, value):
        return m.alternative[choice, value].binary_indicator_var

    cost = sum(price * chosen("feed", name) for name, (_, price) in FEEDS.items())
    cost *= flow("feed_stage_1.inlet")
    cost += sum(price * chosen("reactor", name) for name, (_, price) in REACTORS.items())
    for train in ("feed", "recycle"):
        first, second = m.work[f"{train}_stage_1"] / KW, m.work[f"{train}_stage_2"] / KW
        m.alternative[f"{train}_stages", "two"].equal_power = pyo.Constraint(expr=first == second)
        cost += 175.255 * (first + second) + 50 * chosen(f"{train}_stages", "two")
    coolers = ("feed_intercooler", "recycle_intercooler", "precooler", "cooler")
    cost -= 700 * sum(map(duty, coolers))
    cost += 8000 * sum(map(duty, ("preheater", "product_heater", "purge_heater")))
    sales = 7650 * flow("product.inlet") + 642.6 * flow("purge.inlet")

    m.objective.deactivate()
    m.profit = pyo.Objective(expr=sales - cost, sense=pyo.maximize, doc="k$/y")
    m.scaling_factor[m.profit] = 1e-3
    return m


if __name__ == "__main__":
    result = synthesis.optimise(model(), top=16, method="exhaustive")
    for design in result.designs:
        print(f"{-design.objective:9.2f} k$/y", design.choices)
