"""The keys of a kinetic reactor: its rate laws and its packed beds."""

from impact_factors import case
from impact_factors.casefile.schema.formulas import Definitions
from impact_factors.casefile.schema.key import PRESSURE, TEMPERATURE, Key, Section
from impact_factors.casefile.schema.values import Flag, Option, Quantity, Ranged, TextValue
from impact_factors.chemistry.kinetics.shipped import shipped_laws

# fmt: off
KINETICS = Section("kinetics", case.Kinetics, "What the rates of a kinetic reactor share.", (
    Key("law", Option(shipped_laws()),
        "A shipped rate law. It supplies the rates, definitions and ranges that the case "
        "leaves out.", "Rate law", otherwise="none"),
    Key("define", Definitions(), "Constants and intermediate results, for the rates to use.",
        otherwise="none"),
    Key("temperature", Ranged(TEMPERATURE), "Where the rates hold; outside it a design warns.",
        "Temperatures at which the rates hold"),
    Key("pressure", Ranged(PRESSURE), "Where the rates hold; outside it a design warns.",
        "Pressures at which the rates hold"),
    Key("source", TextValue(), "Where the rates come from, for the report.", "Source of the rates"),
))

MASS = Quantity("mass", 1e-6, 1e8)
VOLUME = Quantity("volume", 1e-9, 1e5)
LENGTH = Quantity("length", 1e-3, 500)
BED = Section("bed", case.Bed, "Each packed bed of a kinetic reactor.", (
    Key("catalyst_mass", Ranged(MASS, "both"), "In each bed. Give this or the volume.",
        "Catalyst in each bed", example="35 t  |  10 to 200 t"),
    Key("volume", Ranged(VOLUME, "both"), "Of each bed, voids included.", "Volume of each bed"),
    Key("bulk_density", Quantity("density", 1, 20_000), "Catalyst per volume of bed.",
        "Bulk density of the bed", required=True, example="1200 kg/m3"),
    Key("activity", Quantity("number", 0, 1000, above=True),
        "Multiplies every rate: for ageing, dilution or pore diffusion.", "Catalyst activity"),
    Key("maximum_temperature", TEMPERATURE, "Anywhere in the bed.", "Hottest spot allowed",
        otherwise="no limit"),
    Key("particle_diameter", Quantity("length", 1e-5, 0.2),
        "With it, Ergun's equation gives the pressure drop.", "Particle diameter",
        otherwise="none: reactor.pressure_drop holds"),
    Key("voidage", Quantity("fraction", 0.05, 0.99), "Between the particles.", "Voidage"),
    Key("viscosity", Quantity("viscosity", 1e-6, 1e-3), "Of the gas.", "Viscosity of the gas"),
    Key("diameter", Ranged(LENGTH, "both"),
        "Of the bed; for tubes, of one circle with the area of them all.", "Bed diameter"),
    Key("length", Ranged(LENGTH, "both"), "In the direction of flow.", "Bed length"),
    Key("length_to_diameter", Ranged(Quantity("number", 1e-3, 1e4), "both"), "Of the bed.",
        "Length over diameter",
        otherwise="with no diameter or length, 1 to 4; with no particle diameter either, 4"),
    Key("coolant_temperature", Ranged(TEMPERATURE, "both"),
        "Of a cooled bed, the same all along it. Steam stays the minimum approach below it.",
        "Coolant temperature", example="220 to 260 degC"),
    Key("heat_transfer", Quantity("heat_transfer_by_volume", 0, 1e9, above=True),
        "Of a cooled bed: the overall coefficient times the wall area per volume (4 U / d).",
        "Heat transfer per volume of bed", example="60 kW/(m3 K)"),
    Key("tube_diameter", Quantity("length", 1e-4, 10),
        "Of a cooled bed. It sets the cooling area, 4 V / d.", "Tube diameter"),
    Key("condenses", Flag(),
        "Of a cooled bed: liquid may leave it, and the coolant takes the latent heat. The rates "
        "still see one gas.", "May liquid leave the bed?"),
    Key("total_catalyst_mass", MASS, "The most in all beds together.", "Most catalyst in all",
        otherwise="no limit"),
    Key("total_volume", VOLUME, "The same limit, as a volume.", "Most volume in all",
        otherwise="no limit"),
))
# fmt: on
