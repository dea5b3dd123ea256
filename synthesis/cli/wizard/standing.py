"""The questions on a plant that stands: what it lacks of the usual one, and its readings."""

import re

from impact_factors.case import Case
from impact_factors.casefile.reading import parse_case
from impact_factors.errors import InfeasibleError, InputError
from impact_factors.input_errors import input_error, listed, quoted
from synthesis.cli.wizard.console import Back, Console, Prompt
from synthesis.cli.wizard.interview import Interview
from synthesis.generation import generate
from synthesis.inputs.superstructure import unchecked_superstructure
from synthesis.studies.revamp.generation import conventional_plant
from synthesis.studies.revamp.usual_plant import UsualPlant, WantedReading

_NOTHING = ("", "none", "nothing", "unknown", "-")


def describe_plant(interview: Interview, case: Case) -> str:
    """The text of its superstructure file. Raises Back."""
    console = interview.console
    console.say("Designing the usual plant for these answers. A loop may take a minute.", "hint")
    try:
        superstructure, design, warnings = conventional_plant(generate(case), None, lambda *_: None)
    except InfeasibleError as error:
        console.say(str(error), "problem")
        raise Back from None
    for warning in warnings:
        console.say(warning, "problem")
    plants = [UsualPlant(superstructure, design)]
    while True:
        try:
            _strike_out(console, plants)
        except Back:
            plants.pop()
            if not plants:
                raise
            continue
        if (readings := _ask_readings(interview, plants[-1])) is not None:
            return plants[-1].file(readings)


def _strike_out(console: Console, plants: list[UsualPlant]) -> None:
    """Appends each plant with a unit fewer. Raises Back."""
    help_text = "The plant is designed again without it. Anything else can be edited in the file."
    while equipment := plants[-1].equipment:
        console.say()
        console.say("The usual plant has:", "title")
        for tag, unit in equipment.items():
            console.say(f"  {tag:<4} {unit.name.replace('_', ' ')}")
        question = "Which of these does yours lack?"
        typed = console.ask(Prompt(question, help_text, default="none", example="ST1  |  HX2, CH1"))
        if typed.strip().lower() in _NOTHING:
            return
        tags = re.split(r"[\s,;]+", typed.strip().upper())
        try:
            for tag in (tag for tag in tags if tag not in equipment):
                raise input_error(f"{quoted(tag)} is not in the list.", f"Use {listed(equipment)}.")
            plant = plants[-1]
            for name in (equipment[tag].name for tag in tags):
                is_there = any(unit.name == name for unit in plant.design.units.values())
                plant = plant.without(name) if is_there else plant
            plants.append(plant)
        except InputError as error:
            console.explain(error)
        except InfeasibleError as error:
            console.say(f"It cannot meet your answers without that. {error}", "problem")


def _ask_readings(interview: Interview, plant: UsualPlant) -> list[dict[str, str]] | None:
    """None if the user goes back past the first."""
    console, wanted, answers = interview.console, plant.wanted_readings(), list[dict[str, str]]()
    console.say()
    console.say("Now its readings, as it runs. Enter skips one that you do not have.", "title")
    while len(answers) < len(wanted):
        try:
            answers.append(_ask_reading(interview, plant, wanted[len(answers)]))
        except Back:
            if not answers:
                return None
            answers.pop()
    return [reading for reading in answers if reading]


def _ask_reading(interview: Interview, plant: UsualPlant, wanted: WantedReading) -> dict[str, str]:
    """The draft keeps it, and offers it again."""
    console, earlier, key = interview.console, interview.draft.typed, f"{wanted.at}.{wanted.key}"
    help_text = (
        f"The usual plant has {wanted.usual} there. Readings give the efficiencies and the areas "
        "of your units. Add ± and an uncertainty if you know it."
    )
    while True:
        default = earlier.get(key, "unknown")
        typed = console.ask(Prompt(wanted.words, help_text, default=default, example=wanted.usual))
        if typed.strip().lower() in _NOTHING:
            earlier.pop(key, None)
            return {}
        value, *error = (part.strip() for part in re.split(r"±|\+/?-", typed, maxsplit=1))
        reading = {"at": wanted.at, wanted.key: value} | (
            {"uncertainty": error[0]} if error else {}
        )
        try:
            unchecked_superstructure(parse_case(plant.file([reading])))
            earlier[key] = typed
            interview.keep()
            return reading
        except InputError as mistake:
            console.explain(input_error(mistake.mistakes[0].cause, mistake.mistakes[0].remedy))
