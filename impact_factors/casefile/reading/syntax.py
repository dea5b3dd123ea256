"""A tolerant TOML reader: it repairs obvious slips, and records the line of every key.

`tomllib` does the parsing. It stops at the first mistake and keeps no positions, so the text is
also cut into statements here.
"""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from impact_factors.casefile.schema.keys import SECTIONS
from impact_factors.casefile.schema.values import fold
from impact_factors.errors import Mistake
from impact_factors.input_errors import printable, quoted
from impact_factors.quantities import tidy_text

BROKEN_TABLE = "-unreadable-"
_DEEPEST = 20
_TOKEN = re.compile(
    r'''(?P<comment>\#[^\n]*)
    |(?P<string>"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?'{3,5}|"(?:[^"\\\n]|\\[^\n])*"|'[^'\n]*')
    |(?P<mark>[][{}=,\n])
    |(?P<space>[^\S\n]+)
    |(?P<bare>[^][{}=,\s"'\#]+|.)''',
    re.VERBOSE | re.DOTALL,
)
_STATEMENT_START = re.compile(r"\n[ \t]*(?:\[\[?[A-Za-z_][\w. ]*\]|[\w.-]+[ \t]*=)")


@dataclass
class Document:
    text: str  # valid TOML, line for line with what was typed
    data: dict[str, Any]
    lines: dict[str, int]  # by folded dotted path
    mistakes: list[Mistake] = field(default_factory=list)

    def line_of(self, path: str) -> int | None:
        """The line of the key, or else of the nearest table that contains it."""
        parts = [fold(part) for part in path.split(".")]
        while parts:
            for candidate in (parts, parts[:1] + parts[2:] if parts[1:2] == ["0"] else parts):
                if ".".join(candidate) in self.lines:
                    return self.lines[".".join(candidate)]
            parts.pop()
        return None


def parse_document(text: str) -> Document:
    """Statements that cannot be read are blanked, and listed among the mistakes."""
    data = _loads(text)
    mistakes: list[Mistake] = []
    if data is None:
        text, mistakes = _repair_document(text)
        data = _loads(text)
    lines = _lines(text)
    if data is None:
        mistakes.append(_whole_file_mistake(text))
    return Document(text, data or {}, lines, mistakes)


def parse_value(text: str) -> Any:
    """What follows the = of `--set`: a TOML value, or else plain text."""
    text = text.strip()
    # A shell eats the quotes inside { min = "40 bar" }.
    unquoted = re.sub(r"""([=\[,]\s*)([^\s"'\[\]{},=][^"'\[\]{},=]*?)(?=\s*[,}\]])""", _quote, text)
    if re.fullmatch(r"""\[[^][{}"']*=[^][{}"']*\]""", text):  # equations
        return [item.strip() for item in text[1:-1].split(", ")]
    for candidate in (text, _repair(f"={text}")[1:], unquoted if text[:1] in "{[" else text):
        data = _loads(f"value = {candidate}") if "#" not in text or text[0] in "\"'{[" else None
        if data and list(data) == ["value"]:
            is_plain = isinstance(data["value"], str | int | float | list | dict)
            return data["value"] if is_plain else text
    return text


def _quote(match: re.Match[str]) -> str:
    return match[0] if _loads(f"value = {match[2]}") else f'{match[1]}"{match[2]}"'


def _loads(text: str) -> dict[str, Any] | None:
    depth = 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > _DEEPEST or (token["bare"] and token[0].count(".") > _DEEPEST):
            return None
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError):
        return None


def _whole_file_mistake(text: str) -> Mistake:
    try:
        tomllib.loads(text)
        message = "nested too deeply"
    except (ValueError, RecursionError) as error:
        message = str(error)
    line = re.search(r"at line (\d+)", message)
    cause = f"This is not valid TOML: {printable(message.split(' (at ')[0])[:100]}."
    return Mistake("", cause, "Give each table and key once.", int(line[1]) if line else None)


def _statements(text: str) -> Iterator[str]:
    """Split the text, losing nothing, into headers, key-value pairs and lines with neither."""
    start, opened, last = 0, [], ""
    for token in _TOKEN.finditer(text):
        if token[0] in "[{":
            opened.append(token[0])
        elif token[0] in "]}" and opened:
            opened.pop()
        elif token[0] == "\n":
            # A bracket left open must not swallow the statements below it.
            following = _STATEMENT_START.match(text, token.start())
            in_table = opened[-1:] == ["{"] and last in ("{", ",")
            if not opened or (following and not in_table):
                yield text[start : token.end()]
                start, opened = token.end(), []
        if token[0].strip() and not token["comment"]:
            last = token[0]
    yield text[start:]


def _repair(statement: str) -> str:
    """Fix typographic quotes, minus signs and spaces, capitalised booleans and decimal commas."""
    text = re.sub("[“”„‟«»″]", '"', statement)
    text = re.sub(r"""("[^"\n]*")|[‘’‚]""", lambda match: match[1] or "'", text)
    parts = []
    for token in _TOKEN.finditer(text):
        part = token[0]
        if token["space"]:
            part = " "
        elif token["bare"]:
            part = part.lower() if part.lower() in ("true", "false") else tidy_text(part)
        elif token["string"] and part[0] == '"' and re.search(r"\\.*\.\w{3,4}\"$", part):
            part = f"'{part[1:-1]}'"  # a Windows path
        parts.append(part)
    number = r"""("[^"\n]*"|\#.*)|(=\s*)(-?[0-9]+,[0-9]+|-?\.[0-9]+)(?=\s*(?:[,}\#]|$))"""
    return re.sub(number, lambda m: m[1] or f'{m[2]}"{m[3]}"', "".join(parts), flags=re.MULTILINE)


