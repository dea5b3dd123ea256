"""The report of a result."""

from html import escape

from synthesis.analysis.headline import headline
from synthesis.drawing import flowsheet
from synthesis.result import Result


def report_html(result: Result) -> str:
    return (
        f'<!DOCTYPE html><meta charset="utf-8"><h1>{escape(result.case)}</h1>'
        f"<p>{escape(headline(result))}</p>{flowsheet(result.designs[0]).svg()}"
    )
