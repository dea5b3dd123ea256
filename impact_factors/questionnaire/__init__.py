"""The impact-factor questionnaire: what to ask, when, and what each answer means for the case.

Wording, help and checks come from `casefile.schema`. Nothing here prints or asks: that is
`synthesis.cli.wizard`. In reading order:

- `answers`: the answers so far, held as the data of a case file.
- `question`: a `Question`, and the standard one for any key.
- `compound`, `kinetics`: questions that set several keys, and those of a kinetic reactor.
- `order`: which question comes next.
- `listing`: the answers as the rows of the review screen.
- `writing`: the case file that the answers make.
"""
