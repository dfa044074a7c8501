"""The child's clock, and its line to the parts in the host's process.

The clock is in whole numbers. A float would take heap at every turn of the idle loop, where a Pico takes none, and
collecting it would be most of the work.
"""

import socket
import struct
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_PORT = int(sys.argv[2])
_REAL_TIME = 1000  # speeds are in thousandths
_SPEED = round(float(sys.argv[3]) * _REAL_TIME)
PACED = sys.argv[5] == "1"
# A clock that is asked to go this fast would take a whole core. So it dozes while nothing happens.
_FLAT_OUT = 1000 * _REAL_TIME
_DOZING_SPEED = 10 * _REAL_TIME if _SPEED >= _FLAT_OUT else _SPEED
_AWAKE_US = 4_000_000  # longer than the firmware waits for a quiet port
_bus = socket.socket()
_bus.connect(socket.getaddrinfo("127.0.0.1", _PORT)[0][-1])
_bus.setsockopt(6, 1, 1)  # IPPROTO_TCP, TCP_NODELAY
_stream = _bus.makefile("rb")
_unsent: "list[bytes]" = []
_real_us = getattr(time, "ticks_us", lambda: time.monotonic_ns() // 1000)  # on 64 bits, MicroPython's do not wrap
now_us = int(sys.argv[4])
_stirred_us = now_us
_due_ns = 1000 * _real_us()  # when the real clock should show the instrument's time
after_sleep: "Callable[[], None] | None" = None  # looks for an interrupt


def tell(what: bytes, number: int, payload: bytes = b"") -> None:
    """Needs no reply, so it travels with the next question."""
    _unsent.append(struct.pack("<BBHQ", what[0], number, len(payload), now_us) + payload)


def ask(what: bytes, number: int, payload: bytes = b"") -> bytes:
    tell(what, number, payload)
    message = b"".join(_unsent)
    _unsent.clear()
    try:
        _bus.send(message)
        length = struct.unpack("<H", _stream.read(2))[0]
    except Exception:
        raise SystemExit  # the host has gone
    return _stream.read(length) if length else b""


def stir() -> None:
    """Something is happening: a command, a key or a measurement."""
    global _stirred_us
    _stirred_us = now_us


def _speed() -> int:
    return _SPEED if now_us - _stirred_us < _AWAKE_US else _DOZING_SPEED


def is_flat_out() -> bool:
    return _speed() >= _FLAT_OUT


def spend(us: int) -> int:
    """Move the instrument's clock. Returns the real milliseconds to wait, so as not to outrun its speed."""
    global now_us, _due_ns
    real = 1000 * _real_us()
    _due_ns = max(_due_ns + us * 1000 * _REAL_TIME // _speed(), real - 50_000_000)
    now_us += us
    return max(0, _due_ns - real) // 1_000_000


def forgive() -> None:
    """A wait was cut short, so the instrument's clock is not held back for the rest of it."""
    global _due_ns
    _due_ns = min(_due_ns, 1000 * _real_us())


def sleep(us: int) -> None:
    stir()  # the idle loop waits on the console, so this is work
    wait_ms = spend(us)
    if wait_ms >= 2:
        time.sleep(wait_ms / 1000)
    if after_sleep:
        after_sleep()
