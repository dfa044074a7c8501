"""Analogue transducers through ADS1115 converters.

Source: the Linux driver drivers/iio/adc/ti-ads1015.c. The converters work side by side, each taking its
channels in turn, so with three on one of them the first and last are about 3 ms apart.

An MPXV7002 gives Vs × (0.2 P + 0.5) for P in kPa, so 1 % of its supply is 25 Pa. Where the board brings half of
the supply to a spare input, each count is scaled to what it would be at 5 V.

That law is from its datasheet as the Arduino forum quotes it; the datasheet itself was not available. So its supply of
4.75 to 5.25 V is not confirmed, nor is the 0.1 mA that its output gives, which public notes quote from the MPX5700's.
The listed divider of 54 kΩ draws at most 0.088 mA.
"""

import time

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from machine import I2C

    from picogauge_core.board_file import TransducerWiring

_CONVERSION = const(0)
_CONFIG = const(1)
_START = const(0x80)  # reads back as 1 once the conversion is done
_SINGLE_ENDED = const(0x40)  # with the channel in the next two bits
_RANGE_4096_MV = const(0x02)
_ONE_SHOT = const(0x01)
_860_PER_S_NO_COMPARATOR = const(0xE3)
_CONVERSION_US = const(1280)  # 1/860 s, and the tenth that its oscillator may be slow
_VOLTS_PER_COUNT = 4.096 / 32768
_OPEN_COUNTS = const(400)  # under 50 mV, the divider alone holds the input: the transducer is not driving it
_SUPPLY_COUNTS = const(20_000)  # half of 5 V
_SUPPLY_SWING = const(2400)  # no USB port is 0.6 V out: the wire is off


class Ads1115:
    def __init__(self, i2c: "I2C", part: "TransducerWiring") -> None:
        self._i2c = i2c
        self._word = bytearray(2)
        self._rounds: list[list[tuple[int, int, int]]] = [[], [], [], []]
        taken: dict[int, int] = {}
        inputs = part["channels"] + ([part["supply"]] if "supply" in part else [])
        self._channels = len(part["channels"])
        self._raw = [_SUPPLY_COUNTS] * (self._channels + 1)  # the supply's is last
        self.interval_us = 10_000 if len(inputs) <= 6 else 12_500  # for the conversions, and the bus traffic
        for index, (address, channel) in enumerate(inputs):
            turn = taken[address] = taken.get(address, -1) + 1
            self._rounds[turn].append((index, address, channel))
        self.step_pa = part["pa_per_v"] * _VOLTS_PER_COUNT
        self.centre = part["zero_v"] / _VOLTS_PER_COUNT
        reach = part["range_pa"] / self.step_pa
        self.low, self.high = int(self.centre - reach), min(int(self.centre + reach), 32766)

    def supply_v(self) -> float:
        """As of the latest reading."""
        return 2 * self._raw[-1] * _VOLTS_PER_COUNT

    def read(self, counts: "array[int]") -> int:
        """Fill the counts. Returns a bit for each channel that is faulty or absent."""
        i2c, word, raw, faults = self._i2c, self._word, self._raw, 0
        for channels in self._rounds:
            for index, address, channel in channels:
                word[0] = _START | _SINGLE_ENDED | channel << 4 | _RANGE_4096_MV | _ONE_SHOT
                word[1] = _860_PER_S_NO_COMPARATOR
                try:
                    i2c.writeto_mem(address, _CONFIG, word)
                except OSError:
                    faults |= 1 << index
            if channels:
                time.sleep_us(_CONVERSION_US)
            for index, address, _ in channels:
                try:
                    i2c.readfrom_mem_into(address, _CONFIG, word)
                    done = word[0] & _START
                    i2c.readfrom_mem_into(address, _CONVERSION, word)
                except OSError:
                    done = 0
                raw[index] = word[0] << 8 | word[1] if done and not word[0] & 0x80 else 0
                if raw[index] < _OPEN_COUNTS:
                    faults |= 1 << index
        supply = raw[-1]
        if faults >> self._channels or abs(supply - _SUPPLY_COUNTS) > _SUPPLY_SWING:
            return (1 << self._channels) - 1
        for index in range(self._channels):
            counts[index] = (raw[index] * _SUPPLY_COUNTS + supply // 2) // supply
        return faults
