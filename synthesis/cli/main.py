"""Dispatch to a subcommand, and turn what goes wrong into a message and an exit status."""

import argparse
import gc
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module

from impact_factors.errors import InfeasibleError, InputError
from impact_factors.input_errors import printable
from synthesis.cli import signs, streams
from synthesis.cli.saving.delivery import DeliveryError
from synthesis.cli.shipped_names import namesake_notices
from synthesis.release import VERSION

# Each has a module of its name here, with `add_arguments` and `run`.
COMMANDS = {
    "wizard": "answer a questionnaire, save a case file and run it",
    "cases": "list the shipped cases, or print one to copy and edit",
    "assess": "judge a case by the impact factors and estimate the gain, without optimising",
    "generate": "write the superstructure of a case, as a file and a drawing",
    "run": "optimise, rank and draw the layouts of a case",
    "match": "fit the model of a plant that stands to its readings, and find the wrong ones",
    "revamp": "generate and search the additions to a plant that stands",
    "compare": "set two results side by side",
    "sweep": "optimise a case again over a range of values, budgets or uncertain inputs",
    "flex": "find how a built design runs at turndown, with spent catalyst or on a hot day",
    "report": "draw, report and export a saved result again, without solving",
    "validate": "recompute the published figures, and print the deviations",
    "gallery": "solve and draw the shipped cases, or a folder of your own, as pages",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    _prepare_process()
    if not words or words[0] == "wizard":  # it must not go on asking when nobody reads
        return _dispatch(words)
    with streams.guarded() as output:
        status = _dispatch(words)
        output.flush()
        if output.failure is None:
            return status
        if not streams.is_closed_pipe(output.failure):
            cause = f"Cannot write to standard output: {output.failure.strerror}."
            status = _fail(f"{cause} Send it to another place.", status or 2)
        elif output.notices:
            streams.tell("The output was closed before its end.")
        for notice in output.notices:
            streams.tell(notice)
        return status


def _dispatch(words: list[str]) -> int:
    parser = _parser(words[0] if words else None)
    try:
        arguments = _parse(parser, words)
    except SystemExit as stop:  # argparse has printed the help, or what is wrong
        return int(stop.code or 0)
    try:
        for notice in namesake_notices(arguments):
            streams.tell(notice)
        if arguments.command is None:
            return import_module("synthesis.cli.wizard").offer(parser)
        return import_module(f"synthesis.cli.{arguments.command}").run(arguments)
    except InputError as error:
        return _fail(str(error), 2)
    except InfeasibleError as error:
        return _fail(str(error), 3)
    except DeliveryError as error:
        return _fail(str(error), error.status)
    except KeyboardInterrupt:
        return _fail("Interrupted.", 130)
    except Exception as error:
        is_guarded = isinstance(sys.stdout, streams.GuardedStream)
        if isinstance(error, OSError) and streams.is_closed_pipe(error) and not is_guarded:
            streams.discard(sys.stdout)
            return _fail("Stopped, since the output was closed.", 130)
        if os.environ.get("SYNTHESIS_DEBUG"):
            raise
        return _fail(
            f"This is a fault in synthesis, not in your input: {type(error).__name__}: {error}\n"
            "Please report it with the case file. Set SYNTHESIS_DEBUG=1 for the traceback.",
            1,
        )


def _parser(command: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="synthesis",
        description="Find where a turbine expander pays in an exothermic high-pressure process.",
        epilog="Start with: synthesis run ammonia. For a command's options: synthesis run --help",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"flowsheet-synthesis {VERSION}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == command:
            import_module(f"synthesis.cli.{name}").add_arguments(subparser)
    return parser


def _parse(parser: argparse.ArgumentParser, words: list[str]) -> argparse.Namespace:
    arguments, unknown = parser.parse_known_args(words)
    if unknown:
        is_split = not unknown[0].startswith("-") and any("=" in word for word in words)
        advice = '. Quote a value with a space, as in --set "reactor.pressure=150 bar"' * is_split
        parser.error(printable(f"unrecognized arguments: {' '.join(unknown)}{advice}"))
    return arguments


def _prepare_process() -> None:
    # The matrices are small, so BLAS threads only compete with the worker processes for cores.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    gc.set_threshold(100_000)  # collect rarely: a model has a million small, long-lived objects
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=signs.ERRORS)


def _fail(message: str, status: int) -> int:
    # A message may quote the user's text, so remove terminal control characters.
    print(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", message), file=sys.stderr)
    return status
