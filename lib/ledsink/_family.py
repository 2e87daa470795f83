"""What the firmware says that it runs on. Users' starter files import CHIP and FIRMWARE_BOARD."""

import os

SETUP_ONLY = True


def family(machine: str) -> str:
    """Return "RP2040", "ESP32S3" and so on for a uname().machine, or "" for a computer's."""
    if " with " not in machine:
        return ""
    chip = machine.split(" with ")[-1].upper().replace("-", "")
    if chip.startswith("RP2"):
        return chip[:6]
    if not chip.startswith("ESP32"):
        return chip
    end = 6
    while chip[end : end + 1].isdigit():
        end += 1
    # A series is a letter and a number. PICO-D4, D2WD, U4WDH and S0WD are packages of the first.
    classic = end == 6 or chip[5] in "DU" or chip[6] == "0"
    return "ESP32" if classic else chip[:end]


def firmware_board(machine: str) -> "str | None":
    """Return the board's name for Hub75.named(), if a uname().machine shows that it has a plug."""
    for name in ("Interstate 75", "MatrixPortal S3"):
        if name in machine:
            return name
    return None


_MACHINE = os.uname().machine if hasattr(os, "uname") else ""
CHIP, FIRMWARE_BOARD = family(_MACHINE), firmware_board(_MACHINE)
