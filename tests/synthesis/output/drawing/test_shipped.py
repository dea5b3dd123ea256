import pytest

from impact_factors.casefile.reading.loading import shipped_cases
from synthesis.output.drawing import flowsheet, superstructure_drawing

QUICK = (
    "ammonia",
    "cgam",
    "city-gate",
    "cracker",
    "cracker-as-built",
    "flexible-loop",
    "flue-gas",
    "nitric-acid",
)
# The search of the whole plant takes minutes; benchmarks/report.py checks its drawings.
CASES = [
    pytest.param(name, marks=() if name in QUICK else pytest.mark.long)
    for name in shipped_cases()
    if name != "gas-to-liquids"
]


@pytest.mark.parametrize("name", CASES)
def test_the_best_designs_and_the_superstructure_are_drawn_clean(
    name, shipped_result, assert_clean
):
    result = shipped_result(name)
    assert result.designs
    assert result.search.failed == 0
    for design in filter(None, [*result.designs[:10], result.conventional]):
        drawing = flowsheet(design)
        assert_clean(drawing, crossings=max(3, len(drawing.sections)))
    drawing = superstructure_drawing(result.superstructure, result.designs[0])
    assert_clean(drawing, crossings=max(3, len(drawing.sections)))
    marked = {body.hook.name for body in drawing.scene.bodies if body.hook.state == "chosen"}
    assert marked >= {unit.name for unit in result.designs[0].units.values()}


@pytest.mark.long
def test_the_whole_plant_is_drawn_clean_by_section(family_design, assert_clean):
    drawing = flowsheet(family_design("whole-plant"))
    assert len(drawing.sections) == 7
    assert_clean(drawing, crossings=len(drawing.sections))
    assert all(len(sheet.geometry.symbols) <= 40 for sheet in drawing.sections.values())