def _one_line(statement: str) -> str:
    """Put an inline table on one line with no trailing comma, as TOML 1.0 requires."""
    tokens = [t[0] for t in _TOKEN.finditer(statement) if not t["comment"] and t[0] != "\n"]
    text = re.sub(r",\s*}(?=[\s,\]}]*$)", " }", "".join(tokens))
    return text + "\n" * statement.count("\n")


def _repair_document(text: str) -> tuple[str, list[Mistake]]:
    parts, mistakes = [], list[Mistake]()
    line, table, seen, counts = 1, "", set[str](), dict[str, int]()
    for statement in _statements(text):
        repaired = _repair(statement)
        forms = (statement, repaired, _one_line(repaired))
        valid = next((form for form in forms if _loads(form) is not None), None)
        is_header = statement.lstrip().startswith("[")
        name = ".".join(_path_of(valid or repaired))
        if is_header:
            table = _table_path(name, "[[" in statement, counts)
        path = table if is_header else f"{table}.{name}".strip(".")
        if valid is None:
            mistakes.append(Mistake(path[:100] if name else "", *_syntax_problem(repaired), line))
            # The keys under a broken header must not land in the table above it.
            valid = f"[[{BROKEN_TABLE}]]" * is_header + "\n" * statement.count("\n")
        elif name and path in seen:
            remedy = f"Write [[{name}]] for each." if _is_list(name) else "Keep one."
            mistakes.append(Mistake(path, "This is given twice.", remedy, line))
            valid = f"[[{BROKEN_TABLE}]]" * is_header + "\n" * statement.count("\n")
            table = f"{BROKEN_TABLE}.{line}" if is_header else table
        seen.add(path)
        parts.append(valid)
        line += statement.count("\n")
        if len(mistakes) >= 50:
            break
    return "".join(parts), mistakes


def _is_list(name: str) -> bool:
    return fold(name) in SECTIONS and SECTIONS[fold(name)].form == "list"


def _syntax_problem(statement: str) -> tuple[str, str]:
    first = statement.strip().split("\n")[0]
    key, equals, value = (part.strip() for part in first.partition("="))
    cause = f"{quoted(first)} is not valid TOML."
    if first.startswith("["):
        return cause, "Write a heading as [reactor], or as [[feed]] for one of several."
    if not equals or not key:
        return cause, "Write key = value, or start a comment with #."
    if _loads(f"{key} = 1") is None:
        return cause, "Join the words of a key with _, or put the key in quotes."
    if not value or value.startswith("#"):
        return "The value is missing.", "Give one, or delete the line."
    if not re.search(r"""["'\[{]""", value):
        text = printable(value.split("#")[0].strip())[:60]
        return "Text and quantities need quotes.", f'Write {printable(key)[:60]} = "{text}".'
    return cause, (
        "Check that quotes and brackets are closed, that commas separate the entries, and that "
        "text, quantities and names with spaces are in quotes."
    )


def _path_of(statement: str) -> list[str]:
    """The dotted name of a header or key."""
    parts: list[str] = []
    for token in _TOKEN.finditer(statement):
        if token[0] == "=" or (token[0] == "]" and statement.lstrip().startswith("[")):
            return parts
        if token["string"]:
            parts.append(token[0][1:-1])
        elif token["bare"]:
            parts.extend(part for part in token[0].split(".") if part)
    return parts if statement.lstrip().startswith("[") else []


def _table_path(name: str, is_list: bool, counts: dict[str, int]) -> str:
    path = ""
    parts = name.split(".")
    for position, part in enumerate(parts, 1):
        path = f"{path}.{part}".strip(".")
        if is_list and position == len(parts):
            counts[fold(path)] = counts.get(fold(path), -1) + 1
        if fold(path) in counts:
            path = f"{path}.{counts[fold(path)]}"
    return path


def _lines(text: str) -> dict[str, int]:
    lines: dict[str, int] = {}
    line, table, counts = 1, "", dict[str, int]()
    for statement in _statements(text):
        if name := ".".join(_path_of(statement)):
            if statement.lstrip().startswith("["):
                path = table = _table_path(name, statement.lstrip().startswith("[["), counts)
            else:
                path = f"{table}.{name}".strip(".")
                for index, offset in enumerate(_item_offsets(statement)):
                    lines[fold(f"{path}.{index}")] = line + offset
            parts = fold(path).split(".")[:_DEEPEST]
            for length in range(1, len(parts) + 1):
                lines.setdefault(".".join(parts[:length]), line)
        line += statement.count("\n")
    return lines


def _item_offsets(statement: str) -> Iterator[int]:
    """For a list, how many lines below its key each entry starts."""
    depth, offset, expected = 0, 0, False
    for token in _TOKEN.finditer(statement):
        if expected and not (token["space"] or token["comment"] or token[0] in "\n]"):
            yield offset
            expected = False
        if depth == 0 and token[0] == "{":
            return
        depth += (token[0] in "[{") - (token[0] in "]}")
        expected = expected or (depth == 1 and token[0] in "[,")
        offset += token[0].count("\n")
