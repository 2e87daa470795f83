"""Firmware images: where they are, and how files get onto their flash."""

import os
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path, PurePosixPath
from typing import Any
from unittest import mock

from ..errors import UserError

DOWNLOADS = {
    "micropython": "https://micropython.org/download/RPI_PICO/",
    "circuitpython": "https://circuitpython.org/board/raspberry_pi_pico/",
}
_RP2040_FAMILY = 0xE48BFF56
_FLASH_BYTES = 16 << 20
_FILE_DATE = datetime(2021, 1, 1)


def find(runtime: str) -> Path:
    """Return a runtime's image for the Pico, from the environment or the cache folder."""
    variable = f"LEDSINK_{runtime.upper()}_UF2"
    cached = Path.home() / ".cache" / "ledsink" / f"{runtime}.uf2"
    path = Path(os.environ.get(variable) or cached)
    if not path.is_file():
        raise UserError(
            f"no {runtime} firmware at {path}. Download the .uf2 from {DOWNLOADS[runtime]} "
            f"and save it as {cached}, or name it in {variable}."
        )
    return path


def load(path: Path, flash: Any) -> str:
    """Copy a UF2 file into flash, and return the runtime that it holds."""
    data = path.read_bytes()
    blocks = [data[at : at + 512] for at in range(0, len(data), 512)]
    if not blocks or any(block[:4] != b"UF2\n" or len(block) < 512 for block in blocks):
        raise UserError(f"{path} is not a whole UF2 file. Download the firmware again.")
    for block in blocks:
        at, size, family = (int.from_bytes(block[i : i + 4], "little") for i in (12, 16, 28))
        if family != _RP2040_FAMILY:
            raise UserError(f"{path} is not for an RP2040. Use the image for the Pico.")
        flash[at - 0x10000000 : at - 0x10000000 + size] = block[32 : 32 + size]
    return "circuitpython" if b"CircuitPython" in bytes(flash[: 1 << 20]) else "micropython"


def runtime_of(path: Path) -> str:
    """Return the runtime that a UF2 file holds."""
    return load(path, bytearray(_FLASH_BYTES))


def store(runtime: str, files: Mapping[str, bytes], flash: Any) -> None:
    """Put files where the runtime keeps its own on a Pico."""
    folders = sorted({str(p) for name in files for p in PurePosixPath(name).parents} - {"."})
    try:
        start, volume = (_littlefs if runtime == "micropython" else _fat)(folders, files)
    except ImportError:
        raise UserError("firmware needs two more packages. Install ledsink[firmware].") from None
    flash[start : start + len(volume)] = volume


def _littlefs(folders: list[str], files: Mapping[str, bytes]) -> tuple[int, bytes]:
    from littlefs import LittleFS

    volume = LittleFS(block_size=4096, block_count=352, prog_size=256, disk_version=0x20000)
    for folder in folders:
        volume.mkdir(folder)
    for name, content in files.items():
        with volume.open(name, "wb") as file:
            file.write(content)
    return 0xA0000, bytes(volume.context.buffer)


def _fat(folders: list[str], files: Mapping[str, bytes]) -> tuple[int, bytes]:
    from fatfs import RamDisk, create_extended_partition

    storage = bytearray(1 << 20)
    volume = create_extended_partition(RamDisk(storage, sector_size=512))
    with mock.patch("fatfs.wrapper.datetime") as calendar:  # or no two volumes are the same
        calendar.datetime.now.return_value = _FILE_DATE
        volume.mkfs()
        volume.mount()
        for folder in folders:
            volume.mkdir("/" + folder)
        for name, content in files.items():
            volume.write_file("/" + name, content)
        volume.unmount()
    if storage[0] not in (0xE9, 0xEB):  # a partition table: CircuitPython wants the bare volume
        del storage[: 512 * int.from_bytes(storage[454:458], "little")]
    return 0x100000, bytes(storage)
