"""TE MS4525DO transducers on I²C: one alone, or several of one address on the branches of a TCA9548A switch.

Sources: TE's MS4525DO datasheet of 04/2019, and its notes "Interfacing to MEAS digital pressure modules" and
"Configuration, POR and power consumption"; TI's TCA9548A datasheet SCPS207F, section 8.5.4.

A part converts every 0.5 ms by itself, and needs no command. A read gives two status bits and fourteen of pressure,
big-endian. The count rises when port 1 is above port 2. PX4 and ArduPilot negate it, for they put the total pressure
on port 2.

Their drivers agree with TE on the frame, the address and the counts. The 400 kHz bus alone puts 0.45 ms between the
first of five parts and the last. That the switch can join a 5 V branch to a 3.3 V bus is from a module maker's manual.
"""

import time

from micropython import const

from picogauge_core.transducer import RANGES_PA, SPANS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from machine import I2C

    from picogauge_core.board_file import TransducerWiring

_PART_US = const(800)  # allowed for each part: 0.11 ms on the bus, and the rest to drive it and to solve the reading
_START_US = const(8400)  # from power-on to the first value
_STALE = const(2)  # the same conversion as last time; 1 is reserved and 3 a fault
_STALE_LIMIT = const(2)  # reads in a row. A sound part pauses now and then, to measure its temperature
_ALL_SHUT = b"\0"


class Ms4525:
    def __init__(self, i2c: "I2C", part: "TransducerWiring", range_code: str, transfer: str) -> None:
        self._i2c, self._address, self._switch = i2c, part["address"], part.get("switch", 0)
        self._selects = [bytes([1 << branch]) for branch in part.get("branches", [0])]
        self._word = bytearray(2)
        self._stale = bytearray([_STALE_LIMIT] * len(self._selects))  # no part is believed before its first new value
        self.interval_us = _PART_US * len(self._selects)
        self.low, self.high = SPANS[transfer]
        self.centre = (self.low + self.high) / 2
        self.step_pa = 2 * RANGES_PA[range_code] / (self.high - self.low)
        time.sleep_us(_START_US)

    def _select(self, branches: bytes) -> None:
        if self._switch:
            self._i2c.writeto(self._switch, branches)

    def read(self, counts: "array[int]") -> int:
        """Fill the counts. Returns a bit for each part that is faulty or absent."""
        word, stale, faults = self._word, self._stale, 0
        for i in range(len(stale)):
            try:
                self._select(self._selects[i])
                self._i2c.readfrom_into(self._address, word)
            except OSError:
                faults |= 1 << i
                continue
            status = word[0] >> 6
            if status == 0:
                stale[i] = 0
            elif status == _STALE and stale[i] < _STALE_LIMIT:
                stale[i] += 1
            else:
                faults |= 1 << i
            counts[i] = (word[0] & 0x3F) << 8 | word[1]
        # A repeated start, as in a read of the barometer, spoils the next transfer of a part that hears it.
        try:
            self._select(_ALL_SHUT)
        except OSError:
            pass
        return faults
