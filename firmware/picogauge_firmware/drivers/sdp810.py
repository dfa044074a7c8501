"""Sensirion SDP810 on I²C, of either range.

Sources: Sensirion's driver embedded-i2c-sdp, for the commands, their timing and the frame; and the SDP8xx datasheet,
version 1.1, for the checksum and the scale factors. The part measures every 0.5 ms by itself, and a read gives the
mean since the last. A frame is three big-endian words, each with its checksum: the pressure, the chip's temperature,
and the counts in a pascal.

The counts are those of air at 966 mbar. `Sensing` corrects them, after Sensirion's model in PX4's airspeed.cpp, and
Sensirion's note on signal compensation as two builders quote it. The datasheet is known only from one builder's notes.

That the part does not answer a read while idle, or too early, is assumed and not confirmed.
"""

import time

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from machine import I2C

# Averaged, and compensated for temperature as a differential pressure. 0x3603 compensates it as a mass flow, which
# suits a bypass and not a pitot tube.
_START = b"\x36\x15"
_STOP = b"\x3f\xf9"
_STOP_US = const(500)  # until it hears another command
_SETTLE_MS = const(20)  # the first result takes 8 ms, and those of the next 12 ms may be some % out
_POLYNOMIAL = const(0x131)
_FRAME_BYTES = const(9)
_SCALE_500_PA = const(60)
_SCALE_125_PA = const(240)
_RANGE_COUNTS = const(30_000)  # of both


def _word(frame: bytearray, at: int) -> int:
    """Raises ValueError unless the byte after it is its CRC-8."""
    crc = 0xFF
    for i in range(at, at + 2):
        crc ^= frame[i]
        for _ in range(8):
            crc = crc << 1 ^ _POLYNOMIAL if crc & 0x80 else crc << 1
    if crc != frame[at + 2]:
        raise ValueError
    return frame[at] << 8 | frame[at + 1]


class Sdp810:
    interval_us = 4000  # nothing is lost between reads
    low, high, centre = -_RANGE_COUNTS, _RANGE_COUNTS, 0.0

    def __init__(self, i2c: "I2C", address: int) -> None:
        self._i2c, self._address = i2c, address
        self._frame = bytearray(_FRAME_BYTES)
        self.step_pa = 1 / _SCALE_500_PA  # until the part has said which it is
        self._start()
        self.read([0])

    def _start(self) -> None:
        """A part that is measuring takes no command but the stop, and it goes on measuring when the Pico is reset."""
        try:
            self._i2c.writeto(self._address, _STOP)
        except OSError:
            pass
        time.sleep_us(_STOP_US)
        try:
            self._i2c.writeto(self._address, _START)
        except OSError:
            return  # the next read fails, and tries again
        time.sleep_ms(_SETTLE_MS)

    def read(self, counts: "array[int] | list[int]") -> int:
        """Fill the first count. Returns 1 if the part is faulty or absent."""
        try:
            self._i2c.readfrom_into(self._address, self._frame)
            count, scale = _word(self._frame, 0), _word(self._frame, 6)
        except OSError:
            self._start()  # a dip in its supply leaves it idle
            return 1
        except ValueError:
            return 1
        if scale != _SCALE_500_PA and scale != _SCALE_125_PA:
            return 1
        self.step_pa = 1 / scale
        counts[0] = count - 0x10000 if count & 0x8000 else count
        return 0
