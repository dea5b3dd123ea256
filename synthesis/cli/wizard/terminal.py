"""The wizard on a terminal: arrow-key lists, completion and colour."""

import os
import re
import sys
from collections.abc import Iterable

from prompt_toolkit import Application, PromptSession, print_formatted_text
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.filters import Condition
from prompt_toolkit.formatted_text import FormattedText, StyleAndTextTuples
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout import FormattedTextControl, HSplit, Layout, ScrollOffsets, Window
from prompt_toolkit.layout.margins import ScrollbarMargin
from prompt_toolkit.output import ColorDepth, create_output

from impact_factors.chemistry.species import component_names
from impact_factors.input_errors import printable
from synthesis.cli.wizard.console import Console, Prompt, Tone, option_lines, width

_COLOURS = {
    "title": "bold",
    "finding": "ansigreen",
    "hint": "ansibrightblack",
    "problem": "ansired",
    "chosen": "bold ansicyan",
}
_ESCAPE_WAIT = 0.05  # seconds in which more of a key's sequence may follow


class TerminalConsole(Console):
    is_terminal = True

    def __init__(self) -> None:
        # Skip the cursor-position request: it is not needed, and some terminals do not answer it.
        os.environ.setdefault("PROMPT_TOOLKIT_NO_CPR", "1")
        self._output = create_output(sys.stdout)
        self._styles = {} if os.environ.get("NO_COLOR") else _COLOURS
        self._depth = ColorDepth.DEPTH_4_BIT if self._styles else ColorDepth.DEPTH_1_BIT

    def _print(self, line: str, tone: Tone) -> None:
        text = FormattedText([(self._styles.get(tone, ""), line)])
        print_formatted_text(text, output=self._output, color_depth=self._depth)

    def _read(self, prompt: Prompt) -> str:
        shows_default = prompt.default and not prompt.options and not prompt.editable
        self.say(prompt.text + (f" [{prompt.default}]" if shows_default else ""), "title")
        if prompt.options:
            answer = self._choose(prompt)
        else:
            if prompt.editable:
                self.say("Type to replace this, or use the arrow keys to edit it.", "hint")
            elif prompt.example:
                self.say(f"e.g. {prompt.example}", "hint")
            answer = self._type(prompt)
        self.say(f"> {answer or prompt.default}")
        return answer

    def _type(self, prompt: Prompt) -> str:
        keys = KeyBindings()

        @keys.add("escape", eager=True)
        def _(event: KeyPressEvent) -> None:
            if event.current_buffer.complete_state:
                event.current_buffer.cancel_completion()
            else:
                event.app.exit(result="<")

        # An earlier answer behaves as selected text does: typing replaces it, an arrow edits it.
        earlier = printable(prompt.default) if prompt.editable else ""
        untouched = bool(earlier)

        def touch(_: object) -> None:
            nonlocal untouched
            untouched = False

        @keys.add("<any>", filter=Condition(lambda: untouched))
        @keys.add("<bracketed-paste>", filter=Condition(lambda: untouched))
        def _(event: KeyPressEvent) -> None:
            if event.data[:1] not in " ,;":
                event.current_buffer.text = ""
            event.current_buffer.insert_text(printable(event.data))

        for name in ("right", "end", "c-e"):
            keys.add(name, filter=Condition(lambda: untouched))(touch)

        completes = prompt.completes_components or prompt.completes_files
        session = PromptSession[str](
            "> ",
            completer=_Completer(prompt) if completes else None,
            reserve_space_for_menu=5 if completes else 0,
            key_bindings=keys,
            erase_when_done=True,
            color_depth=self._depth,
            output=self._output,
        )
        session.app.ttimeoutlen = _ESCAPE_WAIT

        def watch() -> None:
            session.default_buffer.on_text_changed += touch
            session.default_buffer.on_cursor_position_changed += touch

        return session.prompt(default=earlier, pre_run=watch)

    def _choose(self, prompt: Prompt) -> str:
        words = list(prompt.options)
        lines = option_lines(prompt.options, width() - 3)
        at = words.index(prompt.default) if prompt.default in words else 0
        keys = KeyBindings()

        def text() -> StyleAndTextTuples:
            shown: StyleAndTextTuples = []
            for index, line in enumerate(lines):
                if index == at:
                    shown += [
                        ("[SetCursorPosition]", ""),
                        (self._styles.get("chosen", ""), f"> {line}\n"),
                    ]
                else:
                    shown.append(("", f"  {line}\n"))
            return [*shown[:-1], (shown[-1][0], shown[-1][1].rstrip("\n"))]

        @keys.add("<any>")
        def _(event: KeyPressEvent) -> None:
            nonlocal at
            at = _move_cursor(at, words, event.key_sequence[0].key)

        for name in ("<", "escape", "left"):
            keys.add(name, eager=True)(lambda event: event.app.exit(result="<"))
        for name in ("enter", "c-j"):
            keys.add(name)(lambda event: event.app.exit(result=words[at]))
        keys.add("?")(lambda event: event.app.exit(result="?"))
        keys.add("c-c")(lambda event: event.app.exit(exception=KeyboardInterrupt()))
        keys.add("c-d")(lambda event: event.app.exit(exception=EOFError()))

        rows = max(self._output.get_size().rows - 3, 3)
        window = Window(
            FormattedTextControl(text, show_cursor=False),
            height=min(len(lines), rows),
            scroll_offsets=ScrollOffsets(top=1, bottom=1),
            right_margins=[ScrollbarMargin(display_arrows=True)] if len(lines) > rows else [],
        )
        application = Application[str](
            Layout(HSplit([window], width=width())),
            key_bindings=keys,
            erase_when_done=True,
            color_depth=self._depth,
            output=self._output,
        )
        application.ttimeoutlen = _ESCAPE_WAIT
        return application.run()


def _move_cursor(at: int, words: list[str], key: str) -> int:
    """Arrows move; a digit, or a first letter, jumps."""
    last = len(words) - 1
    steps = {"up": at - 1, "down": at + 1, "c-i": at + 1, "home": 0, "end": last}
    steps |= {"pageup": max(at - 10, 0), "pagedown": min(at + 10, last)}
    key = getattr(key, "value", key)
    if key in steps:
        return steps[key] % len(words)
    onward = [(at + step) % len(words) for step in range(1, len(words) + 1)]
    starting = [index for index in onward if words[index][:1].lower() == key.lower()]
    if not starting and key.isdecimal() and 1 <= int(key) <= len(words):
        return int(key) - 1
    return starting[0] if starting else at


class _Completer(Completer):
    def __init__(self, prompt: Prompt) -> None:
        self._names = component_names() if prompt.completes_components else []
        self._files = prompt.completes_files

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterable[Completion]:
        # What follows the last separator and coefficient is the name being typed.
        term = re.split(r"[+=;>⇌]|, | of ", document.text_before_cursor)[-1]
        start = re.sub(r"^\s*(?:[0-9./]+(?![0-9,]*-)\s*%?\s*)?", "", term)
        if len(start) >= (1 if event.completion_requested else 3):
            names = [name for name in self._names if name.lower().startswith(start.lower())]
            yield from (Completion(name, -len(start)) for name in names[:50] if name != start)
        if self._files and (event.completion_requested or len(document.text) >= 3):
            paths = PathCompleter(expanduser=True, file_filter=_is_offered)
            yield from paths.get_completions(document, event)


def _is_offered(path: str) -> bool:
    wanted = os.path.isdir(path) or path.lower().endswith((".csv", ".tsv", ".xlsx", ".toml"))
    return wanted and printable(path) == path
