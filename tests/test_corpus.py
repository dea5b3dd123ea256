"""A seeded slice of the corpus: random layouts of every process converge and pass the audit."""

import argparse
import importlib
import sys
from pathlib import Path

import pytest

from synthesis import generate

sys.path.append(str(Path(__file__).parents[1] / "benchmarks"))
corpus = importlib.import_module("corpus")


@pytest.mark.parametrize("number", range(len(corpus.EXAMPLES)))
def test_no_layout_fails(number):
    found = corpus.sample(generate(corpus.corpus_case(number)), argparse.Namespace(layouts=2))
    assert found["tried"] == 2
    assert found["failed"] == []
