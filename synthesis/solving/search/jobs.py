"""The jobs of a search, and the subproblem solver that performs them in any process."""

from dataclasses import dataclass, field, replace

from superstructures.layouts import conventional, is_layout
from superstructures.superstructure import Superstructure
from synthesis.model.assembly import assemble_model
from synthesis.model.deadline import TimeUp, check_deadline, deadline_at
from synthesis.model.gdp import GdpModel
from synthesis.model.network import Network, plant_of
from synthesis.solving.nlp.multistart import STARTS, solve
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.nlp.repair import audit_and_repair
from synthesis.solving.nlp.restarts import perturbation_restarts
from synthesis.solving.nlp.subproblem import Effort, NlpSubproblem, Task
from synthesis.solving.rating.multiperiod import for_every_scenario
from synthesis.units.context import Plant


@dataclass(frozen=True)
class Job:
    task: Task
    audit: bool = False
    solved: Outcome | None = None  # an earlier solution, which saves the first solve
    extra_starts: int = 0  # multistart ahead of an audit, against a poor local optimum
    restarts: bool = False  # whether to try the perturbation restarts
    starts: int = len(STARTS)  # the most that a first solve may take
    deadline: float | None = None  # by `time.time()`


@dataclass
class SubproblemSolver:
    """Performs jobs. It builds its model on first use, and so does each worker's copy."""

    superstructure: Superstructure
    plant: Plant
    gdp: GdpModel | None = None  # one that the user has built, and perhaps extended
    _nlps: dict[bool, NlpSubproblem] = field(default_factory=dict)

    @classmethod
    def of(cls, superstructure: Superstructure, gdp: GdpModel | None = None) -> "SubproblemSolver":
        return cls(superstructure, gdp.plant if gdp else plant_of(superstructure), gdp)

    def blank_copy(self) -> "SubproblemSolver":
        return replace(self, _nlps={})

    def nlp(self, allowed: bool = True) -> NlpSubproblem:
        """The NLP of the allowed layouts, or else of conventional ones that the case excludes."""
        if allowed not in self._nlps:
            scope = self.superstructure if allowed else conventional(self.superstructure)
            own = self.gdp if allowed else None
            self._nlps[allowed] = NlpSubproblem(own or assemble_model(Network(scope, self.plant)))
        return self._nlps[allowed]

    def perform(self, job: Job) -> tuple[Outcome | None, Effort]:
        """The outcome is None if the job's deadline passed first."""
        try:
            with deadline_at(job.deadline):
                check_deadline()
                return self._perform(job)
        except TimeUp:
            return None, Effort()

    def _perform(self, job: Job) -> tuple[Outcome, Effort]:
        nlp = self.nlp(is_layout(self.superstructure, job.task.layout))
        nlp.effort = Effort()
        known = job.solved if job.solved and job.solved.point else None
        outcome = known or solve(nlp, job.task, STARTS[: job.starts])
        rivals = list(perturbation_restarts(nlp, job.task, outcome)) if job.restarts else []
        if count := job.extra_starts:
            rivals.append(solve(nlp, job.task, STARTS[1 : 1 + count], count))
        for rival in rivals:
            if rival.objective < outcome.objective - 1e-5 * outcome.scale:
                outcome = rival
        if job.audit or outcome.status == "failed":
            outcome = for_every_scenario(nlp, job.task, audit_and_repair(nlp, job.task, outcome))
        return replace(outcome, work=nlp.effort.work), nlp.effort
