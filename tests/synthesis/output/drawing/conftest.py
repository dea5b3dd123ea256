"""Made-up plants of every layout family. Their numbers are plausible, but obey no balance."""

import random
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from synthesis.results.result import Design, Exergy, StreamResult, UnitResult

LETTERS = {"compressor": "C", "gas_turbine_compressor": "C", "pump": "P", "valve": "V"}
LETTERS |= dict.fromkeys(("expander", "steam_turbine", "gas_turbine"), "T")
LETTERS |= {"mixer": "M", "splitter": "S", "reactor": "R", "flash": "D", "separator": "D"}
# Outlet temperature [K], pressure ratio and power [kW].
EFFECTS = {
    "compressor": (440, 2, 17900),
    "gas_turbine_compressor": (650, 15, 9100),
    "pump": (320, 40, 85),
    "expander": (620, 0.5, -37300),
    "steam_turbine": (319, 0.025, -8200),
    "gas_turbine": (800, 0.07, -21000),
    "valve": (300, 0.5, 0),
    "reactor": (802, 0.98, 0),
    "combustor": (1500, 0.96, 0),
    "heater": (640, 0.99, 0),
    "cooler": (308, 0.99, 0),
    "chiller": (250, 0.99, 0),
}


class Plant:
    """Units are named; passing one a second time takes its second side or inlet."""

    def __init__(self):
        self.streams, self.units = {}, {}
        self.section = None  # of the units that are added next

    def feed(self, label, steam=False):
        properties = "IAPWS" if steam else None
        return self._add(StreamResult(300, 25, 1, {}, 65700, 0, 0, 0, 0, 0, label, properties))

    def through(self, number, *steps):
        """Each step is "kind" or "kind:name"."""
        for step in steps:
            kind, _, name = step.partition(":")
            name = name or f"{kind}_{len(self.units)}"
            known = name in self.units
            new = UnitResult(kind, name, [], [], 0, 0, 0, 0, section=self.section)
            unit = self.units.setdefault(name, new)
            unit.inlets.append(number)
            if known and kind in ("mixer", "combustor"):
                return unit.outlets[0]
            inlet = self.streams[number]
            T, ratio, work = EFFECTS.get(kind, (inlet.temperature_K, 1, 0))
            duty = None
            if kind in ("exchanger", "boiler") or known:
                T, duty = inlet.temperature_K + (210 if inlet.temperature_K < 500 else -210), 96400
            heat = {"cooler": -12500, "chiller": -16200, "heater": 4300}.get(kind, 0)
            cost = 5500 * (kind in ("chiller", "heater"))
            self.units[name] = replace(
                unit, work_kW=work, heat_kW=heat, duty_kW=duty, utility_work_kW=cost
            )
            P = inlet.pressure_bar * ratio
            number = self._add(replace(inlet, temperature_K=T, pressure_bar=P, label=None))
            unit.outlets.append(number)
        return number

    def branch(self, name):
        """A further outlet of a splitter or a vessel."""
        outlets = self.units[name].outlets
        outlets.append(self._add(replace(self.streams[outlets[0]], mass_flow_kg_h=4830)))
        return outlets[-1]

    def leave(self, number, label):
        self.streams[number] = replace(self.streams[number], label=label)

    def close(self, last, first):
        """Make a cycle: the stream `last` takes the place of the feed `first`."""
        del self.streams[first]
        for unit in self.units.values():
            unit.inlets[:] = [last if number == first else number for number in unit.inlets]

    def design(self):
        units = {}
        for unit in self.units.values():
            letter = LETTERS.get(unit.kind, "E")
            units[f"{letter}{1 + sum(tag[0] == letter for tag in units)}"] = unit
        products = [number for number, s in self.streams.items() if s.label == "product"]
        return Design({}, 308, 4102, 47906, 308, products, self.streams, units, Exergy(1, 1, 0, 1))

    def _add(self, stream):
        number = str(max(map(int, self.streams), default=0) + 1)
        self.streams[number] = stream
        return number


