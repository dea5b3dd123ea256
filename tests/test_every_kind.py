"""Each kind of unit has one record, and an entry in the table of each layer."""

import ast
import dataclasses
from collections import defaultdict
from pathlib import Path

import pytest

from superstructures.kinds import CUSTOM, KINDS, Family, entry_for, kind_of
from superstructures.laws import LAWS
from synthesis import load_case
from synthesis.checking.audit.equipment import CHECKS
from synthesis.output.drawing.symbols import SYMBOLS
from synthesis.units import MODELS
from synthesis.units.costing.correlations import SIZE_UNITS, correlation_set
from synthesis.units.costing.sizing import (
    SIZING,
    Service,
    SizingStream,
    is_heat_exchanger,
    is_sized,
)

ROOT = Path(__file__).parents[1]
TABLES = {"sizing": SIZING, "audit": CHECKS, "rating": LAWS, "drawing": SYMBOLS}


@pytest.fixture(scope="module")
def case():
    return load_case("flue-gas")


def test_every_kind_has_a_model():
    assert set(MODELS) == set(KINDS)


@pytest.mark.parametrize("layer", TABLES)
def test_every_kind_is_in_the_table_of(layer):
    table = TABLES[layer]
    kinds = [*KINDS.values(), CUSTOM]
    assert [k.name for k in kinds if k.name not in table and k.family not in table] == []
    # A fork is a node of a superstructure's drawing, and no unit.
    assert set(table) - {*KINDS, *Family, "fork"} == set()


@pytest.mark.parametrize("name", KINDS)
def test_a_kind_that_a_design_lists_has_a_tag_an_abbreviation_and_checks(name):
    kind = KINDS[name]
    unlisted = kind.family in (Family.BOUNDARY, Family.JACKET) or kind.listed_as or name == "trim"
    assert unlisted or (kind.tag and kind.sfiles and entry_for(CHECKS, name))
    assert not kind.tag or [k.tag for k in (*KINDS.values(), CUSTOM)].count(kind.tag) == 1
    assert kind.listed_as in ("", *KINDS)
    assert len(kind.sfiles_inlets) in (0, len(kind.ports.inlets))
    assert len(kind.sfiles_outlets) in (0, len(kind.ports.outlets))


@pytest.mark.parametrize("name", KINDS)
def test_the_default_settings_are_fields_of_the_model(name, case):
    fields = {field.name for field in dataclasses.fields(MODELS[name])}
    assert set(KINDS[name].default_settings(case)) <= fields


@pytest.mark.parametrize("name", [name for name in KINDS if is_sized(name)])
def test_whatever_is_sized_has_a_cost_correlation(name, case):
    ports, stream = KINDS[name].ports, SizingStream(100.0, 400.0, 1e6, 0.03, False)
    ends = ([stream] * len(side) for side in ports)
    # Only what the appraisal can read from a finished design.
    stored = ["work", "heat", "heating", "utility"]
    stored += ["area"] if is_heat_exchanger(name) or KINDS[name].has_profile else []
    stored += ["membrane_area"] if name == "membrane" else []
    service = Service("u", name, *ends, defaultdict(lambda: 1.0), dict.fromkeys(stored, 1e3))
    sizes = entry_for(SIZING, name)(case, service)
    assert sizes
    for size in sizes:
        assert size.equipment in SIZE_UNITS
        assert size.equipment in correlation_set("standard", "textbook").by_equipment


def test_a_users_kind_has_the_record_of_custom_units():
    assert kind_of("own_ejector") is CUSTOM


def test_no_other_module_keeps_a_list_of_kinds():
    """A new kind would be missing from it. Give the record a trait instead.

    The drawing's preferences, such as where to break a long line, need not know every kind.
    """
    lists = []
    for file in sorted((ROOT / "synthesis").rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Tuple | ast.List | ast.Set) and len(node.elts) > 2:
                words = [getattr(item, "value", None) for item in node.elts]
                if all(isinstance(word, str) and word in KINDS for word in words):
                    lists.append(f"{file.relative_to(ROOT)}:{node.lineno}")
    assert [place for place in lists if "drawing" not in place] == []
