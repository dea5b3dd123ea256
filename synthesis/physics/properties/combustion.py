"""Complete combustion, heating values and chemical exergy, all from a component's atoms."""

from impact_factors.chemistry.species import OXYGEN, WATER
from synthesis.physics.properties.algebra import STANDARD_TEMPERATURE
from synthesis.physics.properties.component import Component

# What each element burns to: CAS number, moles per atom, O2 per atom, and the formation enthalpy
# [J/mol] of that product as a gas (Active Thermochemical Tables; CRC Handbook for SO2).
_BURNS_TO = {
    "C": ("124-38-9", 1.0, 1.0, -393474.0),
    "H": (WATER, 0.5, 0.25, -241822.0),
    "N": ("7727-37-9", 0.5, 0.0, 0.0),
    "S": ("7446-09-5", 1.0, 1.0, -296800.0),
    "Cl": ("7782-50-5", 0.5, 0.0, 0.0),
}

# Per atom: the standard chemical exergy [J/mol] of the element (Szargut, Morris and Steward,
# "Exergy Analysis of Thermal, Chemical, and Metallurgical Processes") and its entropy [J/(mol K)].
_ELEMENTS = {
    "H": (236.09e3 / 2, 130.68 / 2),
    "C": (410.26e3, 5.74),
    "N": (0.72e3 / 2, 191.61 / 2),
    "O": (3.97e3 / 2, 205.15 / 2),
    "S": (609.6e3, 32.05),
    "F": (466.3e3 / 2, 202.79 / 2),
    "Cl": (123.6e3 / 2, 223.08 / 2),
    "Br": (101.2e3 / 2, 152.21 / 2),
    "I": (174.7e3 / 2, 116.14 / 2),
    "Si": (854.6e3, 18.81),
    "P": (875.8e3, 41.09),
    "B": (628.5e3, 5.90),
    "He": (30.37e3, 126.15),
    "Ne": (27.19e3, 146.33),
    "Ar": (11.69e3, 154.85),
    "Kr": (34.36e3, 164.09),
    "Xe": (40.33e3, 169.69),
}


def oxygen_demand(component: Component) -> float:
    """Moles of O2 that burn one mole; zero or less for what does not burn."""
    atoms = component.atoms
    if not set(atoms) <= {*_BURNS_TO, "O"}:
        return 0.0
    return sum(_BURNS_TO[e][2] * n for e, n in atoms.items() if e != "O") - atoms.get("O", 0) / 2


def combustion_products(component: Component) -> dict[str, float]:
    """Moles made from one mole of a fuel, by CAS number; oxygen is negative."""
    made = {_BURNS_TO[e][0]: _BURNS_TO[e][1] * n for e, n in component.atoms.items() if e != "O"}
    return made | {OXYGEN: -oxygen_demand(component)}


def heating_value(component: Component) -> float:
    """The lower heating value of the gas at 25 degC [J/mol]."""
    if oxygen_demand(component) <= 0:
        return 0.0
    atoms = component.atoms.items()
    burnt = sum(_BURNS_TO[e][1] * _BURNS_TO[e][3] * n for e, n in atoms if e != "O")
    return max(component.formation_enthalpy - burnt, 0.0)


def chemical_exergy(component: Component) -> float:
    """The chemical exergy of the pure ideal gas at 25 degC and 1 bar [J/mol].

    An element without a reference value counts as zero, which cancels in every balance.
    """
    exergy = component.formation_enthalpy - STANDARD_TEMPERATURE * component.standard_entropy
    exergy += component.exergy_datum
    for element, count in component.atoms.items():
        reference, entropy = _ELEMENTS.get(element, (0.0, 0.0))
        exergy += count * (reference + STANDARD_TEMPERATURE * entropy)
    return exergy


def exergy_offset(component: Component) -> float:
    """The term [J/mol of a component] that turns a stream's h - T0 s into its total exergy."""
    gibbs = component.formation_enthalpy - STANDARD_TEMPERATURE * component.standard_entropy
    return chemical_exergy(component) - gibbs
