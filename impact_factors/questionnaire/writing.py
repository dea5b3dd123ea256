"""A case file from answers: a commented one, or the user's own with the changes made."""

import textwrap
import tomllib
from collections.abc import Iterator
from typing import Any

from impact_factors.case import FORMAT
from impact_factors.casefile.reading.edits import (
    Edit,
    apply_edit,
    edited_text,
    flat_text,
    toml_pair,
    toml_value,
)
from impact_factors.casefile.reading.practice import DEPENDENT, changed_defaults
from impact_factors.casefile.schema.key import Section
from impact_factors.casefile.schema.keys import SECTIONS, TOP
from impact_factors.questionnaire.answers import normalise_spelling

_SHOWN_ANYWAY = ("thermo", "steam", "equipment", "objective")  # with their defaults, as comments
_PREAMBLE = """\
# A case for `synthesis run`. To revise it, edit it or give it to `synthesis wizard`.
# A condition is a value, or { min = ..., max = ... } for the optimiser to decide.
"""


def commented_text(data: dict[str, Any]) -> str:
    lines = [_PREAMBLE, f"format = {FORMAT}"]
    lines += _keys(TOP, {key: item for key, item in data.items() if key != "format"})
    for name, section in SECTIONS.items():
        tables = data.get(name) or ({} if name in _SHOWN_ANYWAY else None)
        if tables is None:
            continue
        for title, table in _with_headings(section, tables):
            lines += ["", title, *_keys(section, table)]
            if name in _SHOWN_ANYWAY:
                lines += _defaults(section, table, data.get("practice"))
    return "\n".join(lines) + "\n"


def _with_headings(section: Section, tables: Any) -> list[tuple[str, dict[str, Any]]]:
    if section.form == "named":
        return [(f"[{section.name}.{toml_value(label)}]", table) for label, table in tables.items()]
    return [(section.heading, table) for table in (tables if section.form == "list" else [tables])]


def _keys(section: Section, table: dict[str, Any]) -> Iterator[str]:
    for key in section.keys:
        if key.name in table:
            if key.name not in ("name", "description"):
                yield from (f"# {line}" for line in textwrap.wrap(key.help, 86))
            raw = table[key.name]
            if isinstance(raw, list) and len(toml_value(raw)) > 70:
                yield from (f"{key.name} = [", *(f"  {toml_value(item)}," for item in raw), "]")
            else:
                yield toml_pair(key.name, raw)


def _defaults(section: Section, table: dict[str, Any], practice: str | None) -> Iterator[str]:
    usual = set(DEPENDENT.get(section.name, ())) - set(
        changed_defaults(section.name, table, practice)
    )
    for key in section.keys:
        is_plain = key.name in usual or not key.otherwise
        if key.name not in table and section.default(key) is not None and is_plain:
            default = section.default(key)
            shown = default if isinstance(default, bool) else key.value.show(default)
            yield f"# {toml_pair(key.name, shown)}"


def revised_text(original: str, data: dict[str, Any]) -> str:
    """The original, comments and all, changed to hold `data`."""
    typed = tomllib.loads(original)
    edits = list(_differences(normalise_spelling(typed), data))
    try:
        for path, value in edits:
            apply_edit(typed, path, value)
        if normalise_spelling(typed) == data:
            return edited_text(original, edits, typed)
    except (ValueError, AttributeError):
        pass  # an edit that cannot be made in place, such as a second feed beside a lone [feed]
    published = {"published": data["published"]} if "published" in data else {}
    return flat_text(published) + commented_text(data)


def _differences(old: Any, new: Any, path: str = "") -> Iterator[Edit]:
    section = SECTIONS.get(path.split(".")[0])
    is_table = not path or (section and path.count(".") < (1 if section.form == "table" else 2))
    if is_table and isinstance(old, list) and isinstance(new, list):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if is_table and isinstance(old, dict) and isinstance(new, dict):
        # Backwards, so that removing an entry does not renumber the others.
        for key in [*new, *reversed([key for key in old if key not in new])]:
            yield from _differences(old.get(key), new.get(key), f"{path}.{key}".strip("."))
    elif old != new:
        yield path, new
