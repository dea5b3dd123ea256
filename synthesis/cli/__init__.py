"""The `synthesis` command: the only code that prints, asks or writes files. In reading order:

- `main`: dispatch, error messages and exit status.
- `common`: the arguments that commands share.
- One module for each command, with `add_arguments` and `run`: `wizard`, `cases`, `assess`,
  `generate`, `run`, `sweep`, `flex`, `report`, `validate` and `gallery`.
- `solve`, `batch`, `screen`: the parts of `run`: one case, several, and the printed result.
- `saving`: the writing of files, for every command.
- `streams`, `signs`: printing that outlasts a closed pipe and a narrow encoding.
- `shipped_names`: the notice of an edited copy of a shipped case.

Commands import the heavy libraries inside functions, so that `--help` starts quickly.
"""
