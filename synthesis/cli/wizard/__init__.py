"""`synthesis wizard`: answer the questionnaire, save a case file and run it.

The questions are those of `impact_factors.questionnaire`. In reading order:

- `session`: one run, from the first screen to the saved file.
- `interview`, `review`, `ending`: the questions, the review screen, and the summary and saving.
- `standing`: the further questions on a plant that stands.
- `findings`: what the rules say after each group of questions.
- `drafts`: unfinished answers on disk.
- `console`, `terminal`: input and output, line by line or with arrow keys and completion.
"""

import argparse
import os
import shlex
import sys
import tomllib
from typing import TYPE_CHECKING

from synthesis.cli.common import folder_name

if TYPE_CHECKING:
    from synthesis.cli.wizard.console import Console


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "case", nargs="?", metavar="CASE", help="a case file or shipped case to start from"
    )


def run(arguments: argparse.Namespace) -> int:
    return _wizard(_console(), arguments.case)


def offer(parser: argparse.ArgumentParser) -> int:
    """What a bare `synthesis` does."""
    parser.print_help()
    if not _on_terminal():
        return 0
    console = _console()
    console.say()
    help_text = "It asks about a dozen questions on your process, and writes a case file."
    return _wizard(console, None) if _agrees(console, "Start the wizard?", help_text, "yes") else 0


def _wizard(console: "Console", source: str | None) -> int:
    from impact_factors.casefile.reading.flowsheets import states_flowsheet
    from synthesis.cli.main import main
    from synthesis.cli.wizard.session import run_session

    path = run_session(console, source)
    if path is None:
        return 130
    name = os.path.join(".", path) if str(path).startswith("-") else str(path)
    stands = states_flowsheet(tomllib.loads(path.read_text(encoding="utf-8")))
    command, folder = (
        ("revamp", f"{folder_name(name)}-revamp") if stands else ("run", folder_name(name))
    )
    console.say(f"Saved. To run it at any time: synthesis {command} {shlex.quote(name)}")
    help_text = f"The layouts are optimised, ranked and drawn, into the folder {folder}."
    if _agrees(console, "Run it now?", help_text, "yes"):
        return main([command, name])
    return 0


def _agrees(console: "Console", question: str, help_text: str, default: str) -> bool:
    from synthesis.cli.wizard.console import Back, Prompt

    try:
        return console.ask(Prompt(question, help_text, {"yes": "", "no": ""}, default)) == "yes"
    except (Back, EOFError):
        return False


def _on_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())


def _console() -> "Console":
    if _on_terminal() and os.environ.get("TERM") not in ("dumb", "unknown"):
        from synthesis.cli.wizard.terminal import TerminalConsole

        return TerminalConsole()
    from synthesis.cli.wizard.console import LineConsole

    return LineConsole()
