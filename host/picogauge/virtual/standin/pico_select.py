"""`select` for the console. Waiting on it is what moves the virtual clock."""

import sys

from . import link

POLLIN, POLLOUT = 1, 4
_POLLHUP = 16
if sys.implementation.name == "micropython":
    import select

    _real_poll = select.poll
else:
    from .cpython import Poll as _real_poll


class poll:
    def register(self, stream: object, events: int) -> None:
        self._real, self._limited = _real_poll(), events == POLLOUT and link.PACED
        self._real.register(stream, events)
        self._ready = ((stream, events),)

    def ipoll(self, timeout_ms: int) -> "tuple[tuple[object, int], ...]":
        """As on a Pico, it takes no heap."""
        if self._limited and not link.ask(b"R", 0)[0]:
            return ()
        if self._is_ready(0):
            return self._ready
        wait_ms = link.spend(1000 * timeout_ms) if timeout_ms else 0
        if wait_ms and self._is_ready(wait_ms):
            link.forgive()
            return self._ready
        return ()

    def _is_ready(self, wait_ms: int) -> bool:
        for _, events in self._real.ipoll(wait_ms):
            if events & _POLLHUP:
                raise SystemExit
            link.stir()
            return True
        return False
