"""The checks are seen to fail on planted faults."""

from synthesis.output.drawing.geometry import Box, Geometry

UNIT = {"unit A": Box(0, 0, 40, 40)}


def test_symbols_that_overlap_are_found_but_not_those_that_touch():
    geometry = Geometry(UNIT | {"unit B": Box(39, 0, 80, 40), "unit C": Box(80, 0, 120, 40)})
    assert geometry.overlaps() == [("unit A", "unit B")]


def test_a_label_on_a_line_is_found():
    geometry = Geometry(labels={"label": Box(10, -5, 30, 5)}, lines={"1": ((0, 0), (50, 0))})
    assert geometry.overlaps() == [("label", "1")]


def test_a_number_may_sit_on_its_own_line_only():
    lines = {"1": ((0, 0), (50, 0)), "2": ((20, -30), (20, 30))}
    geometry = Geometry(numbers={"1": Box(10, -5, 30, 5)}, lines=lines)
    assert geometry.overlaps() == [("number of 1", "2")]


def test_lines_along_each_other_are_found():
    geometry = Geometry(lines={"1": ((0, 0), (50, 0)), "2": ((40, 0), (90, 0))})
    assert geometry.overlaps() == [("1", "2")]


def test_a_panel_under_another_unit_is_found():
    symbols = UNIT | {"unit B": Box(60, 0, 100, 40)}
    geometry = Geometry(symbols, panels={("unit A",): Box(-10, -10, 70, 50)})
    assert geometry.overlaps() == [("panel of unit A", "unit B")]


def test_a_line_through_a_unit_is_found_but_not_one_that_ends_on_it():
    lines = {
        "ends": ((-30, 20), (0, 20)),
        "grazes": ((-30, 1), (70, 1)),
        "ends on the far side": ((-30, 30), (40, 30)),
    }
    found = Geometry(UNIT, lines=lines).lines_through_units()
    assert found == [("grazes", "unit A"), ("ends on the far side", "unit A")]


def test_crossings_are_counted_and_corners_are_not():
    lines = {"1": ((0, 0), (50, 0), (50, 40)), "2": ((20, -10), (20, 20), (90, 20))}
    geometry = Geometry(lines=lines)
    assert sorted(geometry.crossings()) == [(20, 0), (50, 20)]
    assert geometry.overlaps() == []
