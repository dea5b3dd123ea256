"""Mesh refinement for each bed whose collocation disagrees with the audit's integration.

Moving the elements changes only parameters. Adding elements needs a new model, which is built for
that layout alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from superstructures.layouts import narrow, units_of
from synthesis.checking.audit.beds import MeshViolation
from synthesis.model.assembly import assemble_model
from synthesis.model.network import Network
from synthesis.model.pyomo_model import may_be_extended
from synthesis.physics.kinetics.mesh import USUAL_ELEMENTS, fitted_spans, span_settings
from synthesis.solving.nlp.subproblem import NlpSubproblem, Task
from synthesis.units.packed_bed import HOT_SPOT_MARGIN

_MOST_ELEMENTS = 40
_SMALL_OVERSHOOT = 0.5  # K; a hot spot that overshoots by less gets a margin, not a new mesh


@dataclass
class Refinement:
    """The meshes of one layout over the rounds of its repair."""

    nlp: NlpSubproblem
    _fitted: set[str] = field(default_factory=set)

    def refine(self, task: Task, violations: Sequence[MeshViolation]) -> Task:
        """Move the elements of each bed. If that has been tried already, double them as well."""
        settings, finer = dict(task.settings), {}
        for violation in violations:
            unit = violation.unit
            count = self.nlp.network.units[unit].settings.get("elements", USUAL_ELEMENTS)
            again = unit in self._fitted
            if violation.overshoot and (again or violation.overshoot < _SMALL_OVERSHOOT):
                key = unit, HOT_SPOT_MARGIN
                settings[key] = settings.get(key, 0.0) + violation.overshoot
                if violation.overshoot < _SMALL_OVERSHOOT:
                    continue
            elif again and count < _MOST_ELEMENTS and not may_be_extended(self.nlp.gdp):
                count = finer[unit] = 2 * count
            self._fitted.add(unit)
            peak = violation.trajectory.hottest[1] if violation.overshoot else None
            spans = fitted_spans(violation.trajectory, count, peak)
            settings |= {(unit, name): span for name, span in span_settings(spans).items()}
        if finer:
            self.nlp = self._rebuild(task, finer)
        return replace(task, settings=settings)

    def double_elements(self, task: Task) -> bool:
        """Try to double the elements, since a coarse mesh may have no solution. True if done."""
        counts = {
            unit.name: unit.settings.get("elements", USUAL_ELEMENTS)
            for unit in units_of(self.nlp.network.superstructure, task.layout)
            if unit.settings.get("bed")
        }
        finer = {name: 2 * count for name, count in counts.items() if count <= USUAL_ELEMENTS}
        if not finer or self._fitted or may_be_extended(self.nlp.gdp):
            return False
        self.nlp = self._rebuild(task, finer)
        return True

    def _rebuild(self, task: Task, elements: dict[str, int]) -> NlpSubproblem:
        old = self.nlp
        whole = old.network.superstructure
        graph = whole.graph.copy()
        for name, count in elements.items():
            unit = whole.units[name]
            graph.nodes[name]["unit"] = replace(unit, settings={**unit.settings, "elements": count})
        layout = {choice: (value,) for choice, value in task.layout.items()}
        single = narrow(replace(whole, graph=graph), layout)
        new = NlpSubproblem(assemble_model(Network(single, old.network.plant)))
        new.effort, new.accelerator = old.effort, old.accelerator
        return new
