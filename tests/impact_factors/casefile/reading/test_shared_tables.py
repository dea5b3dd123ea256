"""A process case and a superstructure file read their common tables alike."""

import pytest

from impact_factors.case import ATMOSPHERE
from impact_factors.casefile.reading import parse_case, sections
from impact_factors.errors import InputError

SHARED = """\
[thermo]
model = "PR"
kij = [["hydrogen", "N2", 0.1]]
[equipment]
expander_efficiency = 0.7
[site]
fuel_efficiency = 0.3
[objective]
minimum_production = "1 kmol/s"
[economics]
power_price = "50 $/MWh"
[cost.expander]
multiplier = 2
[component.nitrogen]
acentric_factor = 0.04
"""
# In both, the shared tables start on line 5.
TOP = 'product = "H2"\npractice = "industrial"\n'
PROCESS = f"""{TOP}\
feed = {{ composition = "H2 75, N2 25", flow = "1 t/h", temperature = "300 K", pressure = "9 bar" }}
exit_gas = {{ pressure = "2 bar" }}
{SHARED}"""
SUPERSTRUCTURE = f"""{TOP}\
components = ["H2", "N2"]
routes = ["gas -> out"]
{SHARED}"""


def mistakes_of(text, overrides=()):
    with pytest.raises(InputError) as error:
        parse_case(text, overrides)
    return error.value.mistakes


def listing(components):
    return SUPERSTRUCTURE.replace('components = ["H2", "N2"]', components)


def test_both_kinds_of_file_give_the_same_shared_fields():
    process, stated = parse_case(PROCESS), parse_case(SUPERSTRUCTURE)
    shared = "species products practice thermo equipment site objective economics costs"
    for name in shared.split():
        assert getattr(stated, name) == getattr(process, name), name
    assert stated.thermo.kij == (("H2", "N2", 0.1),)
    assert stated.species[1].constants.acentric_factor == 0.04


def test_only_the_tables_in_a_superstructure_file_are_read(monkeypatch):
    read, entries = [], sections._entries

    def recording(section, *rest):
        read.append(section.name)
        return entries(section, *rest)

    monkeypatch.setattr(sections, "_entries", recording)
    parse_case(SUPERSTRUCTURE)
    assert read == ["thermo", "equipment", "site", "objective", "economics", "cost", "component"]


def test_the_process_fields_of_a_superstructure_file_keep_their_defaults():
    case = parse_case(SUPERSTRUCTURE, {"practice": None})
    assert (case.feeds, case.reactor, case.separations, case.recycle) == ((), None, (), None)
    assert (case.exit_gas.pressure.low, case.practice) == (ATMOSPHERE, "textbook")


@pytest.mark.parametrize(
    ("old", "new", "key", "line"),
    [
        ('"PR"', '"NRTL"', "thermo.model", 6),
        ('"N2", 0.1', '"H2", 0.1', "thermo.kij.0", 7),
        ("= 0.7", "= 70", "equipment.expander_efficiency", 9),
        ("[site]", "[sites]", "sites", 10),
        ('product = "H2"', "", "objective.minimum_production", 13),
        ('power_price = "50', 'export_price = "500', "economics.export_price", 15),
        ("multiplier", "exponent", "cost.expander.exponent", 17),
        ("nitrogen]", "nitrogin]", "component.nitrogin", 18),
    ],
)
def test_a_mistake_in_a_shared_table_reads_the_same_in_both(old, new, key, line):
    (mistake,) = mistakes_of(SUPERSTRUCTURE.replace(old, new))
    assert (mistake.key, mistake.line) == (key, line)
    assert mistakes_of(PROCESS.replace(old, new)) == (mistake,)


def test_a_component_that_the_plant_lacks_is_refused_in_each_file_s_own_terms():
    argon = {"component.Ar.acentric_factor": 0.0}
    assert mistakes_of(PROCESS, argon)[0].cause == '"Ar" is in no feed and no reaction.'
    assert mistakes_of(SUPERSTRUCTURE, argon)[0].cause == '"Ar" is not among the components.'


@pytest.mark.parametrize(
    ("components", "key", "line", "cause"),
    [
        ("", "components", None, "This is missing."),
        ("components = []", "components", 3, "The list is empty."),
        ('components = ["H2", 4]', "components.1", 3, "is not a component."),
        ('components = ["H2", "N2", "unobtainium"]', "components", 3, "not a known component."),
        ('components = ["H2", "N2", "nitrogen"]', "components", 3, "are the same component."),
    ],
)
def test_a_mistake_in_the_list_of_components_is_reported_once(components, key, line, cause):
    (mistake,) = mistakes_of(listing(components))
    assert (mistake.key, mistake.line) == (key, line)
    assert mistake.cause.endswith(cause)


def test_the_product_must_be_among_the_components():
    (mistake,) = mistakes_of(SUPERSTRUCTURE.replace('product = "H2"', 'product = "NH3"'))
    assert str(mistake) == "line 1: product: This is not among the components. Add it to them."


def test_air_in_the_list_stands_for_its_components():
    case = parse_case(listing('components = ["H2", "N2", "air"]'))
    assert [species.label for species in case.species] == ["H2", "N2", "O2", "Ar"]
