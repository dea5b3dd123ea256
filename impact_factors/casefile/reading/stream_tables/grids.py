"""A CSV or xlsx file as rows of text cells, and those cells as numbers."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from impact_factors.casefile.reading.files import decode, read_bytes
from impact_factors.casefile.reading.stream_tables.labels import component_in
from impact_factors.casefile.schema.measures import without_measure
from impact_factors.casefile.schema.mixtures import is_balance
from impact_factors.errors import InputError
from impact_factors.input_errors import input_error
from impact_factors.quantities import DIMENSIONS, fold_unit, tidy_text

Grid = list[list[str]]
LARGEST_TABLE = 10_000_000  # bytes
MOST_CELLS = 2_000_000
_LARGEST_UNPACKED = 100_000_000
_STATE_UNITS = {*DIMENSIONS["temperature"].units, *DIMENSIONS["pressure"].units, "psi"}
_NUMERIC = re.compile(r"[-+]?(?:[0-9][0-9.,' ’]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)? ?(?:%|ppm)?")


class Worksheet(NamedTuple):
    grid: Grid
    points_are_decimal: bool = True  # else 1.250 may be 1250


def read_sheets(path: Path) -> dict[str, Worksheet]:
    """By their names. A CSV file has one, with an empty name."""
    data = read_bytes(path, LARGEST_TABLE)
    if data.startswith(b"\xd0\xcf\x11\xe0") or path.suffix.lower() == ".ods":
        cause = f"{path.name} is an .xls, .ods or password-protected workbook."
        raise input_error(cause, "Save it as a plain .xlsx or CSV file.")
    if data.startswith(b"PK\x03\x04"):
        return {name: Worksheet(grid) for name, grid in _sheets(data, path.name).items()}
    grid, delimiter = _split(decode(data), path.name)
    marks = _decimal_marks(grid)
    # Programs that write decimal commas do not separate the cells with commas.
    return {"": Worksheet(_with_decimal_points(grid, marks), bool(marks) or delimiter == ",")}


def is_numeric(cell: str) -> bool:
    return bool(_NUMERIC.fullmatch(cell))


def unit_in(cell: str) -> str | None:
    """What follows the number in a cell such as "24.6 mol%"; None if it starts with no number."""
    match = re.fullmatch(r"[-+<]?[0-9.,]*[0-9](?:[eE][-+]?[0-9]+)?(?![-0-9.,]) ?(.*)", cell)
    return "" if is_numeric(cell) else match[1] if match else None


def is_nothing(cell: str) -> bool:
    return cell.lower() in ("", "-", "--", "---", "nil")


def is_zero(cell: str) -> bool:
    return is_nothing(cell) or is_below_detection(cell) or bool(re.fullmatch("0[.,]?0*%?", cell))


def is_below_detection(cell: str) -> bool:
    words = r"traces?|tr\.?|n\.? ?d\.?|bdl|not detected|< ?(?:[0-9.,].*|lo[dq]|m?dl|rl)"
    return bool(re.fullmatch(words, cell, re.IGNORECASE))


def holds_amount(cell: str) -> bool:
    """Whether a cell stands for an amount. An error value does: it must be refused, not skipped."""
    if re.match(r"[#=][A-Z(]|[$€~≈<>] ?[0-9]|(?i:nan|n/a|<empty>)$", cell) or is_balance(cell):
        return True
    unit = unit_in(cell)
    # "2 kg/h" and "30 °C" are amounts, and "2A" or "101 Feed" may be the name of a stream.
    return unit is not None and (not without_measure(unit) or fold_unit(unit) in _STATE_UNITS)


def _rectangle(rows: Iterable[list[str]], name: str) -> Grid:
    grid, width = [], 1
    for row in rows:
        while row and not row[-1]:
            row.pop()
        grid.append(row)
        width = max(width, len(row))
        if row and width * len(grid) > MOST_CELLS:
            cause = f"{name} has more than {MOST_CELLS} cells."
            raise input_error(cause, "Copy the feed's stream into a table of its own.")
    while grid and not grid[-1]:
        grid.pop()
    return [row + [""] * (width - len(row)) for row in grid]


def _cell(text: str) -> str:
    """The cell without the ="..." or leading ' that spreadsheets use to force text."""
    return re.sub(r"""^="(.*)"$|^'(?=[-0-9.])""", r"\1", tidy_text(text))[:300]


