"""Reading and writing the superstructure file.

In reading order:

- `reading`, `writing`: a whole file, to and from a `Superstructure`.
- `routes`, `specifications`, `like`: connections, limits, and units that copy another's keys.
- `hardware`, `measurements`: what is known of a plant that stands, and its readings.
- `forms`: how each type of value is read and written; `settings` picks the form of each field.
- `chemistry`, `ratios`, `beds`: the forms of compositions, flows, reactions, ratios and packed
  beds.
- `components`, `spelling`: the case's component names, and the ways to write a number with a unit.
"""
