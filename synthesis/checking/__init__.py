"""What follows from the stream table of a finished design, and its audit. Internal."""
