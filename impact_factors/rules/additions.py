"""The rules for a plant that stands: what may be added at each place in it, and why."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from impact_factors.case import CELSIUS, Case
from impact_factors.chemistry.species import CARBON_DIOXIDE, WATER
from impact_factors.quantities import celsius
from impact_factors.rules.metal_dusting import LOWEST_DUSTING_TEMPERATURE, REFORMED
from impact_factors.rules.points import (
    EQUIPMENT,
    GENERAL_FACTORS,
    USUAL_PRACTICE,
    Observation,
    bar,
    notes,
    opens,
    power,
    verdict,
)
from impact_factors.rules.verdict import LetDown, Verdict

LEAST_RATIO = 1.15  # of a let-down
HOT = CELSIUS + 200
LEAST_PRESSURE = 1.5e5  # of a hot gas
FROST = CELSIUS + 5
COLDEST_STACK = CELSIUS + 150
SUPERHEAT = 10.0  # K, of steam for a main
_FLUE_GAS = 0.03  # mole fraction of water, and of carbon dioxide
HOTTEST_PREHEAT = CELSIUS + 200  # what a site's steam gives
_LEAST_POWER = 25e3  # W
_LEAST_HEAT = 300e3
_LEAST_APPROACH = 5.0  # K; more area gains next to nothing below this


def coldest_vent(fractions: Mapping[str, float], elements: Collection[str]) -> float:
    """[K] for a gas of these mole fractions, by CAS number.

    A flue gas may have an acid dew point even where its analysis leaves out the sulphur.
    """
    is_flue_gas = min(fractions.get(cas, 0.0) for cas in (WATER, CARBON_DIOXIDE)) > _FLUE_GAS
    return COLDEST_STACK if is_flue_gas or not {"S", "Cl"}.isdisjoint(elements) else FROST


@dataclass(frozen=True)
class GasPlace:
    """A gas as the plant runs, where it enters the unit `ahead_of`. SI."""

    choice: str
    ahead_of: str
    temperature: float
    pressure: float
    exhaust_pressure: float  # behind its valve; with none, a typical one
    power: float  # of an expander down to that
    let_down: LetDown
    booster_ahead_of: str = ""  # where the pressure would have to be made up
    is_saturated: bool = False
    is_dusty: bool = False
    is_steam: bool = False  # of the steam system
    carbon_activity: float = 0.0
    hydrogen_fraction: float = 0.0
    water_fraction: float = 0.0
    taken_by: str = ""  # an expander that the file offers there already


@dataclass(frozen=True)
class HeatPlace:
    """Heat that the plant throws away in the unit `ahead_of`, and what could take it. SI."""

    choice: str
    ahead_of: str
    temperature: float
    heat: float  # the part that is hot enough
    heater: str = ""  # whose heat it would spare; with none, it raises steam
    steam_pressure: float = 0.0


@dataclass(frozen=True)
class AreaPlace:
    choice: str
    exchanger: str
    duty: float
    approach: float  # the closest


def _spaced(name: str) -> str:
    return name.replace("_", " ")


def judge_let_down(place: GasPlace, case: Case) -> Verdict:
    text = (
        f"The {_spaced(place.ahead_of)} lets {'steam' if place.is_steam else 'gas'} down from "
        f"{bar(place.pressure)} to {bar(place.exhaust_pressure)}, at {celsius(place.temperature)}."
    )
    return verdict("let_down", GENERAL_FACTORS, [notes(text), *_expansion(place, case)])


def judge_hot_gas(place: GasPlace, case: Case) -> Verdict:
    text = (
        f"Gas enters the {_spaced(place.ahead_of)} at {celsius(place.temperature)} and "
        f"{bar(place.pressure)}."
    )
    if place.booster_ahead_of:
        text += (
            f" A booster ahead of the {_spaced(place.booster_ahead_of)} must make up its pressure."
        )
    else:
        text += f" It is throttled to {bar(place.exhaust_pressure)} further on."
    return verdict("hot_gas", EQUIPMENT, [notes(text), *_expansion(place, case)])


def _expansion(place: GasPlace, case: Case) -> list[Observation]:
    size, hottest = f"about {power(place.power)}", case.equipment.maximum_expander_temperature
    dusts = place.carbon_activity > 1 and place.hydrogen_fraction > REFORMED
    if place.taken_by:
        return [notes(f"The file offers the {_spaced(place.taken_by)} there already.")]
    if place.power < _LEAST_POWER:
        return [notes(f"An expander would give {size}, which is less than any on sale.")]
    if place.temperature > hottest:
        return [notes(f"That is hotter than the {celsius(hottest)} that an expander takes.")]
    if dusts and place.temperature > LOWEST_DUSTING_TEMPERATURE:
        return [notes("Metal dusting would attack an expander there.")]
    if place.is_steam:
        return [opens(f"A steam turbine would give {size}.", f"{place.choice}=turbine")]
    points = [opens(f"An expander would give {size}.", f"{place.choice}=expander")]
    points += [notes("The gas is dusty, so it needs a filter.")] * place.is_dusty
    points += [notes("The gas is saturated, so it needs a drum.")] * place.is_saturated
    is_cold = place.let_down.expanded < FROST or place.let_down.turns_wet
    if is_cold and place.temperature < HOTTEST_PREHEAT:
        state = "wet" if place.let_down.turns_wet else f"at {celsius(place.let_down.expanded)}"
        text = f"Its exhaust would be {state}, unless the gas is heated first."
        points.append(opens(text, f"{place.choice}=heated_expander"))
    return points


def judge_waste_heat(place: HeatPlace, case: Case) -> Verdict:
    text = f"Heat is lost in the {_spaced(place.ahead_of)}, from {celsius(place.temperature)} down."
    heat = power(place.heat)
    if place.heat < _LEAST_HEAT:
        point = notes(f"Only {heat} of it is hot enough to use.")
    elif place.heater:
        words = f"An exchanger could pass {heat} of it to the gas for the {_spaced(place.heater)}."
        point = opens(words, f"{place.choice}=exchanger")
    elif case.site.steam_turbine_efficiency:
        words = f"A boiler could raise steam at {bar(place.steam_pressure)} with {heat} of it."
        point = opens(words, f"{place.choice}=boiler")
    else:
        point = notes("It could raise steam, but the file gives steam no worth.")
    return verdict("waste_heat", USUAL_PRACTICE, [notes(text), point])


def judge_area(place: AreaPlace, case: Case) -> Verdict:
    text = (
        f"The {_spaced(place.exchanger)} passes {power(place.duty)}, with an approach of "
        f"{place.approach:.0f} K."
    )
    point = notes("More area would gain next to nothing.")
    if place.approach > _LEAST_APPROACH and place.duty > _LEAST_HEAT:
        point = opens("A further shell would pass more.", f"{place.choice}=shell")
    return verdict("area", USUAL_PRACTICE, [notes(text), point])
