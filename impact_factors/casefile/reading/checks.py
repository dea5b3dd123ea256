"""Consistency checks between the keys of a case. Each skips values that could not be read."""

from collections.abc import Collection, Iterator, Sequence

from impact_factors.case import Range, Reaction, Steam
from impact_factors.casefile.reading.chemistry import can_run, reachable
from impact_factors.casefile.reading.sections import MISSING, Reading
from impact_factors.casefile.schema.mixtures import names_in
from impact_factors.errors import Mistake
from impact_factors.input_errors import listed, quoted
from impact_factors.quantities import show_quantity

CANNOT_RUN = "cannot run: nothing feeds or makes"


def check_structure(reading: Reading) -> None:
    """Check the tables that describe a process, from its feeds to its limits."""
    _check_feeds(reading)
    _check_reactor(reading)
    _check_separations(reading)
    _check_steam(reading)
    if reading.all("recycle"):
        for needed, table in (("reactor", "[reactor]"), ("separation", "[[separation]]")):
            if not reading.all(needed):
                remedy = f"Add {table}, or delete [recycle] for a single pass."
                reading.wrong("recycle", f"A recycle needs a {needed}.", remedy)
    for limit in reading.all("limit"):
        if limit.sound and not limit.given - {"at", "name"}:
            remedy = "Add temperature, pressure, flow, liquid_fraction or mole_fraction."
            reading.wrong(limit.path, "The limit limits nothing.", remedy)


def check_objective(reading: Reading) -> None:
    """The goal, the minimum production and the product's price must suit the product."""
    objective = reading.one("objective").values
    if "product" not in reading.one("").given:
        remedy = 'Name it with product = "..." at the top of the file'
        if objective.get("goal") == "specific_work":
            cause = "Work per kg needs a product."
            reading.wrong("objective.goal", cause, f'{remedy}, or use "net_work".')
        if objective.get("goal") in ("production", "carbon_efficiency"):
            reading.wrong("objective.goal", "There is no product.", f"{remedy}.")
        if "minimum_production" in objective:
            reading.wrong("objective.minimum_production", "There is no product.", f"{remedy}.")
    if len(names_in(reading.one("").values.get("product", ()))) > 1:
        cause = "A product of several components is measured by mass."
        least, price = (
            objective.get("minimum_production"),
            reading.one("economics").values.get("product_price"),
        )
        if least and not least.by_mass:
            reading.wrong("objective.minimum_production", cause, 'Write it as "50 t/h".')
        if price and price.per != "kg":
            reading.wrong("economics.product_price", cause, 'Write it as "500 $/t".')


def feed_state_mistakes(stated: Collection[str]) -> Iterator[Mistake]:
    if "temperature" in stated and "vapour_fraction" in stated:
        cause = "With the pressure, the temperature sets the vapour fraction."
        yield Mistake("vapour_fraction", cause, "Keep one of the two.")
    elif "temperature" not in stated and "vapour_fraction" not in stated:
        remedy = "Add temperature or, for a saturated feed, vapour_fraction."
        yield Mistake("temperature", MISSING, remedy)


def _check_feeds(reading: Reading) -> None:
    for feed in reading.all("feed"):
        # An unreadable table has all of its keys marked as given, or none, so go by its values.
        stated = feed.values if feed.given >= {"temperature", "vapour_fraction"} else feed.given
        for mistake in feed_state_mistakes(stated) if feed.values else ():
            reading.wrong(feed.at(mistake.key), mistake.cause, mistake.remedy)


def _check_reactor(reading: Reading) -> None:
    reactor = reading.one("reactor")
    values = reactor.values
    ends = ("inlet_temperature", "outlet_temperature")
    refused = any(end in reactor.given and end not in values for end in ends)
    unbounded = all(values.get(end, Range()).min is None for end in ends)
    if reading.all("reactor") and not refused and unbounded:
        reading.wrong(
            "reactor.inlet_temperature",
            "Neither the inlet nor the outlet temperature has a lower end.",
            'Give the lowest at which the catalyst works, as in { min = "300 degC" }.',
        )
    if {"pressure", "pressure_drop"} <= set(values):
        lowest = values["pressure"].low
        if values["pressure_drop"].after(lowest) <= 0:
            cause = f"The drop takes all of the reactor's {show_quantity(lowest, 'pressure')}."
            reading.wrong("reactor.pressure_drop", cause, "Give a smaller drop.")
    if values.get("maximum_beds", 1) > 1 and values.get("model") == "conversion":
        cause = "A stated conversion is the whole reactor's, so it cannot be staged."
        reading.wrong(
            "reactor.maximum_beds", cause, 'Delete it, or use "kinetic" or "equilibrium".'
        )
    staging = [feed.at("staged") for feed in reading.all("feed") if feed.values.get("staged")]
    for key in staging + ["reactor.between_beds"] * ("between_beds" in values):
        if "maximum_beds" not in reactor.given:
            reading.notices.append(f"{key}: It has no effect without reactor.maximum_beds.")
    if values.get("model") in ("conversion", "kinetic") and values.get("equilibrium_approach"):
        notice = f"A {values['model']} reactor ignores it."
        reading.notices.append(f"reactor.equilibrium_approach: {notice}")


def _check_separations(reading: Reading) -> None:
    for separation in reading.all("separation"):
        model, path = separation.values.get("model"), separation.at("recovery")
        if model == "split" and "recovery" not in separation.given:
            remedy = "Say what the split removes, as in recovery = { CO2 = 0.95 }."
            reading.wrong(path, MISSING, remedy)
        elif model == "flash" and "recovery" in separation.given:
            remedy = 'Delete the recovery, or use model = "split".'
            reading.wrong(path, "A flash removes what condenses, and takes no recovery.", remedy)
        elif "recovery" in separation.values and not any(separation.values["recovery"].values()):
            reading.wrong(path, "The split removes nothing.", "Give a recovery above zero.")


def _check_steam(reading: Reading) -> None:
    steam = reading.one("steam")
    highest = steam.values.get("pressure", Steam.pressure).high
    exhaust = steam.values.get("exhaust_pressure", Steam.exhaust_pressure)
    if steam.sound and exhaust >= highest:
        reading.wrong(
            "steam.exhaust_pressure",
            f"{show_quantity(exhaust, 'pressure')} is not below the steam pressure of "
            f"{show_quantity(highest, 'pressure')}.",
            "Lower it, or raise steam.pressure.",
        )


def check_chemistry(
    reading: Reading, fed: Sequence[str], reactions: Sequence[Reaction], products: Sequence[str]
) -> None:
    """Every reaction has its reactants, and the product is made, or is a feed to purify."""
    reversible = reading.one("reactor").values.get("model") != "conversion"
    present = reachable(fed, reactions, reversible)
    stuck = [reaction for reaction in reactions if not can_run(reaction, present, reversible)]
    for reaction in stuck:
        lacking = [c for c, n in reaction.stoichiometry.items() if n < 0 and c not in present]
        reading.wrong(
            f"reactor.reactions.{reactions.index(reaction)}",
            f"{quoted(reaction.equation)} {CANNOT_RUN} {listed(lacking, 'and')}.",
            "Add it to a feed, or delete the reaction.",
        )
    made = [c for r in reactions for c, n in r.stoichiometry.items() if n > 0]
    for product in products:
        if product not in made and product not in present:
            others = listed(dict.fromkeys(made or fed))
            remedy = f"Add the reaction that makes it, or name {others}."
            reading.wrong("product", f"Nothing makes {product}.", remedy)
