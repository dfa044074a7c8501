"""Averaging solved readings into the stream's frames (picogauge_core.frame), allocating nothing."""

from array import array

import micropython
from micropython import const

from picogauge_core import frame

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .viper import ptr16, ptr32

_BIAS = const(1 << 29)  # as in kernel.py, and SOLVED too
_SOLVED = const(1 << 15)
_SYNC = const(0xA55A)
_CHECKSUM_FACTOR = const(31)

# Places in the state. A sum is kept in two words, of the upper and of the lower 12 bits of its terms.
_FLAGS = const(0)
_READINGS = const(1)
_SOLUTIONS = const(2)
_COUNTS = const(3)  # 5 plain sums
_SUMS = const(8)  # 9 × 2: the six results, then the squared departures of pitch, yaw and speed
_CLEARED = const(26)
_FIRST = const(26)  # 3: the first pitch, yaw and speed, from which departures are measured
_SHIFT = const(29)  # of the speed's departures
_MEANS = const(30)  # 9
_WORDS = const(39)


class Framer:
    def __init__(self) -> None:
        self.state = array("i", [0] * _WORDS)
        self.frame = bytearray(frame.BYTES)

    @micropython.viper
    def add(self, counts: object, results: object, flags: int) -> int:
        """Take one reading. Returns how many are waiting."""
        state = ptr32(self.state)
        raw = ptr32(counts)
        solved = ptr32(results)
        state[_FLAGS] |= flags
        state[_READINGS] += 1
        i = 0
        while i < 5:
            state[_COUNTS + i] += raw[i]
            i += 1
        if flags & _SOLVED:
            i = 0
            while i < 6:
                state[_SUMS + 2 * i] += solved[i] >> 12
                state[_SUMS + 2 * i + 1] += solved[i] & 4095
                i += 1
            if state[_SOLUTIONS] == 0:
                state[_FIRST] = solved[0]
                state[_FIRST + 1] = solved[1]
                state[_FIRST + 2] = solved[3]
                shift = 0
                while (solved[3] - _BIAS) >> shift > 16383:
                    shift += 1
                state[_SHIFT] = shift
            else:
                i = 0
                while i < 3:
                    step = solved[i] - state[_FIRST + i] if i < 2 else (solved[3] - state[_FIRST + 2]) >> state[_SHIFT]
                    if step > 32767 or step < -32767:
                        step = 32767
                    step *= step
                    state[_SUMS + 12 + 2 * i] += step >> 12
                    state[_SUMS + 13 + 2 * i] += step & 4095
                    i += 1
            state[_SOLUTIONS] += 1
        return state[_READINGS]

    @micropython.viper
    def pack(self, sequence: int, ticks_us: int, ambient: object) -> int:
        """Fill the frame, and start afresh. `ambient` holds Pa, and °C × 16 plus 32768. Returns the flags."""
        state = ptr32(self.state)
        words = ptr32(self.frame)
        halves = ptr16(self.frame)
        outside = ptr32(ambient)
        count = state[_SOLUTIONS]
        i = 0
        while i < 9:
            upper = state[_SUMS + 2 * i]
            lower = state[_SUMS + 2 * i + 1]
            if count > 1:
                whole = upper // count
                lower = (((upper - whole * count) << 12) + lower + (count >> 1)) // count
                upper = whole
            state[_MEANS + i] = (upper << 12) + lower
            i += 1
        flags = state[_FLAGS] & (_SOLVED - 1)
        halves[0] = _SYNC
        halves[1] = flags
        words[1] = sequence
        words[2] = ticks_us
        readings = state[_READINGS]
        i = 0
        while i < 5:
            halves[6 + i] = ((state[_COUNTS + i] << 1) + (readings >> 1)) // readings
            i += 1
        halves[11] = outside[1] ^ 32768
        words[6] = outside[0] | state[_SHIFT] << 24
        halves[14] = state[_MEANS]  # the bias falls off the top
        halves[15] = state[_MEANS + 1]
        i = 2
        while i < 6:
            words[6 + i] = state[_MEANS + i] - _BIAS
            i += 1
        i = 0
        while i < 3:
            step = 0
            if count > 1:
                step = state[_MEANS + i] - state[_FIRST + i] if i < 2 else (state[_MEANS + 3] - state[_FIRST + 2]) >> state[_SHIFT]
                if step > 32767 or step < -32767:
                    step = 32767
            words[12 + i] = state[_MEANS + 6 + i] - step * step
            i += 1
        halves[30] = count
        total = 0
        i = 0
        while i < 31:
            total = (total * _CHECKSUM_FACTOR + halves[i]) & 65535
            i += 1
        halves[31] = total
        i = 0
        while i < _CLEARED:
            state[i] = 0
            i += 1
        return flags
