"""The end of the wizard: the summary, and saving the case."""

import os
import re
from pathlib import Path

from impact_factors.errors import InfeasibleError, InputError
from impact_factors.input_errors import input_error
from impact_factors.questionnaire.answers import Answers
from impact_factors.questionnaire.question import YES_OR_NO
from superstructures.layouts import count_layouts
from synthesis.cli.wizard.console import Back, Console, Prompt
from synthesis.cli.wizard.findings import judge, superstructure_for
from synthesis.inputs.screening.assessment import Assessment
from synthesis.inputs.screening.estimate import first_estimate
from synthesis.output.text.assessment import conclusion
from synthesis.results.whole_file import write_whole


def summarise(console: Console, answers: Answers) -> None:
    console.say()
    try:
        count = count_layouts(superstructure_for(answers))
    except InfeasibleError as error:
        console.say(str(error), "problem")
        return
    case, facts, verdicts = judge(answers)
    assessment = Assessment(case, facts, verdicts, first_estimate(case, facts))
    console.say(f"These answers leave {count:,} layout{'s' * (count != 1)} to search.", "title")
    console.say(conclusion(assessment))
    for warning in assessment.warnings:
        console.say(warning, "problem")
    console.say()


def save(console: Console, text: str, suggested: str) -> Path:
    """Ask where, and write. An existing file is replaced only on a yes. Raises Back."""
    help_text = "A case file is plain text, for `synthesis run` now or later."
    while True:
        name = console.ask(
            Prompt("Save the case as", help_text, default=suggested, completes_files=True)
        )
        path = Path(os.path.expanduser(name.strip("\"'")))
        try:
            if os.path.isdir(path) or not path.name:
                raise input_error(f"{path} is a folder.", "Name a file.")
            path = path if path.suffix.lower() == ".toml" else path.with_name(f"{path.name}.toml")
            if _try_write(console, path, text):
                return path
        except InputError as error:
            console.explain(error)
        except Back:
            continue


def _try_write(console: Console, path: Path, text: str) -> bool:
    try:
        if not os.path.lexists(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("x", encoding="utf-8", newline="\n") as file:
                file.write(text)
            return True
        if console.ask(Prompt(f"{path} exists. Replace it?", "", YES_OR_NO, "no")) == "no":
            return False
        write_whole(path, text.encode())
        return True
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "it is not a file that you may write to"
        raise input_error(f"Cannot write {path}: {reason}.", "Choose another place.") from None


def free_name(title: str) -> str:
    stem = re.sub(r"\W+", "-", title.lower()).strip("-")[:40] or "case"
    names = (
        f"{stem}.toml" if number == 1 else f"{stem}-{number}.toml" for number in range(1, 1000)
    )
    return next((name for name in names if not os.path.lexists(name)), f"{stem}.toml")
