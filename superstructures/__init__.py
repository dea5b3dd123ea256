"""The graph of units, alternatives and logic.

All of this package is internal and may change in any release. Import from `synthesis`.

In reading order:

- `ports`, `kinds`: the ports of a unit, and one record for each kind of unit.
- `condition`: logical conditions on the choices.
- `superstructure`: the graph, with its specifications and logic.
- `layouts`: the combinations of choices that satisfy the logic.
- `wiring`: the streams and their flow order.
- `truth`, `connectivity`: the check that every layout is fully connected.
- `species`: the components that steam and air bring in.
- `generation`: builds the superstructure of a case from the rules' verdicts.
"""
