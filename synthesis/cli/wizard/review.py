"""The review screen and the expert settings: lists on which any answer can be changed."""

import copy
from contextlib import suppress

from impact_factors.casefile.schema.keys import SECTIONS
from impact_factors.errors import InfeasibleError, InputError, Mistake
from impact_factors.questionnaire import compound, listing
from impact_factors.questionnaire.listing import AnswerRow
from impact_factors.questionnaire.question import ask_key
from synthesis.cli.wizard import findings
from synthesis.cli.wizard.console import Back, Prompt
from synthesis.cli.wizard.interview import Interview

_DONE, _MEND = "Done", "Mend"


def review(interview: Interview) -> bool:
    """Show the list once and act on it. Returns whether the user is done. Raises Back."""
    console, answers = interview.console, interview.answers
    mistakes = _mistakes(interview)
    rows = {row.label: row for row in listing.rows(answers)}
    options = {_MEND: "what is wrong above"} if mistakes else {_DONE: "estimate, save and run"}
    options |= {label: _shown(row) for label, row in rows.items()}
    options |= {"Add a feed": "", "Add a separation": ""}
    options |= {"Remove a feed": ""} if answers.count("feed") > 1 else {}
    options |= {"Expert settings": ""}
    console.say()
    for mistake in mistakes:
        console.say(str(mistake), "problem")
    help_text = "Pick a line to change it. Going back undoes the last answer."
    choice = console.ask(Prompt("Review", help_text, options, next(iter(options))))
    if choice == _DONE:
        return True
    with suppress(Back):
        if choice == _MEND:
            _correct(interview, mistakes[0])
        elif choice in rows:
            interview.put(rows[choice].question, rows[choice].value)
        elif choice == "Add a feed":
            interview.put(compound.composition(answers.count("feed")))
        elif choice == "Add a separation":
            interview.put(compound.separation_model(answers, answers.count("separation")))
        elif choice == "Remove a feed":
            _remove(interview, "feed")
        else:
            expert_settings(interview)
    if interview.answers is not answers and (line := findings.change(answers, interview.answers)):
        console.say(line, "finding")
    return False


def expert_settings(interview: Interview) -> None:
    with suppress(Back):
        while True:
            options = {_DONE: "", **listing.expert_tables(interview.answers)}
            help_text = compound.expert().help
            table = interview.console.ask(Prompt("Expert settings", help_text, options, _DONE))
            if table == _DONE:
                return
            with suppress(Back):
                _edit_table(interview, table)


def _edit_table(interview: Interview, table: str) -> None:
    while True:
        rows = {row.label: row for row in listing.expert_rows(interview.answers, table)}
        options = {_DONE: ""} | {label: _shown(row) for label, row in rows.items()}
        if table == "limit":
            options |= {"Add a limit": ""} | ({"Remove a limit": ""} if rows else {})
        choice = interview.console.ask(Prompt(SECTIONS[table].help, "", options, _DONE))
        if choice == _DONE:
            return
        with suppress(Back):
            if choice in rows:
                interview.put(rows[choice].question, rows[choice].value)
            elif choice == "Add a limit":
                path = f"limit.{interview.answers.count('limit')}.at"
                interview.put(ask_key(path, keys=(), default="reactor.inlet"))
            else:
                _remove(interview, "limit")


def _shown(row: AnswerRow) -> str:
    return row.value or (f"({row.question.default})" if row.question.default else "")


def _remove(interview: Interview, table: str) -> None:
    answers = copy.deepcopy(interview.answers)
    options = {
        f"{table} {number}": str(entry.get("name") or entry.get("at") or entry.get("flow"))
        for number, entry in enumerate(answers.get(table), 1)
    }
    choice = interview.console.ask(Prompt(f"Which {table}?", "", options))
    answers.set(f"{table}.{list(options).index(choice)}", None)
    interview.record(answers)


def _mistakes(interview: Interview) -> list[Mistake]:
    """The reader's mistakes, or else those that only the databank and the rules can find."""
    try:
        findings.superstructure_for(interview.answers)
    except InputError as error:
        # No file yet, so no line.
        return [Mistake(m.key, m.cause, m.remedy) for m in error.mistakes]
    except InfeasibleError:
        pass  # the summary reports it; the file may still be worth saving
    return []


def _correct(interview: Interview, mistake: Mistake) -> None:
    """Ask the question at fault, or offer to drop a setting that the wizard does not ask for."""
    answers, parts = interview.answers, mistake.key.split(".")
    row = None if parts[0] in ("choices", "thermo") else listing.row_for(answers, mistake.key)
    if row:
        interview.put(row.question, row.value)
    elif parts[0] == "limit":
        _edit_table(interview, "limit")
    elif answers.get(mistake.key) is None:
        interview.console.say("Pick the line that it concerns.", "hint")
    else:
        options = {"no": "", "yes": ""}
        if interview.console.ask(Prompt(f"Remove {mistake.key}?", "", options, "no")) == "yes":
            answers = copy.deepcopy(answers)
            answers.set(mistake.key, None)
            interview.record(answers)
