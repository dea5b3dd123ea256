"""Everything that presents a result. Nothing here prints or writes a file. Internal.

In reading order:

- `text`: sentences and tables that the terminal and the pages share.
- `spreadsheets`: tables as CSV and xlsx.
- `drawing`: flowsheets, superstructures and exchanger networks.
- `report`: the web pages, their charts, and the files that each command writes.
- `gallery`: a site of the shipped cases, built from the above.
"""
