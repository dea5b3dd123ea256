"""The units of work that a search hands out, and what does them in any process."""

from dataclasses import dataclass, field, replace

from superstructures.layouts import conventional, is_layout
from superstructures.superstructure import Superstructure
from synthesis.model.gdp import Program
from synthesis.model.network import Network, plant_of
from synthesis.solving.nlp.outcome import STARTS, Outcome, solve
from synthesis.solving.nlp.repair import audited
from synthesis.solving.nlp.restarts import escapes
from synthesis.solving.nlp.subproblem import Effort, Engine, Task
from synthesis.solving.rating.multiperiod import for_every_scenario
from synthesis.units.context import Plant


@dataclass(frozen=True)
class Job:
    task: Task
    audit: bool = False
    solved: Outcome | None = None  # spares an audit the first solve
    second_opinions: int = 0  # further starts ahead of an audit, against a poor local optimum
    escapes: bool = False  # whether to try the ways out of the usual false optima
    starts: int = len(STARTS)  # the most that a first solve may take


@dataclass
class Workshop:
    """Builds a model when it first needs one. A copy for another process starts afresh."""

    superstructure: Superstructure
    plant: Plant
    program: Program | None = None  # one that the user has built, and perhaps extended
    _engines: dict[bool, Engine] = field(default_factory=dict)

    @classmethod
    def of(cls, superstructure: Superstructure, program: Program | None = None) -> "Workshop":
        return cls(superstructure, program.plant if program else plant_of(superstructure), program)

    def blank_copy(self) -> "Workshop":
        return replace(self, _engines={})

    def engine(self, allowed: bool = True) -> Engine:
        """Conventional layouts that the case's choices exclude have a model of their own."""
        if allowed not in self._engines:
            scope = self.superstructure if allowed else conventional(self.superstructure)
            own = self.program if allowed else None
            self._engines[allowed] = Engine(own or Program(Network(scope, self.plant)))
        return self._engines[allowed]

    def perform(self, job: Job) -> tuple[Outcome, Effort]:
        engine = self.engine(is_layout(self.superstructure, job.task.layout))
        engine.effort = Effort()
        known = job.solved if job.solved and job.solved.point else None
        outcome = known or solve(engine, job.task, STARTS[: job.starts])
        rivals = list(escapes(engine, job.task, outcome)) if job.escapes else []
        if count := job.second_opinions:
            rivals.append(solve(engine, job.task, STARTS[1 : 1 + count], count))
        for rival in rivals:
            if rival.objective < outcome.objective - 1e-5 * outcome.scale:
                outcome = rival
        if job.audit or outcome.status == "failed":
            outcome = for_every_scenario(engine, job.task, audited(engine, job.task, outcome))
        return replace(outcome, work=engine.effort.work), engine.effort
