"""A board's REPL, through mpremote."""

import ast
import errno
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from io import StringIO
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport
from serial import SerialException

from ..errors import UserError
from .board import CIRCUITPYTHON, MICROPYTHON, Firmware, digest
from .room import Volume

# Runs on either runtime. CircuitPython has hashlib.new() alone, and a small build not even that.
_FILE_CALLS = """
import os
def _digest(path):
    try:
        import hashlib
        digest = hashlib.sha256() if hasattr(hashlib, 'sha256') else hashlib.new('sha256')
    except (ImportError, ValueError):
        return None
    with open(path, 'rb') as file:
        while block := file.read(512):
            digest.update(block)
    return ''.join('%02x' % byte for byte in digest.digest())
def _mode(path):
    try:
        return os.stat(path)[0]
    except OSError as error:
        if error.args[0] not in (2, 20):  # absent, or under a file
            raise
        return 0
def _walk(path):
    if _mode(path) & 0x4000:
        for name in os.listdir(path):
            _walk(path + '/' + name)
    elif _mode(path):
        print(repr((path, _digest(path))))
"""
_FACTS = """
from sys import implementation as i
print(repr((i.name, i.version[:2], getattr(i, '_machine', ''), getattr(i, '_mpy', 0))))
"""
_CHUNK = 1024
_RP2_INLINE, _LEAST_INLINE = 512, 128  # see Volume
_PROMPT_SECONDS = (3, 30)  # for each try


class ProgramError(Exception):
    """A traceback from the board."""


def _os_error(traceback: str, path: str) -> OSError:
    """MicroPython prints "OSError: 28" or "[Errno 2] ENOENT"; CircuitPython adds a sentence."""
    reason = traceback.strip().splitlines()[-1]
    number = re.match(r"OSError: (?:\[Errno )?(\d+)", reason)
    return OSError(int(number[1]) if number else errno.EIO, reason, path)


class SerialBoard:
    """A Board at its raw REPL."""

    def __init__(self, name: str, transport: Any) -> None:
        self.name, self._transport = name, transport
        self.changed = False  # whether any file has been touched
        self._has_file_calls = self._broken_off = False
        runtime, version, machine, mpy = ast.literal_eval(self.run(_FACTS))
        if runtime == "circuitpython":  # it has a bytecode of its own
            self.firmware = Firmware(CIRCUITPYTHON, version, machine)
        else:
            self.firmware = Firmware(MICROPYTHON, version, machine, mpy)

    def run(self, source: str | bytes, seconds: float = 60) -> str:
        """Run a program, and return what it printed."""
        if self._broken_off:  # by Ctrl-C, so the board is part of the way through something
            self._broken_off = False
            self.reset()
        try:
            printed, error = self._transport.exec_raw(source, timeout=seconds)
        except KeyboardInterrupt:
            self._broken_off, self._has_file_calls = True, False
            raise
        if error:
            raise ProgramError((printed + error).decode(errors="replace").replace("\r", ""))
        return printed.decode(errors="replace").replace("\r", "")

    def _on_file(self, path: str, source: str) -> str:
        """Run a file call. mpremote's own cannot read CircuitPython's errors."""
        try:
            if not self._has_file_calls:
                self.run(_FILE_CALLS)
                self._has_file_calls = True
            return self.run(source)
        except ProgramError as error:
            raise _os_error(str(error), path) from None

    def _values(self, path: str, source: str) -> list[Any]:
        """Run a file call that prints a Python value a line."""
        try:
            return [ast.literal_eval(line) for line in self._on_file(path, source).splitlines()]
        except (SyntaxError, ValueError):
            raise OSError(errno.EIO, "its answer came garbled", path) from None

    def drive_has_the_files(self) -> bool:
        """CircuitPython lets either its USB drive or its REPL write, and never both."""
        return self.firmware.runtime == CIRCUITPYTHON and self._values(
            "/", "import storage; print(storage.getmount('/').readonly)"
        ) == [True]

    def digests(self, paths: Iterable[str]) -> dict[str, str]:
        found = [each for path in paths for each in self._values(path, f"_walk({path!r})")]
        return {path: known or digest(self.read(path)) for path, known in found}

    def volume(self) -> Volume:
        ((block, total, free),) = self._values(".", "print(os.statvfs(os.getcwd())[1:4])")
        inline = _RP2_INLINE if self.firmware.chip.startswith("RP2") else _LEAST_INLINE
        is_littlefs = self.firmware.runtime == MICROPYTHON
        return Volume(block * total, block * free, block, inline * is_littlefs)

    def read(self, path: str) -> bytes:
        source = f"with open({path!r}, 'rb') as f:\n while b := f.read(256): print(repr(b))"
        return b"".join(self._values(path, source))

    def _change(self, path: str, source: str) -> str:
        self.changed = True
        return self._on_file(path, source)

    def remove(self, path: str) -> None:
        kind = f"_mode({path!r})"
        self._change(path, f"{kind} and (os.rmdir if {kind} & 0x4000 else os.remove)({path!r})")

    def make_folder(self, path: str) -> bool:
        return "None" in self._change(path, f"print(_mode({path!r}) or os.mkdir({path!r}))")

    def write(self, path: str, content: bytes) -> None:
        self._change(path, f"f = open({path!r}, 'wb')")
        try:
            for at in range(0, len(content), _CHUNK):
                self._change(path, f"f.write({content[at : at + _CHUNK]!r})")
        except OSError:
            with suppress(OSError):  # an open file would keep its blocks
                self._change(path, "f.close()")
            raise
        self._change(path, "f.close()")
        if self.digests([path]) != {path: digest(content)}:  # a UART can drop bytes
            raise OSError(errno.EIO, "the copy arrived damaged", path)

    def rename(self, old: str, new: str) -> None:
        self._change(new, f"os.rename({old!r}, {new!r})")

    def flush(self) -> None:
        self._on_file(".", "hasattr(os, 'sync') and os.sync()")

    def reset(self) -> None:
        """Free all that the last program took."""
        self._transport.enter_raw_repl(timeout_overall=30)
        self._has_file_calls = False

    def restart(self) -> None:
        """Leave the board running its own program."""
        self._transport.exit_raw_repl()
        self._transport.serial.write(b"\x04")


def _take_prompt(port: str, transport: Any) -> None:
    """Keys get lost while a board starts, or while CircuitPython stops its program. So retry."""
    for seconds in _PROMPT_SECONDS:
        with suppress(TransportError), redirect_stdout(StringIO()):  # it prints what it got
            transport.enter_raw_repl(timeout_overall=seconds)
            return
    raise UserError(
        f"{port} gives no Python prompt. Install MicroPython or CircuitPython, or reset the board."
    )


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
        _take_prompt(port, transport)
        yield SerialBoard(port, transport)
    except (TransportError, SerialException) as error:
        raise UserError(f"lost {port} ({error}). Plug it in, and run this again.") from None
    finally:
        with suppress(OSError):
            transport.close()
