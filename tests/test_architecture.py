import ast
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("impact_factors", "superstructures", "synthesis")
ENGINE = [
    "superstructures",
    "impact_factors/rules",
    *(f"synthesis/{name}.py" for name in ("optimisation", "generation")),
    *(f"synthesis/{name}" for name in ("units", "inputs/screening", "model", "checking")),
    *(
        f"synthesis/solving/{name}"
        for name in ("ipopt", "nlp", "search", "rating", "heat_networks")
    ),
]
PROCESSES = r"ammonia|\bNH3\b|methanol|CH3OH|phthalic|ethylene|nitric|syngas|fischer|naphthalene"


def modules(path):
    found = sorted((ROOT / path).rglob("*.py")) or [ROOT / path]
    return {file: file.read_text(encoding="utf-8") for file in found}


@pytest.mark.parametrize("part", ENGINE)
def test_the_engine_names_no_process(part):
    for file, text in modules(part).items():
        assert not re.findall(PROCESSES, text, re.IGNORECASE), file


def test_the_command_starts_without_the_heavy_libraries():
    code = "import sys, synthesis.cli.main, synthesis.cli.run; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pyomo", "casadi", "pandas", "chemicals"} & set(loaded)


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for package in PACKAGES:
        for file, text in modules(package).items():
            for node in ast.parse(text).body:
                if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                    homes[node.name].append(file)
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}


def test_the_tests_mirror_the_folders_of_the_source():
    for package in PACKAGES:
        for test in (ROOT / "tests" / package).rglob("test_*.py"):
            assert (ROOT / test.parent.relative_to(ROOT / "tests")).is_dir(), test
