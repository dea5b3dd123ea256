"""What a key and a table of keys are, and the kinds of value that many keys share."""

from dataclasses import MISSING, dataclass, fields, replace
from typing import Any, Literal

from impact_factors import case
from impact_factors.casefile.schema.values import Quantity, Value

# ANY_* is for a limit or a constant. The others are for the state of a stream, which must lie
# within the range of the property model.
ANY_TEMPERATURE = Quantity("temperature", 10, case.CELSIUS + 3000)
ANY_PRESSURE = Quantity("pressure", 100, 5000e5)
TEMPERATURE = replace(
    ANY_TEMPERATURE, modelled=case.Range(case.LOWEST_TEMPERATURE, case.HIGHEST_TEMPERATURE)
)
PRESSURE = replace(ANY_PRESSURE, modelled=case.Range(case.LOWEST_PRESSURE, case.HIGHEST_PRESSURE))
FRACTION = Quantity("fraction", 0, 1)
SHARE = Quantity("fraction", 0, 1, above=True)


@dataclass(frozen=True)
class Key:
    name: str
    value: Value
    help: str
    question: str = ""
    required: bool = False
    otherwise: str = ""  # the default in words, where the dataclass does not hold it
    example: str = ""


@dataclass(frozen=True)
class Section:
    name: str
    target: type | None
    help: str
    keys: tuple[Key, ...]
    form: Literal["table", "list", "named"] = "table"  # [name], [[name]] or [name.LABEL]
    required: bool = False

    @property
    def heading(self) -> str:
        return {"table": "[{}]", "list": "[[{}]]", "named": "[{}.LABEL]"}[self.form].format(
            self.name
        )

    def key(self, name: str) -> Key | None:
        return next((key for key in self.keys if key.name == name), None)

    def default(self, key: Key) -> Any:
        """The default that the dataclass holds, or None."""
        known = {field.name: field.default for field in fields(self.target)} if self.target else {}
        default = known.get(key.name)
        return None if default is MISSING else default

    def default_in_words(self, key: Key) -> str:
        default = self.default(key)
        return key.otherwise or ("" if default in (None, "") else key.value.show(default))
