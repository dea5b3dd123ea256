"""The Jinja environment of the report, the notebook views and the gallery."""

import re
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, PrefixLoader, StrictUndefined, select_autoescape
from markupsafe import Markup

from impact_factors.case import CELSIUS
from synthesis.output.drawing import Drawing
from synthesis.output.drawing.sections import section_title
from synthesis.output.report import balances, beds, comparison, heat, plots, range_charts, sections
from synthesis.output.text import revamp, wording
from synthesis.output.text.money import millions, money_table
from synthesis.results import formatting, tables
from synthesis.results.conventional import is_conventional, rival_of
from synthesis.results.data_sheets import data_sheets
from synthesis.results.decision_words import decision_lines
from synthesis.results.headline import (
    as_goal,
    closure_in_words,
    design_in_words,
    gains_in_words,
    goal_name,
    headline,
    idle_in_words,
    layout_in_words,
    no_conventional_plant,
)
from synthesis.results.objectives import objective_of
from synthesis.solving.heat_networks.wording import network_in_words

_DIGITS = re.compile(r"[0-9,.]+")
_PACKAGES = ("report", "gallery")
# Templates call these by their `__name__`.
_FILTERS = (
    as_goal,
    closure_in_words,
    gains_in_words,
    design_in_words,
    data_sheets,
    decision_lines,
    goal_name,
    headline,
    idle_in_words,
    millions,
    money_table,
    is_conventional,
    layout_in_words,
    no_conventional_plant,
    objective_of,
    rival_of,
    balances.balance_tables,
    beds.bed_plots,
    comparison.bar_style,
    comparison.key_figures,
    comparison.losses_by_family,
    comparison.machine_rows,
    comparison.outlets_of,
    comparison.work_by_family,
    comparison.worth_of_choices,
    formatting.fixed,
    formatting.fraction,
    formatting.rounded,
    formatting.signed,
    heat.composite_plots,
    heat.network_drawing,
    network_in_words,
    plots.cycle_plot,
    plots.expander_plot,
    plots.profile_plots,
    range_charts.npv_tornado,
    range_charts.saving_tornado,
    revamp.rerated_table,
    revamp.steps_in_words,
    revamp.steps_table,
    section_title,
    sections.parts_of,
    tables.closest_approach,
    tables.components_of,
    tables.mole_fractions,
    tables.stream_ends,
    wording.assignment_in_words,
    wording.changes,
    wording.goal_in_words,
    wording.markdown,
    wording.sentence,
    wording.spaced,
)


def render(template: str, **context: Any) -> str:
    """Render a template such as "report/page.html". In HTML, all but Markup is escaped."""
    return _environment().get_template(template).render(context)


def _inline(drawing: Drawing) -> Markup:
    return Markup(drawing.svg())  # written by an XML serialiser, so its text is escaped


def _cell(value: tables.Cell) -> str:
    if isinstance(value, int):
        return formatting.fixed(value)
    return value if isinstance(value, str) else formatting.rounded(value)


def _copyable(value: Any) -> Any:
    """A number that stands alone gets the minus sign that a spreadsheet knows."""
    is_negative = type(value) is str and value[:1] == "−" and _DIGITS.fullmatch(value, 1)
    return f"-{value[1:]}" if is_negative else value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PrefixLoader(
            {name: PackageLoader(f"synthesis.output.{name}") for name in _PACKAGES}
        ),
        autoescape=select_autoescape(),
        finalize=_copyable,
        undefined=StrictUndefined,
        optimized=False,  # folding constants takes longer than it saves in one rendering
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {function.__name__: function for function in _FILTERS}
    environment.filters |= {
        "cell": _cell,
        "inline": _inline,
        "celsius": lambda kelvin: kelvin - CELSIUS,
    }
    return environment
