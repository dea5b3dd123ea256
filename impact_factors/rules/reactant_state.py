"""The state of the feeds: pump liquids, cool and compress gases, expand high-pressure gas."""

import math

from impact_factors.case import Case, StatedFeed
from impact_factors.quantities import celsius
from impact_factors.rules import levels
from impact_factors.rules.choices import CHOICES
from impact_factors.rules.points import (
    GENERAL_FACTORS,
    Observation,
    bar,
    closes,
    listed,
    notes,
    opens,
    verdict,
)
from impact_factors.rules.verdict import Facts, Verdict

STAGES = tuple(f"feed_stages={count}" for count in CHOICES["feed_stages"][1:])
PRECOOLER = "feed_precooler=cooler"
FEED_EXPANDERS = ("feed_expander=unheated", "feed_expander=heated")
USUAL_STAGES = 3
LARGEST_STAGE_RATIO = 3.5
SMALLEST_STAGE_RATIO = 1.15
WORTH_COOLING = 10.0  # K above the cooling temperature


def judge(case: Case, facts: Facts) -> Verdict:
    if case.reactor is None:
        text = "With no reactor, the feed is used as it arrives."
        points = [closes(text, *STAGES, PRECOOLER, *FEED_EXPANDERS)]
        return verdict("state_of_reactants", GENERAL_FACTORS, points)
    pairs = list(zip(case.feeds, facts.feeds, strict=True))
    gases = [feed for feed, state in pairs if state.liquid_fraction < 0.5]
    liquids = [feed.name for feed, state in pairs if state.liquid_fraction >= 0.5]
    points = [notes(f"Liquid is cheap to pump: {listed(liquids)}.")] if liquids else []
    highest = case.reactor.pressure.high
    compressed = [feed for feed in gases if feed.pressure < highest]
    if compressed:
        hottest = max(state.temperature for feed, state in pairs if feed in compressed)
        points += [*_stages(case, compressed, highest), _precooling(case, hottest)]
    else:
        points.append(closes("No feed needs compression.", *STAGES, PRECOOLER))
    points.append(_expansion(gases, case.reactor.pressure.low))
    return verdict("state_of_reactants", GENERAL_FACTORS, points)


def _stages(case: Case, compressed: list[StatedFeed], delivery: float) -> list[Observation]:
    feed = min(compressed, key=lambda feed: feed.pressure)
    log_ratio = math.log(delivery / feed.pressure)
    needed = math.ceil(log_ratio / math.log(_largest_stage_ratio(case)))
    sensible = math.floor(log_ratio / math.log(SMALLEST_STAGE_RATIO))
    most = max(1, min(max(USUAL_STAGES, needed), sensible, len(STAGES) + 1))
    stages = f"up to {most} intercooled stages" if most > 1 else "one stage"
    text = f"Feed gas is compressed from {bar(feed.pressure)} to {bar(delivery)} in {stages}"
    ratio = math.exp(log_ratio / most)
    text += f"; at a ratio of {ratio:.2g} each, more gain little." if most <= len(STAGES) else "."
    return [opens(text, *STAGES[: most - 1]), closes("", *STAGES[most - 1 :])]


def _largest_stage_ratio(case: Case) -> float:
    """The largest stage pressure ratio, reduced if the case limits the discharge temperature."""
    equipment = case.equipment
    if equipment.maximum_compressor_temperature is None:
        return LARGEST_STAGE_RATIO
    rise = max(equipment.maximum_compressor_temperature / equipment.cooling_temperature - 1, 0.0)
    ratio = (1 + equipment.compressor_efficiency * rise) ** 3.5  # a diatomic gas: k/(k-1) = 3.5
    return min(max(ratio, SMALLEST_STAGE_RATIO), LARGEST_STAGE_RATIO)


def _precooling(case: Case, hottest: float) -> Observation:
    if hottest > case.equipment.cooling_temperature + WORTH_COOLING:
        return opens(f"It arrives at {celsius(hottest)}; cooling it first saves work.", PRECOOLER)
    return closes("It arrives too cool for pre-cooling to gain.", PRECOOLER)


def _expansion(gases: list[StatedFeed], needed: float) -> Observation:
    above = [feed.name for feed in gases if feed.pressure > levels.USEFUL_RATIO * needed]
    if above:
        text = f"Gas that arrives above {bar(needed)} can be expanded: {listed(above)}."
        return opens(text, *FEED_EXPANDERS)
    return closes("No gas arrives above the reactor's pressure.", *FEED_EXPANDERS)
