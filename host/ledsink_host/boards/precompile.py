"""Compiles the library for a MicroPython board, so that it imports faster."""

import os
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

import mpy_cross

# In the order of sys.implementation._mpy.
_ARCHITECTURES = (
    " x86 x64 armv6 armv6m armv7m armv7em armv7emsp armv7emdp xtensa xtensawin rv32imc"
).split(" ")


def _compiler(mpy: int) -> Path | None:
    """Return the mpy-cross that writes a board's format, if the package has one."""
    newest = Path(mpy_cross.mpy_cross)
    for path in (newest, *sorted(newest.parent.glob("archive/*/mpy-cross*"), reverse=True)):
        try:
            if not os.access(path, os.X_OK):  # the package ships its older compilers so
                path.chmod(0o755)
            banner = subprocess.run([path, "--version"], capture_output=True, text=True).stdout
        except OSError:
            continue
        if banner.strip().endswith(f"mpy v{mpy & 255}.{mpy >> 8 & 3}"):
            return path
    return None


def precompile(files: Mapping[str, bytes], mpy: int) -> dict[str, bytes]:
    """Return the files, as .mpy where they compile for this board, and else as they are."""
    compiler = _compiler(mpy) if mpy else None
    if compiler is None:
        return dict(files)
    flags = [f"-march={name}" for name in _ARCHITECTURES[mpy >> 10 & 15 :][:1] if name]
    result = {}
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "in.py"), Path(folder, "out.mpy")
        for name, content in files.items():
            source.write_bytes(content)
            command = [compiler, *flags, "-s", name.removeprefix("lib/"), "-o", output, source]
            if subprocess.run(command, capture_output=True).returncode:
                result[name] = content
            else:
                result[name.removesuffix(".py") + ".mpy"] = output.read_bytes()
    return result
