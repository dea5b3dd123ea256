import csv
from pathlib import Path

import openpyxl
import pytest

from impact_factors.casefile.reading import load_case, parse_case
from impact_factors.errors import InputError

HERE = Path(__file__).parent
TEXT = (HERE / "loop.toml").read_text()
TABLES = sorted(path.name for path in (HERE / "tables").iterdir())
FEED = {"nitrogen": 0.246, "hydrogen": 0.732, "methane": 0.018, "argon": 0.004}


def composition(folder, source, **overrides):
    overrides = {f"feed.0.{key}": value for key, value in overrides.items()}
    case = parse_case(TEXT, {"feed.0.composition": source} | overrides, folder=folder)
    assert parse_case(case.text) == case  # with the table out of reach
    names = {species.label: species.name for species in case.species}
    return {names[label]: share for label, share in case.feeds[0].composition.items()}


def rows_of(name):
    lines = (HERE / "tables" / name).read_text(encoding="utf-8").splitlines()
    return list(csv.reader(lines, delimiter=";" if ";" in lines[0] else ","))


def save_workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize(
    ("encoding", "delimiter"), [("utf-8-sig", ","), ("cp1252", "; "), ("utf-16", "\t")]
)
def test_tables_as_simulators_and_spreadsheets_save_them(tmp_path, name, encoding, delimiter):
    rows = [["Heat and material balance"], [], *rows_of(name), [], []]
    lines = (delimiter.join(f'"{c}"' if "," in c else c for c in row) for row in rows)
    (tmp_path / name).write_bytes("\r\n".join(lines).encode(encoding))
    assert composition(tmp_path, name) == pytest.approx(FEED)


@pytest.mark.parametrize("name", ["plain.csv", "blocks.csv", "across.csv", "prefixed.csv"])
def test_the_order_of_the_columns_does_not_matter(tmp_path, name):
    (tmp_path / name).write_text("\n".join(",".join(row[::-1]) for row in rows_of(name)))
    assert composition(tmp_path, name) == pytest.approx(FEED)


def test_a_workbook_beside_the_case_file(tmp_path):
    def typed(cell):
        return float(cell) if cell[-1].isdigit() else cell

    rows = [[None, *map(typed, row)] for row in rows_of("prefixed.csv")]
    save_workbook(tmp_path / "b.xlsx", Notes=[["Rev. 2"]], Streams=rows)
    (tmp_path / "case.toml").write_text(TEXT)
    source = {"file": "b.xlsx", "stream": "purge"}
    case = load_case(tmp_path / "case.toml", overrides={"feed.0.composition": source})
    assert case.feeds[0].composition["Methane"] == 0.13
    assert 'stream "Purge" of b.xlsx, as mole fractions' in case.notices[0]


def test_mass_flows_are_converted(tmp_path):
    (tmp_path / "t.csv").write_text("Component;kg/h\nN2;28.013,4\nH2;6.047,64\n")
    assert composition(tmp_path, "t.csv") == pytest.approx({"nitrogen": 0.25, "hydrogen": 0.75})
    with pytest.raises(InputError, match="by mass, but"):
        composition(tmp_path, "t.csv", basis="mole")


def test_one_line_for_each_stream_and_component_in_any_order(tmp_path):
    head, *rows = rows_of("long.csv")
    rows.sort(key=lambda row: row[1])
    (tmp_path / "t.csv").write_text("\n".join(map(",".join, [head, *rows])))
    assert composition(tmp_path, "t.csv") == pytest.approx(FEED)


def test_a_table_supplies_the_conditions_that_a_feed_leaves_out():
    changes = {"composition": "blocks.csv", "flow": None, "temperature": "table"}
    changes |= {"pressure": "25 bar"}
    case = parse_case(TEXT, {f"feed.{k}": v for k, v in changes.items()}, folder=HERE / "tables")
    (feed,) = case.feeds
    assert (feed.flow.low, feed.temperature, feed.pressure) == (7500 / 3.6, 303.15, 25e5)
    assert parse_case(case.text) == case
    assert any("replace the table's pressure of 30 bar" in notice for notice in case.notices)


@pytest.mark.parametrize(
    ("row", "words"), [("Pressure (psi),450", "absolute or gauge"), ("", "no certain pressure")]
)
def test_a_condition_in_doubt_is_one_mistake(tmp_path, row, words):
    (tmp_path / "t.csv").write_text(f"Stream,Feed\n{row}\nN2,25\nH2,75")
    with pytest.raises(InputError, match=words) as refusal:
        composition(tmp_path, "t.csv", pressure=None)
    assert len(refusal.value.mistakes) == 1


def test_cells_that_a_workbook_shows_as_percentages(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Component", "mol %"], ["N2", 0.002], ["H2", "balance"]]:
        book.active.append(row)
    book.active["B2"].number_format = "0.0%"
    book.save(tmp_path / "b.xlsx")
    assert composition(tmp_path, "b.xlsx") == pytest.approx({"nitrogen": 0.002, "hydrogen": 0.998})


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (",S1,S2\nN2,25,30\nH2,75,70", 'ambiguous: it may be "S1" or "S2"'),
        ("Design\nN2,25\nH2,75\nTurndown\nN2,30\nH2,70", "several streams"),
        ("Component,mol %\nN2,n/a\nH2,75", "row 2, column 2"),
        (",Feed,Purge\nN2,$25,30\nH2,$75,70", "row 2, column 2"),
        ('Component,kmol/h\nN2,"1,250"\nH2,3750', "ambiguous"),
        ("Component,kmol/h\nN2,250\nH2,750\nPSEUDO-1,3", '"PSEUDO-1" is not a known'),
        ("Component,Liquid volume fraction\nN2,0.3\nH2,0.7", "liquid volume"),
        ("Component;kmol/h\nN2;1.845\nH2;5.490\nAr;30", "thousands mark"),
        ("", "No composition"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, table, words):
    (tmp_path / "t.csv").write_text(table)
    with pytest.raises(InputError, match=words):
        composition(tmp_path, "t.csv")


def test_a_formula_that_was_never_calculated_is_not_zero(tmp_path):
    rows = [["Component", "kmol/h"], ["N2", 250], ["H2", 750], ["Ar", "=B2/100"]]
    save_workbook(tmp_path / "b.xlsx", Streams=rows)
    with pytest.raises(InputError, match="row 4, column 2"):
        composition(tmp_path, "b.xlsx")


@pytest.mark.parametrize(("content", "words"), [(None, "Cannot read"), (b"PK\x03\x04", "damaged")])
def test_a_file_that_cannot_be_read_is_one_mistake(tmp_path, content, words):
    if content:
        (tmp_path / "b.xlsx").write_bytes(content)
    with pytest.raises(InputError, match=words) as refusal:
        composition(tmp_path, "b.xlsx", flow=None)
    assert len(refusal.value.mistakes) == 1
