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

    def ipoll(self, timeout_ms: int) -> "list[tuple[object, int]]":
        if self._limited and not link.ask(b"R", 0)[0]:
            return []
        ready = self._real.poll(0)
        if timeout_ms and not ready:
            ready = self._real.poll(int(1000 * link.spend(1000 * timeout_ms)))
            if ready:
                link.forgive()
        if ready:
            if ready[0][1] & _POLLHUP:
                raise SystemExit
            link.stir()
        return ready
