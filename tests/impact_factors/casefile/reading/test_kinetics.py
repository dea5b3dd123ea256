import tomllib

import pytest

from impact_factors.case import PressureDrop, Range
from impact_factors.casefile.reading import load_case
from impact_factors.chemistry.kinetics.shipped import law_text, shipped_laws
from impact_factors.errors import InputError

CASE = "methanol-kinetic"
SYNTHESIS, SHIFT = "CO2 + 3 H2 = CH3OH + H2O", "CO2 + H2 = CO + H2O"


def reactor_of(**overrides):
    return load_case(
        CASE, overrides={key.replace("__", "."): v for key, v in overrides.items()}
    ).reactor


@pytest.mark.parametrize("name", shipped_laws())
def test_a_copy_of_a_shipped_law_is_the_law(name):
    law = tomllib.loads(law_text(name))
    equations = [reaction["equation"] for reaction in law["reactor"]["reactions"]]
    gas = {"H2": 0.5, "CO2": 0.1, "N2": 0.2, "C2H4": 0.1, "O2": 0.1}
    common = {"product": None, "economics": None, "objective": None, "feed__composition": gas}
    named = reactor_of(reactor__reactions=equations, kinetics={"law": name}, **common)
    copied = reactor_of(
        reactor__reactions=law["reactor"]["reactions"], kinetics=law["kinetics"], **common
    )
    assert named.reactions == copied.reactions
    assert named.kinetics.define == copied.kinetics.define
    assert named.kinetics.pressure == copied.kinetics.pressure != Range()


def test_a_law_follows_the_case_in_labels_direction_and_constants():
    turned = ["2 CO + 2 H2O = 2 CO2 + 2 H2", SYNTHESIS]
    reactor = reactor_of(reactor__reactions=turned, kinetics__define__k_c=3000)
    assert reactor.reactions[0].rate.startswith("-0.5 * (k_e")
    assert "p(methanol)" in reactor.reactions[1].rate
    assert reactor.kinetics.define["k_c"] == "3000"


def test_a_volume_is_a_mass_and_ergun_has_a_limit():
    reactor = reactor_of(bed__catalyst_mass=None, bed__volume="10 m3", bed__total_volume="20 m3")
    assert reactor.bed.catalyst_mass == Range.at(10650)
    assert reactor.bed.total_catalyst_mass == 21300
    assert reactor.pressure_drop == PressureDrop(0.1)


@pytest.mark.parametrize(
    ("overrides", "key", "words"),
    [
        ({"reactor__reactions": [SYNTHESIS]}, "kinetics.law", SHIFT),
        ({"reactor__reactions__2": "CO + 3 H2 = CH4 + H2O"}, "reactions.2", "needs a rate"),
        ({"reactor__reactions__1__rate": "k_e * p(N2)"}, "reactions.1.rate", "character 9"),
        ({"kinetics__define__k_c": "3000 [bar]"}, "define.sites", "The left of this +"),
        ({"kinetics__define__T": "3"}, "define.T", "has a meaning"),
        ({"kinetics__law": "dyson-simons"}, "kinetics.law", "dyson-simon?"),
        ({"bed": None}, "bed", "needs [bed]"),
        ({"bed__volume": "3 m3"}, "bed.volume", "Keep one"),
        ({"bed__total_volume": "1 m3"}, "bed.total_volume", "less than the least"),
        ({"bed__diameter": "3 m", "bed__length": "9 m"}, "length_to_diameter", "fix the rest"),
        ({"reactor__operation": "cooled", "bed__heat_transfer": "9 kW/(m3 K)"}, "coolant", "needs"),
        ({"reactor__pressure_drop": "0 bar"}, "pressure_drop", "not zero"),
        ({"reactor__maximum_beds": 2.5}, "maximum_beds", "whole number"),
    ],
)
def test_a_mistake_is_named_once(overrides, key, words):
    with pytest.raises(InputError) as caught:
        reactor_of(**overrides)
    (mistake,) = caught.value.mistakes
    assert key in mistake.key
    assert words in str(mistake)
