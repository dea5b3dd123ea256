"""The files that a run writes."""

from synthesis.drawing import flowsheet, superstructure_drawing
from synthesis.report.page import report_html
from synthesis.result import Result
from synthesis.storage import result_to_json


def files_of(result: Result) -> dict[str, str | bytes]:
    best = result.designs[0]
    files: dict[str, str | bytes] = {
        "result.json": result_to_json(result),
        "best.svg": flowsheet(best, result.case).svg(),
        "superstructure.svg": superstructure_drawing(
            result.superstructure, best, result.case
        ).svg(),
        "report.html": report_html(result),
    }
    if result.conventional:
        files["conventional.svg"] = flowsheet(result.conventional, result.case).svg()
    return files
