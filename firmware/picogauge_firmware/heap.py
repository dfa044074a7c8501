"""Sharing the heap, so that no job depends on what ran before it. A Pico cannot hold all of the code at once.

A module is of one of three kinds, by when it was loaded. What the instrument started with stays. What a gauging loaded
as it opened stays until it is closed. Any other is forgotten when room is short, and its next import loads it again.
A module that is forgotten while it runs goes on running: its heap is free once nothing holds it.
"""

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

SPARE_BYTES = 30_000  # more than any one command or screen needs, apart from those that ask for room
STREAM_BYTES = 115_000  # the whole of a table, the kernel and the stream's code, and gaps among them
JOB_BYTES = 90_000  # the most that a gauging or a stream keeps
STEP_BYTES = 12_000  # the most that one step of a gauging holds at once
COLLECT_BYTES = 4_000, 32_000  # the least and the most that is used between collections


def _loaded() -> "list[str]":
    return [name for name in sys.modules if name.startswith("picogauge_")]


def _forget(name: str) -> None:
    del sys.modules[name]
    package, _, attribute = name.rpartition(".")
    if hasattr(sys.modules.get(package), attribute):
        delattr(sys.modules[package], attribute)


def _is_free(count: int) -> bool:
    if gc.mem_free() < count:
        gc.collect()
    return gc.mem_free() >= count


def _pace(needed: int) -> None:
    """Lasting objects scatter through as much heap as is used between collections, and leave no large gap there.
    But collecting is slow, so it waits for half of what will still be free once so many bytes are `needed`."""
    gc.collect()
    gc.threshold(min(max((gc.mem_free() - needed) // 2, COLLECT_BYTES[0]), COLLECT_BYTES[1]))


class Heap:
    def __init__(self) -> None:
        """All that has been loaded so far stays for good."""
        self._at_start = self._kept = _loaded()
        from . import names  # noqa: F401 - they stay, though the module is forgotten

        self._tidied = 0, 0
        self.on_shed: Callable[[], None] = lambda: None  # lets go of the loaded table
        self.on_need: Callable[[], None] = lambda: None  # shelves the open gauging

    def settle(self) -> None:
        """The instrument has started. All that is loaded now stays for good too."""
        self._at_start = self._kept = _loaded()
        _pace(JOB_BYTES)

    def keep(self) -> None:
        """All that is loaded now stays until `clear`."""
        self._kept = _loaded()

    def clear(self) -> None:
        """Go back to the heap that the instrument started with."""
        self._kept = self._at_start
        self._shed()
        _pace(JOB_BYTES)

    def make_room(self, count: int) -> None:
        """Free so many bytes, if they are to be had. A gauging is the last to give way."""
        if not _is_free(count):
            self._shed()
            if not _is_free(count):
                self.on_need()
        _pace(count)

    def recover(self) -> None:
        """The heap has run out, and the next try is to have all of it."""
        self._shed()
        self.on_need()

    def tidy(self, steps: int) -> None:
        """For the main loop. Measuring the heap is slow, so it waits for another module, or another of the `steps`."""
        if self._tidied != (len(sys.modules), steps):
            if len(_loaded()) > len(self._kept) and not _is_free(SPARE_BYTES):
                self._shed()
            _pace(STEP_BYTES)
            self._tidied = len(sys.modules), steps

    def _shed(self) -> None:
        self.on_shed()
        for name in _loaded():
            if name not in self._kept:
                _forget(name)
