"""The two leaders of the search behind a decision."""

import pytest

from synthesis.solving.nlp.outcome import Outcome
from synthesis.solving.search.npv_search import RivalLayouts

WORKS, TOKEN = (0.7, 2e6), (0.01, 5e3)


@pytest.fixture
def rivals(line):
    for name in ("first", "second"):
        line.choice(name, "none", "yes")
        line.add(name, "expander", at="end.inlet", when=f"{name} = yes")
    line.add("valve", "valve", at="end.inlet")
    line.limit("end", pressure="2 bar")
    return RivalLayouts(line.build())


def solved(objective, **expansions):
    layout = {name: "yes" if name in expansions else "none" for name in ("first", "second")}
    return Outcome(layout, "solved", objective, expansions=expansions)


def test_an_expander_that_shrinks_is_noticed_behind_one_that_works(rivals):
    token = solved(11.0, first=TOKEN)
    for outcome in (solved(10.0), token, solved(50.0, second=WORKS)):
        rivals.offer(outcome)
    assert rivals.shrunk() == [token] and rivals.at_work() == {"second"}
    rivals.offer(solved(5.0, second=WORKS))
    assert rivals.shrunk() == []


def test_a_superseded_leader_is_not_overtaken_by_one_that_lacks_its_error(rivals):
    for outcome in (solved(10.0), solved(11.0, first=WORKS), solved(11.5, second=WORKS)):
        rivals.offer(outcome)
    audited = solved(12.8, first=WORKS)
    rivals.supersede(solved(10.8, first=WORKS), audited)
    assert rivals.with_expander() is audited
    assert rivals.model_error() == pytest.approx(-2.0)
