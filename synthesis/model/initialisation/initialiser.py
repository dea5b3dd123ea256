"""Initial values for a layout, from a few sequential-modular passes.

They depend on the layout alone, never on one that was solved before it.
"""

from functools import cached_property, partial

from superstructures.condition import Layout
from superstructures.layouts import layouts
from synthesis.model.heat_integration.simultaneous import (
    calculate_recovery,
    context_key,
    recovery_conditions,
)
from synthesis.model.initialisation.pressures import InitialGuess
from synthesis.model.initialisation.recycles import converge, loops_of
from synthesis.model.initialisation.sequential import SequentialPass, Settings
from synthesis.model.network import Network
from synthesis.model.numeric import NumericContext
from synthesis.physics.heat_exchange.targets import RECOVERY
from synthesis.units.stream import Stream

_LOOP_TOLERANCE = 0.01  # in the logarithm of a recycled flow


class Initialiser:
    """Initialises a network's layouts. Tear streams are seeded from its simplest layout."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._feed_flows: dict[str, dict[str, float]] = {}

    def warm_start_from(self, sequential: SequentialPass) -> None:
        """Seed later initialisations with the make-up flows and tear streams of this pass."""
        for name in sequential.built:
            if sequential.demands.get(name, {}).keys() - {""}:
                continue  # its users ask for their flows in every pass
            if not self.network.inlets[name] and self.network.when[name].always:
                self._feed_flows[name] = {"": sequential.outlet(name, 0).flow}
        self.__dict__["_recycles"] = {t: s for t in sequential.tears if (s := sequential.stream(t))}

    @cached_property
    def _simplest(self) -> SequentialPass:
        return SequentialPass(self.network, next(layouts(self.network.superstructure)))

    @cached_property
    def _is_once_through(self) -> bool:
        """Whether a packed bed lies outside all loops: passes are then slow, and loops minor."""
        sequential = self._simplest
        looped = {name for _, units in loops_of(sequential, sequential.tears) for name in units}
        beds = {name for name in sequential.built if self.network.units[name].settings.get("bed")}
        return bool(beds - looped)

    @property
    def needs_make_up_estimate(self) -> bool:
        """Whether to warm-start from an NLP solve, as passes cannot find a loop's make-up flow."""
        feeds = self.network.superstructure.feeds
        return any(not f.settings["flow"].is_fixed for f in feeds) and not self._is_once_through

    @cached_property
    def _recycles(self) -> dict[int, Stream]:
        if self._is_once_through:
            return {}
        sequential = self._simplest
        sequential.run()
        if sequential.tears:
            converge(sequential, sequential.tears, sequential.run)
        return {tear: stream for tear in sequential.tears if (stream := sequential.stream(tear))}

    def initialise(
        self,
        layout: Layout,
        initial_guess: InitialGuess = InitialGuess(),
        settings: Settings | None = None,
    ) -> SequentialPass:
        """Run the passes. The result holds a value for every variable of the layout."""
        sequential = SequentialPass(self.network, layout, initial_guess, settings or {})
        sequential.seed(self._recycles)
        sequential.demands.update({feed: dict(flows) for feed, flows in self._feed_flows.items()})
        # A loop that has no seed at any of its tear streams is converged separately.
        unseeded = [
            t for t in sequential.tears if sequential.source_of[t] not in sequential.streams
        ]
        loops = [loop for loop in loops_of(sequential, unseeded) if {*loop[0]} <= {*unseeded}]
        for converges_loops in (False, True):
            sequential.supply()
            sequential.run()
            for tears, units in loops if converges_loops else ():
                converge(sequential, tears, partial(sequential.run_loop, units), _LOOP_TOLERANCE)
        sequential.supply()
        sequential.run(detailed=True)
        _initialise_recovery(sequential)
        return sequential


def _initialise_recovery(sequential: SequentialPass) -> None:
    network = sequential.network
    contexts = {
        name: NumericContext(sequential, name, detailed=True)
        for name, condition in recovery_conditions(network).items()
        if condition.holds(sequential.layout)
    }
    if contexts:
        sequential.values.update(
            {context_key(name): context.values for name, context in contexts.items()}
        )
        plant_context = contexts.pop(RECOVERY)
        inlets = {name: sequential.stream(network.inlets[name][0]) for name in contexts}
        calculate_recovery(
            network, plant_context, contexts, {name: s for name, s in inlets.items() if s}
        )
