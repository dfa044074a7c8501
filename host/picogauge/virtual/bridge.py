"""A virtual instrument's serial port: a socket on this computer alone, which pyserial opens as socket://."""

import contextlib
import socket
import threading
from collections.abc import Callable


class Bridge:
    """One host at a time, as on USB. A new one takes over; with none, output is lost."""

    def __init__(self, to_instrument: Callable[[bytes], None], port: int = 0) -> None:
        self._to_instrument = to_instrument
        self._server = socket.create_server(("127.0.0.1", port))
        self.port = self._server.getsockname()[1]
        self.url = f"socket://127.0.0.1:{self.port}"
        self._host: socket.socket | None = None
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                host = self._server.accept()[0]
                host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.unplug()
                self._host = host
                threading.Thread(target=self._listen, args=(host,), daemon=True).start()

    def _listen(self, host: socket.socket) -> None:
        with contextlib.suppress(OSError, ValueError), host:
            while data := host.recv(4096):
                self._to_instrument(data)

    def to_host(self, data: bytes) -> None:
        if host := self._host:
            with contextlib.suppress(OSError):
                host.sendall(data)

    def unplug(self) -> None:
        host, self._host = self._host, None
        if host:
            with contextlib.suppress(OSError):
                host.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._server.shutdown(socket.SHUT_RDWR)
        self._server.close()
        self.unplug()
