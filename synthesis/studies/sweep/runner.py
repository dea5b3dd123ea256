"""The order of a study's work: anchors in full, the rest from their winners, then every winner
at every point.

Each visit depends only on stages that are complete, so the result is the same for any number of
workers, and whether or not the study was stopped and resumed.
"""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Protocol

from synthesis.solving.search.pool import LocalPool, WorkerPool, usable_cores
from synthesis.studies.sweep.plan import SweepPlan, with_caps
from synthesis.studies.sweep.point_jobs import Choices, Findings, PointJob, distinct, failed_point
from synthesis.studies.sweep.point_solver import PointSolver

SEEDED = "seeded"
_ROUNDS = 4  # of comparison; each follows up the new winners of the one before

Progress = Callable[[str, int, int], None]  # the stage, its points done, its points


class Store(Protocol):
    """Finished visits, by fingerprint."""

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
        with closing(_pool(PointSolver(self.stop), jobs, scheduler)) as pool:
            if self.plan.kind == "pareto":
                self._visit(pool, "best design", {0: self._first_visit(0)})
                free = self.findings.get(0)
                if not (free and free.best and free.best.plant and free.cheapest is not None):
                    return
                dearest = free.best.plant.capital_MUSD or 0.0
                # One layout has no cheaper rival to show how far down it can go.
                cheapest = free.cheapest if free.cheapest < 0.9 * dearest else 0.5 * dearest
                self.plan = with_caps(self.plan, dearest, cheapest)
            if self.method == SEEDED and not self.plan.published:
                anchors = [i for i in self.plan.anchors if i not in self.findings]
                self._visit(pool, "anchors", {i: self._first_visit(i) for i in anchors})
            rest = [i for i in range(len(self.plan.points)) if i not in self.findings]
            self._visit(pool, "points", {i: self._seeded_visit(i) for i in rest})
            for _ in range(_ROUNDS):
                self._visit(pool, "comparing layouts", self._second_visits())

    def winners(self) -> list[Choices]:
        found = (findings.best for _, findings in sorted(self.findings.items()))
        return distinct(best.choices for best in found if best)

    def _first_visit(self, index: int) -> PointJob:
        plan = self.plan
        visit = PointJob(plan.case.text, plan.overrides(plan.points[index]))
        if self.method != SEEDED:
            visit = replace(visit, method=self.method)
        if plan.kind == "pareto":
            # A cap must not lower the production that the designs are held to.
            floor = self.findings[0].kept_production if index else None
            visit = replace(visit, kept_production=floor, seeks_cheapest=not index)
        if plan.varies_only_money and (first := self.findings.get(plan.anchors[0])):
            visit = replace(visit, production_target=first.production_target)
        if design := plan.published:
            formulas = {f.key.rpartition(".")[2]: f.formula for f in design.figures}
            visit = replace(visit, rivals=[dict(design.choices)], only_rivals=True)
            visit = replace(visit, kept_production=0.0, waivers=design.waivers, formulas=formulas)
        return visit

    def _seeded_visit(self, index: int) -> PointJob:
        visit = self._first_visit(index)
        if self.method != SEEDED or self.plan.published:
            return visit
        anchors = [findings for _, findings in sorted(self.findings.items())]
        return replace(
            visit,
            seeds=distinct(layout for anchor in anchors for layout in anchor.promising),
            conventional_seeds=distinct(a.conventional.choices for a in anchors if a.conventional),
            rivals=self.winners(),
        )

    def _second_visits(self) -> dict[int, PointJob]:
        visits, winners = {}, self.winners()
        for index, findings in sorted(self.findings.items()):
            tried = [trial.choices for trial in findings.trials]
            if findings.lasting and (missing := [w for w in winners if w not in tried]):
                visits[index] = replace(
                    self._first_visit(index),
                    method="guided",
                    rivals=missing,
                    kept_production=findings.kept_production,
                    production_target=findings.production_target,
                    to_beat=findings.best.objective if findings.best else float("inf"),
                    seeks_cheapest=False,
                )
        return visits

    def _visit(self, pool: WorkerPool, stage: str, visits: Mapping[int, PointJob]) -> None:
        if self.partial or not visits:
            return
        waiting: dict[str, list[int]] = {}
        for index, visit in visits.items():
            fingerprint = visit.fingerprint
            kept = Findings.from_json(self.store.get(fingerprint) or "")
            if kept and kept.fingerprint == fingerprint:
                self.kept += index not in self.findings
                self._note(index, visit, kept)
            else:
                waiting.setdefault(fingerprint, []).append(index)
        self.progress(stage, len(visits) - len(waiting), len(visits))
        jobs = [visits[indices[0]] for indices in waiting.values()]
        for findings in pool.run(jobs, self.stop, abandon=True):
            if findings.status == "not_run":
                continue
            if findings.lasting:
                self.store[findings.fingerprint] = findings.to_json()
            for index in waiting.pop(findings.fingerprint):
                self._note(index, visits[index], findings)
            self.progress(stage, len(visits) - len(waiting), len(visits))
        self.partial = bool(waiting)

    def _note(self, index: int, visit: PointJob, findings: Findings) -> None:
        if first := self.findings.get(index):
            warnings = list(dict.fromkeys([*first.warnings, *findings.warnings]))
            findings = replace(first, trials=[*first.trials, *findings.trials], warnings=warnings)
        elif visit.only_rivals:
            self.searches[index] = "published"
        else:
            self.searches[index] = SEEDED if visit.seeds else visit.method
        self.findings[index] = findings


def _pool(solver: PointSolver, jobs: int | None, scheduler: str | None) -> WorkerPool:
    if scheduler is None:
        return LocalPool(solver, jobs or usable_cores())
    from synthesis.solving.search.cluster import ClusterPool

    return ClusterPool(solver, scheduler, lambda visit, why: failed_point(visit, f"Lost: {why}."))
