"""The range of conditions in a superstructure's streams, which decides the phases to model."""

from superstructures.superstructure import Superstructure
from synthesis.physics.properties.liquids import Extremes

_BUILD_UP = 10.0  # accumulation of a component in a recycle, over its fraction in a feed
_MADE = 0.3  # assumed mole fraction of a component that a reaction makes


def extremes_of(superstructure: Superstructure) -> Extremes:
    units, stated = superstructure.units.values(), superstructure.specifications
    feeds = [unit.settings for unit in units if unit.kind == "feed"]
    fed: dict[str, float] = {}
    for feed in feeds:
        fed |= {c: max(y, fed.get(c, 0.0)) for c, y in feed["composition"].items()}
    factor = _BUILD_UP if any(unit.kind == "splitter" for unit in units) else 1.0
    reactions = [r for unit in units for r in unit.settings.get("reactions", ())]
    shares = {c: _MADE for r in reactions for c in r.stoichiometry if c not in fed}
    shares |= {c: _MADE for r in reactions for c, nu in r.stoichiometry.items() if nu > 0}
    if any(unit.custom and unit.custom.reacts for unit in units):
        shares = {species.label: _MADE for species in superstructure.case.species}
    shares |= {c: max(min(factor * y, 1.0), shares.get(c, 0.0)) for c, y in fed.items()}

    def ends(quantity: str) -> list[float]:
        ranges = [s.range for s in stated if s.quantity == quantity and not s.relative_to]
        found = [*(f.get(quantity) for f in feeds), *(e for r in ranges for e in (r.min, r.max))]
        return [end for end in found if end]

    return Extremes(
        mole_fractions=shares,
        fed=fed,
        pressure=max(ends("pressure"), default=1e5),
        coldest=min(ends("temperature"), default=300.0),
        expands_cold_gas=not reactions,
        decants=any(unit.kind == "decanter" for unit in units),
    )
