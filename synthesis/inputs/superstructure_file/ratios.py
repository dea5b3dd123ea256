"""Ratios of two components in a stream, as in { "H2/CO" = 2 }."""

from typing import Any

from impact_factors.casefile.schema.values import Quantity, Ranged
from impact_factors.errors import InputError, Mistake
from impact_factors.input_errors import collecting, input_error, quoted
from synthesis.inputs.superstructure_file.forms import Context, Form, Named, Plain

_BOUNDS = Named(Plain(Ranged(Quantity("number", 0, 1e6, above=True))))


class RatiosForm(Form):
    def read(self, raw: Any, context: Context) -> dict[str, Any]:
        ratios, mistakes = {}, list[Mistake]()
        for name, bounds in _BOUNDS.read(raw, context).items():
            with collecting(mistakes, name):
                parts = [part.strip() for part in name.split("/")]
                labels = [context.words.find(part).label for part in parts if len(parts) == 2]
                if len(set(labels)) != 2:
                    cause = f"{quoted(name)} is not a ratio of two components."
                    raise input_error(cause, 'Write it as { "H2/CO" = 2 }.')
                if (key := "/".join(labels)) in ratios:
                    raise input_error(f"{key} is given twice, under two names.", "Keep one.")
                ratios[key] = bounds
        if mistakes:
            raise InputError(*mistakes)
        return ratios

    def write(self, value: Any, context: Context) -> Any:
        return _BOUNDS.write(value, context)
