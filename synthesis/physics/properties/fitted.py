"""Parameters of the SRK equation that were fitted to measurements, by CAS number.

The measurements are those of NIST's ThermoML archive, of Brunner, Hültenschmidt and
Schlichthärle for gases in methanol, and of several authors for water in gas. The reference models
IAPWS G7-04 and Neumann's for ammonia mixtures supply the rest.
docs/reference/properties.md has the errors.
"""

from impact_factors.chemistry.species import WATER
from synthesis.physics.properties.interactions import Twu

METHANOL, ETHANOL, AMMONIA = "67-56-1", "64-17-5", "7664-41-7"
_BUTANE, _HEXANE = "106-97-8", "110-54-3"
_H2, _N2, _CO, _CO2, _AR = "1333-74-0", "7727-37-9", "630-08-0", "124-38-9", "7440-37-1"
_METHANE, _PROPANE, _DME = "74-82-8", "74-98-6", "115-10-6"

# The solvents. For PR the constants are those of Piña-Martinez, Privat and Jaubert.
TWU: dict[str, dict[str, Twu]] = {
    WATER: {"SRK": (0.4657, 0.8802, 2.0), "PR": (0.3872, 0.872, 1.9669)},
    METHANOL: {"SRK": (0.6780, 0.9101, 2.0), "PR": (0.665, 0.9116, 1.7833)},
    ETHANOL: {"SRK": (0.7023, 0.8684, 2.0), "PR": (0.853, 0.913, 1.5187)},
    AMMONIA: {"SRK": (0.3724, 0.8677, 2.0), "PR": (0.2274, 0.8645, 2.332)},
}

Row = tuple[float, float, float, float, float]  # k0, k1, l0, l1, l2

WATER_WITH_BUTANE: Row = (0.5, 0.0, -1.436, -1.003, 0.0)
WATER_WITH_AROMATICS: Row = (0.297, -0.186, -0.919, -0.424, 0.992)  # benzene and toluene
ROWS: dict[tuple[str, str], Row] = {
    (WATER, METHANOL): (-0.074, -0.077, -0.033, 0.113, 0.0),
    (WATER, ETHANOL): (-0.079, -0.157, -0.094, 0.097, 0.0),
    (WATER, AMMONIA): (-0.308, 0.069, 0.037, -0.314, 0.0),
    (WATER, _DME): (-0.126, 0.0, -0.328, 0.0, 0.0),
    (WATER, _CO2): (0.193, -0.097, -0.659, -0.508, 0.469),
    (WATER, _H2): (0.512, 0.0, -4.097, -4.889, 5.744),
    (WATER, _N2): (0.328, 0.0, -2.197, -1.916, 3.076),
    (WATER, _CO): (0.174, 0.0, -1.923, -1.761, 1.708),
    (WATER, _AR): (0.600, 0.0, -1.915, -2.082, 2.719),
    (WATER, "7782-44-7"): (0.529, 0.0, -1.715, -2.093, 2.454),  # oxygen
    (WATER, "7783-06-4"): (0.14, 0.0, -0.354, -0.502, 0.539),  # hydrogen sulfide
    (WATER, _METHANE): (0.509, 0.0, -1.690, -1.704, 1.611),
    (WATER, "74-84-0"): (0.566, 0.0, -1.505, -1.362, 0.618),  # ethane
    (WATER, "74-85-1"): (0.4, 0.0, -1.312, -1.138, 0.0),  # ethylene
    (WATER, _PROPANE): (0.5, 0.0, -1.404, -1.216, 0.0),
    (WATER, _BUTANE): WATER_WITH_BUTANE,
    (WATER, "75-21-8"): (-0.052, 0.105, -0.290, -0.368, 0.0),  # ethylene oxide
    (METHANOL, _CO2): (0.070, -0.127, -0.062, 0.0, 0.0),
    (METHANOL, _H2): (0.3, 0.0, -1.710, -3.733, 0.0),
    (METHANOL, _CO): (0.17, 0.0, -0.912, -1.004, 0.0),
    (METHANOL, _N2): (0.17, 0.0, -0.759, 0.0, 0.0),
    (METHANOL, _METHANE): (0.3, 0.0, -0.835, 0.991, 0.0),
    (METHANOL, ETHANOL): (-0.008, 0.0, 0.0, 0.0, 0.0),
    (METHANOL, _DME): (0.011, 0.0, -0.067, 0.0, 0.0),
    (METHANOL, _PROPANE): (0.140, 0.0, -0.245, 0.0, 0.0),
    (METHANOL, _BUTANE): (0.140, 0.0, -0.245, 0.0, 0.0),
    (METHANOL, _HEXANE): (0.113, -0.199, -0.293, 0.0, 0.0),
    (METHANOL, "142-82-5"): (0.113, -0.199, -0.293, 0.0, 0.0),  # heptane
    (ETHANOL, _CO2): (0.081, -0.094, 0.020, 0.0, 0.0),
    (ETHANOL, _DME): (0.015, 0.0, -0.030, 0.0, 0.0),
    (AMMONIA, _H2): (0.208, -0.152, 0.0, 0.0, 0.0),
    (AMMONIA, _N2): (0.225, 0.003, 0.0, 0.0, 0.0),
    (AMMONIA, _METHANE): (0.145, 0.018, 0.0, 0.0, 0.0),
    (AMMONIA, _AR): (0.135, -0.066, 0.0, 0.0, 0.0),
}
# The sources of the rows that were not fitted to measurements.
SOURCES = {
    (WATER, "75-21-8"): "Dortmund UNIFAC",
    (METHANOL, _N2): "fitted to a typical solubility",
}
# Fully miscible with water, even where a predictive model splits them: acetonitrile,
# tetrahydrofuran, tert-butanol, triethylene glycol and hydrogen cyanide.
MISCIBLE_WITH_WATER = ("75-05-8", "109-99-9", "75-65-0", "112-27-6", "74-90-8")


def water_with_alkane(carbons: float) -> Row:
    """The parameters of water with an alkane of five or more carbon atoms."""
    return 0.457, 0.0, -1.878 + 2.58 / carbons, -1.031, 0.381
