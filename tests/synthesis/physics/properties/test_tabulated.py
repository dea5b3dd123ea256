import pytest

from synthesis import InputError, generate, load_case
from synthesis.physics.properties.estimates import estimate_warnings


def test_the_critical_point_of_phenanthrene(fluid_for):
    """Tsonopoulos and Ambrose give 869 K."""
    (component,) = fluid_for(["phenanthrene"]).components
    assert component.critical_temperature == pytest.approx(869, rel=0.03)


def test_the_entropies_of_the_butanes(fluid_for):
    """Chen, Wilhoit and Zwolinski give 310.0 and 295.4 J/(mol K)."""
    entropies = [c.standard_entropy for c in fluid_for(["n-butane", "isobutane"]).components]
    assert entropies == pytest.approx([310.0, 295.4], abs=1)


def test_an_estimate_is_named(fluid_for):
    assert estimate_warnings(fluid_for(["N2", "water", "methanol"]).components) == []
    (warning,) = estimate_warnings(fluid_for(["N2", "nitrobenzene"]).components)
    assert "nitrobenzene" in warning and "Joback" in warning


def test_only_an_equilibrium_needs_an_entropy_that_the_databank_lacks(fluid_for):
    (ester,) = fluid_for(["dimethyl oxalate"]).components
    assert ester.entropy_is_guessed and "standard_entropy" in ester.estimates
    overrides = {
        "feed.0.composition": {"H2": 99, "dimethyl oxalate": 1},
        "reactor.reactions": ["dimethyl oxalate + 4 H2 = ethylene glycol + 2 methanol"],
    }
    with pytest.raises(InputError, match="equilibrium needs the entropy of dimethyl oxalate"):
        generate(load_case("methanol-from-co2", overrides=overrides))
