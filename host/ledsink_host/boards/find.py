"""Finds the one board that is plugged in."""

import glob
import os
import string
from pathlib import Path

from serial.tools import list_ports

from ..errors import UserError

_MOUNTS = ("/media", "/media/*", "/run/media/*", "/Volumes", "/mnt")


def drives() -> list[Path]:
    """Return the CIRCUITPY drives."""
    found = [path for mount in _MOUNTS for path in glob.glob(mount + "/CIRCUITPY*")]
    found += [f"{letter}:/" for letter in string.ascii_uppercase[2:] if os.name == "nt"]
    return [Path(path) for path in found if os.path.isfile(os.path.join(path, "boot_out.txt"))]


def board(use_drives: bool) -> str | Path:
    """Return a serial port's name, or a drive."""
    mounted = drives() if use_drives else []
    ports = [
        port.device
        for port in list_ports.comports()
        if port.vid is not None
        and not (mounted and (port.vid == 0x239A or "CircuitPython" in (port.interface or "")))
    ]
    found: list[str | Path] = [*mounted, *ports]
    options = "--port or --drive" if use_drives else "--port"
    if not found:
        raise UserError(
            f"no board found. Plug one in with a data cable, or name it with {options}."
        )
    if len(found) > 1:
        names = ", ".join(map(str, found))
        raise UserError(f"{len(found)} boards found: {names}. Choose one with {options}.")
    return found[0]
