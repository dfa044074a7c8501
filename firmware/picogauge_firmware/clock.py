"""The time of day: from the DS3231 if it is running, else from the last time the user gave. Never a guess."""

import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .drivers.ds3231 import Ds3231


def _days_in(year: int, month: int) -> int:
    return (29 if year % 4 == 0 else 28) if month == 2 else 30 if month in (4, 6, 9, 11) else 31


def _valid(moment: "tuple[int, ...]") -> bool:
    year, month, day, hour, minute, second = moment
    date = 2020 <= year <= 2099 and 1 <= month <= 12 and 1 <= day <= _days_in(year, month)
    return date and hour < 24 and minute < 60 and second < 60


class Clock:
    def __init__(self, chip: "Ds3231 | None") -> None:
        self._chip = chip
        self._date: tuple[int, int, int] | None = None
        self._day_ms = self._ticks = 0

    def tick(self) -> None:
        """Call this more often than the tick counter wraps."""
        now = time.ticks_ms()
        self._day_ms += time.ticks_diff(now, self._ticks)
        self._ticks = now
        if self._day_ms >= 86_400_000:
            self._day_ms -= 86_400_000
            if self._date:
                year, month, day = self._date
                last = day == _days_in(year, month)
                self._date = (year + month // 12, month % 12 + 1, 1) if last else (year, month, day + 1)

    def set(self, text: str) -> None:
        """From year, month, day, hour, minute and perhaps second, with or without marks between them."""
        digits = "".join(c for c in text if "0" <= c <= "9")
        padded = digits + "0" * 14
        moment = (int(padded[:4]),) + tuple(int(padded[i : i + 2]) for i in range(4, 14, 2))
        if len(digits) not in (12, 14) or not _valid(moment):
            raise ValueError("give a time such as 2027-03-01T14:05")
        self._date, self._ticks = (moment[0], moment[1], moment[2]), time.ticks_ms()
        self._day_ms = ((moment[3] * 60 + moment[4]) * 60 + moment[5]) * 1000
        if self._chip:
            self._chip.write(moment)

    def now(self) -> "str | None":
        """ISO 8601 without a zone, or None if the time is not known."""
        try:
            moment = self._chip.read() if self._chip else None
        except OSError:
            moment = None
        if not (moment and _valid(moment)):
            if not self._date:
                return None
            seconds = self._day_ms // 1000
            moment = self._date + (seconds // 3600, seconds // 60 % 60, seconds % 60)
        return "{}-{:02}-{:02}T{:02}:{:02}:{:02}".format(*moment)
