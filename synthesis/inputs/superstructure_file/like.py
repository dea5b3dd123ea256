"""`like`: a unit that inherits its keys from an earlier one, as repeated stages do."""

from collections.abc import Mapping
from itertools import takewhile
from typing import Any

from impact_factors.input_errors import closest, input_error, quoted
from synthesis.inputs.superstructure_file.forms import fold_keys

# Their keys are merged one by one. A composition or a range is replaced whole.
_MERGED = ("bed", "kinetics", "inlet", "outlet")
_THE_SAME = ({"catalyst_mass", "volume"}, {"total_catalyst_mass", "total_volume"})


def apply_like(name: str, raw: Any, stated: Mapping[str, Any]) -> Any:
    """A unit's table with its inherited keys. Earlier units in `stated` are already resolved."""
    own = dict(fold_keys(raw))
    if "like" not in own:
        return raw
    model, earlier = own.pop("like"), list(takewhile(lambda other: other != name, stated))
    if model not in earlier:
        guess = closest(str(model), earlier)
        remedy = f"Did you mean {guess}?" if guess else "Name an earlier unit."
        raise input_error(f"No unit called {quoted(model)} stands above this one.", remedy, "like")
    taken = {key: item for key, item in fold_keys(stated[model]).items() if key != "like"}
    for key, item in own.items():
        if key.endswith(_MERGED) and isinstance(item, dict) and isinstance(taken.get(key), dict):
            item = overlay(fold_keys(taken[key]), fold_keys(item))
        taken[key] = item
    return taken


def overlay(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    """Merge two tables; `above` wins. A bed's volume and catalyst mass replace each other."""
    replaced = set().union(*(keys for keys in _THE_SAME if keys & above.keys()))
    return {key: item for key, item in below.items() if key not in replaced} | dict(above)
