"""The verdicts of the rules on the answers: after each group of questions, and at the end."""

import copy
from collections.abc import Iterable, Iterator
from functools import lru_cache

from impact_factors.case import Case
from impact_factors.casefile.reading import parse_case
from impact_factors.casefile.reading.edits import flat_text
from impact_factors.casefile.schema.equations import parse_equation
from impact_factors.chemistry.species import find_species, has_isomers
from impact_factors.errors import InfeasibleError, InputError
from impact_factors.input_errors import listed
from impact_factors.questionnaire import compound
from impact_factors.questionnaire.answers import Answers
from impact_factors.questionnaire.order import FACTORS
from impact_factors.rules import apply_rules, offered
from impact_factors.rules.choices import in_words
from impact_factors.rules.reactor_operation import refuse_heating
from impact_factors.rules.verdict import Facts, Verdict
from superstructures.generation import superstructure_of
from superstructures.superstructure import Superstructure
from synthesis.inputs.screening.facts import facts_of
from synthesis.physics.properties.package import fluid_of

# The rules need a complete case. Until there is one, it is completed with each of these two sets of
# placeholder values, and only what holds for both is reported.
_STAND_INS = (
    {"pressure": "10 bar", "temperature": "250 degC", "supply": "1 bar", "diluent": "air"},
    {"pressure": "100 bar", "temperature": "450 degC", "supply": "100 bar", "diluent": "N2"},
)
# Minor choices, which only `synthesis assess` reports. Refrigeration would mislead here, since that
# choice is also closed where every layout needs a chiller.
_DETAILS = {
    "boiler_position",
    "economiser",
    "extra_gas",
    "feed_trim",
    "refrigeration",
    "suction_cooler",
}


def case_of(answers: Answers) -> Case:
    return parse_case(flat_text(answers.data))


def judge(answers: Answers) -> tuple[Case, Facts, tuple[Verdict, ...]]:
    return _judge_text(flat_text(answers.data))


@lru_cache(maxsize=32)
def _judge_text(text: str) -> tuple[Case, Facts, tuple[Verdict, ...]]:
    """Cached, since the facts of a loop take up to a second and successive screens need them."""
    case = parse_case(text)
    facts = facts_of(case)
    return case, facts, apply_rules(case, facts)


def superstructure_for(answers: Answers) -> Superstructure:
    case, facts, verdicts = judge(answers)
    refuse_heating(case, facts)
    return superstructure_of(case, facts, verdicts)


def finding(answers: Answers, group: str) -> str:
    """What the answers of one group opened or closed; empty if nothing can be said yet."""
    try:
        whole = [_complete(answers, stand_in) for stand_in in _STAND_INS]
        if group == "chemistry":
            return _chemistry(case_of(whole[0]))
        cases, _, tables = zip(*map(judge, whole), strict=True)
    except (InputError, InfeasibleError, ArithmeticError):
        return ""  # the review screen says what is wrong with the real case
    first, second = (_opened_and_closed(table, FACTORS.get(group, ())) for table in tables)
    opens, closes = ([c for c in a if c in b] for a, b in zip(first, second, strict=True))
    line = _in_a_line(opens, closes) or "This opens and closes no layout."
    warmest = (separation.temperature.high for separation in cases[0].separations)
    if group == "separation" and any(cases[0].equipment.cooling_temperature > T for T in warmest):
        return f"{line} It takes refrigeration."
    return line


def change(before: Answers, after: Answers) -> str:
    """What a revised answer opened or closed."""
    try:
        old, new = (_on_offer(answers) for answers in (before, after))
    except (InputError, InfeasibleError):
        return ""
    return _in_a_line([c for c in new if c not in old], [c for c in old if c not in new])


def _on_offer(answers: Answers) -> list[str]:
    choices = offered(judge(answers)[2])
    return [f"{choice}={value}" for choice, values in choices.items() for value in values]


def _opened_and_closed(
    table: Iterable[Verdict], factors: Iterable[str]
) -> tuple[list[str], list[str]]:
    closed = {text for verdict in table for text in verdict.closes}
    own = [verdict for verdict in table if verdict.factor in factors]
    opens = [text for verdict in own for text in verdict.opens if text not in closed]
    return opens, [text for verdict in own for text in verdict.closes]


