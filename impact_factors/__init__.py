"""The impact-factor rules, and the questionnaire that feeds them.

An impact factor is a property of a process that decides whether, and where, a turbine expander can
recover work from it. In reading order:

- `rules`: one module for each impact factor, which opens or closes choices of layout.
- `questionnaire`: what the wizard asks, and how the answers become a case file.
- `case`, `economics`: the `Case` that both work on.
- `casefile`: the keys of a case file, and the reader that makes a `Case` of it.
- `chemistry`: components by name or formula, and the formulas of rate laws.
- `quantities`: numbers with units, converted to SI.
- `errors`, `input_errors`: the exceptions, and the wording of their messages.
- `cases`: the shipped case files.

All of this package is internal and may change in any release. Import from `synthesis`.
"""
