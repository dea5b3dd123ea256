"""The `synthesis` command: the only code that prints, asks or writes files."""
