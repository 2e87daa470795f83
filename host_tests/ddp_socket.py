"""Runs on a Pico, which has no network: a pool, and its socket, that replay one frame's packets.

Like a real socket it allocates nothing, other than the exception for "nothing yet".
"""

import io

_POLL = 3


class Replay(io.IOBase):
    AF_INET = SOCK_DGRAM = 2

    def __init__(self, path, size):
        """Each read gives `size` bytes of the file: one datagram, or several that are joined."""
        with open(path, "rb") as file:
            self._data = file.read()
        self._stream, self._size, self._at = io.BytesIO(self._data), size, len(self._data)

    def arrive(self):
        self._at = self._stream.seek(0)

    def _read(self, buffer):
        count = self._stream.readinto(buffer, self._size)
        self._at += count
        return count

    def socket(self, family, type):
        return self

    def getaddrinfo(self, address, port, family):
        return [[(address, port)]]

    def bind(self, address):
        pass

    settimeout = bind

    def close(self):
        pass


class Micropython(Replay):
    def readinto(self, buffer):
        return self._read(buffer) if self._at < len(self._data) else None


class Circuitpython(Replay):
    def ioctl(self, request, events):
        return events * (self._at < len(self._data)) if request == _POLL else -1

    def recv_into(self, buffer):
        if self._at == len(self._data):
            raise OSError(11)
        return self._read(buffer)
