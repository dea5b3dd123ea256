"""The JSON Schema and the manual's reference, made from the table of keys.

`python -m impact_factors.casefile.schema.publishing`, in a checkout, brings both up to date.
"""

import json
import re
from pathlib import Path

from impact_factors.casefile.schema.key import Key, Section
from impact_factors.casefile.schema.keys import MOST_ENTRIES, SECTIONS, TOP, UNREAD
from impact_factors.casefile.schema.values import Quantity, Ranged, Schema, table_schema

SCHEMA_FILE = Path("docs", "case.schema.json")
MANUAL_FILE = Path("docs", "reference", "case-file.md")
_REFERENCE = re.compile(r"(?<=<!-- keys -->\n).*(?=<!-- end of keys -->)", re.DOTALL)


def json_schema() -> str:
    """The schema of the standard spelling. The reader accepts others too, and checks much more."""
    schema = _table(TOP)
    for name, section in SECTIONS.items():
        forms: dict[str, Schema] = {
            "table": _table(section),
            "list": {"type": "array", "items": _table(section), "maxItems": MOST_ENTRIES},
            "named": {"type": "object", "additionalProperties": _table(section)},
        }
        schema["properties"][name] = {"description": section.help} | forms[section.form]
    schema["properties"] |= {name: {"type": kind} for name, kind in UNREAD.items()}
    schema["required"] = [name for name, section in SECTIONS.items() if section.required]
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "A synthesis case file"}
    return json.dumps(head | schema, indent=2) + "\n"


def _table(section: Section) -> Schema:
    properties = {}
    for key in section.keys:
        default = section.default_in_words(key)
        description = f"{key.help} Default: {default}." if default else key.help
        properties[key.name] = {"description": description} | key.value.schema()
    return table_schema(properties, tuple(key.name for key in section.keys if key.required))


def manual_with_reference(manual: str) -> str:
    lines = []
    for section in (TOP, *SECTIONS.values()):
        title = f"`{section.heading}`" if section.name else "Top level"
        needed = " Required." if section.required else ""
        lines += [f"### {title}", "", *([section.help + needed, ""] if section.help else [])]
        if section.name == "choices":
            lines += ["| choice | values |", "| --- | --- |"]
            lines += [f"| `{key.name}` | {key.value.describe()} |" for key in section.keys]
        else:
            lines += ["| key | value | default | meaning |", "| --- | --- | --- | --- |"]
            lines += [_row(section, key) for key in section.keys]
        lines.append("")
    return _REFERENCE.sub(lambda _: "\n".join(lines) + "\n", manual)


def _row(section: Section, key: Key) -> str:
    one = key.value.of if isinstance(key.value, Ranged) else key.value
    bounds = ""
    if isinstance(one, Quantity) and one.kind in ("fraction", "number") and key.name != "format":
        bounds = f" ({one.bounds()})"
    default = "**required**" if key.required else section.default_in_words(key)
    return f"| `{key.name}` | {key.value.describe()}{bounds} | {default} | {key.help} |"


if __name__ == "__main__":
    SCHEMA_FILE.write_text(json_schema(), encoding="utf-8")
    MANUAL_FILE.write_text(manual_with_reference(MANUAL_FILE.read_text("utf-8")), encoding="utf-8")
