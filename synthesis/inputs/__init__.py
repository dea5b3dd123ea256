"""What a superstructure is made from: facts for the rules, or a file that states it. Internal.

In reading order:

- `screening`: the facts about a case's gas that the impact-factor rules need, and `assess`.
- `superstructure_file`: the reader and the writer of a file that states its units.
- `superstructure`: takes a case down one of these two paths.
"""
