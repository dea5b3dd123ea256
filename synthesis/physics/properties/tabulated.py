"""The constants that `chemicals` holds for a compound, checked against each other."""

from collections.abc import Callable
from statistics import median
from typing import Any

from impact_factors.case import Constants
from synthesis.physics.properties.defined import Completed

_CORRECTED = {
    # Chen, Wilhoit and Zwolinski, "Ideal gas thermodynamic properties and isomerization of
    # n-butane and isobutane". The table has 304.4.
    ("106-97-8", "standard_entropy"): 310.0,
    # With the table's 239.9, the equilibrium constant of CO + 2 H2 = CH3OH is 17 % above that of
    # Graaf and Winkelman, "Chemical equilibria in methanol synthesis", at every temperature.
    ("67-56-1", "standard_entropy"): 238.57,
}
_ESTIMATES = {
    "JOBACK": "by Joback's groups",
    "WILSON_JASPERSON": "by Wilson and Jasperson",
    "FEDORS": "by Fedors",
    "ACENTRIC_DEFINITION": "from the vapour pressure",
    "TRC": "a value for 0 K",
}
# The deviations from the median of all sources at which a value is flagged, and rejected.
_SPREADS: dict[str, Callable[[float], tuple[float, float]]] = {
    "critical_temperature": lambda middle: (0.05 * middle, 0.25 * middle),
    "critical_pressure": lambda middle: (0.2 * middle, 0.3 * middle),
    "acentric_factor": lambda middle: (0.2, 1.0),
    "formation_enthalpy": lambda middle: (25e3, 150e3),
    "standard_entropy": lambda middle: (12.0, 200.0),
}
_DISPUTED = "its sources disagree"


def constants(cas: str, given: Constants) -> Completed:
    """The stated constants, completed from the databank. `estimates` names the doubtful ones."""
    import chemicals

    names = ("Tc", "Pc", "omega", "Hfg", "S0g")
    values: dict[str, float | None] = {}
    estimates: dict[str, str] = {}
    for key, name in zip(_SPREADS, names, strict=True):
        values[key] = (
            _CORRECTED.get((cas, key)) if getattr(given, key) is None else getattr(given, key)
        )
        if values[key] is None:
            look_up, methods = getattr(chemicals, name), getattr(chemicals, f"{name}_methods")(cas)
            values[key], doubt = _best(key, {m: look_up(cas, method=m) for m in methods})
            estimates |= {key: doubt} if doubt else {}
    Tc, Tb = values["critical_temperature"], chemicals.Tb(cas)
    if Tc and Tb and Tb >= Tc and given.critical_temperature is None:
        estimates["critical_temperature"] = "below its tabulated boiling point"
    return Completed(values, estimates)


def _best(key: str, by_method: dict[str, float]) -> tuple[float | None, str]:
    """The first value that is no outlier, and any doubt about it. `chemicals` lists best first."""
    sound = [value for method, value in by_method.items() if method not in _ESTIMATES]
    if not sound:
        return next(((v, _ESTIMATES[method]) for method, v in by_method.items()), (None, ""))
    middle = median(sound)
    doubtful, wrong = _SPREADS[key](middle)
    best = next((v for v in sound if len(sound) < 3 or abs(v - middle) <= wrong), sound[0])
    return best, _DISPUTED if abs(best - middle) > doubtful else ""


def transitions(cas: str) -> dict[str, Any]:
    from chemicals import Hfus, Tb, Tm, Tt

    return {
        "boiling_point": Tb(cas),
        "melting_point": Tt(cas) or Tm(cas),
        "fusion_enthalpy": Hfus(cas),
    }
