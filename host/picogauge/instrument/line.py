"""The serial line: finding the port, opening it with a useful complaint, and reading from it."""

import errno
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import serial
from serial.urlhandler import protocol_socket

from ..errors import PicogaugeError

RASPBERRY_PI, MICROPYTHON = 0x2E8A, 0x0005
_SLICE_S = 0.05
_GATHER_S = 0.025
MAX_GATHERED_BYTES = 64_000_000  # eight minutes at the highest rate; then the instrument drops rows, and counts them
_MAX_READ_BYTES = 1 << 18
Clock = Callable[[], float]  # the seconds that time-outs are counted in


class Unplugged(PicogaugeError):
    """The port has gone away."""


class Silent(PicogaugeError):
    """The port is there, and nothing answers on it."""


class Stopped(Exception):
    """The reader was asked to stop, and has handed over all that it had."""


def slowed(patience: float) -> Clock:
    return lambda: time.monotonic() / patience


def picos(product: int | None = MICROPYTHON) -> list[str]:
    """The ports of the attached Picos that run MicroPython; with no `product`, of all of them."""
    from serial.tools import list_ports

    ports = list_ports.comports()
    return sorted(port.device for port in ports if port.vid == RASPBERRY_PI and product in (None, port.pid))


def find_port() -> str:
    found = picos()
    if len(found) > 1:
        raise PicogaugeError(f"there are several Picos; choose one with --port: {', '.join(found)}")
    if not found:
        cause = (
            "a Pico is attached, but is not running MicroPython"
            if picos(None)
            else "no Pico with MicroPython is attached"
        )
        raise PicogaugeError(
            f"{cause}. Hold BOOTSEL while plugging a new one in, and copy MicroPython's .uf2 to the drive "
            "that appears; or try --port sim"
        )
    return found[0]


class _VirtualPort(protocol_socket.Serial):
    """pyserial sleeps 0.3 s after closing a socket, for a slow server's sake. Ours take a new host at once."""

    _socket: socket.socket

    def close(self) -> None:
        if self.is_open:
            self.is_open = False
            with suppress(OSError), self._socket:
                self._socket.shutdown(socket.SHUT_RDWR)


def open_port(port: str) -> serial.Serial:
    opener: Callable[..., Any] = _VirtualPort if port.startswith("socket://127.0.0.1:") else serial.serial_for_url
    try:
        return opener(port, 115200, timeout=_SLICE_S, write_timeout=30, exclusive=True)
    except (OSError, ValueError) as error:
        number = getattr(error, "errno", None)
        if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError(13" in str(error):  # the last is Windows
            cause = "the port is busy; close the program that has it, such as Thonny or a terminal"
        elif number == errno.EACCES:
            cause = "permission denied; on Linux, join the group that owns the port (often dialout) and log in again"
        else:
            cause = f"cannot open the port ({error})"
        raise PicogaugeError(f"{port}: {cause}") from None


class _Drain(threading.Thread):
    """Empties the port into memory, whatever the rest of the program is waiting for."""

    def __init__(self, receive: Callable[[], bytes], stop: threading.Event) -> None:
        super().__init__(name="picogauge port", daemon=True)
        self._receive, self._asked_to_stop = receive, stop
        self._end: Exception = Stopped()
        self._lock = threading.Lock()
        self.gathered = bytearray()
        self.wanted = True

    def run(self) -> None:
        try:
            while self.wanted and not self._asked_to_stop.is_set():
                if len(self.gathered) > MAX_GATHERED_BYTES:
                    time.sleep(_SLICE_S)
                    continue
                data = self._receive()
                with self._lock:
                    self.gathered += data
        except Unplugged as error:
            self._end = error

    def take(self) -> bytes:
        if len(self.gathered) < _MAX_READ_BYTES:
            time.sleep(_GATHER_S)  # few large batches cost less than many small ones
        ended = not self.is_alive()
        with self._lock:
            data = bytes(self.gathered[:_MAX_READ_BYTES])
            del self.gathered[:_MAX_READ_BYTES]
        if ended and not data:
            raise self._end
        return data


class Line:
    def __init__(self, port: str, clock: Clock = time.monotonic) -> None:
        self.port, self.clock = port, clock
        self._serial = open_port(port)
        self._pending = b""
        self.received = 0  # bytes
        self._drain: _Drain | None = None

    def close(self) -> None:
        self._serial.close()

    def write(self, data: bytes) -> None:
        try:
            self._serial.write(data)
        except OSError:
            raise Unplugged(f"{self.port}: the instrument was disconnected") from None

    def read(self) -> bytes:
        """Whatever has come, after waiting a moment for anything at all."""
        data, self._pending = self._pending, b""
        return data or (self._drain.take() if self._drain else self._receive())

    @contextmanager
    def draining(self, stop: threading.Event | None = None) -> Iterator[None]:
        """Have a thread read the port meanwhile. Once `stop` is set and all is handed over, `read` raises Stopped."""
        self._drain = drain = _Drain(self._receive, stop or threading.Event())
        drain.start()
        try:
            yield
        finally:
            drain.wanted = False
            drain.join()
            self._drain, self._pending = None, self._pending + drain.gathered

    def _receive(self) -> bytes:
        data = b""
        try:
            if data := self._serial.read(1):
                if self.port.startswith("socket:"):  # its in_waiting counts no further than one
                    self._serial.timeout = 0
                    data += self._serial.read(65536)
                    self._serial.timeout = _SLICE_S
                else:
                    data += self._serial.read(self._serial.in_waiting)
        except OSError:
            if not data:
                raise Unplugged(f"{self.port}: the instrument was disconnected") from None
        self.received += len(data)
        return data

    def read_line(self, timeout_s: float) -> str:
        deadline, data = self.clock() + timeout_s, b""
        while b"\n" not in data:
            if self.clock() > deadline:
                raise Silent(f"{self.port}: the instrument does not answer")
            data += self.read()
        line, _, self._pending = data.partition(b"\n")
        return line.decode(errors="replace").strip()
