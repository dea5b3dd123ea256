"""The impact-factor rules, and the questionnaire that feeds them.

Start with `rules` and `questionnaire`. Both work on a `case.Case`, which `casefile` reads, with
components from `chemistry`. `cases` holds the shipped ones.

All of this package is internal and may change in any release. Import from `synthesis`.
"""
