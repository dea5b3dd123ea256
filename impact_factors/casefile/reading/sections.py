"""The first pass over a case: look each key up in the schema, and read each value by itself."""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from impact_factors.casefile.schema.key import Section
from impact_factors.casefile.schema.keys import MOST_ENTRIES, SECTIONS, TOP, UNREAD
from impact_factors.casefile.schema.mixtures import MOST_COMPONENTS
from impact_factors.casefile.schema.values import fold
from impact_factors.errors import Mistake
from impact_factors.input_errors import closest, collecting, listed, quoted

MISSING = "This is missing."


@dataclass
class FileTable:
    """One table of the file."""

    path: str
    values: dict[str, Any] = field(default_factory=dict)  # the keys that could be read
    # All keys present, including those with a wrong value.
    given: set[str] = field(default_factory=set)
    label: str = ""  # of [component.LABEL]
    sound: bool = True  # it was read without a mistake

    def at(self, key: str) -> str:
        return f"{self.path}.{key}".strip(".")


@dataclass
class Reading:
    """What has been read so far, and what was wrong with it."""

    entries: dict[str, list[FileTable]] = field(default_factory=dict)
    mistakes: list[Mistake] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def all(self, section: str) -> list[FileTable]:
        return self.entries.get(section, [])

    def one(self, section: str) -> FileTable:
        """The section's table; an empty one if the case has none."""
        return next(iter(self.all(section)), FileTable(section))

    def wrong(self, key: str, cause: str, remedy: str) -> None:
        self.mistakes.append(Mistake(key, cause, remedy))


def read_sections(data: dict[str, Any], without: Collection[str] = ()) -> Reading:
    """`without` names required tables that this kind of file does not have."""
    reading = Reading()
    top = {}
    for name, raw in data.items():
        section = SECTIONS.get(fold(name))
        if fold(name) in UNREAD:
            continue
        if section is None and (meant := _meant_table(name, raw, data, without)):
            reading.wrong(name, "This table is unknown.", f"Did you mean {meant.heading}?")
            # Add a placeholder for the intended table, so that it is not also reported as missing.
            given = {key.name for key in meant.keys}
            reading.entries[meant.name] = [FileTable(meant.name, given=given, sound=False)]
        elif section is None:
            top[name] = raw
        elif section.name in reading.entries:
            reading.wrong(name, "This table is given twice.", "Spell it one way throughout.")
        else:
            reading.entries[section.name] = _entries(section, raw, reading)
    reading.entries[""] = [_entry(TOP, "", top, reading)]
    for section in SECTIONS.values():
        if section.required and section.name not in without and not reading.all(section.name):
            needed = listed((key.name for key in section.keys if key.required), "and")
            path = section.name if section.form == "list" else f"{section.name}.{needed}"
            reading.wrong(path, MISSING, f"Add {section.heading} with {needed}.")
    return reading


def _meant_table(
    name: str, raw: Any, data: dict[str, Any], without: Collection[str]
) -> Section | None:
    """The table that an unknown name is probably a misspelling of."""
    if not isinstance(raw, dict | list) or len(data) > 100:
        return None
    meant = closest(fold(name), SECTIONS)
    return SECTIONS[meant] if meant and meant not in (*map(fold, data), *without) else None


def _entries(section: Section, raw: Any, reading: Reading) -> list[FileTable]:
    tables: dict[str, Any] = {section.name: raw}
    if section.form == "list":
        items = raw if isinstance(raw, list) else [raw]
        tables = {f"{section.name}.{index}": item for index, item in enumerate(items)}
    elif section.form == "named" and isinstance(raw, dict):
        tables = {f"{section.name}.{label}": item for label, item in raw.items()}
    elif isinstance(raw, list) and len(raw) == 1:
        tables = {section.name: raw[0]}
    most = MOST_COMPONENTS if section.form == "named" else MOST_ENTRIES
    if len(tables) > most:
        cause = f"There are {len(tables)} of these; the limit is {most}."
        reading.wrong(section.name, cause, "Merge or leave out some.")
        return [FileTable(section.name, sound=False)]
    return [_entry(section, path, table, reading) for path, table in tables.items()]


def _entry(section: Section, path: str, table: Any, reading: Reading) -> FileTable:
    entry = FileTable(path, label=path.partition(".")[2])
    before = len(reading.mistakes)
    if not isinstance(table, dict):
        cause = f"{quoted(table)} stands where one table belongs."
        reading.wrong(path, cause, f"Write {section.heading} on a line, with its keys below.")
        return FileTable(path, given={key.name for key in section.keys}, sound=False)
    for name, raw in islice(table.items(), 100):  # no table has that many keys
        key = section.key(fold(name))
        if key is None:
            meant, remedy = _unknown_key(section, fold(name))
            reading.wrong(entry.at(name), "This key is unknown.", remedy)
            if meant not in map(fold, table):
                entry.given.add(meant)
        elif key.name in entry.values:
            reading.wrong(entry.at(name), "This key is given twice.", "Keep one.")
        else:
            entry.given.add(key.name)
            with collecting(reading.mistakes, entry.at(key.name)):
                entry.values[key.name] = key.value.read(raw)
    for key in section.keys:
        if key.required and key.name not in entry.given:
            remedy = f"Add {key.name} under {section.heading}: {key.value.describe()}."
            reading.wrong(entry.at(key.name), MISSING, remedy.replace("`", ""))
    entry.sound = len(reading.mistakes) == before
    return entry


def _unknown_key(section: Section, name: str) -> tuple[str, str]:
    """The key that was probably meant, and a remedy."""
    known = [key.name for key in section.keys] + (list(SECTIONS) if section is TOP else [])
    meant = closest(name, known, 0.8)
    homes = [other for other in (TOP, *SECTIONS.values()) if other.key(name)]
    if not meant and TOP in homes:
        return "", "Move it to the top of the file, above the first table."
    if not meant and homes and not any(name in candidate for candidate in known):
        return "", f"It belongs under {listed(home.heading for home in homes)}."
    partial = [candidate for candidate in known if len(name) > 2 and name in candidate]
    meant = meant or (None if partial else closest(name, known, 0.6))
    if meant or partial:
        return meant or partial[0], f"Did you mean {meant or listed(partial)}?"
    return "", f"Use {listed(known)}."
