"""The settings that name components: compositions, the flows of feeds, and reactions."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from impact_factors.case import Range, Reaction
from impact_factors.casefile.reading.chemistry import build_reactions, mole_fractions
from impact_factors.casefile.reading.sections import FileTable, Reading
from impact_factors.casefile.schema.equations import MOST_REACTIONS, ReactionValue
from impact_factors.casefile.schema.keys import FEED
from impact_factors.casefile.schema.mixtures import Composition
from impact_factors.casefile.schema.values import FlowRate, ListOf, Ranged
from impact_factors.chemistry.species import WATER
from impact_factors.errors import InputError
from impact_factors.input_errors import input_error
from synthesis.inputs.superstructure_file.forms import Context, Form, write_range
from synthesis.inputs.superstructure_file.spelling import first_exact, in_units, spellings


class CompositionForm(Form):
    """As a feed's in a case file, with the `basis` beside it."""

    def read(self, raw: Any, context: Context) -> dict[str, float]:
        mixture, key = Composition().read(raw), FEED.key("basis")
        assert key is not None
        basis = key.value.read(context.others["basis"]) if "basis" in context.others else None
        words: Any = context.words
        fractions = mole_fractions(mixture, basis, words, words.notices) or {}
        # Fractions that were written in full have been normalised once already.
        in_full = isinstance(raw, dict) and raw.keys() == fractions.keys()
        if in_full and all(_is_rounded(raw[label], y) for label, y in fractions.items()):
            return {label: float(raw[label]) for label in fractions}
        return fractions

    def write(self, value: Any, context: Context) -> Any:
        typed = [t for t in context.words.as_typed("composition") if isinstance(t, dict | str)]
        candidates = chain(typed, ["air"], _by_mass(typed), [dict(value)])
        return first_exact(value, candidates, lambda raw: self._without_notice(raw, context))

    def _without_notice(self, raw: Any, context: Context) -> dict[str, float] | None:
        words = replace(context.words, notices=[])
        fractions = self.read(raw, context._replace(words=words))
        return None if words.notices else fractions


def _is_rounded(typed: Any, fraction: float) -> bool:
    return isinstance(typed, float) and abs(typed - fraction) < 1e-14 * fraction


def _by_mass(compositions: list[Any]) -> Iterator[dict[str, str]]:
    for raw in compositions:
        if isinstance(raw, dict) and all(isinstance(v, int | float) for v in raw.values()):
            whole = 100 if sum(raw.values()) < 2 else 1
            yield {name: f"{whole * share:.12g} wt%" for name, share in raw.items()}


class FlowForm(Form):
    """A mass or molar flow. The molar mass is that of the unit's composition, or else water's."""

    late = True

    def _molar_mass(self, context: Context) -> float:
        words = context.words
        if "composition" not in context.others:
            return words.by_cas(WATER).molar_mass
        try:
            return words.molar_mass(context.others["composition"])
        except (AttributeError, KeyError, TypeError):  # that mistake is reported on its own
            return 1.0

    def read(self, raw: Any, context: Context) -> Range:
        ends: Any = Ranged(FlowRate(), "both").read(raw)
        flow = Range(*(end.molar(self._molar_mass(context)) for end in (ends.min, ends.max)))
        if flow.low > flow.high:
            raise input_error("min is above max.", "Swap or correct them.")
        return flow

    def write(self, value: Any, context: Context) -> Any:
        mass = self._molar_mass(context)

        def end(flow: float) -> Any:
            candidates = chain(
                context.words.as_typed("flow"),
                in_units(flow, [("mol/s", 1.0, 0.0), ("kmol/h", 1 / 3.6, 0.0)]),
                spellings(flow, "molar_flow"),
            )
            return first_exact(flow, candidates, lambda raw: FlowRate(True).read(raw).molar(mass))

        return write_range(value, end)


@dataclass(frozen=True)
class ReactionsForm(Form):
    """As a reactor's in a case file, checked against the `model` beside them."""

    late = True

    def read(self, raw: Any, context: Context) -> tuple[Reaction, ...]:
        typed = ListOf(ReactionValue(), MOST_REACTIONS).read(raw)
        # A reformer has no `model`.
        values = {"model": "equilibrium", **context.others, "reactions": typed}
        reading, words = Reading(), context.words
        reactions = build_reactions(FileTable("reactor", values), words, reading, mixed=True)  # type: ignore[arg-type]
        if reading.mistakes or reactions is None:
            raise InputError(
                *(
                    replace(m, key=m.key.removeprefix("reactor.reactions").lstrip("."))
                    for m in reading.mistakes
                )
            )
        words.notices.extend(notice.removeprefix("reactor.") for notice in reading.notices)
        return reactions

    def write(self, value: Any, context: Context) -> Any:
        tables = [
            {key: item for key in ReactionValue.FIELDS if (item := getattr(reaction, key, None))}
            for reaction in value
        ]
        return [table if len(table) > 1 else table["equation"] for table in tables]
