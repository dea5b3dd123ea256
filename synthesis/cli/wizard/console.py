"""The wizard's console interface, and its plain implementation with one line for each answer."""

import shutil
import sys
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from impact_factors.casefile.reading.files import decode
from impact_factors.casefile.schema.values import fold
from impact_factors.errors import InputError
from impact_factors.input_errors import printable, quoted, suggestion

Tone = Literal["plain", "title", "finding", "hint", "problem"]
BACK_WORDS = ("<", "back")
_MARKS = {"finding": "  > ", "hint": "  ", "problem": "  ! "}


class Back(Exception):
    """The user wants the previous question."""


@dataclass(frozen=True)
class Prompt:
    text: str
    help: str = ""
    options: Mapping[str, str] = field(default_factory=dict)  # each word, and what it means
    default: str = ""
    example: str = ""
    editable: bool = False  # the default is an earlier answer, to be corrected
    completes_components: bool = False
    completes_files: bool = False


def width() -> int:
    """The width of the text. It leaves the last column free, where some terminals wrap."""
    return max(min(shutil.get_terminal_size().columns, 80) - 1, 30)


def wrapped(text: str, tone: Tone = "plain") -> list[str]:
    mark = _MARKS.get(tone, "")
    wrapper = textwrap.TextWrapper(width(), mark, " " * len(mark), break_on_hyphens=False)
    return wrapper.wrap(printable(text)) or [""]


def option_lines(options: Mapping[str, str], columns: int) -> list[str]:
    column = max((len(word) for word, meaning in options.items() if meaning), default=0)
    lines = (printable(f"{word:{column}}  {meaning}").rstrip() for word, meaning in options.items())
    return [line if len(line) <= columns else f"{line[: columns - 3]}..." for line in lines]


class Console(ABC):
    is_terminal = False

    def say(self, text: str = "", tone: Tone = "plain") -> None:
        for line in wrapped(text, tone):
            self._print(line, tone)

    def explain(self, error: InputError) -> None:
        for line in str(error).split("\n"):
            self.say(line, "problem")

    def ask(self, prompt: Prompt) -> str:
        """The answer: one of the options, if there are any. Raises Back and EOFError."""
        while True:
            answer = self._read(prompt).strip()
            if answer in prompt.options:
                return answer
            if answer == "?":
                self.say(prompt.help or "There is no more to say about this one.", "hint")
            elif answer.lower() in BACK_WORDS:
                raise Back
            elif not prompt.options:
                return answer or prompt.default
            elif option := _option(answer or prompt.default, list(prompt.options)):
                return option
            else:
                remedy = suggestion(answer, prompt.options) if len(prompt.options) < 9 else ""
                self.say(f"{quoted(answer)} is not on the list. {remedy}", "problem")

    def _print(self, line: str, tone: Tone) -> None:
        print(line, flush=True)

    @abstractmethod
    def _read(self, prompt: Prompt) -> str: ...


def _option(answer: str, options: list[str]) -> str | None:
    """The option that an answer selects: by name, by number or by a unique prefix."""
    word = fold(answer)
    exact = [option for option in options if fold(option) == word]
    if not exact and word.isdecimal() and len(word) < 5 and 1 <= int(word) <= len(options):
        return options[int(word) - 1]
    matches = exact or [option for option in options if word and fold(option).startswith(word)]
    return matches[0] if len(matches) == 1 else None


class LineConsole(Console):
    """For a pipe, or a terminal that cannot move its cursor."""

    def _read(self, prompt: Prompt) -> str:
        self.say(prompt.text + (f" [{prompt.default}]" if prompt.default else ""))
        for number, line in enumerate(option_lines(prompt.options, width() - 6), 1):
            print(f"{number:4}  {line}")
        if prompt.example and not prompt.options:
            self.say(f"e.g. {prompt.example}", "hint")
        print("> ", end="", flush=True)
        answer = _next_line()
        if not sys.stdin.isatty():  # a terminal has echoed it already
            print("\n  ".join(textwrap.wrap(printable(answer), width() - 2)))
        return answer


def _next_line() -> str:
    stream = getattr(sys.stdin, "buffer", sys.stdin)
    line = stream.readline(100_000) if stream else ""
    if not line:
        print()
        raise EOFError
    return (decode(line) if isinstance(line, bytes) else line).strip()
