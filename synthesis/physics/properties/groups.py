"""Group-contribution methods and other tables of `thermo`, for pairs with no fitted data."""

import json
import math
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache
from importlib.resources import files
from itertools import combinations, permutations
from typing import Any

from impact_factors.chemistry.species import WATER
from synthesis.physics.properties.component import Component
from synthesis.physics.properties.interactions import Twu

# Molecules that are groups of their own in E-PPR78.
_WHOLE = {
    "74-82-8": "CH4", "74-84-0": "C2H6", "74-85-1": "C2H4", "74-86-2": "C2H2", "124-38-9": "CO2",
    "7727-37-9": "N2", "7783-06-4": "H2S", WATER: "H2O", "1333-74-0": "H2", "630-08-0": "CO",
    "7440-59-7": "He", "7440-37-1": "Ar", "7446-09-5": "SO2", "7782-44-7": "O2",
    "10102-43-9": "NO", "463-58-1": "COS", "7664-41-7": "NH3", "10024-97-2": "N2O",
    "10102-44-0": "NO2N2O4", "10544-72-6": "NO2N2O4",
}  # fmt: skip
# The subgroups of Dortmund UNIFAC, by their numbers, as groups of E-PPR78.
_ALKENE = "CH2CHalkenic"
_SUBGROUPS = {
    1: ("CH3",), 2: ("CH2",), 3: ("CH",), 4: ("C",), 5: (_ALKENE, _ALKENE), 6: (_ALKENE, _ALKENE),
    7: (_ALKENE, "Calkenic"), 8: (_ALKENE, "Calkenic"), 70: ("Calkenic", "Calkenic"),
    9: ("CHaro",), 10: ("Caro",), 11: ("Caro", "CH3"), 12: ("Caro", "CH2"), 13: ("Caro", "CH"),
    59: ("CH3", "SH"), 60: ("CH2", "SH"), 65: ("HC≡C",), 66: ("C≡C",),
    78: ("CH2cyclic",), 79: ("CHcyclic",), 80: ("CHcyclic",),
}  # fmt: skip


def is_hydrocarbon(component: Component) -> bool:
    return set(component.atoms) == {"C", "H"}


@cache
def unifac_groups(cas: str, version: str = "MODIFIED_UNIFAC") -> Mapping[int, int]:
    """The UNIFAC subgroups; empty where the Dortmund Data Bank has published no assignment."""
    from thermo.unifac import UNIFAC_group_assignment_DDBST

    return UNIFAC_group_assignment_DDBST(cas, version) if cas.replace("-", "").isdigit() else {}


def ppr78_groups(component: Component) -> Mapping[str, float]:
    """The share of each group in the molecule. A lump of the user's counts as a paraffin."""
    if component.cas in _WHOLE:
        return {_WHOLE[component.cas]: 1.0}
    subgroups, atoms = unifac_groups(component.cas), component.atoms
    counts: Mapping[str, float] = {}
    if subgroups and subgroups.keys() <= _SUBGROUPS.keys():
        fused = 10 in subgroups and not subgroups.keys() & {5, 6, 7, 8, 65}
        names = _SUBGROUPS | ({10: ("Cfused_aromatic",)} if fused else {})
        counts = Counter(name for number, n in subgroups.items() for name in names[number] * n)
    elif is_hydrocarbon(component) and atoms["H"] >= 2 * atoms["C"] > 4:
        counts = {"CH3": 2, "CH2": atoms["C"] - 2}
    return {name: count / sum(counts.values()) for name, count in counts.items()}


def ppr78_energy(first: Component, second: Component, T: float) -> float | None:
    """E [Pa] of Jaubert and others' E-PPR78. None where main groups of the two have no data."""
    from thermo.group_contribution.ppr78 import EPPR78_INTERACTIONS_BY_STR as table

    ours, theirs = ppr78_groups(first), ppr78_groups(second)
    unknown = sum(
        a * b for g, a in ours.items() for h, b in theirs.items() if g != h and not any(table[g, h])
    )
    if not ours or not theirs or unknown > 0.25:
        return None
    excess = {name: ours.get(name, 0.0) - theirs.get(name, 0.0) for name in {**ours, **theirs}}
    energy = 0.0
    for g, h in combinations(excess, 2):
        A, B = table[g, h]
        energy -= excess[g] * excess[h] * A * (298.15 / T) ** (B / A - 1) if A else 0.0
    return 1e6 * energy


def unifac(
    first: Component, second: Component, dortmund: bool
) -> Callable[[float, float], list[float]] | None:
    """A function of T and x1 that gives both ln gamma; None if a UNIFAC parameter is lacking."""
    version = "MODIFIED_UNIFAC" if dortmund else "UNIFAC"
    groups = [dict(unifac_groups(component.cas, version)) for component in (first, second)]
    if not all(groups):
        return None
    from thermo import unifac

    known, table = (unifac.DOUFSG, unifac.DOUFIP2016) if dortmund else (unifac.UFSG, unifac.UFIP)
    if any(number not in known for one in groups for number in one):
        return None
    main = {known[number].main_group_id for one in groups for number in one}
    if any(b not in table.get(a, ()) for a, b in permutations(main, 2)):
        return None

    def ln_gammas(T: float, x: float) -> list[float]:
        found = unifac.UNIFAC_gammas(T, [x, 1 - x], groups, None, known, table, modified=dortmund)
        return [math.log(gamma) for gamma in found]

    return ln_gammas


def henry_in_water(cas: str) -> Callable[[float], float] | None:
    """ln of Henry's constant [Pa] near room temperature, from Sander's compilation."""
    row = _table("Interaction Parameters", "Sander_henry_T_dep.json").get(f"{cas} {WATER}")
    return (lambda T: row["A"] + row["B"] / T) if row else None


def twu_constants(cas: str, model: str) -> Twu | None:
    """The constants of Twu's alpha function, from Piña-Martinez, Privat and Jaubert."""
    row = _table("Scalar Parameters", f"{model}Twu_PinaMartinez.json").get(cas)
    return row and (row[f"Twu{model}L"], row[f"Twu{model}M"], row[f"Twu{model}N"])


@cache
def _table(folder: str, name: str) -> dict[str, Any]:
    """One data file of `thermo`, read directly because its own loader reads them all."""
    return json.loads((files("thermo") / folder / name).read_bytes())["data"]
