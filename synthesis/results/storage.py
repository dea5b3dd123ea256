"""A result as JSON, and back."""

import dataclasses
import json
import types
import typing
from functools import cache
from typing import Any

from impact_factors.casefile.formats import refuse_newer
from impact_factors.errors import InputError, Mistake
from synthesis.results.result import FORMAT, Result


def result_to_json(result: Result, indent: int | None = 1) -> str:
    """With no `indent` it is on one line, and is written several times as fast."""
    content = {"format": FORMAT} | _fields(result)
    return json.dumps(content, indent=indent, allow_nan=False, default=_fields) + "\n"


def record_to_json(record: Any) -> str:
    """Of any other record that has a `format`."""
    content = {"format": record.format} | _fields(record)
    return json.dumps(content, indent=1, allow_nan=False, default=_fields) + "\n"


def _fields(record: Any) -> dict[str, Any]:
    """A field that is None is left out where that is its default, and is otherwise null."""
    values = ((field, getattr(record, field.name)) for field in dataclasses.fields(record))
    return {f.name: v for f, v in values if v is not None or f.default is not None}


def result_from_json(text: str | bytes, source: str = "") -> Result:
    remedy = "Give the result.json that `synthesis run` wrote."
    try:
        content = json.loads(text)
        refuse_newer(content["format"], FORMAT, source)
        if "designs" not in content:
            raise InputError(Mistake("", "This is not the result of a run.", remedy), source=source)
        return _restore(Result, content)
    except InputError:
        raise
    except (json.JSONDecodeError, UnicodeDecodeError):
        cause = "This is not a whole result: it is not JSON, or it is cut short."
        raise InputError(Mistake("", cause, remedy), source=source) from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        cause = f"This is not a whole result ({type(error).__name__}: {error})."
        raise InputError(Mistake("", cause, remedy), source=source) from None


@cache
def _hints(kind: type) -> dict[str, Any]:
    return typing.get_type_hints(kind)


def _restore(kind: Any, value: Any) -> Any:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is types.UnionType:
        return None if value is None else _restore(arguments[0], value)
    if origin is list:
        return [_restore(arguments[0], item) for item in value]
    if origin is tuple:
        return tuple(_restore(*pair) for pair in zip(arguments, value, strict=True))
    if origin is dict:
        return {key: _restore(arguments[1], item) for key, item in value.items()}
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        hints = _hints(kind)
        return kind(
            **{name: _restore(hints[name], v) for name, v in value.items() if name in hints}
        )
    if not isinstance(value, (int, float) if kind is float else kind):
        raise TypeError(f"{value!r} is not a {kind.__name__}")
    return value
