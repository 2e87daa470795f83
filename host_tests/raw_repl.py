"""A serial port with a raw REPL, whose programs MicroPython's unix port runs in a folder."""

import itertools
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest
from mpremote import transport_serial

_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"
_BOARD = """
import hashlib, sys
def module(**names):
    return type('module', (), names)
def as_circuitpython(readonly=False, sha256=True):
    def new(name):
        if not sha256:
            raise ValueError(name)
        return hashlib.sha256()
    sys.modules['hashlib'] = module(new=new)
    sys.modules['storage'] = module(getmount=lambda path: module(readonly=readonly))
sys.modules['sys'] = module(implementation=module(name=%r, version=%r, _machine=%r, _mpy=774))
scope = {}
%s
while line := sys.stdin.readline():
    try:
        exec(eval(line), scope)
        print('\\x04\\x04')
    except Exception as error:
        print('\\x04', end='')
        sys.print_exception(error)
        print('\\x04')
"""


class Port:
    """What mpremote uses of pyserial. `noise` may change each program on its way."""

    name = "mock"

    def __init__(self, process):
        self._process, self._typed, self._output = process, b"", b""
        self._raw = self.restarted = False
        self.noise = lambda source: source
        self.deaf_for = 0  # writes that the board misses

    def isOpen(self):
        return True

    def close(self):
        pass

    def inWaiting(self):
        return len(self._output)

    def read(self, size):
        data, self._output = self._output[:size], self._output[size:]
        return data

    def write(self, data):
        if self.deaf_for:
            self.deaf_for -= 1
        elif data == b"\x05A\x01":  # raw paste is declined
            self._output += b"R\0"
        elif data in (b"\r\x01", b"\r\x02", b"\r\x03"):
            self._raw, self.restarted = data == b"\r\x01", False
            self._output += _PROMPT * self._raw
        elif data != b"\x04":
            self._typed += data
        elif not self._raw:
            self.restarted = True
        elif not self._typed:
            self._output += b"soft reboot\r\n" + _PROMPT
        else:
            self._output += b"OK" + self._run(self.noise(self._typed.decode())) + b">"
            self._typed = b""

    def _run(self, source):
        self._process.stdin.write(ascii(source).encode() + b"\n")
        self._process.stdin.flush()
        answer = b""
        while answer.count(b"\x04") < 2:
            line = self._process.stdout.readline()
            assert line, answer
            answer += line
        return answer[:-1].replace(b"\n", b"\r\n")


@contextmanager
def serve(root, runtime="micropython", version=(1, 28), chip="RP2040", **circuitpython):
    """Yield a Port that mpremote opens by its name, in this process."""
    binary = shutil.which("micropython", path=Path(sys.executable).parent)
    if not binary:
        pytest.skip("MicroPython's unix port is not installed")
    setup = f"as_circuitpython(**{circuitpython})" if runtime == "circuitpython" else ""
    command = [binary, "-c", _BOARD % (runtime, version, f"A board with {chip}", setup)]
    clock = SimpleNamespace(monotonic=itertools.count(0, 1e-4).__next__, sleep=lambda s: None)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=root, **pipes) as process:
        port = Port(process)
        with (
            mock.patch.object(transport_serial.serial, "serial_for_url", lambda *a, **k: port),
            mock.patch.object(transport_serial, "time", clock),
        ):
            yield port
