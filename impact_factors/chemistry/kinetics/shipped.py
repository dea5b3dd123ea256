"""The shipped rate laws. Each is a part of a case file, to refer to by name or to copy."""

from pathlib import Path

_FOLDER = Path(__file__).parent / "laws"


def shipped_laws() -> dict[str, str]:
    """Each name, with the first line of its file."""
    return {
        path.stem: law_text(path.stem).partition("\n")[0].lstrip("# ")
        for path in sorted(_FOLDER.glob("*.toml"))
    }


def law_text(name: str) -> str:
    return (_FOLDER / f"{name}.toml").read_text(encoding="utf-8")
