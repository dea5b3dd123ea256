"""The traced profile of an exchanger has a point at the dew point."""

import pytest

from synthesis.checking.evaluation.profile import ProfilePoint, _phase_boundary
from synthesis.physics.properties.mixture import ThermalState


@pytest.mark.parametrize("dew_point", [0.003, 0.3, 0.5, 0.997])
@pytest.mark.parametrize("steepness", [0.01, 1.0, 100.0])
def test_the_dew_point_is_bracketed_from_the_dry_side(dew_point, steepness):
    """The wetness has a kink there, and is curved on the dry side."""

    def point(share, near=None):
        past = share - dew_point
        wetness = -steepness * past if past < 0 else -past * (1 + 3 * past)
        state = ThermalState(400.0, 0.0, 0.0, wetness)
        return ProfilePoint(share, state, state)

    found = _phase_boundary(point, point(0.0), point(1.0), "hot", 0.0)
    assert 0 <= found.share - dew_point <= 2e-5
