"""The stages of a sweep.

First the anchor points get a full search. Then the other points are searched from the anchors' best
layouts. Last, every layout that wins somewhere is solved at every point.

Each job depends only on stages that are complete, so the result is the same for any number of
workers, and whether or not the sweep was stopped and resumed.
"""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Protocol

from synthesis.solving.search.cluster import open_pool
from synthesis.solving.search.pool import WorkerPool
from synthesis.studies.sweep.plan import SweepPlan, with_caps
from synthesis.studies.sweep.point_jobs import Choices, Findings, PointJob, distinct, failed_point
from synthesis.studies.sweep.point_solver import PointSolver

SEEDED = "seeded"
_ROUNDS = 4  # rounds of the last stage; each solves the new winners of the round before

Progress = Callable[[str, int, int], None]  # the stage, its points done, its points


class Store(Protocol):
    """The results of finished jobs, by fingerprint."""

    def get(self, fingerprint: str, /) -> str | None: ...

    def __setitem__(self, fingerprint: str, text: str, /) -> None: ...


@dataclass
class SweepRunner:
    plan: SweepPlan
    method: str  # SEEDED, or that of a full search at every point
    store: Store
    stop: Callable[[], bool]
    progress: Progress
    findings: dict[int, Findings] = field(default_factory=dict)  # by point
    searches: dict[int, str] = field(default_factory=dict)
    partial: bool = False
    kept: int = 0  # points that an earlier run had searched

    def run(self, jobs: int | None, scheduler: str | None) -> None:
        with closing(open_pool(PointSolver(self.stop), jobs, scheduler, _lost_point)) as pool:
            if self.plan.kind == "pareto":
                self._run_stage(pool, "best design", {0: self._first_job(0)})
                free = self.findings.get(0)
                if not (free and free.best and free.best.plant and free.cheapest is not None):
                    return
                dearest = free.best.plant.capital_MUSD or 0.0
                # If no much cheaper design was found, go down to half the capital.
                cheapest = free.cheapest if free.cheapest < 0.9 * dearest else 0.5 * dearest
                self.plan = with_caps(self.plan, dearest, cheapest)
            if self.method == SEEDED and not self.plan.published:
                anchors = [i for i in self.plan.anchors if i not in self.findings]
                self._run_stage(pool, "anchors", {i: self._first_job(i) for i in anchors})
            rest = [i for i in range(len(self.plan.points)) if i not in self.findings]
            self._run_stage(pool, "points", {i: self._seeded_job(i) for i in rest})
            for _ in range(_ROUNDS):
                self._run_stage(pool, "comparing layouts", self._comparison_jobs())

    def winners(self) -> list[Choices]:
        found = (findings.best for _, findings in sorted(self.findings.items()))
        return distinct(best.choices for best in found if best)

    def _first_job(self, index: int) -> PointJob:
        plan = self.plan
        job = PointJob(plan.case.text, plan.overrides(plan.points[index]))
        if self.method != SEEDED:
            job = replace(job, method=self.method)
        if plan.kind == "pareto":
            # A cap must not lower the production that the designs are held to.
            floor = self.findings[0].kept_production if index else None
            job = replace(job, kept_production=floor, seeks_cheapest=not index)
        if plan.varies_only_money and (first := self.findings.get(plan.anchors[0])):
            job = replace(job, production_target=first.production_target)
        if design := plan.published:
            formulas = {f.key.rpartition(".")[2]: f.formula for f in design.figures}
            job = replace(job, rivals=[dict(design.choices)], only_rivals=True)
            job = replace(job, kept_production=0.0, waivers=design.waivers, formulas=formulas)
        return job

    def _seeded_job(self, index: int) -> PointJob:
        job = self._first_job(index)
        if self.method != SEEDED or self.plan.published:
            return job
        anchors = [findings for _, findings in sorted(self.findings.items())]
        return replace(
            job,
            seeds=distinct(layout for anchor in anchors for layout in anchor.promising),
            conventional_seeds=distinct(a.conventional.choices for a in anchors if a.conventional),
            rivals=self.winners(),
        )

    def _comparison_jobs(self) -> dict[int, PointJob]:
        jobs, winners = {}, self.winners()
        for index, findings in sorted(self.findings.items()):
            tried = [trial.choices for trial in findings.trials]
            if findings.lasting and (missing := [w for w in winners if w not in tried]):
                jobs[index] = replace(
                    self._first_job(index),
                    method="guided",
                    rivals=missing,
                    kept_production=findings.kept_production,
                    production_target=findings.production_target,
                    to_beat=findings.best.objective if findings.best else float("inf"),
                    seeks_cheapest=False,
                )
        return jobs

    def _run_stage(self, pool: WorkerPool, stage: str, jobs: Mapping[int, PointJob]) -> None:
        if self.partial or not jobs:
            return
        waiting: dict[str, list[int]] = {}
        for index, job in jobs.items():
            fingerprint = job.fingerprint
            kept = Findings.from_json(self.store.get(fingerprint) or "")
            if kept and kept.fingerprint == fingerprint:
                self.kept += index not in self.findings
                self._record(index, job, kept)
            else:
                waiting.setdefault(fingerprint, []).append(index)
        self.progress(stage, len(jobs) - len(waiting), len(jobs))
        pending = [jobs[indices[0]] for indices in waiting.values()]
        for findings in pool.run(pending, self.stop, abandon=True):
            if findings.status == "not_run":
                continue
            if findings.lasting:
                self.store[findings.fingerprint] = findings.to_json()
            for index in waiting.pop(findings.fingerprint):
                self._record(index, jobs[index], findings)
            self.progress(stage, len(jobs) - len(waiting), len(jobs))
        self.partial = bool(waiting)

    def _record(self, index: int, job: PointJob, findings: Findings) -> None:
        if first := self.findings.get(index):
            warnings = list(dict.fromkeys([*first.warnings, *findings.warnings]))
            findings = replace(first, trials=[*first.trials, *findings.trials], warnings=warnings)
        elif job.only_rivals:
            self.searches[index] = "published"
        else:
            self.searches[index] = SEEDED if job.seeds else job.method
        self.findings[index] = findings


def _lost_point(job: PointJob, reason: str) -> Findings:
    return failed_point(job, f"Lost: {reason}.")
