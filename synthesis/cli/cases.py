"""`synthesis cases`: list the shipped cases, or print one."""

import argparse
import sys
import textwrap
import tomllib


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the case or rate law to print")


def run(arguments: argparse.Namespace) -> int:
    from impact_factors.casefile.reading import shipped_cases, shipped_text
    from impact_factors.chemistry.kinetics.shipped import law_text, shipped_laws

    if arguments.name:
        # A case file is UTF-8, whatever the console that it is redirected from.
        if hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(encoding="utf-8")
        name = arguments.name
        print(law_text(name) if name in shipped_laws() else shipped_text(name), end="")
        return 0
    names = shipped_cases()
    width = max(map(len, names), default=0) + 2
    for name in names:
        title = tomllib.loads(shipped_text(name)).get("name", "")
        print(name.ljust(width) + textwrap.shorten(title, 80 - width, placeholder="..."))
    print(f"\nRate laws: {', '.join(shipped_laws())}", file=sys.stderr)
    print("To copy and edit one: synthesis cases NAME > my-case.toml", file=sys.stderr)
    return 0
