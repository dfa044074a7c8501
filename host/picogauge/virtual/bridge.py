"""A virtual instrument's serial port: a socket on this computer alone, which pyserial opens as socket://."""

import contextlib
import select
import socket
import threading
from collections.abc import Callable

WAITING_BYTES = 256 + 4096  # the Pico's own buffer, and the one that pyserial asks Windows for


class Bridge:
    """One host at a time, as on USB. A new one takes over; with none, output is lost."""

    def __init__(self, to_instrument: Callable[[bytes], None], port: int = 0) -> None:
        self._to_instrument = to_instrument
        self._server = socket.create_server(("127.0.0.1", port))
        self.port = self._server.getsockname()[1]
        self.url = f"socket://127.0.0.1:{self.port}"
        self._host: socket.socket | None = None
        self._sent = self._frame_number = 0
        self.taken: Callable[[], int] | None = None  # how many bytes the host has read, if it is in this process
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):
            while True:
                host = self._server.accept()[0]
                host.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.unplug()
                self._host, self._sent, self.taken = host, 0, None
                threading.Thread(target=self._listen, args=(host,), daemon=True).start()

    def _listen(self, host: socket.socket) -> None:
        with contextlib.suppress(OSError, ValueError), host:
            while data := host.recv(4096):
                self._to_instrument(data)
        if self._host is host:
            self._host = None

    def frame_number(self, now: float) -> int:
        """USB's count of milliseconds, which stops when the cable is pulled."""
        if self._host:
            self._frame_number = int(now * 1000) % 2048
        return self._frame_number

    def has_room(self) -> bool:
        """As a Pico's port, it always has when there is no host. Under `serve`, where nothing says how much the host
        has taken, the limit is the socket's own buffer."""
        if not (host := self._host):
            return True
        if self.taken:
            return self._sent - self.taken() < WAITING_BYTES
        try:
            return bool(select.select([], [host], [], 0)[1])
        except (OSError, ValueError):
            return True

    def to_host(self, data: bytes) -> None:
        if host := self._host:
            with contextlib.suppress(OSError):
                self._sent += len(data)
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
