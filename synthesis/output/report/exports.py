"""The files of one design in each format that can be asked for."""

from collections.abc import Callable, Iterable

from synthesis.output.drawing import Drawing
from synthesis.output.report.pictures import Pictures, sheets_of
from synthesis.output.spreadsheets import to_csv, workbook
from synthesis.results.graph import to_graphml
from synthesis.results.result import Design
from synthesis.results.sfiles import to_sfiles
from synthesis.results.tables import (
    balance_rows,
    cost_rows,
    ranking_rows,
    stream_rows,
    unit_rows,
    unranked_rows,
)

_PICTURES: dict[str, Callable[[Drawing], str | bytes]] = {
    "svg": Drawing.svg,
    "png": Drawing.png,
    "pdf": Drawing.pdf,
    "dot": Drawing.dot,
}


def export_files(
    pictures: Pictures, design: Design, stem: str, formats: Iterable[str]
) -> dict[str, str | bytes]:
    result = pictures.result
    files: dict[str, str | bytes] = {}
    for suffix in formats:
        name = f"{stem}.{suffix}"
        match suffix:
            case "csv":
                files[f"{stem}-streams.csv"] = to_csv(stream_rows(design))
                files[f"{stem}-units.csv"] = to_csv(unit_rows(design))
                files[f"{stem}-costs.csv"] = to_csv(cost_rows(design))
                if design.balances:
                    files[f"{stem}-balances.csv"] = to_csv(balance_rows(design))
                files["ranking.csv"] = to_csv(ranking_rows(result))
                if result.unranked:
                    files["unranked.csv"] = to_csv(unranked_rows(result))
            case "xlsx":
                files[name] = workbook(result, design, pictures.title(design))
            case "graphml":
                files[name] = to_graphml(design)
            case "sfiles":
                files[name] = to_sfiles(design) + "\n"
            case _:
                sheets = sheets_of(pictures.flowsheet(design), stem)
                sheets |= sheets_of(pictures.superstructure, "superstructure")
                files |= {f"{n}.{suffix}": _PICTURES[suffix](sheet) for n, sheet in sheets.items()}
    return files
