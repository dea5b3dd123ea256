"""One run of the wizard, from the first screen to a saved case."""

import os
import time
import tomllib
from contextlib import suppress
from pathlib import Path

from impact_factors.casefile.reading import load_case, parse_case, shipped_cases, shipped_text
from impact_factors.chemistry.species import find_species
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import listed
from impact_factors.questionnaire.answers import Answers, normalise_spelling
from impact_factors.questionnaire.compound import plant_kind
from impact_factors.questionnaire.order import REVISING, as_complete, open_questions
from impact_factors.questionnaire.writing import commented_text, revised_text
from synthesis.cli.wizard import ending, findings
from synthesis.cli.wizard.console import Back, Console, Prompt
from synthesis.cli.wizard.drafts import Draft, unfinished
from synthesis.cli.wizard.interview import Interview
from synthesis.cli.wizard.review import expert_settings, review

_STANDS = "stands"  # among the questions passed, so that a draft keeps it


def run_session(console: Console, source: str | None = None) -> Path | None:
    """The saved case file; None if the user stopped. Raises InputError if the input ran out."""
    console.say("Flowsheet synthesis: does a turbine expander pay in your process?", "title")
    keys = "Esc or < goes back" if console.is_terminal else "< goes back"
    console.say(f"Enter takes the [default], ? says why a question matters, {keys}.", "hint")
    interview = None
    try:
        while True:
            interview = Interview(console, draft_from(source) if source else _start(console))
            with suppress(Back):
                return _finish(interview)
            interview.draft.discard()
            interview, source = None, None
    except (KeyboardInterrupt, EOFError) as stop:
        is_kept = interview is not None and interview.is_kept
        resume = "Your answers are kept: `synthesis wizard` offers to resume." * is_kept
        if isinstance(stop, EOFError) and not console.is_terminal:
            raise InputError(Mistake("", _missing(interview), resume)) from None
        console.say(f"Stopped. {resume}")
        return None


def _missing(interview: Interview | None) -> str:
    if interview is None:
        return "The input ended before the first answer, on how to start."
    questions = [f'"{question.text}"' for question in open_questions(interview.answers)]
    rest = questions or ['"Done" on the review screen', "the name of the file"]
    return f"The input ended, and nothing was saved. Still missing: {listed(rest, 'and')}."


def draft_from(source: str) -> Draft:
    case = load_case(source)
    if case.flowsheet:
        cause = "This is a superstructure file, and the wizard asks nothing about units."
        raise InputError(Mistake("", cause, "Change it in a text editor."), source=source)
    data = normalise_spelling(tomllib.loads(case.text))
    if os.path.isfile(os.path.expanduser(source)):
        origin = os.path.abspath(os.path.expanduser(source))
        return Draft(as_complete(data), original=case.text, origin=origin)
    # The published figures, and the description, are of the shipped case and not of its revision.
    return Draft(
        as_complete({k: v for k, v in data.items() if k not in ("published", "description")})
    )


def _start(console: Console) -> Draft:
    while True:
        waiting = next(unfinished(lambda words: console.say(words, "problem")), None)
        options = {
            "blank": "a new plant: answer the questions on its process",
            "shipped": "a new plant like a shipped case",
            "file": "revise a saved case file",
            "existing": "one that stands: describe it, and find what to add",
        }
        if waiting:
            options |= {"resume": _describe(waiting), "discard": "forget that unfinished case"}
        # A script's answers must mean the same whether or not a draft is waiting.
        default = "resume" if waiting and console.is_terminal else "blank"
        help_text = "Whichever you pick, every answer can be changed before anything is saved."
        try:
            console.say()
            choice = console.ask(
                Prompt("A new plant, or one that stands?", help_text, options, default)
            )
            if choice in ("blank", "existing"):
                draft = Draft()
                draft.answers.passed |= {_STANDS} if choice == "existing" else set()
                return draft
            if waiting and choice == "resume":
                return waiting
            if waiting and choice == "discard":
                waiting.discard()
            else:
                return (
                    _ask_shipped_case(console) if choice == "shipped" else _ask_saved_case(console)
                )
        except Back:
            continue


def _describe(draft: Draft) -> str:
    when = time.strftime("%d %b %H:%M", time.localtime(os.path.getmtime(draft.path)))
    return f"{draft.answers.get('name') or _title(draft.answers)}, left unfinished {when}"


def _ask_shipped_case(console: Console) -> Draft:
    titles = {
        name: tomllib.loads(shipped_text(name)).get("name", "")
        for name in shipped_cases(flowsheets=False)
    }
    help_text = "Pick the one whose plant is most like yours."
    return draft_from(console.ask(Prompt("Which case?", help_text, titles, next(iter(titles)))))


def _ask_saved_case(console: Console) -> Draft:
    while True:
        prompt = Prompt("Which file?", "A case file, in TOML.", completes_files=True)
        try:
            return draft_from(console.ask(prompt).strip("\"'"))
        except InputError as error:
            console.explain(error)


def _finish(interview: Interview) -> Path:
    """Raises Back if the user goes back past the first question."""
    console, draft = interview.console, interview.draft
    interview.is_kept = draft.path.exists()
    while True:
        try:
            if _ask_next(interview) or not review(interview):
                continue
        except Back:
            if not interview.undo():
                raise
            continue
        data = interview.answers.data
        text = revised_text(draft.original, data) if draft.original else commented_text(data)
        case = parse_case(text)
        with suppress(Back):
            if _STANDS in interview.answers.passed:
                from synthesis.cli.wizard.standing import describe_plant  # it loads the solvers

                text = describe_plant(interview, case)
            else:
                ending.summarise(console, interview.answers)
            path = ending.save(console, text, _nearby(draft.origin) or ending.free_name(case.name))
            draft.discard()
            return path


def _nearby(path: str) -> str:
    return path.removeprefix(os.getcwd() + os.sep)


def _ask_next(interview: Interview) -> bool:
    """Ask one open question, if there is any."""
    question = interview.next_question()
    answers = interview.answers
    if question is None:
        answers.passed.add(REVISING)
        answers.data.setdefault("name", _title(answers))
        return False
    interview.console.say()
    typed = interview.put(question, interview.earlier_answer(question))
    following = interview.next_question()
    if question.id == "expert" and typed == "yes":
        expert_settings(interview)
    elif question.factor and (following is None or following.factor != question.factor):
        line = findings.finding(interview.answers, question.factor)
        if line:
            interview.console.say(line, "finding")
    return True


def _title(answers: Answers) -> str:
    product = answers.get("product") or ""
    with suppress(InputError):
        product = product and find_species(product).name
    title = f"{product} {plant_kind(answers).replace('-', ' ')}".strip()
    return title[0].upper() + title[1:]
