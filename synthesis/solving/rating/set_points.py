"""The set-points of an operating point."""

from collections.abc import Iterator

import numpy as np

from impact_factors.case import CELSIUS
from superstructures.laws import UTILITIES
from synthesis.results.rating import SetPoint
from synthesis.solving.rating.audit import RatingAudit


def set_points(audit: RatingAudit) -> Iterator[SetPoint]:
    built, operated = audit.built, audit.table.design
    listed = {unit.name: unit for unit in operated.units.values()}
    for name, unit in built.units.items():
        kind, (inlets, outlets) = built.kind(name), built.ends(name, audit.table)
        controls, rows = audit.controls.get(name, {}), []
        if not unit.inlets:
            rows += [("flow", "kmol/h", 3.6 * outlets[0].flow)]
        elif kind == "reactor":
            rows += [("inlet temperature", "°C", inlets[0].T - CELSIUS)]
            rows += [("inlet pressure", "bar", inlets[0].P / 1e5)]
            rows += [("inlet flow", "kmol/h", 3.6 * inlets[0].flow)]
            if (bed := listed[name].bed) and bed.coolant_K:
                rows += [("coolant temperature", "°C", bed.coolant_K - CELSIUS)]
        elif kind == "splitter" and not unit.settings["fraction"].is_fixed:
            rows += [("share to the side", "%", 100 * outlets[1].flow / inlets[0].flow)]
        elif kind in UTILITIES:
            rows += [("outlet temperature", "°C", outlets[0].T - CELSIUS)]
        elif kind == "valve":
            rows += [("pressure drop", "bar", (inlets[0].P - outlets[0].P) / 1e5)]
        elif "efficiency" in unit.settings and kind != "pipe":
            rows += [("speed", "%", 100 * controls["speed"])] if "speed" in controls else []
            rows += [("outlet pressure", "bar", outlets[0].P / 1e5)]
            rows += [("work", "kW", listed[name].work_kW if name in listed else 0.0)]
        if "throttle" in controls:
            rows += [("inlet throttling", "%", -100 * float(np.expm1(-controls["throttle"])))]
        if "recycle" in controls:
            rows += [("anti-surge recycle", "%", 100 - 100 / (1 + controls["recycle"]))]
        if "bypass" in controls:
            rows += [("bypass", "%", 100 * controls["bypass"])]
        if name in audit.areas:
            rows += [("area in use", "%", 100 * audit.areas[name])]
        yield from (SetPoint(built.named(name), *row) for row in rows)
