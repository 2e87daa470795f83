"""Finds the one board that is plugged in."""

import glob
import os
import re
import string
from pathlib import Path

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from ..errors import UserError
from .drive import BOOT_OUT, LOADER_INFO, boot_out, loader_error

_MOUNTS = ("/media", "/media/*", "/run/media/*", "/Volumes", "/mnt")
_ADAFRUIT = 0x239A  # a USB vendor


def _mounted(label: str, marker: str) -> list[Path]:
    """Return the drives that hold a file. On Windows their paths show no label."""
    found = [path for mount in _MOUNTS for path in glob.glob(f"{mount}/{label}")]
    found += [f"{letter}:/" for letter in string.ascii_uppercase[2:] if os.name == "nt"]
    return [Path(path) for path in found if os.path.isfile(os.path.join(path, marker))]


def drives() -> list[Path]:
    """Return the CIRCUITPY drives."""
    return _mounted("CIRCUITPY*", BOOT_OUT)


def _is_console(port: ListPortInfo, drive: Path) -> bool:
    """Whether a port belongs to a board that is already counted by its drive."""
    if port.vid == _ADAFRUIT or "CircuitPython" in (port.interface or ""):
        return True
    # Windows gives no interface. But the USB serial number is the UID in boot_out.txt.
    return (port.serial_number or "").upper() in re.findall(r"[0-9A-F]{8,}", boot_out(drive))


def board(use_drives: bool) -> str | Path:
    """Return a serial port's name, or a drive."""
    mounted = drives() if use_drives else []
    ports = [
        port.device
        for port in list_ports.comports()
        if port.vid is not None and not any(_is_console(port, drive) for drive in mounted)
    ]
    found: list[str | Path] = [*mounted, *ports]
    options = "--port or --drive" if use_drives else "--port"
    if not found:
        if loaders := _mounted("*", LOADER_INFO):
            raise loader_error(loaders[0])
        raise UserError(
            f"no board found. Plug one in with a data cable, or name it with {options}."
        )
    if len(found) > 1:
        names = ", ".join(map(str, found))
        raise UserError(f"{len(found)} boards found: {names}. Choose one with {options}.")
    return found[0]
