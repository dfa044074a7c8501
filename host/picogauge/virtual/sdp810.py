"""Sensirion's SDP810, modelled at the wire. Times are in seconds.

Sources: Sensirion's driver embedded-i2c-sdp, for the commands, their timing and the frame; the SDP8xx datasheet,
version 1.1, for the checksum, the scale factors and the averaging; and PX4's lib/airspeed/airspeed.cpp, for Sensirion's
laws of absolute pressure and of the loss in a hose. The constants of that loss are the SDP3x's (PX4 #8242), for the
SDP810's own were not found; the datasheet of the older SDP1000 gives 0.8 % a metre at 4.8 mm. The noise is assumed.
Of the ways to measure, only the one that averages a differential pressure is modelled: it ignores the others' commands.
"""

import math
import random

from .tubes import Tubes

_MEASURE, _STOP = 0x3615, 0x3FF9
_SCALES = {500: 60, 125: 240}  # counts in a pascal, by the range
_COUNTS_PER_C = 200
_CALIBRATED_PA = 96_600
# The part passes _MASS_FLOW_KG_S × (√(1 + 8 p / _KNEE_PA) − 1) / 2 at a pressure p.
_MASS_FLOW_KG_S, _KNEE_PA = 4.79e-7, 59.3319
_VISCOSITY_PA_S, _DENSITY_KG_M3 = 18.205e-6, 1.2
HOSE_BORE_M = 0.0048


def checksum(word: bytes) -> int:
    """The remainder of a division by x⁸ + x⁵ + x⁴ + 1, with the first eight bits inverted."""
    rest = (int.from_bytes(word, "big") ^ 0xFF00) << 8
    while rest.bit_length() > 8:
        rest ^= 0b1_0011_0001 << rest.bit_length() - 9
    return rest


def after_hose_pa(applied_pa: float, length_m: float, bore_m: float = HOSE_BORE_M) -> float:
    """What is left across the part, once its own flow has lost Poiseuille's share in both tubes together."""
    loss_pa = 64 * _VISCOSITY_PA_S * length_m * _MASS_FLOW_KG_S / (math.pi * bore_m**4 * _DENSITY_KG_M3)
    # With r for the root above, the applied pressure is _KNEE_PA (r² − 1) / 8 + loss_pa (r − 1).
    a = _KNEE_PA / 8
    root = (math.sqrt(loss_pa**2 + 4 * a * (a + loss_pa + abs(applied_pa))) - loss_pa) / (2 * a)
    return math.copysign(a * (root**2 - 1), applied_pa)


class Sdp810:
    UPDATE_S, FIRST_S, SETTLED_S, STOPPING_S = 0.0005, 0.008, 0.020, 0.0005
    MEAN_S = 0.025  # the longest mean; after it the part smooths, with about the same lag
    UNSETTLED_GAIN = 1.03  # Sensirion says a few %

    def __init__(self, tubes: Tubes) -> None:
        self.tubes = tubes
        self.range_pa = 500
        self.hose_m = 0.0  # of both tubes together
        self.fault: str | None = None  # "absent"; with any other, a bit of each frame is wrong
        self.offset_pa = 0.03
        self.noise_counts = 3.0  # of one conversion
        self._random = random.Random(810)
        self._started: float | None = None
        self._deaf_until = self._last_read = 0.0

    def cut_power(self) -> None:
        """For a moment, which leaves it idle."""
        self._started = None

    def write(self, data: bytes, now: float) -> None:
        command = int.from_bytes(data, "big")
        if now < self._deaf_until:
            return
        if command == _STOP:
            self._started, self._deaf_until = None, now + self.STOPPING_S
        elif command == _MEASURE and self._started is None:
            self._started, self._last_read = now, now + self.FIRST_S - self.UPDATE_S

    def _count(self, now: float, started: float) -> int:
        """The mean since the last read is taken as the pressure halfway, with less noise."""
        mean_s, scene = min(now - self._last_read, self.MEAN_S), self.tubes.scene
        across_pa = after_hose_pa(self.tubes.across_pa(0, now - mean_s / 2), self.hose_m)
        shown_pa = across_pa * scene.ambient(now)[0] / _CALIBRATED_PA + self.offset_pa
        if now < started + self.SETTLED_S:
            shown_pa *= self.UNSETTLED_GAIN
        noise = self.noise_counts * math.sqrt(self.UPDATE_S / mean_s)
        return min(max(round(self._random.gauss(shown_pa * _SCALES[self.range_pa], noise)), -32768), 32767)

    def read(self, count: int, now: float) -> bytes:
        """It does not answer unless it has a new result."""
        if self.fault == "absent" or self._started is None or now < self._last_read + self.UPDATE_S:
            return b""
        warmth = min(round(self.tubes.scene.temperature_c * _COUNTS_PER_C), 32767)
        frame = bytearray()
        for value in (self._count(now, self._started), warmth, _SCALES[self.range_pa]):
            word = value.to_bytes(2, "big", signed=True)
            frame += word + bytes([checksum(word)])
        if self.fault:
            frame[0] ^= 0x10
        self._last_read = now
        return bytes(frame).ljust(count, b"\xff")[:count]
