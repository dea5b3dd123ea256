"""Each stream's temperature and phases, by an exact flash."""

from collections.abc import Iterator

from superstructures.kinds import kind_of
from synthesis.checking.evaluation.stream_table import FlashedStream, StreamTable, Violation
from synthesis.physics.properties.flash import lacks_root
from synthesis.physics.properties.stability import hides_a_liquid, with_second_liquid

_ALLOW_FOR_TWO = 'Set thermo.liquids = "two".'
_USE_A_SPLIT = 'Change the conditions there, or state the separation with model = "split".'


def check(table: StreamTable) -> Iterator[Violation]:
    for number, stream in table.streams.items():
        exact, stated = stream.exact, stream.stated
        if abs(exact.temperature - stream.T) > 0.1:
            found = f"its enthalpy means {exact.temperature:.2f} K"
            yield Violation(
                "phases", "", f"stream {number} is said to be at {stream.T:.2f} K, but {found}"
            )
        if abs(1 - exact.liquid_fraction - stated.vapour_fraction) > 1e-3:
            found = f"{1 - exact.liquid_fraction:.4f}, not {stated.vapour_fraction:.4f}"
            yield Violation("phases", "", f"the vapour fraction of stream {number} is {found}")
        if exact.flash is not None:
            yield from _beyond_the_model(table, stream)


def _beyond_the_model(table: StreamTable, stream: FlashedStream) -> Iterator[Violation]:
    state, mixture = stream.exact.flash, stream.mixture
    assert state is not None
    units = table.design.units.values()
    source = next((unit for unit in units if stream.number in unit.outlets), None)
    target = next((unit for unit in units if stream.number in unit.inlets), None)
    place = f"behind {source.name}" if source else f"in {stream.stated.label}"
    # Far from its dew point, it does not matter which liquid a gas would form.
    settled = state.converged or state.wetness < -0.5
    # Exactly at the dew point, as after a flash drum, a flash may oscillate about its solution.
    settled |= abs(state.wetness) < 1e-6 and abs(state.temperature - stream.T) < 1e-3
    if lacks_root(mixture.fluid, state, stream.P) or not settled:
        message = f"the fluid {place} is too close to a critical point for its phases to be told"
        yield Violation(
            "critical point", "", message, remedy="Keep it warmer, or at another pressure."
        )
        return
    has_two = len(state.liquids) == 2
    remedy = _remedy(table)
    if hides_a_liquid(mixture.fluid, state, stream.P):
        yield Violation(
            "two liquids", "", f"a liquid that the model misses forms {place}", remedy=remedy
        )
    truth = with_second_liquid(mixture.fluid, mixture.z, state, stream.P)
    if truth is None:
        return
    misplaced = sum(
        abs((1 - state.liquid_fraction) * y - truth.shares[0] * exact)
        for y, exact in zip(state.vapour, truth.compositions[0], strict=True)
    )
    if has_two:
        shares = sorted(liquid.share for liquid in state.liquids), sorted(truth.shares[1:])
        misplaced += abs(shares[0][0] - shares[1][0]) * bool(target and target.kind == "decanter")
    heat = abs(truth.enthalpy - stream.h)
    parts = bool(target and kind_of(target.kind).splits_phases)
    if (parts and misplaced > 0.01 * state.liquid_fraction + 0.002) or (
        source and kind_of(source.kind).enthalpy_matters and heat > 60
    ):
        message = f"two liquids form {place}, and the model has {'others' if has_two else 'one'}"
        yield Violation("two liquids", "", message, remedy=remedy)
    elif target and (parts or target.kind == "separator") and (not has_two or misplaced > 1e-3):
        shown = "not quite as" if has_two else "and only one is"
        message = (
            f"Two liquids form at {target.name}, {shown} "
            f"reported. A three-phase flash moves {100 * misplaced:.2g} mol % of the stream, and "
            f"the cooling duty by {heat * stream.flow / 1e3:.0f} kW."
        )
        yield Violation("two liquids", "", message, fatal=False, remedy="" if has_two else remedy)


def _remedy(table: StreamTable) -> str:
    thermo, fluid = table.superstructure.case.thermo, table.plant.fluid
    if thermo.parameters == "none":
        return 'The textbook equation is far out for these. Set thermo.parameters = "built_in".'
    can_have_two = thermo.liquids != "two" and len(fluid.liquids) == 1
    remedy = _ALLOW_FOR_TWO if can_have_two and fluid.interactions.solvents else _USE_A_SPLIT
    return remedy + " If they should mix, remove their thermo.kij." * bool(thermo.kij)
