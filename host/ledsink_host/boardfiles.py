"""The files that go on a board, by their path there."""

from pathlib import Path

import ledsink

STARTERS = ("boot.py", "code.py", "main.py", "panel_config.py")
_PACKED = Path(__file__).parent / "_board"  # in a wheel; a checkout has them at its top
HOME = _PACKED if _PACKED.is_dir() else Path(__file__).parents[2]


def _read(folder: Path, prefix: str) -> dict[str, bytes]:
    paths = sorted(folder.rglob("*.py"))
    return {prefix + path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def library() -> dict[str, bytes]:
    return _read(Path(ledsink.__file__).parent, "lib/ledsink/")


def starters() -> dict[str, bytes]:
    return {name: (HOME / name).read_bytes() for name in STARTERS}


def checks() -> dict[str, bytes]:
    return _read(HOME / "tests", "")
