"""The fitted parameters with their errors, and the plant that has them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from impact_factors.case import PressureDrop, Range
from superstructures.hardware import CLOSEST_APPROACH, DROPS, has_two_sides, without_usual_limits
from superstructures.kinds import kind_of
from superstructures.standing import with_units
from superstructures.superstructure import PowerLimit, Specification, Superstructure, Unit
from synthesis.checking.evaluation.hardware import area_needed
from synthesis.checking.evaluation.readings import reading_of, stream_at
from synthesis.checking.evaluation.stream_table import StreamTable
from synthesis.results.formatting import significant
from synthesis.results.match import FittedParameter
from synthesis.results.result import UnitResult
from synthesis.solving.matching.fit import DROP_ERROR, FitNlp
from synthesis.solving.matching.fitted import APPROACH_SCALE, FittedFeed, replaced_limits
from synthesis.solving.matching.gross_errors import Screening
from synthesis.solving.nlp.design import design_of
from synthesis.units.packed_bed import ACTIVITY

# A parameter whose error is larger is not determined: in points, kelvins, or as a share of itself.
_WIDEST = {"efficiency": 0.12, "polytropic_efficiency": 0.12, "equilibrium_approach": 30.0}
_WIDEST_SHARE = 0.5
_WIDEST_OF_A_DROP = 0.7 * DROP_ERROR  # of its default, which alone would give DROP_ERROR
_MOVED = 5e-3  # from its default, in the scale of its variable
_DIGITS = 6


@dataclass(frozen=True)
class MatchedPlant:
    stated: Superstructure
    nlp: FitNlp
    screening: Screening

    @cached_property
    def table(self) -> StreamTable:
        """Of the fit, which is not audited."""
        network, point = self.nlp.network, self.nlp.outcome(self.screening.fit.solution).point
        assert point is not None
        design = design_of(network, self.nlp.layout, point, 0.0)
        return StreamTable(design, network.superstructure, network.plant)

    @cached_property
    def _results(self) -> dict[str, UnitResult]:
        return {unit.name: unit for unit in self.table.design.units.values()}

    @cached_property
    def parameters(self) -> dict[tuple[str, str], FittedParameter]:
        """By unit and setting."""
        return {
            (name, key): FittedParameter(f"unit.{name}.{key}", value, unit, error)
            for (name, own), (value_, error_) in self.screening.fit.parameters.items()
            if name in self._results and self._is_open(name, own)
            for key, value, unit, error in [self._scaled(name, own, value_, error_)]
        }

    def _is_open(self, name: str, key: str) -> bool:
        unit, own = self.stated.units[name], getattr(self.nlp.network.models[name], "unknowns", {})
        if key == "area":
            return not unit.hardware.area and self._results[name].kind != "valve"
        if key == "membrane_area":
            return not unit.settings["area"].is_fixed
        return key != "efficiency" or bool(own.keys() & {key, "polytropic_efficiency"})

    def _scaled(
        self, name: str, key: str, value: float, error: float
    ) -> tuple[str, float, str, float | None]:
        result, factor, unit = self._results[name], 1.0, ""
        widest = _WIDEST.get(key, _WIDEST_SHARE * abs(value))
        if key == "equilibrium_approach":
            factor, unit, widest = APPROACH_SCALE, "K", widest / APPROACH_SCALE
        elif key in DROPS:
            inlet, outlet = (ends[DROPS.index(key)] for ends in self.table.ends(result))
            factor, unit = (inlet.P - outlet.P) / 1e5 / max(value, 1e-9), "bar"
            widest = (
                max(widest, _WIDEST_OF_A_DROP)
                if self._is_released(name, key)
                else _WIDEST_OF_A_DROP
            )
        elif key.endswith("area"):
            exact = result.area_m2 or area_needed(self.table, result) or 0.0
            key, factor, unit = "area", exact / (value or 1.0), "m2"
        key = f"bed.{key}" if key == ACTIVITY else key
        return key, factor * value, unit, abs(factor) * error if error < widest else None

    def _is_released(self, name: str, key: str) -> bool:
        released = (self.nlp.terms[n] for n in self.screening.released)
        return any((term.unit, term.key) == (name, key) for term in released)

    def superstructure(self) -> Superstructure:
        """Every unit of the standing layout exists, and has what was fitted."""
        stated = without_suspects(self.stated, self.screening)
        units = {name: self._matched(stated.units[name]) for name in self.nlp.gdp.contexts}
        fixed = [limit for limit in self._replaced if limit.range.is_fixed]
        matched = replace(
            stated,
            specifications=tuple(
                self._as_run(s) if s in fixed else s for s in stated.specifications
            ),
            powers=tuple(self._as_run(p) if p in fixed else p for p in stated.powers),
        )
        return with_units(matched, units)

    @property
    def _replaced(self) -> list[Specification | PowerLimit]:
        """The limits that the fit did without."""
        readings = self.nlp.network.superstructure.measurements
        return replaced_limits(replace(self.stated, measurements=readings))

    def _as_run(self, limit: Any) -> Any:
        value = reading_of(self.table, limit) if limit.when.holds(self.nlp.layout) else None
        return limit if value is None else replace(limit, range=Range.at(significant(value, 7)))

    def broken_limits(self) -> Iterator[Specification | PowerLimit]:
        """The stated ranges that the fit did not have to keep to, and that it is outside."""
        for limit in self.stated.limits:
            is_open = limit.when.holds(self.nlp.layout) and not limit.range.is_fixed
            value = reading_of(self.table, limit) if is_open else None
            if value is not None and not math.isclose(
                limit.range.clip(value), value, rel_tol=2e-4, abs_tol=2e-4
            ):
                yield limit

    def _matched(self, unit: Unit) -> Unit:
        settings, hardware = dict(unit.settings), unit.hardware
        hardware = replace(hardware, existing=hardware.existing is not False)
        model = self.nlp.network.models[unit.name]
        if isinstance(model, FittedFeed):
            return replace(unit, settings=settings | self._feed(unit, model), hardware=hardware)
        unknowns = getattr(model, "unknowns", {})
        for (name, key), parameter in self.parameters.items():
            if name != unit.name or (key == "efficiency" and key not in unknowns):
                continue
            value, is_known = (
                significant(parameter.value, _DIGITS),
                parameter.standard_error is not None,
            )
            # Readings may fix the sum of several, such as the pressure drops round a loop.
            if key in unknowns:
                found = self.screening.fit.parameters[name, key][0]
                is_known |= abs(found - unknowns[key].usual) > _MOVED
            if not is_known:
                continue
            if key in DROPS:
                if DROPS[1] in settings:
                    settings[DROPS[1]] = settings[DROPS[1]] or unit.settings[DROPS[0]]
                settings[key] = PressureDrop(0.0, significant(1e5 * value, _DIGITS))
            elif key == "bed.activity":
                settings["bed"] = replace(settings["bed"], activity=value)
            elif key == "area" and unit.kind == "membrane":
                settings |= {"area": Range.at(value), "recovery": {}}
            elif key == "area":
                hardware = replace(hardware, area=significant(1.001 * value, _DIGITS))
                if has_two_sides(unit.kind):
                    settings["approach"] = min(settings["approach"], CLOSEST_APPROACH)
            else:
                settings[key] = value
        if kind_of(unit.kind).raises_pressure:
            settings = without_usual_limits(settings)
        return replace(unit, settings=settings, hardware=hardware)

    def _feed(self, unit: Unit, model: FittedFeed) -> dict[str, Any]:
        stream = stream_at(self.table, unit.outlets[0])
        assert stream is not None
        found: dict[str, Any] = {
            "flow": Range.at(significant(stream.flow, _DIGITS)),
            "temperature": significant(stream.T, _DIGITS),
            "pressure": significant(stream.P, _DIGITS),
        }
        changes = {key: value for key, value in found.items() if key in model.unknowns}
        if "flow" in changes and not model.is_metered:
            is_moved = not math.isclose(stream.flow, unit.settings["flow"].low, rel_tol=1e-5)
            changes = {key: value for key, value in changes.items() if key != "flow" or is_moved}
        if "temperature" in changes and "vapour_fraction" in unit.settings:
            changes["vapour_fraction"] = None
        if any(key.startswith("z_") for key in model.unknowns):
            shares = {c: stream.flow_of(c) for c in unit.settings["composition"]}
            changes["composition"] = rounded_composition(shares)
        return changes


def without_suspects(stated: Superstructure, screening: Screening) -> Superstructure:
    suspects = {n for group in screening.suspects for n in group}
    readings = (
        replace(one, ignored=one.ignored or n in suspects)
        for n, one in enumerate(stated.measurements)
    )
    return replace(stated, measurements=tuple(readings))


def rounded_composition(amounts: dict[str, float]) -> dict[str, float]:
    """Mole fractions in a few digits, which add up to one."""
    total, largest = sum(amounts.values()), max(amounts, key=amounts.__getitem__)
    shares = {label: significant(amount / total, 5) for label, amount in amounts.items()}
    return shares | {largest: round(1 - sum(shares.values()) + shares[largest], 15)}
