"""Off-design operation of an as-built plant: its hardware is held, and its set-points are free."""
