"""A result as one self-contained web page. See docs/reference/results.md."""

from synthesis.output.report.page import report_html

__all__ = ["report_html"]
