"""Chemical formulas, plain (C2H6O) and structural (CH3OCH3)."""

import re
from collections import Counter
from dataclasses import dataclass

_ATOM = re.compile(r"([A-Z][a-z]?)([1-9][0-9]{0,2})?")
_BRACKET = re.compile(r"\(([^()]+)\)([1-9][0-9]?)?")


@dataclass(frozen=True)
class Group:
    """Atoms of one element with the hydrogen written beside them: CH3, C2H5, OH, O."""

    element: str
    count: int
    hydrogens: int


def tokens_of(formula: str) -> list[tuple[str, int]] | None:
    """Elements and counts in written order, or None if the text is not a formula."""
    text = re.sub(r"(?<=[\w)])[-=≡](?=[A-Z(])", "", formula)
    while len(text) < 400 and (bracket := _BRACKET.search(text)):
        text = text[: bracket.start()] + bracket[1] * int(bracket[2] or 1) + text[bracket.end() :]
    if not text or _ATOM.sub("", text):
        return None
    return [(element, int(count or 1)) for element, count in _ATOM.findall(text)]


def atoms_of(formula: str) -> dict[str, int] | None:
    tokens = tokens_of(formula)
    if tokens is None:
        return None
    atoms: Counter[str] = Counter()
    for element, count in tokens:
        atoms[element] += count
    return dict(atoms)


def is_structural(formula: str) -> bool:
    """Whether the formula says more than how many atoms there are."""
    elements = [element for element, _ in tokens_of(formula) or []]
    return len(set(elements)) < len(elements)


def fits_structure(formula: str, inchi: str) -> bool:
    """Whether a structural formula puts the hydrogen on the atoms where the InChI has it."""
    actual = _hydrogens_by_atom(inchi)
    groups = _groups(formula)
    singles = Counter((g.element, g.hydrogens) for g in groups if g.count == 1)
    return not singles - Counter(actual) and all(
        sum(g.hydrogens for g in groups if g.element == element)
        == sum(hydrogens for symbol, hydrogens in actual if symbol == element)
        for element in {g.element for g in groups}
    )


def _groups(formula: str) -> list[Group]:
    groups: list[Group] = []
    leading = 0  # as in HCOOH and HOCH2CH2OH
    for element, count in tokens_of(formula) or []:
        if element != "H":
            groups.append(Group(element, count, leading))
            leading = 0
        elif groups and not groups[-1].hydrogens:
            groups[-1] = Group(groups[-1].element, groups[-1].count, count)
        else:
            leading += count
    return groups


def _hydrogens_by_atom(inchi: str) -> list[tuple[str, int]]:
    formula, *layers = inchi.split("/")
    heavy = [e for e, count in tokens_of(formula) or [] if e != "H" for _ in range(count)]
    layer = next((layer[1:] for layer in layers if layer.startswith("h")), "")
    hydrogens: Counter[int] = Counter()
    for count, sites in re.findall(r"\(H(\d*)-?,([\d,]+)\)", layer):  # mobile H, as in an acid
        hydrogens[int(sites.split(",")[0])] += int(count or 1)
    for sites, count in re.findall(r"([\d,-]+)H(\d*)", re.sub(r"\(.*\)", "", layer)):
        for first, last in re.findall(r"(\d+)(?:-(\d+))?", sites):
            for site in range(int(first), int(last or first) + 1):
                hydrogens[site] += int(count or 1)
    return [(element, hydrogens[site]) for site, element in enumerate(heavy, 1)]
