"""A 4 × 4 matrix keypad. A key joins its row to its column; columns are pulled up.

A row is either driven low or let go, never driven high, so that two keys at once short nothing.
"""

import time

from machine import Pin
from micropython import const

LEGENDS = "123A456B789C*0#D"
_RELEASE_MS = const(30)  # a key must be up this long, which outlasts its bounce
_SETTLE_US = const(20)


class Keypad:
    def __init__(self, rows: "list[int]", columns: "list[int]") -> None:
        self._rows = [Pin(pin, Pin.OUT, value=0) for pin in rows]
        self._columns = [Pin(pin, Pin.IN, Pin.PULL_UP) for pin in columns]
        self._down = False
        self._down_at = 0

    def held(self) -> bool:
        for column in self._columns:  # noqa: SIM110 - a generator would allocate on every poll
            if not column():
                return True
        return False

    def poll(self) -> "str | None":
        """A key that has just gone down. Two at once, as a glove presses them, are no key."""
        now = time.ticks_ms()
        if not self.held():
            self._down = self._down and time.ticks_diff(now, self._down_at) < _RELEASE_MS
            return None
        self._down_at = now
        if self._down:
            return None
        keys = self._scan()
        self._down = bool(keys)
        return keys if len(keys) == 1 else None

    def _scan(self) -> str:
        keys = ""
        for row in self._rows:
            row.init(Pin.IN)
        for i, row in enumerate(self._rows):
            row.init(Pin.OUT, value=0)
            time.sleep_us(_SETTLE_US)
            keys += "".join(LEGENDS[4 * i + j] for j, column in enumerate(self._columns) if not column())
            row.init(Pin.IN)
        for row in self._rows:
            row.init(Pin.OUT, value=0)
        return keys
