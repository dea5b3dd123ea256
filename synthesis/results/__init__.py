"""What a run, a sweep and a rating return: the records, their JSON and their tables.

In reading order:

- `result`: `Result` and `Design`. `economics` and `heat_network` hold parts of a design.
- `names`, `unranked`: what each design is called, and the designs behind the figures for choices.
- `conventional`: whether a design is a conventional plant.
- `objectives`: one record for each goal.
- `sweep`, `rating`: the records of a sweep and of an off-design rating.
- `storage`: `result.json`, written and read. `whole_file`: a write that is never left half done.
- `work`, `outline`: the work charged to a unit, and the superstructure as a result stores it.
- `formatting`, `headline`: numbers as text, and the answer in a sentence.
- `tables`, `graph`, `sfiles`: a design as rows, as a graph and as an SFILES string.
"""
