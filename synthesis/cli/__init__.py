"""The `synthesis` command: the only code that prints, asks or writes files. In reading order:

- `main`: dispatch, error messages and exit status.
- `common`: the arguments and file writing that commands share.
- One module for each command, with `add_arguments` and `run`: `wizard`, `cases`, `assess`,
  `generate`, `run`, `sweep`, `flex`, `report`, `validate` and `gallery`.
- `solve`, `batch`, `screen`: the parts of `run`: one case, several, and the printed result.

Commands import the heavy libraries inside functions, so that `--help` starts quickly.
"""
