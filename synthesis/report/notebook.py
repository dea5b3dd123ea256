"""How a result and a design show themselves in a notebook, whose styles they leave alone."""

from synthesis.drawing import flowsheet
from synthesis.report.page import outcome
from synthesis.report.pictures import draw
from synthesis.report.templating import render
from synthesis.result import Design, Result


def result_html(result: Result) -> str:
    return render("report/notebook_result.html", **outcome(result), drawing=draw(result))


def design_html(design: Design) -> str:
    return render("report/notebook_design.html", design=design, drawing=flowsheet(design))
