"""Web pages, charts and exported files. See docs/reference/results.md.

In reading order:

- `files`, `exports`: the files that a run writes, and those of `synthesis report --format`.
- `page`, `notebook`, `templating`: the report and the notebook views, from `templates/`.
- `pictures`: the drawings of a result, and the public `draw`.
- `comparison`, `balances`, `sections`: the report's tables.
- `chart`: an x-y chart as SVG, which `plots`, `cycle`, `beds` and `heat` fill.
- `sweep_files`, `sweep_plots`, `rating_files`: the pages of a sweep and of an off-design rating.
"""

from synthesis.output.report.page import report_html

__all__ = ["report_html"]
