"""Flowsheets that no rule generates."""

import pytest

from synthesis import Flowsheet

SYNGAS = {"N2": 0.245, "H2": 0.735, "Ar": 0.02}


@pytest.fixture
def loop():
    """An ammonia loop from nothing, with a purge."""
    sheet = Flowsheet("loop", ["N2", "H2", "Ar", "NH3"], product="NH3")
    state = {"temperature": "30 degC", "pressure": "150 bar"}
    sheet.add("gas", "feed", flow="1 kmol/s", composition=SYNGAS, **state)
    sheet.add("mixer", "mixer")
    sheet.add("regenerator", "exchanger", cold_outlet={"temperature": "380 degC"})
    sheet.add("converter", "reactor", model="equilibrium", reactions=["N2 + 3 H2 = 2 NH3"])
    sheet.add("chiller", "chiller", outlet={"temperature": "-20 degC"})
    sheet.add("drum", "flash")
    sheet.add("ammonia", "outlet", use="product", counts=True)
    sheet.add("purge", "splitter", fraction=0.05)
    sheet.add("fuel", "outlet", use="fuel")
    sheet.add("circulator", "compressor")
    sheet.connect("gas", "mixer", "regenerator.cold", "converter", "regenerator.hot", "chiller")
    sheet.connect("chiller", "drum", "purge", "circulator", "mixer.side")
    sheet.connect("drum.removed", "ammonia")
    sheet.connect("purge.side", "fuel")
    return sheet


@pytest.fixture
def line():
    """1 kmol/s of ideal argon at 300 K and 10 bar, straight to an outlet."""
    sheet = Flowsheet("line", ["Ar"], thermo={"model": "ideal"})
    sheet.set("equipment.exchanger_pressure_drop", "0 %")
    sheet.add(
        "gas", "feed", flow="1 kmol/s", temperature="300 K", pressure="10 bar", composition="Ar"
    )
    sheet.add("end", "outlet", use="product")
    sheet.connect("gas", "end")
    return sheet
