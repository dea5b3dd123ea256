"""Every comparison with reference figures, and what each one proves."""

FOUR_STREAMS = "four-streams"  # a heat exchanger network alone, so it has no case file
