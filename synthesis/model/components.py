"""Which components of a Pyomo model a solver would have to pass over."""

from collections.abc import Collection, Iterator
from typing import Any

import pyomo.core as pyo
from pyomo.gdp import Disjunct

BLOCKS = (pyo.Block, Disjunct)
# These state nothing of their own: they count only where a constraint or an objective uses them.
_PASSIVE = (
    "Block", "BooleanVar", "BuildAction", "BuildCheck", "Expression", "ExternalFunction", "Param",
    "Port", "RangeSet", "Set", "SetOf", "Suffix", "Var",
)  # fmt: skip


def unsupported_components(model: Any, supported: Collection[type]) -> Iterator[Any]:
    """The active components that are neither passive nor of a `supported` type."""
    for component in model.component_objects(active=True, descend_into=BLOCKS):
        if component.ctype not in supported and component.ctype.__name__ not in _PASSIVE:
            members = component.values() if component.is_indexed() else [component]
            if any(getattr(member, "active", True) for member in members):
                yield component
