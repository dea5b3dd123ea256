"""The design wizard: the questionnaire of `impact_factors`, put to a person."""
