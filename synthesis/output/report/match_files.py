"""The files that `synthesis match` writes."""

from synthesis.output.drawing import flowsheet
from synthesis.output.report.templating import render
from synthesis.output.text import match as match_text
from synthesis.results.match import PlantMatch
from synthesis.results.storage import record_to_json

MATCHED = "matched.toml"


def files_of(match: PlantMatch) -> dict[str, str]:
    drawing = flowsheet(match.design, f"{match.case}: as it runs")
    page = render("report/match.html", match=match, words=match_text, drawing=drawing)
    return {MATCHED: match.matched_file, "match.json": record_to_json(match), "match.html": page}
