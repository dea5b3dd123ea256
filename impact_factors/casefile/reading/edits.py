"""Overrides: changes to a case's keys, made to its data and then to its text."""

import copy
import json
import re
import tomllib
from collections.abc import Iterator, Mapping, MutableMapping, Sequence
from typing import Any

from impact_factors.casefile.reading.syntax import parse_value
from impact_factors.casefile.schema.keys import SECTIONS, find_key
from impact_factors.casefile.schema.mixtures import PerComponent, pairs_in
from impact_factors.casefile.schema.values import Ranged, TextValue, ends_in, fold
from impact_factors.input_errors import input_error, quoted

Overrides = Mapping[str, Any] | Sequence[str]
Edit = tuple[str, Any]  # a dotted path and its new value; None removes the key


def split_assignment(text: str, flag: str) -> Edit:
    path, equals, value = text.partition("=")
    if not equals or not path.strip():
        example = '"reactor.pressure=150 bar"' if flag == "--set" else "expander=none"
        raise input_error(f"{quoted(text)} is not NAME=VALUE.", f"Write {flag} {example}.", flag)
    path = path.strip()
    found = find_key(fold(path))
    if flag == "--fix":
        return path, value.strip()
    if found and isinstance(found[1].value, TextValue) and value.strip()[:1] not in ("'", '"'):
        return path, value.strip() or None
    return path, parse_value(value) if value.strip() else None


def as_edits(overrides: Mapping[str, Any]) -> Iterator[Edit]:
    """The overrides as edits, with Python values converted to the types that TOML gives."""
    for path, value in overrides.items():
        yield path, _plain(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.item() if hasattr(value, "item") else value  # a NumPy number


def apply_edit(root: MutableMapping[str, Any], path: str, value: Any) -> str:
    """Change plain data or a tomlkit document in place. Returns the path in full."""
    parts = [
        part.strip().strip("\"'") for part in path.replace("[", ".").replace("]", "").split(".")
    ]
    if not all(parts) or len(parts) > 10:
        raise input_error(
            "This is not a path to a key.", "Write it as reactor.pressure or feed.0.flow."
        )
    parts = _with_index(root, parts)
    is_text = type(root) is not dict
    node: Any = root
    for depth, part in enumerate(parts):
        slot = _slot(node, part, ".".join(parts[:depth]))
        exists = slot < len(node) if isinstance(slot, int) else slot in node
        if depth == len(parts) - 1:
            new = _item(value, depth, parts) if is_text else copy.deepcopy(value)
        elif exists and isinstance(node[slot], dict | list):
            node = node[slot]
            continue
        else:
            new = _as_container(
                node[slot] if exists else None, parts[: depth + 1], parts[depth + 1]
            )
            new = _item(new, depth, parts) if is_text else new
        if value is None:
            if exists and depth == len(parts) - 1:
                del node[slot]
            break
        if isinstance(slot, int) and not exists:
            node.append(new)
        else:
            node[slot] = new
        node = node[slot]
    return ".".join(parts)


def _with_index(root: Mapping[str, Any], parts: list[str]) -> list[str]:
    """feed.flow means feed.0.flow where there is one feed; a feed may also go by its name."""
    section = SECTIONS.get(fold(parts[0]))
    if not section or section.form != "list" or len(parts) < 2:
        return parts
    entries: Any = next((item for key, item in root.items() if fold(key) == section.name), [])
    if not isinstance(entries, list):
        return [parts[0], *parts[2:]] if parts[1] == "0" and len(parts) > 2 else parts
    if parts[1].isdecimal():
        return parts
    for index, entry in enumerate(entries):
        names = (
            [v for k, v in entry.items() if fold(k) == "name"] if isinstance(entry, dict) else []
        )
        if len(parts) > 2 and names and fold(str(names[0])) == fold(parts[1]):
            return [parts[0], str(index), *parts[2:]]
    return [parts[0], "0", *parts[1:]] if len(entries) <= 1 else parts


def _slot(node: Any, part: str, where: str) -> int | str:
    if not isinstance(node, list):
        return part if part in node else next((k for k in node if fold(k) == fold(part)), part)
    if not part.isdecimal() or len(part) > 6 or int(part) > len(node):
        raise input_error(
            f"{where} has {len(node)} {'entry' if len(node) == 1 else 'entries'}, numbered from 0.",
            f"Say which one, as in {where}.0.",
        )
    return int(part)


def _as_container(old: Any, parts: list[str], following: str) -> Any:
    """Turn a scalar or missing value into the equivalent table or list, to set one part of it."""
    path = fold(".".join(parts))
    found = find_key(path)
    if old is None:
        return [] if following.isdecimal() else {}
    old = old.unwrap() if hasattr(old, "unwrap") else old
    if found and isinstance(found[1].value, Ranged):
        ends = ends_in(old) if isinstance(old, str) else old
        return ends if isinstance(ends, dict) else {"min": old, "max": old}
    if found and isinstance(found[1].value, PerComponent) and isinstance(old, str):
        return pairs_in(old)
    if path.startswith("reactor.reactions"):
        return [old] if found else {"equation": old}
    raise input_error(f"{path} is a single value, with no parts.", f"Set {path} as a whole.")


def _item(value: Any, depth: int, parts: list[str]) -> Any:
    """The value as a tomlkit item: sections get headings, and tables inside them are inline."""
    import tomlkit

    section = SECTIONS.get(fold(parts[0]))
    if value is None:
        return None
    if depth == 0 and value == [] and section and section.form == "list" and len(parts) > 1:
        return tomlkit.aot()
    if isinstance(value, dict) and depth <= (1 if section and section.form != "table" else 0):
        table = tomlkit.table()
        for key, item in value.items():
            table[key] = inline(item)
        table.trivia.indent = "\n"
        return table
    return tomlkit.item(value) if depth == 0 and isinstance(value, list) else inline(value)


def inline(value: Any) -> Any:
    import tomlkit

    return tomlkit.value(toml_value(value)) if isinstance(value, dict | list | str) else value


def toml_pair(key: str, value: Any) -> str:
    name = key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)
    return f"{name} = {toml_value(value)}"


def toml_value(value: Any) -> str:
    """On one line, in TOML 1.0: tomlkit writes escapes that `tomllib` does not read."""
    if isinstance(value, dict):
        return f"{{ {', '.join(toml_pair(*pair) for pair in value.items())} }}" if value else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, str):
        text = json.dumps(value.encode(errors="replace").decode(), ensure_ascii=False)
        return re.sub("[\x7f-\x9f]", lambda match: f"\\u{ord(match[0]):04x}", text)
    return str(value).lower() if isinstance(value, bool) else str(value)


def flat_text(data: dict[str, Any]) -> str:
    return "".join(f"{toml_pair(key, item)}\n" for key, item in data.items())


def edited_text(text: str, edits: Sequence[Edit], data: dict[str, Any]) -> str:
    """The text with the edits made and its comments kept. `data` is what it must parse to."""
    if not edits:
        return text
    import tomlkit

    try:
        document = tomlkit.parse(text if text.endswith("\n") else text + "\n")
        for path, value in edits:
            apply_edit(document, path, value)
        edited = tomlkit.dumps(document)
        if tomllib.loads(edited) == data:
            return edited
    except (ValueError, TypeError, KeyError, tomlkit.exceptions.TOMLKitError):
        pass
    # tomlkit cannot edit every arrangement of tables. The meaning matters more than the comments.
    return flat_text(data)
