"""Look-ups in the identifier tables of `chemicals`.

Its own search builds an index of every synonym, which takes seconds, and picks one of a
formula's isomers without saying so. Here its tables are searched as text.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from impact_factors.chemistry.formulas import atoms_of

_USUAL_TABLES = (
    "chemical identifiers example user db.tsv",
    "chemical identifiers pubchem small.tsv",
    "Inorganic db.tsv",
)
_LARGE_TABLE = "chemical identifiers pubchem large.tsv"


@dataclass(frozen=True)
class DatabankEntry:
    cas: str
    formula: str
    molar_mass: float  # g/mol
    inchi: str
    systematic_name: str
    name: str


def by_cas(cas: str) -> DatabankEntry | None:
    if cas in _usual():
        return _usual()[cas]
    return next((e for e in _rows_with(cas, (_LARGE_TABLE,)) if e.cas == cas), None)


def by_name(name: str) -> list[DatabankEntry]:
    """The compounds that bear the name, or failing that have it as a synonym."""
    name = name.lower()
    for tables in (_USUAL_TABLES, (_LARGE_TABLE,)):
        entries = list({e.cas: e for e in _rows_with(name, tables)}.values())
        proper = [e for e in entries if name in (e.name.lower(), e.systematic_name.lower())]
        if entries and not proper and _is_element(name):
            # The tables give "sulfur" and "carbon" as synonyms of their hydrides.
            entries = [entry for entry in entries if len(atoms_of(entry.formula) or ()) == 1]
        if entries:
            return _prefer_industrial(proper or entries)
    return []


def _is_element(name: str) -> bool:
    from chemicals.elements import periodic_table

    return any(element.name.lower() == name for element in periodic_table)


def by_atoms(atoms: dict[str, int]) -> list[DatabankEntry]:
    """The isomers with these atoms: those of industrial use, if there are any."""
    hill = hill_formula(atoms)
    entries = [e for e in _usual().values() if e.formula == hill]
    entries = entries or [e for e in _rows_with(hill.lower(), (_LARGE_TABLE,)) if e.formula == hill]
    return _prefer_industrial(entries)


def hill_formula(atoms: dict[str, int]) -> str:
    order = sorted(atoms, key=lambda e: (e != "C", e != "H", e) if "C" in atoms else (e,))
    return "".join(f"{e}{atoms[e] if atoms[e] > 1 else ''}" for e in order)


@cache
def industrial_words() -> frozenset[str]:
    """The lower-case names and the formulas of the industrial compounds."""
    entries = [entry for entry in _usual().values() if entry.cas in _industrial()]
    return frozenset(word for entry in entries for word in (entry.name.lower(), entry.formula))


def industrial_names() -> list[str]:
    return sorted({e.name for e in _usual().values() if e.cas in _industrial()}, key=len)


def _prefer_industrial(entries: list[DatabankEntry]) -> list[DatabankEntry]:
    entries = [entry for entry in entries if entry.cas in _industrial()] or entries
    return list({(entry.name, entry.formula): entry for entry in reversed(entries)}.values())[::-1]


def _folder() -> Path:
    spec = find_spec("chemicals")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("chemicals")
    return Path(spec.origin).parent / "Identifiers"


@cache
def _industrial() -> frozenset[str]:
    """The CAS numbers of the compounds that the DIPPR project covers."""
    text = (_folder() / "dippr_2014.csv").read_text(encoding="utf-8")
    return frozenset(re.findall(r"\d+-\d\d-\d", text))


@cache
def _usual() -> dict[str, DatabankEntry]:
    rows = (
        row for t in reversed(_USUAL_TABLES) for row in (_folder() / t).read_bytes().split(b"\n")
    )
    return {entry.cas: entry for entry in map(_entry, rows) if entry}


def _entry(row: bytes) -> DatabankEntry | None:
    cells = [cell.decode(errors="replace").strip() for cell in row.split(b"\t", 9)[:9]]
    if len(cells) < 9 or not re.fullmatch(r"(?:[A-Z][a-z]?\d*)+", cells[2]):
        return None  # an ion, or no row at all
    _, cas, formula, molar_mass, _, inchi, _, systematic_name, name = cells
    return DatabankEntry(
        cas, formula, float(molar_mass), inchi, systematic_name, name or systematic_name
    )


def _rows_with(cell: str, tables: tuple[str, ...]) -> Iterator[DatabankEntry]:
    """The rows that have this lower-case cell."""
    needle = b"\t" + cell.encode(errors="replace")
    for table in tables:
        with open(_folder() / table, "rb") as file:
            while block := file.read(1 << 22) + file.readline():
                lower, at = block.lower(), -1
                while (at := lower.find(needle, at + 1)) >= 0:
                    if lower[at + len(needle) : at + len(needle) + 1] not in b"\t\r\n":
                        continue
                    start = lower.rfind(b"\n", 0, at) + 1
                    entry = _entry(block[start : lower.find(b"\n", at) % (len(block) + 1)])
                    if entry and atoms_of(entry.formula):
                        yield _usual().get(entry.cas, entry)
