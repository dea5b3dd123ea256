import random
from xml.etree import ElementTree

import numpy as np
import pytest

from synthesis.output.drawing.grid_diagram import grid_diagram
from synthesis.physics.heat_exchange.duty import Duty
from synthesis.physics.heat_exchange.network import MatchPosition, rate
from synthesis.physics.heat_exchange.targets import problem_table
from synthesis.solving.heat_networks.matching import design_network
from synthesis.solving.heat_networks.recording import record_network
from synthesis.studies.validation.four_streams import DUTIES, YearlyCosts, comparisons

PUBLISHED = {
    MatchPosition(0, 0, 2): 690.03e3,
    MatchPosition(1, 0, 3): 1950e3,
    MatchPosition(1, 1, 2): 2428.83e3,
}


class HeatAlone:
    def match(self, hot, cold, area):
        return 1.0 + 0.05 * area

    def utility(self, duty, heat):
        return 0.0 if duty.hot else heat


def test_the_published_network_has_its_published_areas_and_cost():
    network = rate(DUTIES, PUBLISHED, YearlyCosts())
    areas = [match.area for match in network.matches]
    assert areas == pytest.approx([75.75, 70.28, 141.04], abs=0.02)
    assert network.utilities == pytest.approx((159.97e3, 1971.17e3, 481.14e3, 0))
    assert network.cost == pytest.approx(154853.85, abs=2)


def test_the_four_streams_are_reproduced():
    assert [row.figure.name for row in comparisons() if not row.ok] == []


def test_with_free_exchangers_the_network_meets_the_target():
    network = design_network(DUTIES, 10, HeatAlone())
    assert sum(network.utilities[2:]) == pytest.approx(450e3, rel=1e-3)
    assert network == design_network(DUTIES, 10, HeatAlone())


def test_a_match_stops_at_the_dew_point():
    gas = Duty.of("gas", True, (0, 100e3, 1000e3), (500, 400, 350))
    cold = Duty.linear("cold", 340, 490, 5e3)
    (match,) = design_network([gas, cold], 10, HeatAlone()).matches
    # The cold stream reaches 390 K at the dew point, and takes 100 kW more beyond it.
    assert match.heat == pytest.approx(350e3, rel=3e-3)
    # Both ends are far apart, so a check of the ends alone would allow more.
    assert rate([gas, cold], {match.place: 500e3}, HeatAlone()).matches[0].approach < 0


def test_an_exchanger_that_does_not_pay_is_not_built():
    small = [Duty.linear("h", 500, 400, 100.0), Duty.linear("c", 450, 550, 100.0)]
    assert design_network(small, 10, YearlyCosts()).matches == ()


def test_no_approach_and_no_partner():
    assert design_network(DUTIES[:2], 10, YearlyCosts()).matches == ()
    assert design_network(DUTIES, 0, YearlyCosts()).cost < 154854


@pytest.mark.parametrize("seed", (0, 1, 2, 4))
def test_networks_of_curved_streams_hold_everywhere(seed):
    draw, duties = random.Random(seed), []
    for index in range(3 + seed % 2):
        hot = index % 2 == 0
        temperature = sorted((draw.uniform(340, 560) + 60 * hot for _ in range(3)), reverse=hot)
        heat = np.cumsum([0, *(draw.uniform(2e5, 2e6) for _ in range(3))])
        duties.append(Duty.of(str(index), hot, heat, [*temperature[:2], *temperature[1:]]))
    network = design_network(duties, 10, YearlyCosts())
    possible = sum(d.total for d in duties if not d.hot) - problem_table(duties, 10).heating > 1
    assert (network.cost < rate(duties, {}, YearlyCosts()).cost) == possible
    heating = sum(q for q, duty in zip(network.utilities, duties, strict=True) if not duty.hot)
    assert heating >= problem_table(duties, 9.99).heating - 100
    for match in network.matches:
        sides = []
        for stream, way in ((match.place.hot, 1), (match.place.cold, -1)):
            own = [m for m in network.matches if stream in m.place[1:]]
            start = sum(m.heat for m in own if way * m.place.stage < way * match.place.stage)
            load = sum(m.heat for m in own if m.place.stage == match.place.stage)
            along = start + load * np.linspace(0, 1, 20001)[::way]
            sides.append(np.interp(along, duties[stream].heat, duties[stream].temperature))
        difference = sides[0] - sides[1]
        assert difference.min() >= 9.99
        assert match.area == pytest.approx(np.mean(match.heat / (500 * difference)), rel=1e-3)


@pytest.mark.parametrize(
    "loads",
    [{}, PUBLISHED, {MatchPosition(k, i, j): 2e5 for k in (0, 1) for i in (0, 1) for j in (2, 3)}],
)
def test_the_grid_is_clean_and_text_stays_text(loads):
    network = record_network(DUTIES, rate(DUTIES, loads, YearlyCosts()), 10, 0)
    drawing = grid_diagram(network, {"H1": '<b>"gas" & \\N'}, "<script>")
    assert drawing.geometry.overlaps() == []
    words = [element.text for element in ElementTree.fromstring(drawing.svg()).iter()]
    assert {'<b>"gas" & \\N', "<script>", "376.9 °C"} <= set(words)
    assert all(words.count(tag) == 2 for tag in network.matches)