def random_design(seed):
    """A plant with a random pick of every option."""
    pick, plant = random.Random(seed), Plant()

    def maybe(chance, *steps):
        return list(steps) if pick.random() < chance else []

    def feed_train():
        stages = ["compressor", "cooler"] * pick.choice((1, 1, 2, 3, 4))
        return pick.choice((stages[:-1], stages[:-1], stages[:-1], ["pump", "heater"], ["valve"]))

    recycled, regenerator = pick.random() < 0.7, pick.choice(("none", "recycle", "feed", "feed"))
    regenerator = "feed" if regenerator == "recycle" and not recycled else regenerator
    steam = pick.choice(("none", "none", "closed", "closed", "open", "injection"))
    boiler = None if steam == "none" else pick.randrange(3)
    reheats, extra_feeds = pick.choice((0, 0, 0, 1, 2)), pick.choice((0, 0, 1, 2))
    reheaters = [f"exchanger:reheater_{i}" for i in range(reheats)]
    boilers = [["boiler:boiler"] * (boiler == place) for place in range(3)]
    gas = plant.through(
        plant.feed("fresh feed"),
        *feed_train(),
        *(f"mixer:feed_{i}" for i in range(extra_feeds)),
        *["mixer:recycle"] * recycled,
        *["exchanger:regenerator"] * (regenerator == "feed"),
        *maybe(0.2, "heater"),
        "reactor:reactor",
        *boilers[0],
        *["mixer:injection"] * (steam == "injection"),
        *maybe(0.7, "expander"),
        *boilers[1],
        *reheaters,
        *["exchanger:regenerator"] * (regenerator != "none"),
        *boilers[2],
        *maybe(0.2, "cooler", "compressor"),
        "cooler",
        *maybe(0.4, "chiller"),
        pick.choice(("flash:first", "flash:first", "separator:first")),
    )
    plant.leave(plant.through(plant.branch("first"), *maybe(0.3, "pump")), "product")
    if pick.random() < 0.2:
        gas = plant.through(gas, "splitter:bypass", "separator:second", "mixer:rejoin")
        plant.leave(plant.branch("second"), "by-product")
        plant.through(plant.branch("bypass"), "mixer:rejoin")
    gas = plant.through(gas, *(step for name in reversed(reheaters) for step in (name, "expander")))
    if recycled:
        back = ["compressor", *["exchanger:regenerator"] * (regenerator == "recycle")]
        back.insert(pick.choice((0, len(back))), "splitter:purge")
        plant.through(gas, *back, "mixer:recycle")
        gas = plant.branch("purge")
    if pick.random() < 0.25:
        gas = plant.through(gas, "combustor:burner", "gas_turbine")
        plant.through(plant.feed("air"), "gas_turbine_compressor", "combustor:burner")
    plant.leave(plant.through(gas, *maybe(0.5, "expander")), "exit gas")
    for i in range(extra_feeds):
        plant.through(plant.feed(f"feed {i + 2}"), *feed_train(), f"mixer:feed_{i}")
    if steam != "none":
        water = plant.feed("feed water", steam=True)
        raised = plant.through(water, "pump", "boiler:boiler", *maybe(0.3, "reactor:reactor"))
        if steam == "injection":
            plant.through(raised, "mixer:injection")
        elif steam == "open":
            plant.leave(plant.through(raised, "steam_turbine"), "exhaust steam")
        else:
            plant.close(plant.through(raised, "steam_turbine", "cooler"), water)
    return plant.design()


