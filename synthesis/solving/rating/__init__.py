"""Off-design operation of an as-built plant: its hardware is fixed, its set-points are free.

In reading order:

- `as_built`, `empty_drums`: a design as a built plant, and its flowsheet in a scenario.
- `network_units`: the exchangers of a heat-integrated design, as units of that flowsheet.
- `stated_hardware`: what a file says of existing units, in the same terms.
- `equipment`, `machines`: wrappers that add the laws of `superstructures.laws` to the unit models.
- `rated`: the network of wrapped units, initialised from the design's stream table.
- `operation`: the NLP of one scenario.
- `turndown`: less product, then less feed, where a scenario cannot be met.
- `audit`: the independent check of an operating point.
- `points`: `OffDesignSolver`, the entry point, for operating points and feasible ranges.
- `set_points`, `wording`: what is reported.
- `multiperiod`: one NLP that sizes a plant for the design point and the required scenarios.
"""
