"""What CPython lacks to run the firmware: `micropython`, viper's pointers, and a console that can be polled.

Nothing here needs Unix: the console is read by a thread, not by select.
"""

import builtins
import gc
import sys
import threading
import types
from collections import deque
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

    from typing_extensions import Buffer

_POLLIN, _POLLOUT, _POLLHUP = 1, 4, 16
_PICO_HEAP_BYTES = 233_000


class Pointer:
    """Reads unsigned and wraps on writing, as viper's do."""

    def __init__(self, buffer: "Buffer", code: str) -> None:
        self._items = memoryview(buffer).cast("B").cast(code)
        self._mask = (1 << 8 * self._items.itemsize) - 1

    def __getitem__(self, index: int) -> int:
        return self._items[index]

    def __setitem__(self, index: int, value: int) -> None:
        self._items[index] = value & self._mask


def _viper(function: "Callable[..., int]") -> "Callable[..., int]":
    """An argument that is annotated as a pointer is cast to one."""
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    kinds = [function.__annotations__.get(name, object) for name in names]
    return lambda *values: function(*(it if kind in (int, object) else kind(it) for kind, it in zip(kinds, values)))


def install_language() -> None:
    def same(value: object) -> object:
        return value

    sys.modules["micropython"] = types.SimpleNamespace(const=same, native=same, viper=_viper, kbd_intr=same)
    for name, code in (("ptr8", "B"), ("ptr16", "H"), ("ptr32", "I")):
        setattr(builtins, name, lambda buffer, code=code: Pointer(buffer, code))
    gc.mem_alloc = gc.threshold = lambda *_: 0
    gc.mem_free = lambda: _PICO_HEAP_BYTES  # nothing here uses any of it


class _Console:
    def __init__(self) -> None:
        self.buffer = self
        self._input, self._output = sys.stdin.buffer.raw, sys.stdout.buffer.raw
        self._bytes: deque[int] = deque()
        self._arrived = threading.Event()
        self._closed = False
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        while data := self._input.read(4096):
            self._bytes.extend(data)
            self._arrived.set()
        self._closed = True

    def events(self, timeout_ms: int) -> int:
        if timeout_ms:
            self._arrived.clear()
            if not self._bytes:
                self._arrived.wait(timeout_ms / 1000)
        return _POLLHUP if self._closed else _POLLIN if self._bytes else 0

    def readinto(self, buffer: bytearray) -> int:
        buffer[0] = self._bytes.popleft()
        return 1

    def write(self, data: "Buffer") -> int:
        return self._output.write(data)

    def flush(self) -> None:
        pass


def install_console() -> None:
    sys.stdin = sys.stdout = _Console()


class Poll:
    def register(self, stream: _Console, events: int) -> None:
        self._stream, self._events = stream, events

    def ipoll(self, timeout_ms: int) -> list[tuple[_Console, int]]:
        events = _POLLOUT if self._events == _POLLOUT else self._stream.events(timeout_ms)
        return [(self._stream, events)] if events else []