def _in_a_line(opens: list[str], closes: list[str]) -> str:
    # Do not list closed values of a choice that has open ones, such as a seventh stage.
    partly = {text.split("=")[0] for text in opens} & {"feed_stages", "expander"}
    opens = [text for text in opens if text.split("=")[0] not in _DETAILS]
    closes = [text for text in closes if text.split("=")[0] not in (*partly, *_DETAILS)]
    parts = (("Opens", list(_words(opens))), ("Closes", list(_words(closes))))
    return " ".join(f"{verb}: {', '.join(words)}." for verb, words in parts if words)


def _words(texts: list[str]) -> Iterator[str]:
    values: dict[str, list[str]] = {}
    for choice, _, value in (text.partition("=") for text in dict.fromkeys(texts)):
        values.setdefault(choice, []).append(value)
    for choice, each in values.items():
        if choice == "feed_stages":
            yield f"{each[0]} to {each[-1]} feed stages" if each[1:] else in_words(choice, each[0])
        elif len(each) > 2:
            yield f"{choice.replace('_', ' ')} ({len(each)} ways)"
        else:
            yield from filter(None, (in_words(choice, value) for value in each))


def _chemistry(case: Case) -> str:
    assert case.reactor
    formation = {c.label: c.formation_enthalpy for c in fluid_of(case).components}
    enthalpies = [
        sum(count * formation[label] for label, count in reaction.stoichiometry.items())
        for reaction in case.reactor.reactions
    ]
    moles = [sum(reaction.stoichiometry.values()) for reaction in case.reactor.reactions]
    heats = listed((f"{enthalpy / 1000:+.0f}" for enthalpy in enthalpies), "and")
    changes = listed((f"{change:+g}" if change else "0" for change in moles), "and")
    warning = " It takes up heat, so an expander has little to use." * (min(enthalpies) > 0)
    return f"Heat of reaction {heats} kJ/mol as written; change in moles {changes}.{warning}"


def _complete(answers: Answers, stand_in: dict[str, str]) -> Answers:
    whole = copy.deepcopy(answers)

    def assume(path: str, value: object) -> None:
        if whole.get(path) is None:
            whole.set(path, value)

    fed: dict[str, float] = {}
    if "reactor" in whole.data:
        assume("reactor.reactions", ["CO + H2O = CO2 + H2"])
        equations = compound.equations_of(whole)
        names = compound.side_of(equations, -1) + compound.side_of(equations, 1)
        named = [find_species(name) for name in names if not has_isomers(name)]
        for name, coefficient in (term for text in equations for term in parse_equation(text)):
            if coefficient < 0:
                key = find_species(name, named).cas
                fed[key] = fed.get(key, 0) - float(coefficient)
        if not whole.get("reactor.model"):  # a conversion reactor accepts any set of equations
            whole.set(
                "reactor", whole.get("reactor") | {"model": "conversion", "operation": "cooled"}
            )
            whole.set(
                "reactor.reactions", [_with_low_conversion(equation) for equation in equations]
            )
        assume("reactor.pressure", stand_in["pressure"])
        assume("reactor.inlet_temperature", stand_in["temperature"])
    if not whole.count("feed"):
        reactants = {cas: moles / sum(fed.values()) for cas, moles in fed.items()}
        for index, composition in enumerate(filter(None, (stand_in["diluent"], reactants))):
            state = {"temperature": stand_in["temperature"], "pressure": stand_in["supply"]}
            whole.set(f"feed.{index}", {"composition": composition, "flow": "1 kmol/s", **state})
    if "recycle" in whole.data:
        assume("separation.0.model", "flash")
        assume("separation.0.temperature", "35 degC")
        assume("recycle.purge_fraction", 0.3)  # a loop with a large purge converges quickly
    assume("exit_gas.pressure", stand_in["supply"])
    return whole


def _with_low_conversion(equation: str) -> dict[str, object]:
    return {"equation": equation, "conversion": 0.01, "of": compound.side_of([equation], -1)[0]}
