"""Counting a meter's turns from its contact, whatever the chatter.

The input is a run of time slots, each saying whether the contact was closed at any moment in it.
A contact is closed, and chatters, for about a sixth of a turn. So a gap within the chatter is at most a
fifth of the gap between turns, at any speed, and the recent gaps between turns set the threshold.
"""

CHATTER_SHARE = 0.3  # of the usual gap between turns
STALL_S = 45  # the longest wait for a closure: over two turns of the slowest rotor


class Count:
    """Times whole turns: from one closure to the first closure after `duration_s`."""

    def __init__(self, duration_s: float, slot_s: float) -> None:
        self.slot_s = slot_s
        self._duration = int(duration_s / slot_s + 0.5)
        self._patience = int(STALL_S / slot_s)
        self.now = 0  # in slots, as are all times here
        self._closed_at = -1  # the last closed slot
        self._first = self._last = -1  # the first and latest closures that began a turn
        self._gaps: list[int] = []  # before the latest three of them
        self.closures = 0  # since the first
        self.note = ""
        self.done = False

    @property
    def seconds(self) -> float:
        if self.note == "stalled":
            return (self.now - max(self._first, 0)) * self.slot_s
        return self.turning_s

    @property
    def turning_s(self) -> float:
        """From the first closure to the latest."""
        return (self._last - self._first) * self.slot_s

    @property
    def silence_s(self) -> float:
        return (self.now - self._closed_at) * self.slot_s

    @property
    def seconds_left(self) -> float:
        return max(0, self._duration - (self.now - self._first if self._first >= 0 else 0)) * self.slot_s

    def feed(self, word: int, slots: int) -> None:
        """Take the next slots as bits, the earliest lowest; a set bit is closed."""
        at = self.now
        while word and not self.done:
            if word & 1:
                self._closed(at)
            word >>= 1
            at += 1
        if not self.done:
            self.now += slots
            due = self._first + self._duration if self._first >= 0 else 0
            if self.now >= max(due, self._last + self._patience):
                self.note, self.done = "stalled", True

    def _closed(self, at: int) -> None:
        gap, previous = at - self._closed_at - 1, self._closed_at
        self._closed_at = at
        if gap == 0:
            return
        usual = sorted(self._gaps)[(len(self._gaps) - 1) // 2] if self._gaps else 0
        if gap < usual * CHATTER_SHARE:
            if at - self._last < usual:
                return
            self.note, self._gaps = "irregular", []  # too long for chatter: the rotor has leapt ahead
        elif self._first < 0 or previous - self._first < gap * CHATTER_SHARE:
            # All that came before fits in one closure, so this is the first gap known to be between turns.
            # Begin here, unless that closure was seen whole and was counted once.
            self._gaps = [gap]
            if self.closures or self._first < gap * CHATTER_SHARE:
                self._first = self._last = at
                self.closures, self.note = 0, ""
                return
        self._gaps = self._gaps[-2:] + [gap]
        self._last = at
        self.closures += 1
        self.done = at - self._first >= self._duration
