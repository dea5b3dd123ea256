"""The case, the questionnaire and the impact-factor rules. Internal: use `synthesis`."""
