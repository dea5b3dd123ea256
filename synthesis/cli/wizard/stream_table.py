"""Taking a feed from a stream table, with a question for each doubt that an answer can settle."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from impact_factors.casefile.reading.stream_tables.conditions import CONDITIONS, is_valid, state_of
from impact_factors.casefile.reading.stream_tables.feeds import hints_from
from impact_factors.casefile.reading.stream_tables.selection import (
    Streams,
    chosen_stream,
    streams_in,
)
from impact_factors.casefile.reading.stream_tables.understanding import (
    Hints,
    UnderstoodStream,
    UnknownLabelError,
    understand,
)
from impact_factors.errors import InputError
from impact_factors.input_errors import quoted
from impact_factors.questionnaire.question import key_at
from synthesis.cli.wizard.console import Console, Prompt


def ask_about_table(
    console: Console, source: dict[str, Any], data: dict[str, Any]
) -> tuple[str, str]:
    """The composition and the conditions, as they would be typed. Raises Back or InputError."""
    file, hints = source["file"].strip("\"'"), hints_from(data)
    streams = streams_in(Path(os.path.expanduser(file)), hints.component_in)
    wanted = source.get("stream") or _ask_stream(console, streams)
    stream = None
    while stream is None or not stream.has_basis:
        try:
            if stream:
                hints = _ask_basis(console, hints)
            stream = understand(chosen_stream(streams, wanted, "", file, hints.basis), hints, file)
        except UnknownLabelError as error:
            stream, hints = None, _ask_compound(console, error, hints)
        except InputError as error:
            if hints.basis or "basis =" not in error.mistakes[0].remedy:
                raise
            console.say(error.mistakes[0].cause, "problem")
            stream, hints = None, _ask_basis(console, hints)
    for notice in stream.notices:
        console.say(notice, "hint")
    return _as_typed(stream)


def _ask_stream(console: Console, streams: Streams) -> str | None:
    if len(streams) == 1:
        return None
    options = {
        name: ", ".join(text for text, _ in state_of(first, first.part.lines).values())
        for name, (first, *_) in streams.items()
    }
    return console.ask(Prompt("Which stream?", "", options, next(iter(options))))


def _ask_basis(console: Console, hints: Hints) -> Hints:
    key = key_at("feed.basis")[1]
    prompt = Prompt(key.question, key.help, getattr(key.value, "meanings", {}), "mole")
    return replace(hints, basis=console.ask(prompt))


def _ask_compound(console: Console, error: UnknownLabelError, hints: Hints) -> Hints:
    console.say(error.mistakes[0].cause, "problem")
    prompt = Prompt(
        f"Which compound is {quoted(error.label)}?",
        "Give its name, formula or CAS number. With none, the row is left out.",
        example="benzene  |  none",
        completes_components=True,
    )
    answer = console.ask(prompt).strip()
    if answer.lower() == "none":
        return replace(hints, ignore=(*hints.ignore, error.label))
    return replace(hints, components={**hints.components, error.label: answer}) if answer else hints


def _as_typed(stream: UnderstoodStream) -> tuple[str, str]:
    shares = "; ".join(f"{name} = {share}" for name, share in stream.shares.items())
    texts = ((stream.conditions.get(name, ""), name) for name in CONDITIONS)
    conditions = ", ".join(text for text, name in texts if is_valid(text, name))
    return f"{shares} by {stream.basis}", conditions
