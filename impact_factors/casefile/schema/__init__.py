"""What a case file may hold: one table of keys for the reader, the wizard and the manual.

In reading order:

- `key`: the classes `Key` and `Section`.
- `keys`, `bed_keys`, `money_keys`: the keys themselves.
- `values`: the general types of value, such as quantities, ranges and options.
- `mixtures`, `equations`, `formulas`, `constants`, `prices`: the types for compositions, reactions,
  rate laws, component data and prices.
- `measures`, `amounts`, `moisture`: the unit and basis of an amount, and the shares that follow.
- `publishing`: the JSON Schema and the manual's reference, generated from the keys.
"""
