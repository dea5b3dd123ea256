"""What users' scripts rely on. A line here may be added to, but never changed or taken away."""

import argparse
import inspect
from importlib import import_module

import pytest

import synthesis
from synthesis.cli.main import COMMANDS, main
from synthesis.units import MODELS
from synthesis.units.custom import Calculation

CALLS = {
    "load_case": "(source, *, overrides=(), fix=())",
    "assess": "(case)",
    "generate": "(case, *, rules=(), models=())",
    "build_model": "(superstructure)",
    "optimise": "(problem, *, top=10, method='guided', jobs=None, time_limit=None, "
    "scheduler=None, progress=None, decide=True)",
    "sweep": "(case, vary=None, *, uncertain=None, pareto=None, samples=40, seed=0, "
    "method='seeded', jobs=None)",
    "flex": "(result, design=1)",
    "match": "(case)",
    "revamp": "(case, *, additions=('expander', 'heat_recovery', 'area'), fix=(), jobs=None, "
    "progress=None)",
    "draw": "(subject, *, title=None)",
    # The last three are for the built-in rules, and are not promised.
    "Verdict": "(factor, finding, source, *, opens=(), closes=(), warnings=(), unsuitable=False, "
    "specific=False, applies=True)",
    "Flowsheet": "(name, components, **tables)",
    "Flowsheet.of": "(source)",
    "Flowsheet.add": "(self, name, kind, /, *, at=None, **keys)",
    "Flowsheet.remove": "(self, name)",
    "Flowsheet.connect": "(self, *stops)",
    "Flowsheet.disconnect": "(self, *stops)",
    "Flowsheet.choice": "(self, name, *values)",
    "Flowsheet.require": "(self, needs, *, when='', otherwise='')",
    "Flowsheet.limit": "(self, at=None, **keys)",
    "Flowsheet.set": "(self, path, value)",
    "Flowsheet.build": "(self)",
    "Flowsheet.to_toml": "(self)",
    "Flowsheet.save": "(self, path)",
    "CustomUnit.calculate": "(self, unit, *inlets)",
    "CustomUnit.check": "(self, inlets, outlets)",
    "Result.load": "(path)",
    "Result.save": "(self, path)",
    "Result.ranking": "(self)",
    "Result.report": "(self)",
    "Design.stream_table": "(self)",
    "Design.unit_table": "(self)",
    "Design.cost_table": "(self)",
    "Design.graph": "(self)",
    "Design.sfiles": "(self)",
    "Drawing.svg": "(self)",
    "Drawing.png": "(self)",
    "Drawing.pdf": "(self)",
    "Drawing.dot": "(self)",
}
# The `unit` that `CustomUnit.calculate` is given.
UNIT_CALLS = {
    "stream": "(self, flows, pressure, *, temperature=None, enthalpy=None)",
    "variable": "(self, low, high, *, guess=None)",
    "equation": "(self, left, right, *, scale=1.0)",
    "limit": "(self, low, high, description, *, scale=1.0)",
    "work": "(self, power)",
    "molar_mass": "(self, label)",
    "exp": "(x)",
    "log": "(x)",
}
OTHER_NAMES = {
    "Assessment",
    "Case",
    "PlantMatch",
    "Superstructure",
    "InputError",
    "InfeasibleError",
}
SEARCH = "--fix --set --method --jobs --time-limit --scheduler --output --json"
ARGUMENTS = {
    "wizard": "CASE?",
    "cases": "NAME?",
    "assess": "CASE --set --json",
    "generate": "CASE --fix --set --output",
    "run": f"CASE+ --top {SEARCH}",
    "sweep": f"CASE --vary --uncertain --pareto --samples --seed --published {SEARCH}",
    "flex": "CASE|RESULT --design --fix --set --jobs --output --json",
    "match": "FILE --set --output --json",
    "revamp": f"FILE --additions --top {SEARCH}",
    "compare": "RESULT2 --design --output --json",
    "report": "RESULT --format --design --output",
    "validate": "CASE? --json",
    "gallery": "FOLDER? --output",
}
METHODS = {"run": {"guided", "exhaustive", "gdpopt"}, "sweep": {"seeded", "guided", "exhaustive"}}
METHODS["revamp"] = METHODS["run"]


def signature_of(call):
    parameters = inspect.signature(call).parameters.values()
    return str(inspect.Signature([one.replace(annotation=one.empty) for one in parameters]))


def methods_of(kind):
    members = inspect.getmembers(kind, inspect.isroutine)
    return {name: signature_of(call) for name, call in members if not name.startswith("_")}


def test_the_names():
    assert set(synthesis.__all__) == {name.split(".")[0] for name in CALLS} | OTHER_NAMES
    assert all(getattr(synthesis, name).__doc__ for name in synthesis.__all__)


def test_the_signatures():
    found = {name: signature_of(getattr(synthesis, name)) for name in CALLS if "." not in name}
    for owner in {name.split(".")[0] for name in CALLS if "." in name}:
        methods = methods_of(getattr(synthesis, owner))
        found |= {f"{owner}.{name}": signature for name, signature in methods.items()}
    assert found == CALLS
    assert methods_of(Calculation) == UNIT_CALLS


def test_the_attributes():
    case = synthesis.load_case("flue-gas", fix={"bottoming_cycle": "none"})
    superstructure = synthesis.generate(case)
    with pytest.raises(ValueError) as refusal:
        synthesis.load_case("flue-gas", overrides={"feed.0.flow": "12"})
    for subject, names in (
        (case, "name description text notices"),
        (synthesis.assess(case), "case suitable verdicts warnings choices facts estimate"),
        (superstructure, "case verdicts choices allowed graph"),
        (refusal.value, "source mistakes"),
        (refusal.value.mistakes[0], "key cause remedy line"),
        (
            synthesis.build_model(superstructure),
            "objective net_work work temperature pressure flow mole_fraction alternative",
        ),
    ):
        assert [name for name in names.split() if not hasattr(subject, name)] == []


def test_no_built_in_kind_can_take_the_name_of_a_users_own():
    class Membrane(synthesis.CustomUnit):
        pass

    assert Membrane.kind == "own_membrane"
    assert not [kind for kind in MODELS if kind.startswith("own_")]


@pytest.mark.parametrize("command", {**ARGUMENTS, **COMMANDS})
def test_the_commands_and_their_options(command, capsys):
    parser, found = argparse.ArgumentParser(add_help=False), set()
    import_module(f"synthesis.cli.{command}").add_arguments(parser)
    for action in parser._actions:
        found |= set(action.option_strings or [action.metavar + str(action.nargs or "")])
        assert action.dest != "method" or set(action.choices) == METHODS[command]
    assert found == set(ARGUMENTS[command].split())
    assert main([command, "--help"]) == 0
    assert f"usage: synthesis {command}" in capsys.readouterr().out


def test_the_version(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out.startswith("flowsheet-synthesis ")