def _split(text: str, name: str) -> tuple[Grid, str]:
    """Split CSV text at the delimiter that yields the most recognised component names."""

    def rows(source: str, delimiter: str) -> Iterable[list[str]]:
        reader = csv.reader(io.StringIO(source), delimiter=delimiter, skipinitialspace=True)
        return ([_cell(cell) for cell in row] for row in reader)

    def score(delimiter: str) -> int:
        cells = (c for row in islice(rows(text, delimiter), 500) if len(row) > 1 for c in row)
        return sum(1 for cell in islice(cells, 50_000) if component_in(cell))

    try:
        delimiter = max("\t;|,", key=score)
        if score(delimiter):
            return _rectangle(rows(text, delimiter), name), delimiter
        # The labels may be a simulator's own, which only the case can explain.
        is_spaced = re.search(r"\S {2,}\S|[A-Za-z]\w* [0-9]+,[0-9]+%?$", text, re.MULTILINE)
        for delimiter in "\t;|" if is_spaced else "\t;|,":
            filled = (list(filter(None, row[1:])) for row in islice(rows(text, delimiter), 500))
            if any(cells and is_numeric(cells[-1]) for cells in filled):
                return _rectangle(rows(text, delimiter), name), delimiter
        # Columns that are lined up with spaces, or one amount after each name.
        gap = r"(?<=\S)(?: {2,}| (?=[0-9.,]+%?$))"
        return _rectangle(rows(re.sub(gap, "\t", text, flags=re.MULTILINE), "\t"), name), "\t"
    except csv.Error:
        raise input_error(f"{name} is not a table.", "Export it again as CSV or xlsx.") from None


def _decimal_marks(grid: Grid) -> set[str]:
    """The decimal marks in use: those that some cell has where no thousands mark can stand."""
    marks = set()
    for cell in (cell for row in grid for cell in row if is_numeric(cell)):
        digits = re.sub(r"^[-+]|[eE].*| ?(?:%|ppm)$", "", cell)
        last = re.search(r"([.,])[0-9]*$", digits)
        if last and not re.fullmatch(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*", digits):
            marks.add(last[1])
    return marks


def _with_decimal_points(grid: Grid, marks: set[str]) -> Grid:
    """Resolve numbers such as 1,250 and 1.250 by the decimal mark that the other cells use."""
    if len(marks) != 1:
        return grid
    thousands = "." if marks == {","} else ","

    def with_decimal_point(cell: str) -> str:
        if not is_numeric(cell):
            return cell
        if re.match(rf"[-+]?[1-9][0-9]{{0,2}}(?:[{thousands}][0-9]{{3}})+(?![0-9])", cell):
            cell = cell.replace(thousands, "")
        return cell.replace(",", ".")

    return [[with_decimal_point(cell) for cell in row] for row in grid]


def _sheets(data: bytes, name: str) -> dict[str, Grid]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
                cause = f"{name} unpacks to more than {_LARGEST_UNPACKED / 1e6:g} MB."
                raise input_error(cause, "Copy the stream table into a workbook of its own.")
        with warnings.catch_warnings(action="ignore"):
            results, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)
                for data_only in (True, False)
            )
            return {
                sheet.title: _rectangle(_rows(sheet, formulas[sheet.title]), name)
                for sheet in results.worksheets
                if sheet.sheet_state == "visible"
            }
    except InputError:
        raise
    except Exception:  # openpyxl has no one error for a damaged file
        cause = f"{name} is damaged, or is not an xlsx workbook."
        raise input_error(cause, "Save it again as .xlsx or CSV.") from None


def _rows(results: Any, formulas: Any) -> Iterable[list[str]]:
    for sheet in (results, formulas):
        sheet.reset_dimensions()  # some exporters state a wrong size
    rows = zip(results.iter_rows(), formulas.iter_rows(values_only=True), strict=False)
    for cells, typed in rows:
        # A formula that was never calculated must not pass for an empty cell, which is zero.
        yield [
            _cell(
                str(formula or "") if cell.value is None and cell.data_type == "n" else _text(cell)
            )
            for cell, formula in zip(cells, typed, strict=False)
        ]


def _text(cell: Any) -> str:
    if isinstance(cell.value, int | float) and re.search(r'(?<!["\\])%', cell.number_format or ""):
        return f"{(100 * Decimal(str(float(cell.value)))).normalize():f}%"  # as the sheet shows it
    return "" if cell.value is None else str(cell.value)
