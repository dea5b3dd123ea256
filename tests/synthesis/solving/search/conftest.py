from dataclasses import replace

import numpy as np
import pytest

from synthesis.solving.nlp.iterate import Iterate
from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.search.layout_search import LayoutSearch

SOLUTION = Iterate(*np.zeros((4, 1)), True, "allowed")


class Landscape:
    """A stand-in for the worker pool. A function of the job gives the objective, or more fields."""

    def __init__(self, goal):
        self.goal = goal

    def run(self, jobs, stop):
        for job in jobs:
            if job.audit:
                yield replace(job.known, design="audited")
                continue
            found = self.goal(job)
            fields = found if isinstance(found, dict) else {"objective": found}
            yield Outcome(job.task.layout, "solved", scale=1000.0, iterate=SOLUTION, **fields)


@pytest.fixture
def search_landscape():
    """The evaluated layouts of the conventional plant, and of the whole superstructure."""

    def search(superstructure, goal, method="guided", top=3):
        search = LayoutSearch(Landscape(goal), method, lambda: False, lambda *_: None)
        baseline = search.conventional_plant(superstructure)
        return baseline, search.all_layouts(superstructure, top)

    return search
