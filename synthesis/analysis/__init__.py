"""What is worked out before a search, and after it."""
