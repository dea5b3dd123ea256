"""The impact-factor questionnaire: what to ask, when, and what each answer means for the case.

Wording, help and checks come from the table of keys. Nothing here prints or asks.
"""
