"""An emulated board's console on a local socket, where mpremote can reach it."""

import select
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ledsink_host.firmware.pico import Pico


def _relay(pico: Pico, client: socket.socket, stop: threading.Event) -> None:
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    while not stop.is_set():
        if select.select([client], [], [], 0.0005)[0]:
            data = client.recv(4096)
            if not data:
                return
            pico.write(data)
        pico.run(0.005, lambda: pico.output)
        client.sendall(pico.output)
        pico.output.clear()


@contextmanager
def serve(pico: Pico) -> Iterator[str]:
    """Yield a port name. The board runs, in a thread, while something is connected to it."""
    stop = threading.Event()

    def accept() -> None:
        while not stop.is_set():
            if select.select([listener], [], [], 0.05)[0]:
                with listener.accept()[0] as client, suppress(ConnectionError):
                    _relay(pico, client, stop)

    pico.run(20, lambda: pico.connected)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=accept)
        thread.start()
        try:
            yield f"socket://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            stop.set()
            thread.join()
