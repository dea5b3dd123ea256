"""Questions that settle several keys, or the shape of the plant, with one answer."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

from impact_factors.casefile.schema.equations import ReactionValue, parse_equation
from impact_factors.casefile.schema.steam_headers import Headers
from impact_factors.casefile.schema.values import ends_in
from impact_factors.chemistry.species import find_species
from impact_factors.errors import InputError
from impact_factors.input_errors import input_error, quoted
from impact_factors.quantities import DIMENSIONS, fold_unit, show_quantity, split_number
from impact_factors.questionnaire.answers import Answers, as_typed, parse_answer
from impact_factors.questionnaire.question import YES_OR_NO, Question, ask_key, key_at

CONDITIONS = ("flow", "temperature", "pressure")
_SATURATED = re.compile(r"saturated(?: vapou?r| steam| gas|(?P<liquid> liquid))?", re.IGNORECASE)
_PLANTS = {
    "loop": "a reactor, a separation and a recycle",
    "single-pass": "a reactor that the gas passes once",
    "hot-gas": "no reactor: hot gas under pressure",
}


def plant_kind(answers: Answers) -> str:
    return (
        "loop"
        if "recycle" in answers.data
        else "single-pass"
        if "reactor" in answers.data
        else "hot-gas"
    )


def plant() -> Question:
    def write(answers: Answers, kind: str) -> None:
        for table, present in (("reactor", kind != "hot-gas"), ("recycle", kind == "loop")):
            answers.set(table, (answers.get(table) or {}) if present else None)
        if kind == "hot-gas":
            for path in ("product", "objective.goal", "objective.minimum_production"):
                answers.set(path, None)

    return Question(
        "plant",
        "What kind of plant is it?",
        "In a loop, whatever is expanded must be compressed again, so an expander wins only "
        "because the gas is hotter than at the compressor. A single pass can use all of its "
        "pressure down to that of delivery.",
        write,
        options=_PLANTS,
        default="loop",
        factor="plant",
        optional=True,
    )


def equations_of(answers: Answers) -> list[str]:
    return [as_typed(reaction) for reaction in answers.get("reactor.reactions") or ()]


def side_of(equations: list[str], sign: int) -> list[str]:
    """The reactants (-1) or the products (+1), as typed."""
    terms = (term for equation in equations for term in parse_equation(equation))
    return list(dict.fromkeys(name for name, coefficient in terms if coefficient * sign > 0))


def reactions() -> Question:
    def write(answers: Answers, text: str) -> None:
        equations = [part.strip() for part in re.split(r";|, ", text) if part.strip()]
        if not equations:
            raise input_error("An answer is needed.", "Give a balanced equation.")
        earlier = {as_typed(old): old for old in answers.get("reactor.reactions") or ()}
        answers.set("reactor.reactions", [earlier.get(new, new) for new in equations])
        products = side_of(equations, 1)
        chosen = answers.get("product")
        named = chosen if isinstance(chosen, list) else [chosen]
        if not set(map(_cas_of, named)) <= set(map(_cas_of, products)):
            answers.set("product", products[0] if len(products) == 1 else None)
            answers.passed.discard("product")

    return ask_key("reactor.reactions", write=write, names_components=True, factor="chemistry")


def _cas_of(name: str | None) -> str | None:
    with suppress(InputError):
        return name and find_species(name).cas
    return name


def product(answers: Answers) -> Question:
    names = side_of(equations_of(answers), 1)
    options = dict.fromkeys(names, "") | {"none": "rank the designs by net work"}
    return ask_key("product", options=options, default=names[0], optional=True, factor="chemistry")


def reactor_type() -> Question:
    kinds = {
        "adiabatic": ("adiabatic", "equilibrium", "adiabatic, to equilibrium"),
        "cooled": ("cooled", "equilibrium", "cooled or isothermal, to equilibrium"),
        "adiabatic-conversion": ("adiabatic", "conversion", "with a stated conversion"),
        "cooled-conversion": ("cooled", "conversion", "with a stated conversion"),
        "adiabatic-kinetic": ("adiabatic", "kinetic", "a packed bed, with rate laws"),
        "cooled-kinetic": ("cooled", "kinetic", "a packed bed, with rate laws"),
    }

    def write(answers: Answers, kind: str) -> None:
        operation, model, _ = kinds[kind]
        if model != answers.get("reactor.model"):  # conversions and rates belong to their model
            answers.set("reactor.reactions", equations_of(answers))
            answers.set("kinetics", None)
            answers.set("bed", None)
            answers.passed.discard("kinetics.law")
        answers.set("reactor.model", model)
        answers.set("reactor.operation", operation)

    operation, model = (key_at(f"reactor.{name}")[1] for name in ("operation", "model"))
    return Question(
        "reactor.operation",
        operation.question,
        f"{operation.help} {model.help}",
        write,
        options={kind: words for kind, (_, _, words) in kinds.items()},
        default="adiabatic",
        factor="reactor",
    )


def reactor_kind(answers: Answers) -> str:
    kind = f"{answers.get('reactor.operation')}-{answers.get('reactor.model')}"
    return kind.removesuffix("-equilibrium")


def conversion(answers: Answers, index: int) -> Question:
    path, equation = f"reactor.reactions.{index}", equations_of(answers)[index]
    reactants = side_of([equation], -1)
    example = f"30 % of {reactants[0]}"

    def write(answers: Answers, text: str) -> None:
        share, *of = re.split(r"\s+of\s+|(?<=%)\s+", text, maxsplit=1, flags=re.IGNORECASE)
        value = parse_answer(ReactionValue.FIELDS["conversion"], share)
        if not of and len(reactants) > 1:
            raise input_error("Of which reactant?", f'Write it as "{share} of {reactants[0]}".')
        answers.set(path, {"equation": equation, "conversion": value, "of": (of or reactants)[0]})

    return Question(
        path,
        f"Conversion per pass of {equation}",
        "The share of one reactant, as it enters the reactor, that this reaction uses. It sets "
        "the temperature rise, and in a loop the size of the recycle.",
        write,
        keys=(path,),
        example=example,
        factor="reactor",
        names_components=True,
    )


def catalyst_window() -> Question:
    inlet, outlet = "reactor.inlet_temperature", "reactor.outlet_temperature"

    def write(answers: Answers, text: str) -> None:
        window = parse_answer(key_at(inlet)[1].value, text)
        if isinstance(window, dict):
            answers.set(inlet, {"min": window["min"]} if "min" in window else None)
            answers.set(outlet, {"max": window["max"]} if "max" in window else None)
        else:
            answers.set(inlet, window)
        if answers.get("reactor.operation") == "cooled":
            # Nothing else keeps the outlet of a cooled reactor within the catalyst's range.
            answers.set(outlet, window)

    return Question(
        "reactor.window",
        "Temperature range of the catalyst",
        "From the lowest inlet to the highest outlet temperature; one value fixes the inlet, and "
        "makes a cooled reactor isothermal. Without a lower end the optimiser would run the "
        f"reactor ever colder. {key_at(outlet)[1].help}",
        write,
        keys=(inlet, outlet),
        example="300 to 570 degC  |  at least 220 degC",
        factor="reactor",
    )


def composition(index: int) -> Question:
    path = f"feed.{index}.composition"
    plain = ask_key(path)

    def write(answers: Answers, text: str) -> None:
        text, *basis = re.split(r"[ ,]+\(?by (mass|weight|moles?|volume)\)?$", text, flags=re.I)
        plain.write(answers, text)
        by_mass = bool(basis) and basis[0].lower() in ("mass", "weight")
        # "By mole" is the default, but it settles the doubt where some shares are in wt%.
        settles = bool(basis) and bool(re.search(r"wt|mass|weight|[wm]/[wm]", text, re.I))
        answers.set(f"feed.{index}.basis", "mass" if by_mass else "mole" if settles else None)

    return replace(
        plain,
        text=f"{plain.text if index == 0 else f'Composition of feed {index + 1}'} (by mole)",
        help=f'{plain.help} End with "by mass" for mass fractions. Further feeds can be added '
        "on the review screen.",
        write=write,
        factor="feed",
        takes_table=True,
    )


def further_feed(index: int, lacking: str) -> Question:
    plain = composition(index)

    def write(answers: Answers, text: str) -> None:
        if text.lower() != "none":
            plain.write(answers, text)

    return replace(
        plain,
        id=f"feed.{index}.further",
        text=f"No feed has {lacking}. {plain.text}",
        example=f"{plain.example}  |  none",
        write=write,
        optional=True,
    )


def conditions_of(answers: Answers, index: int) -> list[str]:
    """A saturated feed states its vapour fraction in place of its temperature."""
    is_saturated = answers.get(f"feed.{index}.vapour_fraction") is not None
    return ["vapour_fraction" if is_saturated and n == "temperature" else n for n in CONDITIONS]


def conditions(index: int) -> Question:
    keys = {name: key_at(f"feed.{index}.{name}")[1] for name in CONDITIONS}

    def write(answers: Answers, text: str) -> None:
        # A comma after a unit separates; one between digits does not.
        parts = re.split(r";|(?<![0-9]),|, | at | and |@", text)
        found = {}
        for part in filter(None, map(str.strip, parts)):
            if state := _SATURATED.fullmatch(part):
                found["vapour_fraction"] = 0 if state["liquid"] else 1
                continue
            name = _condition_of(part)
            if name in found:
                raise input_error(f"The {name} is given twice.", "Give each once.")
            found[name] = parse_answer(keys[name].value, part)
        if not found:
            raise input_error("An answer is needed.", "Give the flow, temperature and pressure.")
        for name, other in permutations(("temperature", "vapour_fraction")):
            if name in found and other not in found:
                answers.set(f"feed.{index}.{other}", None)
        for name, raw in found.items():
            answers.set(f"feed.{index}.{name}", raw)

    return Question(
        f"feed.{index}.conditions",
        "Its flow, temperature and pressure",
        " ".join(f"{name.capitalize()}: {key.help}" for name, key in keys.items())
        + ' In place of the temperature, you may say "saturated" or "saturated liquid".',
        write,
        keys=tuple(f"feed.{index}.{name}" for name in (*CONDITIONS, "vapour_fraction")),
        example="50 t/h, 30 degC, 30 bar",
        factor="feed",
    )


def _condition_of(part: str) -> str:
    """Whether the text is a flow, a temperature or a pressure, judged by its unit."""
    ends = ends_in(part)
    one = next(iter(ends.values())) if isinstance(ends, dict) else part
    unit = fold_unit(split_number(one, "a flow, temperature or pressure", "30 bar")[1])
    for name in CONDITIONS:
        if unit in DIMENSIONS[name].units:
            return name
    if unit and not re.search("[0-9]{2}", unit) and ("/" in unit or unit.startswith("ps")):
        return "flow" if "/" in unit and "cm2" not in unit else "pressure"
    raise input_error(
        f"{quoted(part)} is not one flow, temperature or pressure with its unit.",
        'Separate them with commas, as in "50 t/h, 30 degC, 30 bar".',
    )


def separation_model(answers: Answers, index: int) -> Question:
    path = f"separation.{index}"
    plain = ask_key(f"{path}.model")
    is_needed = "recycle" in answers.data and answers.count("separation") <= 1 and index == 0

    def write(answers: Answers, model: str) -> None:
        if model == "none":
            answers.set(path, None)
            return
        plain.write(answers, model)
        if model == "flash":
            answers.set(f"{path}.recovery", None)

    return replace(
        plain,
        text=plain.text if index == 0 else f"How does separation {index + 1} work?",
        options={**plain.options, **({} if is_needed else {"none": "there is no separation"})},
        default="flash",
        write=write,
        keys=(),
        optional=not is_needed,
        factor="separation",
    )


def steam_use() -> Question:
    def write(answers: Answers, text: str) -> None:
        answers.set("steam.header", None)
        if text.lower() != "typical":
            try:
                headers = Headers().read(text)
            except InputError as error:  # its key is a place in a list that was never typed
                raise input_error(error.mistakes[0].cause, error.mistakes[0].remedy) from None
            mains = [{"pressure": show_quantity(one.pressure, "pressure")} for one in headers]
            answers.set("steam.header", mains or "none")

    return Question(
        "steam.header",
        "What does the site do with steam? Give the pressures of its mains",
        "An expander takes heat that could raise steam, so it must beat what that steam is worth. "
        '"typical" means mains at 4, 12, 40 and 110 bar. With "none", the site takes no steam, and '
        "the plant needs a condensing turbine of its own.",
        write,
        keys=("steam.header",),
        default="typical",
        example="typical  |  40 bar, 4 bar  |  none",
        factor="steam",
        optional=True,
    )


def expert() -> Question:
    return Question(
        "expert",
        "Change the expert settings?",
        "Machine efficiencies, pressure drops, the steam cycle, the equation of state, the goal "
        "and limits of your own. The defaults suit a first study, and the file lists them.",
        lambda answers, text: None,
        options=YES_OR_NO,
        default="no",
        optional=True,
    )
