"""A finished design's profiles, exergy, balances and costs, by exact flashes of its streams.

In reading order:

- `stream_table`: the streams, flashed again; the audit works on these too.
- `profile`, `reformers`: temperature profiles of exchangers and of exchange reformers.
- `duties`: the hot and cold streams for the design of an exchanger network.
- `exergy`, `balances`: exergy losses, and the plant's power, steam, water and carbon.
- `areas`, `appraisal`: exchanger areas, then capital, operating costs and NPV.
- `difference`: the economics against the conventional plant.
- `formulas`: expressions in a design's quantities, to compare with published figures.
"""
