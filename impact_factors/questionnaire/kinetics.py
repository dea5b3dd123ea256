"""The questions that only a kinetic reactor needs: its rates and its bed."""

from collections.abc import Iterator

from impact_factors.casefile.reading.kinetics import NEEDS_RATE
from impact_factors.chemistry.kinetics.shipped import shipped_laws
from impact_factors.input_errors import input_error
from impact_factors.questionnaire.answers import Answers
from impact_factors.questionnaire.compound import equations_of
from impact_factors.questionnaire.question import Question, ask_key

_OWN = "own"


def kinetic_questions(answers: Answers) -> Iterator[Question]:
    """The open questions on rates and bed. They follow the feeds, whose components a rate names."""
    if answers.get("reactor.model") != "kinetic":
        return
    unrated = [mistake.key for mistake in answers.mistakes() if mistake.cause == NEEDS_RATE]
    if unrated and not answers.get("kinetics.law"):
        yield law()
    yield from (rate(answers, int(key.rpartition(".")[2])) for key in unrated)
    needed = ["bulk_density"] if answers.get("bed.volume") else ["catalyst_mass", "bulk_density"]
    if answers.get("reactor.operation") == "cooled":
        needed += ["coolant_temperature", "heat_transfer"]
    yield from (ask_key(f"bed.{name}") for name in needed if answers.get(f"bed.{name}") is None)


def law() -> Question:
    return Question(
        "kinetics.law",
        "Where do the rates come from?",
        "A shipped law needs its own reactions among yours. `synthesis cases NAME` prints one.",
        lambda answers, name: answers.set("kinetics.law", None if name == _OWN else name),
        keys=("kinetics.law",),
        options={_OWN: "type a formula for each reaction", **shipped_laws()},
        default=_OWN,
        optional=True,
    )


def rate(answers: Answers, index: int) -> Question:
    path, equation = f"reactor.reactions.{index}", equations_of(answers)[index]
    example = "2e5 [mol/(kg s bar)] * exp(-90 [kJ/mol] / (R * T)) * p(CO)"

    def write(answers: Answers, text: str) -> None:
        if not text:
            raise input_error("An answer is needed.", f"For example: {example}")
        answers.set(path, {"equation": equation, "rate": text})

    return Question(
        f"{path}.rate",
        f"Rate of {equation}",
        "Moles of the equation as written, per mass of catalyst or per volume of bed. Use T, P, R, "
        "and p(), f(), y() or c() of a component. Give each constant its unit in brackets. Named "
        "constants go under [kinetics.define], in the saved file.",
        write,
        keys=(path,),
        example=example,
    )
