import subprocess
import sys

import pytest
from chemicals.elements import molecular_weight

from impact_factors.chemistry.species import component_names, find_species
from impact_factors.errors import InputError


@pytest.mark.parametrize(
    ("cas", "texts"),
    [
        (
            "67-56-1",
            ["methanol", "METHANOL", "CH3OH", "CH₃OH", "MeOH", "67-56-1", "methyl alcohol"],
        ),
        ("115-10-6", ["CH3OCH3", "(CH3)2O", "dimethyl ether"]),
        ("64-17-5", ["C2H5OH", "CH3CH2OH", "CH3-CH2-OH"]),
        ("75-07-0", ["CH3CHO"]),
        ("64-19-7", ["CH3COOH", "CH3CO2H"]),
        ("107-31-3", ["HCOOCH3"]),
        ("107-21-1", ["HOCH2CH2OH"]),
        ("75-13-8", ["HNCO"]),
        ("630-08-0", ["CO", "co", "Carbon-Monoxide"]),
        ("7446-09-5", ["SO2", "sulphur dioxide"]),
        ("7664-93-9", ["H2SO4", "sulphuric acid"]),
        ("85-44-9", ["phthalic anhydride", "C8H4O3"]),
        ("106-97-8", ["n-Butane", "nC4"]),
        ("142-82-5", ["nC7", "n-C7H16", "n-heptane"]),
        ("124-18-5", ["NC10"]),
        ("7732-18-5", ["H2O(g)", "water vapour", "Water vapor", "moisture"]),
        ("111-42-2", ["DEA"]),
        ("105-59-9", ["MDEA"]),
        ("74-93-1", ["methyl mercaptan"]),
    ],
)
def test_names_numbers_and_formulas(cas, texts):
    assert [find_species(text).cas for text in texts] == [cas] * len(texts)


def test_a_formula_with_isomers_means_the_one_named_elsewhere():
    ether, ethanol = find_species("DME"), find_species("ethanol")
    assert find_species("C2H6O", [ether]).cas == ether.cas
    for named in ([], [ether, ethanol]):
        with pytest.raises(InputError, match=r"ambiguous.*ethanol or dimethyl ether"):
            find_species("C2H6O", named)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("amonia", "Did you mean ammonia"),
        ("C02", "Did you mean CO2"),
        ("xylene", "o-xylene"),
        ("C3H7OH", "ambiguous"),
        ("natural gas", "mixture"),
        ("1234-56-7", "CAS number"),
        ("petroleum ether", "mixture"),  # the tables list it as a synonym of benzene
        ("THC", "mixture"),
        ("hexanes", "mixture"),
        ("C6+", "mixture"),
        ("formalin", "mixture"),
        ("LCO", "not a known"),
        ("Balance", "not a known"),  # a drug's trade name
        ("Sulphur", "not a known"),
        ("sulfur", "not a known"),  # the tables list it as a synonym of hydrogen sulfide
    ],
)
def test_refusals(text, words):
    with pytest.raises(InputError, match=words):
        find_species(text)


def test_molar_masses_agree_with_the_atoms():
    for species in map(find_species, component_names()[:80]):
        assert 1000 * species.molar_mass == pytest.approx(molecular_weight(species.atoms), rel=1e-6)


def test_a_shipped_case_loads_without_the_heavy_libraries():
    script = (
        "import sys; from impact_factors.casefile.reading import load_case; load_case('methanol');"
        "print(sorted({'pandas', 'numpy', 'chemicals', 'openpyxl'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
