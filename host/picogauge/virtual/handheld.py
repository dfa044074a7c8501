"""The handheld's own parts, modelled at the wire. Times are in seconds."""

import random
from collections import deque
from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np

from .scenes import Scene


class Meter:
    """A cat-whisker contact: closed for 60° of a turn, chattering throughout, and bouncing as it makes."""

    CLOSED_SHARE = 1 / 6
    PIECES = 9
    BOUNCE_S = 0.0003
    CELL_PER_CM = 1.0  # assumed: the cell constant of a bare terminal under water
    HIGH_SHARE = 2.0 / 3.3  # of the supply: the least that an RP2040 is sure to read as high

    def __init__(self, scene: Scene, pull_up_ohm: float = 10_000) -> None:
        self.scene, self.pull_up_ohm = scene, pull_up_ohm
        self.conductivity_us_cm = 0.0
        self.plugged = True
        self.jumper: int | None = None  # a pin that is wired to the input in the meter's place
        self.held = False  # that pin is low
        self.pulses = (0.0, 0.0, 0.0)  # or pulses: since when, how often, and what share of the time is low
        self._since, self._phase, self._rate = 0.0, 0.4, 0.0  # in closures: the phase at a time, and its rate

    def phase(self, now: float) -> float:
        return self._phase + (now - self._since) * self._rate

    def closed_spans(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        """The spans that overlap these times. A change of the scene's speed takes effect at `start`."""
        water_share = 1 / (1 + self.pull_up_ohm * self.conductivity_us_cm * 1e-6 / self.CELL_PER_CM)
        if self.held or (self.plugged and water_share < self.HIGH_SHARE):
            yield start, end
        elif self.plugged:
            yield from self._turning(start, end)
        elif self.pulses[1]:
            since, hz, low_share = self.pulses
            for pulse in range(max(0, int((start - since) * hz)), int((end - since) * hz) + 1):
                if (made := since + (pulse + 1 - low_share) / hz) < end:
                    yield made, since + (pulse + 1) / hz

    def _turning(self, start: float, end: float) -> Iterator[tuple[float, float]]:
        rate = self.scene.turns_per_s() / self.scene.rating.turns_per_closure
        if rate != self._rate:
            self._since, self._phase, self._rate = start, self.phase(start), rate
        if not rate:
            return
        piece = self.CLOSED_SHARE / self.PIECES / rate
        for turn in range(int(self.phase(start)), int(self.phase(end)) + 1):
            made = self._since + (turn - self._phase) / rate
            if made + piece * self.PIECES <= start:
                continue
            chatter = random.Random(turn).getrandbits(self.PIECES)
            bounce = min(self.BOUNCE_S, piece / 3)
            spans = [(made, made + bounce), (made + 2 * bounce, made + piece)]
            spans += [(made + i * piece, made + (i + 0.8) * piece) for i in range(1, self.PIECES) if chatter >> i & 1]
            yield from (span for span in spans if span[1] > start and span[0] < end)


class Keypad:
    """A 4 × 4 matrix. Keys given to `press` go down one after another, and bounce as they rise."""

    LEGENDS = ("123A", "456B", "789C", "*0#D")
    DOWN_S, BOUNCE_S, UP_S = 0.08, 0.015, 0.18

    def __init__(self) -> None:
        self._queue: deque[str] = deque()
        self._since: float | None = None
        self.dead: set[str] = set()  # keys that make no contact

    def press(self, keys: str) -> None:
        self._queue.extend(key for key in keys if key not in self.dead)

    @property
    def busy(self) -> bool:
        return bool(self._queue)

    def contact(self, now: float) -> tuple[int, int] | None:
        """The row and column that are joined now."""
        if not self._queue:
            return None
        self._since = now if self._since is None else self._since
        age, key = now - self._since, self._queue[0]
        if age > self.UP_S:
            self._since = None
            self._queue.popleft()
        elif age < self.DOWN_S or (age < self.DOWN_S + self.BOUNCE_S and int(age * 500) % 2):
            return divmod("".join(self.LEGENDS).index(key), 4)
        return None


class Display:
    """Solomon SSD1306 on I²C, after drivers/video/fbdev/ssd1307fb.c. Or an SH1106, after the commands in the library
    yet-another-gauge/sh1106: it has 132 columns, only page addressing, and takes the arguments of the SSD1306's own
    commands for commands. An SSD1306 is dark until its charge pump is started. Its 0xAD chooses a reference current,
    as in micropython-lib's driver, and starts nothing."""

    # Commands that take arguments, and how many.
    SHARED = dict.fromkeys((0x81, 0xA8, 0xD3, 0xD5, 0xD9, 0xDA, 0xDB, 0xAD), 1)
    SSD1306, SH1106 = SHARED | {0x20: 1, 0x8D: 1, 0x21: 2, 0x22: 2}, SHARED

    def __init__(self) -> None:
        self.sh1106 = False
        self.memory = np.zeros((8, 132), np.uint8)
        self._set = {0x20: b"\x02", 0x21: b"\0\x7f", 0x22: b"\0\x07", 0x8D: b"\x10", 0xAD: b"\x8b"}
        self._on = self._columns_mirrored = self._rows_mirrored = False
        self._column = self._page = 0

    def write(self, data: bytes, now: float) -> None:
        if data[0] & 0x40:
            self._store(np.frombuffer(data, np.uint8)[1:])
            return
        rest = data[1:]
        while rest:
            command, count = rest[0], (self.SH1106 if self.sh1106 else self.SSD1306).get(rest[0], 0)
            if count:
                self._set[command] = rest[1 : 1 + count]
            rest, paged = rest[1 + count :], self._set[0x20] == b"\x02"
            if command < 0x20 and paged:
                low = command < 0x10
                self._column = self._column & 0xF0 | command if low else self._column & 15 | (command & 15) << 4
            elif 0xB0 <= command < 0xB8 and paged:
                self._page = command & 7
            elif command == 0x21 and count:
                self._column = self._set[command][0]
            elif command == 0x22 and count:
                self._page = self._set[command][0]
            elif command in (0xAE, 0xAF):
                self._on = command == 0xAF
            elif command in (0xA0, 0xA1):
                self._columns_mirrored = command == 0xA1
            elif command in (0xC0, 0xC8):
                self._rows_mirrored = command == 0xC8

    def _store(self, columns: np.ndarray) -> None:
        """An SSD1306 goes back to its first column after its last. What falls beyond the memory is lost."""
        (first, last), (top, bottom) = self._set[0x21], self._set[0x22]
        while len(columns):
            wraps = not self.sh1106 and self._column <= last < self._column + len(columns)
            count = last + 1 - self._column if wraps else len(columns)
            place = self.memory[self._page, self._column : self._column + count]
            place[:] = columns[: len(place)]
            columns, self._column = columns[count:], first if wraps else self._column + count
            if wraps and self._set[0x20] == b"\0":
                self._page = top if self._page == bottom else self._page + 1

    def read(self, count: int, now: float) -> bytes:
        """Its status, with the low bits that ss_oled finds on each chip."""
        return bytes([(not self._on) << 6 | (8 if self.sh1106 else 6)]) * count

    def pixels(self) -> np.ndarray:
        """64 × 128, as seen. A module's glass is wired so that both mirrors set give an upright picture."""
        lit = self._on and bool(self._set[0xAD][0] & 1 if self.sh1106 else self._set[0x8D][0] & 4)
        shown = self.memory[:, 2 * self.sh1106 :][:, :128]
        picture = np.unpackbits(shown, axis=0, bitorder="little").astype(bool) & lit
        return picture[:: 1 if self._rows_mirrored else -1, :: 1 if self._columns_mirrored else -1]


class Clock:
    """Maxim DS3231 on I²C, after drivers/rtc/rtc-ds1307.c."""

    def __init__(self) -> None:
        self.start = datetime.now().replace(microsecond=0)  # the time of day at instrument time zero
        self.status = 0x08  # bit 7 would say that the oscillator has stopped
        self._pointer = 0

    def write(self, data: bytes, now: float) -> None:
        self._pointer = data[0]
        if self._pointer == 0x0F and len(data) > 1:
            self.status = data[1] & (self.status | 0x7F)
        elif self._pointer == 0 and len(data) == 8:
            second, minute, hour, _, day, month, year = (int(f"{byte:x}") for byte in data[1:])
            self.start = datetime(2000 + year, month, day, hour, minute, second) - timedelta(seconds=now)

    def read(self, count: int, now: float) -> bytes:
        moment = self.start + timedelta(seconds=now)
        registers = bytes.fromhex(f"{moment:%S%M%H}0{moment.isoweekday()}{moment:%d%m%y}") + bytes(8)
        return (registers + bytes([self.status]))[self._pointer :][:count]
