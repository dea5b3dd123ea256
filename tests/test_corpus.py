"""A seeded slice of the corpus: random layouts of every process converge and pass the audit."""

import argparse
import importlib.util
from pathlib import Path

import pytest

from synthesis import generate

_spec = importlib.util.spec_from_file_location(
    "corpus", Path(__file__).parents[1] / "benchmarks" / "corpus.py"
)
corpus = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(corpus)


@pytest.mark.parametrize("number", range(len(corpus.EXAMPLES)))
def test_no_layout_fails(number):
    found = corpus.sample(generate(corpus.corpus_case(number)), argparse.Namespace(layouts=4))
    assert found["tried"] == 4
    assert found["failed"] == []
