"""A known stream, written in random layouts and units, is read back."""

import csv
import random

import openpyxl
import pytest

from impact_factors.casefile.reading import parse_case
from impact_factors.errors import InputError

CASE = '[[feed]]\n[exit_gas]\npressure = "1 bar"\n'
# Molar masses in kg/kmol, from the standard atomic weights.
GASES = {
    "nitrogen": (28.0134, ["N2", "Nitrogen", "NITROGEN", "Nitrogen (N2)"]),
    "hydrogen": (2.01588, ["H2", "Hydrogen"]),
    "methane": (16.0425, ["CH4", "Methane", "C1"]),
    "carbon dioxide": (44.0095, ["CO2", "Carbon dioxide"]),
    "water": (18.0153, ["H2O", "Water", "Water vapour", "H2O(g)"]),
    "argon": (39.948, ["Ar", "Argon"]),
}
TRACE = {"carbon monoxide": (28.0101, ["CO", "Carbon monoxide"])}
# For each unit: whether it is by mass, and the number that stands for the whole, or for 1 per hour.
FRACTIONS = {"mol%": (0, 100), "vol %": (0, 100), "Mole fraction": (0, 1), "% v/v": (0, 100)}
FRACTIONS |= {"wt%": (1, 100), "% m/m": (1, 100), "Mass Frac": (1, 1)}
FLOWS = {
    "kmol/h": (0, 1),
    "lbmol/hr": (0, 2.2046226),
    "Nm3/h": (0, 22.41397),
    "mol/s": (0, 1 / 3.6),
}
FLOWS |= {"kg/h": (1, 1), "t/h": (1, 1e-3), "lb/hr": (1, 2.2046226), "kg/s": (1, 1 / 3600)}
TRACES = {"ppmv": (0, 1e6), "ppbv": (0, 1e9), "ppmw": (1, 1e6), "mg/kg": (1, 1e6)}
TITLES = ["Heat and mass balance", "Mass balance, rev. 3", "Weight estimate for 900 t/d", ""]


def amount(moles, name, unit):
    by_mass, factor = (FRACTIONS | FLOWS | TRACES)[unit]
    sizes = {n: x * ((GASES | TRACE)[n][0] if by_mass else 1) for n, x in moles.items()}
    return factor * sizes[name] / (1 if unit in FLOWS else sum(sizes.values()))


def random_items(rng, streams):
    """Label, unit and a number for each stream; and the unit that all components share, if any."""
    names = list(streams[0])
    family = list(rng.choice([FRACTIONS, FLOWS]))
    common = rng.choice([rng.choice(family), None])
    units = {n: common or rng.choice(list(TRACES) if n in TRACE else family) for n in names}
    components = [
        (rng.choice((GASES | TRACE)[n][1]), units[n], [amount(s, n, units[n]) for s in streams])
        for n in names
    ]
    moles = [sum(s.values()) for s in streams]
    masses = [sum(amount(s, n, "kg/h") for n in s) for s in streams]
    others = [
        ("Temperature", "C", [40.0 + i for i in range(len(streams))]),
        ("Pressure", "bar", [5.0 + i for i in range(len(streams))]),
        rng.choice([("Molar flow", "kmol/h", moles), ("Total flow", "kg/h", masses)]),
        *rng.sample(
            [
                ("Mass flow", "t/h", [mass / 1000 for mass in masses]),
                ("Molecular weight", "", [m / n for m, n in zip(masses, moles, strict=True)]),
                ("Mass density", "kg/m3", [2.5] * len(streams)),
                ("Vapour fraction", "", [1.0] * len(streams)),
            ],
            rng.randrange(4),
        ),
    ]
    rng.shuffle(others)
    return components, others, common


def random_rows(rng, names, components, others, common):
    form = rng.choice(["wide", "transposed", "long"])
    style = rng.choice(
        ["column", "label", "cell", *["heading"] * (bool(common) and form == "wide")]
    )
    cut = rng.randrange(len(others) + 1)
    items = [*others[:cut], *components, *others[cut:]]

    def row(label, unit, numbers):
        if style == "column":
            return [label, unit, *numbers]
        if style == "cell" and "frac" not in unit.lower():
            return [label, *(f"{number:.9g} {unit}".strip() for number in numbers)]
        is_bare = not unit or (style == "heading" and (label, unit, numbers) in components)
        return [
            label if is_bare else rng.choice(["{} ({})", "{} [{}]", "{}, {}"]).format(label, unit),
            *numbers,
        ]

    rows, units = [row(*item) for item in items], ["Unit"] * (style == "column")
    if style == "heading":
        rows.insert(cut, [rng.choice(["Composition ({})", "{}"]).format(common)])
    if form == "long":
        lines = [
            [name, *cells[: -len(names)], cells[index - len(names)]]
            for index, name in enumerate(names)
            for cells in rows
        ]
        return [["Stream", "Item", *units, "Value"], *lines]
    rows.insert(0, [rng.choice(["Stream", "Stream no.", "Name", ""]), *units, *names])
    return rows if form == "wide" else [list(column) for column in zip(*rows, strict=True)]


def save(rng, folder, rows):
    rows = [[rng.choice(TITLES)], *[[]] * rng.randrange(2), *rows]
    if rng.random() < 0.1:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(folder / "t.xlsx")
        return "t.xlsx"
    delimiter, mark = rng.choice([(",", "."), (";", ","), ("\t", ".")])
    with open(folder / "t.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows(
            [f"{c:#.9g}".replace(".", mark) if isinstance(c, float) else c for c in row]
            for row in rows
        )
    return "t.csv"


def check(seed, folder):
    rng = random.Random(seed)
    gases = rng.sample(list(GASES), rng.randint(2, 5))
    names = rng.choice([["Feed", "Purge", "Vent"], ["101", "102"], ["S1", "S2", "S3"], ["Gas in"]])
    streams = [
        {gas: rng.uniform(20, 900) for gas in gases}
        | {gas: rng.uniform(0.001, 0.1) for gas in TRACE}
        for _ in names
    ]
    rows = random_rows(rng, names, *random_items(rng, streams))
    index = rng.randrange(len(names))
    source = {"file": save(rng, folder, rows), "stream": names[index]}
    case = parse_case(CASE, {"feed.composition": source}, folder=folder)

    (feed,), total = case.feeds, sum(streams[index].values())
    found = {s.name: feed.composition[s.label] for s in case.species}
    assert found == pytest.approx({n: x / total for n, x in streams[index].items()}, rel=1e-4), rows
    conditions = (total / 3.6, 313.15 + index, 1e5 * (5 + index))
    assert (feed.flow.low, feed.temperature, feed.pressure) == pytest.approx(conditions, rel=2e-4)


def test_a_stream_is_read_back_from_any_ordinary_table(tmp_path):
    for seed in range(80):
        check(seed, tmp_path)


@pytest.mark.parametrize("seed", range(4))
def test_flows_with_no_unit_and_no_total_are_refused(tmp_path, seed):
    rng = random.Random(seed)
    components = [(labels[0], "", [rng.uniform(50, 900)]) for _, labels in GASES.values()]
    file = save(rng, tmp_path, random_rows(rng, ["Feed"], components, [], None))
    with pytest.raises(InputError, match="sum to"):
        parse_case(CASE, {"feed.composition": file}, folder=tmp_path)
