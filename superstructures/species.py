"""Components that a layout brings in although the case need not name them: steam and air."""

from impact_factors.case import AIR, Case, Species
from impact_factors.chemistry.species import OXYGEN, WATER

_COMMON = {
    species.cas: species
    for species in (
        Species("H2O", WATER, "water", {"H": 2, "O": 1}, 0.01801528),
        Species("N2", "7727-37-9", "nitrogen", {"N": 2}, 0.0280134),
        Species("O2", OXYGEN, "oxygen", {"O": 2}, 0.0319988),
        Species("Ar", "7440-37-1", "argon", {"Ar": 1}, 0.039948),
        Species("CO2", "124-38-9", "carbon dioxide", {"C": 1, "O": 2}, 0.0440095),
        Species("SO2", "7446-09-5", "sulfur dioxide", {"S": 1, "O": 2}, 0.0640638),
        Species("Cl2", "7782-50-5", "chlorine", {"Cl": 2}, 0.070906),
    )
}


def all_species(case: Case) -> tuple[Species, ...]:
    """The case's own, then water, air and whatever its components burn to."""
    elements = {"C", "H", "N", "O", "Ar"}.union(*(species.atoms for species in case.species))
    named = {species.cas for species in case.species}
    extra = [s for s in _COMMON.values() if s.cas not in named and set(s.atoms) <= elements]
    return (*case.species, *extra)


def air_composition(case: Case) -> dict[str, float]:
    return {species.label: AIR[species.cas] for species in all_species(case) if species.cas in AIR}
