"""A board's REPL, through mpremote."""

import ast
import errno
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from io import StringIO
from pathlib import PurePosixPath
from typing import Any

from mpremote.transport import TransportError, TransportExecError
from mpremote.transport_serial import SerialTransport
from serial import SerialException

from ..errors import UserError

_DIGESTS = """
import binascii, hashlib, os
def _walk(path):
    try:
        folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    if folder:
        for name in os.listdir(path):
            _walk(path + '/' + name)
    else:
        digest = hashlib.sha256()
        with open(path, 'rb') as file:
            while block := file.read(512):
                digest.update(block)
        print(binascii.hexlify(digest.digest()).decode(), path)
"""


class ProgramError(Exception):
    """A traceback from the board."""


class SerialBoard:
    def __init__(self, name: str, transport: Any) -> None:
        self.name, self._transport = name, transport
        self._folders = {"."}
        self.run("from sys import implementation as i")
        facts = "print((i.name, i.version[:2], getattr(i, '_mpy', 0)))"
        self.runtime, self.version, self.mpy = ast.literal_eval(self.run(facts))

    def run(self, source: str | bytes, seconds: float = 60) -> str:
        """Run a program, and return what it printed."""
        printed, error = self._transport.exec_raw(source, timeout=seconds)
        if error:
            raise ProgramError((printed + error).decode(errors="replace").replace("\r", ""))
        return printed.decode(errors="replace").replace("\r", "")

    def digests(self, paths: Iterable[str]) -> dict[str, str]:
        """Return the SHA-256 of every file at or under the paths."""
        printed = self.run(_DIGESTS + "".join(f"_walk({path!r})\n" for path in paths))
        return {line[65:]: line[:64] for line in printed.splitlines()}

    def free_bytes(self) -> int:
        return int(self.run("import os; s = os.statvfs('.'); print(s[0] * s[3])"))

    def remove(self, path: str) -> None:
        self._transport.fs_rmfile(path)

    def write(self, path: str, content: bytes) -> None:
        for folder in map(str, reversed(PurePosixPath(path).parents)):
            if folder not in self._folders and not self._transport.fs_exists(folder):
                self._transport.fs_mkdir(folder)
            self._folders.add(folder)
        try:
            self._transport.fs_writefile(path + ".part", content, chunk_size=1024)
        except TransportExecError as error:
            if error.error_output.strip().endswith(("OSError: 28", "ENOSPC")):
                raise OSError(errno.ENOSPC, "no space") from None
            raise
        self.run(f"import os; os.rename({path + '.part'!r}, {path!r})")

    def reset(self) -> None:
        """Free all that the last program took."""
        self._transport.enter_raw_repl(timeout_overall=30)

    def restart(self) -> None:
        """Leave the board running its own program."""
        self._transport.exit_raw_repl()
        self._transport.serial.write(b"\x04")


@contextmanager
def connect(port: str) -> Iterator[SerialBoard]:
    """Stop the board's program, and take its REPL."""
    try:
        transport = SerialTransport(port, baudrate=115200)
    except (TransportError, ValueError):
        raise UserError(
            f"cannot open {port}: it is busy, absent or not yours to use. Close Thonny or any "
            "other terminal on it, and check the name. On Linux, join the dialout group."
        ) from None
    try:
        try:
            with redirect_stdout(StringIO()):  # it prints whatever it got instead
                transport.enter_raw_repl(timeout_overall=30)
        except TransportError:
            raise UserError(
                f"{port} gives no Python prompt. Install MicroPython, or reset the board."
            ) from None
        yield SerialBoard(port, transport)
    except (TransportError, SerialException) as error:
        raise UserError(f"lost {port} ({error}). Plug it in, and run this again.") from None
    finally:
        with suppress(OSError):
            transport.close()