def whole_plant():
    """Gas to liquids and ammonia, with exchangers and jackets whose sides lie in two sections."""
    plant = Plant()
    through, branch, leave, feed = plant.through, plant.branch, plant.leave, plant.feed
    train = ["compressor", "cooler"] * 2 + ["compressor"]
    plant.section = "reforming"
    syngas = through(
        feed("natural gas"),
        *("mixer:steam_1", "exchanger:preheater", "reactor:pre_reformer", "splitter:split"),
        *("exchanger:reheater", "mixer:retentate", "mixer:oxidant", "reactor:autothermal"),
    )
    tubes = through(branch("split"), "mixer:steam_2", "exchange_reformer:reformer")
    syngas = through(syngas, "exchange_reformer:reformer", "boiler:waste_heat", "cooler")
    syngas = through(syngas, "flash:knock_out")
    leave(branch("knock_out"), "water")
    plant.section = "hydrogen"
    rest = through(tubes, "cooler", "reactor:shift", "cooler", "flash:drum", "membrane:sieve")
    through(rest, "compressor", "mixer:retentate")
    leave(branch("drum"), "water")
    hydrogen = through(branch("sieve"), *train[2:], "splitter:h_2", "splitter:h_3")
    plant.section = "oxidant"
    lean_air = through(feed("air"), *train, "cooler", "membrane:air", "splitter:nitrogen")
    through(branch("air"), *train, "mixer:oxidant")
    plant.section = "Fischer-Tropsch"
    for n in (1, 2, 3):
        syngas = through(syngas, *[f"mixer:in_{n}"] * (n > 1), "heater", f"reactor:bed_{n}")
        syngas = through(syngas, f"separator:trap_{n}", "cooler", f"flash:drum_{n}")
        leave(branch(f"trap_{n}"), "product")
        leave(branch(f"drum_{n}"), "water")
        if n > 1:
            through(branch(f"h_{n}"), "valve", f"mixer:in_{n}")
    plant.section = "power"
    exhaust = through(syngas, "valve", "mixer:purge", "combustor:burner", "gas_turbine:turbine")
    through(lean_air, "combustor:burner")
    leave(through(exhaust, "exchanger:reheater", "exchanger:preheater"), "stack")
    plant.section = "ammonia"
    gas = through(hydrogen, "heater", "reactor:methanator", "mixer:air_in", "cooler", *train)
    through(branch("nitrogen"), "reactor:burn_out", "mixer:air_in")
    gas = through(gas, "mixer:loop", "exchanger:regenerator", "reactor:converter_1", "cooler")
    gas = through(gas, "reactor:converter_2", "exchanger:regenerator", "chiller", "flash:cold")
    through(gas, "splitter:bleed", "compressor", "mixer:loop")
    through(branch("bleed"), "valve", "mixer:purge")
    leave(branch("cold"), "ammonia")
    plant.section = "steam"
    steam = through(feed("feed water", steam=True), "pump", "boiler:waste_heat", "splitter:a")
    leave(through(steam, "splitter:b", "steam_turbine"), "exhaust steam")
    through(branch("a"), "mixer:steam_1")
    through(branch("b"), "mixer:steam_2")
    water = feed("water", steam=True)
    beds = (f"reactor:bed_{n}" for n in (1, 2, 3))
    plant.close(through(water, "pump", *beds, "steam_turbine", "cooler"), water)
    for number, stream in plant.streams.items():
        plant.streams[number] = replace(stream, pressure_bar=min(stream.pressure_bar, 220))
    return plant.design()


@pytest.fixture(name="whole_plant", scope="session")
def whole_plant_fixture():
    return whole_plant()


@pytest.fixture
def plant():
    return Plant()


@pytest.fixture(name="random_design")
def random_design_fixture():
    return random_design


@pytest.fixture
def loop(plant):
    """A synthesis loop with an expander, a regenerator on the recycle and a steam cycle."""
    gas = plant.through(
        plant.feed("fresh feed"),
        *("compressor", "mixer:recycle", "reactor", "expander", "boiler:boiler"),
        *("exchanger:regenerator", "cooler", "chiller", "flash:drum"),
    )
    plant.through(gas, "splitter:purge", "compressor", "exchanger:regenerator", "mixer:recycle")
    plant.leave(plant.branch("drum"), "product")
    plant.leave(plant.branch("purge"), "purge")
    water = plant.feed("feed water", steam=True)
    plant.close(plant.through(water, "pump", "boiler:boiler", "steam_turbine", "cooler"), water)
    return plant.design()


@pytest.fixture
def assert_clean():
    def check(drawing, crossings):
        geometry = drawing.geometry
        assert geometry.overlaps() == []
        assert geometry.lines_through_units() == []
        assert len(geometry.crossings()) <= crossings
        for points in geometry.lines.values():
            assert all(a[0] == b[0] or a[1] == b[1] for a, b in pairwise(points))

    return check


@pytest.fixture
def svg_texts():
    """The words in each group of an SVG, by the group's classes."""

    def read(drawing):
        groups = ElementTree.fromstring(drawing.svg()).iterfind(".//{*}g[@class]")
        return {g.get("class"): [text.text for text in g.iterfind("{*}text")] for g in groups}

    return read
