"""The wizard through a real pseudo-terminal."""

import os
import re
import sys
from pathlib import Path

import pytest

from impact_factors.case import Range
from impact_factors.casefile.reading import load_case

pexpect = pytest.importorskip("pexpect")
DOWN, ENTER, ESCAPE, TAB, LEFT = "\x1b[B", "\r", "\x1b", "\t", "\x1b[D"
READY = "\x1b[?2004h"  # a prompt turns bracketed paste on once it reads keys
COLOUR = re.compile(r"\x1b\[(?:\d+;)*(?:3[0-8]|4[0-8]|9[0-7]|10[0-7])[;m]")


class Terminal:
    def __init__(self, *arguments, **environment):
        inherited = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
        self.child = pexpect.spawn(
            sys.executable,
            ["-m", "synthesis", *arguments],
            env=inherited | {"TERM": "xterm"} | environment,
            dimensions=(24, 80),
            encoding="utf-8",
            timeout=60,
        )
        self.child.logfile_read = self
        self.output = ""

    def write(self, text):
        self.output += text

    def flush(self):
        pass

    def at(self, question, keys=""):
        self.child.expect_exact(question)
        self.child.expect_exact(READY)
        self.child.send(keys)

    def answer(self, *pairs):
        for question, text in pairs:
            self.at(question, text + ENTER)

    def save(self):
        self.answer(("Review", ""), ("Save the case as", "case.toml"), ("Run it now?", DOWN))
        assert self.status() == 0
        return load_case("case.toml")

    def status(self):
        self.child.expect(pexpect.EOF)
        self.child.close()
        assert "Traceback" not in self.output
        return self.child.exitstatus


def test_a_loop_with_completion_help_going_back_and_resuming():
    first = Terminal()
    first.answer(("Start the wizard?", ""), ("A new plant, or one that stands?", ""))
    first.at("What kind of plant", "?")
    first.answer(("must be compressed again", ""))
    first.at("Reactions", "N2 + 3 H2 = 2 ammoni")
    first.child.expect_exact("ammonia")
    first.child.send(TAB + ENTER)
    first.answer(
        ("How is the reactor run?", ""), ("Reactor pressure", "200"), ("no unit", "20 bar")
    )
    first.at("Temperature range", ESCAPE)
    first.answer(("Reactor pressure", LEFT * 4 + "0"), ("Temperature range", "350 to 520 °C"))
    first.at("Feed composition", "\x03")
    assert first.status() == 130
    assert "offers to resume" in first.output and COLOUR.search(first.output)

    second = Terminal("wizard")
    second.answer(
        ("A new plant, or one that stands?", ""),
        ("Feed composition", "N2 25, H2 74, Ar 1"),
        ("Its flow", "50 t/h, 30 C, 30 bar"),
        ("How is the product removed?", ""),
        ("Separation temperature", "-20 C"),
        ("Separation pressure", "at least 40 bar"),
        ("Purge fraction", ""),
        ("Delivery pressure", ""),
        ("What does the site do with steam?", ""),
        ("pay for power?", ""),
        ("expert settings?", ""),
        ("Review", DOWN),
        ("Name of the study", "Plant B"),
    )
    case = second.save()
    assert (case.name, case.product) == ("Plant B", "ammonia")
    assert case.reactor.pressure == Range.at(200e5)
    assert case.separations[0].pressure == Range(40e5, None)
    assert not list(Path("state").rglob("*.json"))


def test_a_single_pass_without_colour_survives_a_closed_terminal():
    first = Terminal("wizard", NO_COLOR="1")
    first.answer(("A new plant, or one that stands?", ""), ("What kind of plant", ""))
    first.answer(("Reactions", "<"), ("What kind of plant", DOWN))
    first.answer(("Reactions", "SO2 + 1/2 O2 = SO3"), ("How is the reactor run?", "3"))
    first.answer(("Conversion per pass", "70 % of SO2"))
    first.at("Reactor pressure")
    first.child.close(force=True)

    second = Terminal("wizard", NO_COLOR="1")
    second.answer(
        ("A new plant, or one that stands?", ""),
        ("Reactor pressure", "5 to 10 bar"),
        ("Temperature range", "at least 420 C"),
        ("Feed composition", "air"),
        ("Its flow", "100 t/h, 25 C, 1 atm"),
        ("No feed has SO2", "SO2"),
        ("Its flow", "20 t/h, 60 C, 1 atm"),
        ("How is the product removed?", DOWN),
        ("What does it remove?", ""),
        ("Separation temperature", "80 C"),
        ("Separation pressure", ""),
        ("Delivery pressure", ""),
        ("What becomes of the exit gas?", "v"),
        ("What does the site do with steam?", ""),
        ("pay for power?", ""),
        ("expert settings?", ""),
    )
    case = second.save()
    assert (case.recycle, case.exit_gas.use, len(case.feeds)) == (None, "vent", 2)
    assert case.reactor.reactions[0].conversion == 0.7
    assert case.separations[0].recovery == {"SO3": 0.99}
    assert not COLOUR.search(first.output + second.output)
