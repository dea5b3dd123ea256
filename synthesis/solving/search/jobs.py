"""The jobs of a search, and the subproblem solver that performs them in any process."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from superstructures.layouts import conventional, count_layouts, includes, is_layout, unfixed
from superstructures.superstructure import Superstructure
from synthesis.model.assembly import assemble_model
from synthesis.model.deadline import TimeUp, check_deadline, deadline_at
from synthesis.model.gdp import GdpModel
from synthesis.model.network import Network, plant_of
from synthesis.solving.nlp import acceleration
from synthesis.solving.nlp.iterate import WarmStart
from synthesis.solving.nlp.multistart import STARTS, further_starts, solve
from synthesis.solving.nlp.outcome import Outcome, merit
from synthesis.solving.nlp.repair import audit_and_repair
from synthesis.solving.nlp.restarts import perturbation_restarts, without_needless_units
from synthesis.solving.nlp.subproblem import Effort, NlpSubproblem, Task
from synthesis.solving.nlp.warm_starts import solve_again, solve_from_neighbour
from synthesis.solving.rating.multiperiod import for_every_scenario
from synthesis.units.context import Plant

# The layouts of a model: those that the case allows, the conventional ones, or all that there are.
Scope = Literal["allowed", "conventional", "unfixed"]


@dataclass(frozen=True)
class Job:
    task: Task
    audit: bool = False
    known: Outcome | None = None  # an earlier outcome of the layout, which saves the first solve
    cold_starts: int = 0  # against a poor local optimum, and followed by perturbation restarts
    near: WarmStart | None = None
    starts: int = len(STARTS)  # the most that a first solve may take
    scope: Scope = "allowed"
    deadline: float | None = None  # by `time.time()`
    goal: str | None = None  # in place of the case's


def with_goal(superstructure: Superstructure, goal: str) -> Superstructure:
    """For another goal, under which a task's `kept_production` always holds."""
    case = superstructure.case
    if goal == case.objective.goal:
        return superstructure
    objective = replace(case.objective, goal=goal, keep_production=True)  # type: ignore[arg-type]
    return replace(superstructure, case=replace(case, objective=objective))


@dataclass
class SubproblemSolver:
    """Performs jobs. It builds its model on first use, and so does each worker's copy."""

    superstructure: Superstructure
    plant: Plant
    gdp: GdpModel | None = None  # one that the user has built, and perhaps extended
    accelerated_size: float = field(default_factory=acceleration.least_size)
    _nlps: dict[Scope, NlpSubproblem] = field(default_factory=dict)
    _by_goal: dict[str, "SubproblemSolver"] = field(default_factory=dict)

    @classmethod
    def of(cls, superstructure: Superstructure, gdp: GdpModel | None = None) -> "SubproblemSolver":
        return cls(superstructure, gdp.plant if gdp else plant_of(superstructure), gdp)

    def blank_copy(self) -> "SubproblemSolver":
        return replace(self, _nlps={}, _by_goal={})

    def _for_goal(self, goal: str | None) -> "SubproblemSolver":
        if goal is None or goal == self.superstructure.case.objective.goal:
            return self
        if goal not in self._by_goal:
            other = with_goal(self.superstructure, goal)
            plant = plant_of(other, self.plant.waivers)
            self._by_goal[goal] = SubproblemSolver(other, plant, None, self.accelerated_size)
        return self._by_goal[goal]

    @cached_property
    def _scopes(self) -> dict[Scope, Superstructure]:
        allowed = self.superstructure
        return {
            "allowed": allowed,
            "conventional": conventional(allowed),
            "unfixed": unfixed(allowed),
        }

    def nlp(self, scope: Scope = "allowed") -> NlpSubproblem:
        if scope not in self._nlps:
            layouts, own = self._scopes[scope], self.gdp if scope == "allowed" else None
            nlp = NlpSubproblem(own or assemble_model(Network(layouts, self.plant)))
            # Of the unfixed layouts, only a few beside the conventional ones are solved.
            searched = count_layouts(self._scopes["conventional" if scope == "unfixed" else scope])
            wanted = acceleration.size_of(searched, nlp.variable_count) >= self.accelerated_size
            nlp.name = f"{scope}, for {layouts.case.objective.goal}"
            nlp.accelerator = acceleration.accelerator() if wanted else None
            self._nlps[scope] = nlp
        return self._nlps[scope]

    def _nlp_for(self, job: Job) -> NlpSubproblem:
        """A model serves every scope that it includes, and a user's own every layout in it."""
        if self.gdp:
            is_own = is_layout(self.superstructure, job.task.layout)
            return self.nlp("allowed" if is_own else job.scope)
        return self.nlp("allowed" if job.scope in self._included else job.scope)

    @cached_property
    def _included(self) -> set[Scope]:
        return {name for name, own in self._scopes.items() if includes(self.superstructure, own)}

    def perform(self, job: Job) -> tuple[Outcome | None, Effort]:
        """The outcome is None if the job's deadline passed first."""
        try:
            with deadline_at(job.deadline):
                check_deadline()
                nlp = self._for_goal(job.goal)._nlp_for(job)
                nlp.effort = Effort()
                return _perform(nlp, job), nlp.effort
        except TimeUp:
            return None, Effort()


def _perform(nlp: NlpSubproblem, job: Job) -> Outcome:
    task, known, near = job.task, job.known, job.near and job.near.within(nlp.name)
    if known and not (known.iterate and known.iterate.model == nlp.name):
        known = None
    found: list[Outcome] = []
    if known and known.iterate and known.status == "solved":
        is_final = job.audit and not job.cold_starts
        found += filter(None, [known if is_final else solve_again(nlp, task, known.iterate)])
    elif near:
        found.append(solve_from_neighbour(nlp, task, near, job.starts))
    is_repeat = found and job.cold_starts == 1 and known and known.had_cold_start
    if (job.cold_starts or not found) and not is_repeat:
        count = job.cold_starts or 1
        has_optimum = found or (job.cold_starts and job.known and job.known.status == "solved")
        starts = further_starts(nlp, count) if has_optimum else STARTS[: job.starts]
        found.append(replace(solve(nlp, task, starts, count), had_cold_start=True))
    outcome = min(found, key=merit)
    if job.cold_starts and not task.idle:
        outcome = min([outcome, *perturbation_restarts(nlp, task, outcome)], key=merit)
    # The repairs include a finer mesh, on which a layout that has never converged may do so.
    if job.audit or (outcome.status == "failed" and not (known or (near and near.own))):
        outcome = audit_and_repair(nlp, task, outcome)
        outcome = for_every_scenario(nlp, replace(task, idle=frozenset()), outcome)
    else:
        outcome = without_needless_units(nlp, task, outcome)[1]
    return replace(outcome, point=None)
