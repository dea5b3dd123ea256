"""The utility targets of Duran and Grossmann inside each layout's optimisation.

Each unit reports its whole duty and its charge. A fraction of that duty, counted from the inlet, is
recovered, and one plant-wide block credits the recovered heat to the plant's totals.
"""

from collections.abc import Mapping
from functools import partial, reduce
from operator import or_

from superstructures.condition import NEVER, Condition
from superstructures.kinds import kind_of
from synthesis.model.gdp import GdpModel
from synthesis.model.heat_integration.members import (
    RecoveryStream,
    initial_shares,
    recovery_stream_of,
)
from synthesis.model.heat_integration.network_cost import network_capital, recovered_heat_of
from synthesis.model.heat_integration.pinches import add_pinch_constraints
from synthesis.model.network import Network
from synthesis.model.numeric import NumericContext
from synthesis.model.symbolic import SymbolicContext
from synthesis.physics.heat_exchange.targets import RECOVERY
from synthesis.units.approach import MARGIN
from synthesis.units.context import EquationContext, Limit
from synthesis.units.stream import Stream
from synthesis.units.utility import work_per_heat


def add_recovery(gdp: GdpModel) -> None:
    """Adds nothing unless the case asks for it and some layout imports heat."""
    network = gdp.network
    when = recovery_conditions(network)
    if not when:
        return
    contexts: dict[str, SymbolicContext] = {}
    for name, condition in when.items():
        block_name = f"recovery_{len(contexts)}"
        contexts[name] = SymbolicContext(gdp, gdp.blocks_for(condition)[0], block_name, name)
        gdp.contexts[context_key(name)] = contexts[name]
    plant_context = contexts.pop(RECOVERY)
    inlets = {name: gdp.streams[network.inlets[name][0]] for name in contexts}
    members = calculate_recovery(network, plant_context, contexts, inlets)
    margin = plant_context.setting(MARGIN, 0.0)
    for member in members:
        add_pinch_constraints(
            member, members, network.superstructure.case.equipment.minimum_approach + margin
        )
        report = [gdp.reports[member.name, "recovered"]] if False in member.totals else []
        gdp.zero_unless(when[member.name], [*member.shared, *report])
        for jacket in _jackets(network, member.name):  # steam takes all of its heat
            block = gdp.blocks_for(
                (when[member.name] & network.when[jacket]).given(network.superstructure.allowed)
            )
            if block[0] is not None:
                SymbolicContext(gdp, block[0], f"recovery_{jacket}", jacket).equal(
                    "no_recovery_beside_steam", member.shares[True], 0.0
                )
    own = [variable for (unit, _), variable in gdp.reports.items() if unit == RECOVERY]
    gdp.zero_unless(when[RECOVERY], own)
    if most := network.superstructure.case.objective.maximum_capital:
        # The design is audited before it has a network, and may end up with none.
        keys = [key for key in gdp.reports if key[1] == "capital" and key[0] != RECOVERY]
        limit = Limit(
            f"capital without a network at most {most / 1e6:g} M$", "objective.maximum_capital", "%"
        )
        plant_context.limit(
            sum(plant_context.reported(*key) for key in keys) / most - 0.9998, limit
        )


def recovery_conditions(network: Network) -> dict[str, Condition]:
    """Where each unit takes part: where it is built, in a layout that may import heat."""
    if network.superstructure.case.objective.heat_integration != "simultaneous":
        return {}
    allowed = network.superstructure.allowed
    names = [
        name
        for name in network.live
        if ((kind := kind_of(network.units[name].kind)).heat_sink or kind.heat_source)
        and network.units[name].settings.get("cooled", True)
        and not network.components[network.inlets[name][0]].steam
    ]
    takers = [name for name in names if kind_of(network.units[name].kind).heat_sink]
    imports = reduce(or_, (network.when[name] for name in takers), NEVER).given(allowed)
    if imports.never or len(names) < 2:
        return {}
    found = {n: network.when[n] if n in takers else network.when[n] & imports for n in names}
    found = {name: condition.given(allowed) for name, condition in found.items()}
    return {RECOVERY: imports} | {name: c for name, c in found.items() if not c.never}


def context_key(name: str) -> str:
    return name if name == RECOVERY else f"{RECOVERY} of {name}"


def _jackets(network: Network, name: str) -> list[str]:
    units = network.units
    return [
        n for n in network.live if units[n].kind == "jacket" and units[n].settings["of"] == name
    ]


def calculate_recovery(
    network: Network,
    plant_context: EquationContext,
    contexts: Mapping[str, EquationContext],
    inlets: Mapping[str, Stream],
) -> list[RecoveryStream]:
    """The variables and reports of heat recovery, in either equation context."""
    plant, approach = network.plant, network.superstructure.case.equipment.minimum_approach
    scale = plant.scale_of("heat")
    members = [
        recovery_stream_of(network, name, context, inlets[name])
        for name, context in contexts.items()
    ]
    guesses = initial_shares(members, approach) if isinstance(plant_context, NumericContext) else {}
    for member in members:
        for gives, total in member.totals.items():
            # Only capital depends on which hot stream gives the heat. Without it, all is available.
            offered = gives and not plant.costing
            usual = 1.0 if offered else guesses.get((member.name, gives), 0.0)
            if offered and not _jackets(network, member.name):
                member.shares[gives] = usual
            else:
                member.shares[gives] = member.context.unknown(
                    "recovered_share", partial(float, usual), 0.0, 1.0
                )
            member.recovered[gives] = member.share(member.shares[gives] * total)
            if plant.costing:
                part = recovered_heat_of(
                    member.context, network.units[member.name], member.ends[0], member.points,
                    gives, member.shares[gives], scale * total,
                )  # fmt: skip
                member.parts.append(part.shared(member.share, plant))
        if False in member.recovered:
            member.context.report("recovered", scale * member.recovered[False])

    taken = [(m.recovered[False], m.points[-1].state.T) for m in members if False in m.recovered]
    heat = sum(amount for amount, _ in taken)
    plant_context.report(
        "utility", -scale * sum(q * work_per_heat(plant_context, T, approach) for q, T in taken)
    )
    if plant.costing:
        plant_context.equal(
            "recovered_heat_balance",
            heat,
            sum(member.recovered.get(True, 0.0) for member in members),
        )
        plant_context.report("heating", -scale * heat)
        plant_context.report("cooling", -scale * heat)
        parts = [part for member in members for part in member.parts]
        plant_context.report("capital", network_capital(plant_context, parts))
    return members
