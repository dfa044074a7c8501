"""Honeywell TruStability HSC/SSC transducers on one SPI bus, clocked by a PIO state machine.

Sources: the Linux driver drivers/iio/pressure/hsc030pa.c, and for the timing Honeywell's SPI note 008202, table 2.
A part needs no command: selecting it clocks out two status bits and fourteen of pressure, big-endian. The
temperature that follows is not read. The machine takes the parts in turn, 27 µs each, while the processor is free.

So the first and last of five are 0.11 ms apart, and of seven 0.16 ms. It leaves 2.7 µs from select to clock, where they
need 2.5. By the HSC datasheet they convert about every 0.5 ms, each by its own clock. From 500 readings a second up,
one reading is solved while the next is taken.
"""

from array import array

import micropython
import rp2
from machine import Pin, mem32
from micropython import const

from picogauge_core.transducer import RANGES_PA, SPANS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from picogauge_core.board_file import TransducerWiring

    from ..viper import ptr16, ptr32
    from .pio import in_, invert, jmp, label, mov, not_x, null, out, pins, pull, push, set, x, x_dec

_MACHINE = const(5)  # the second of PIO1; a W board's radio would take the first
_CYCLES_PER_S = const(1_500_000)  # a bit is two cycles: 750 kHz, of the 800 allowed
_SET_PINCTRL = 0x503020F4  # that machine's PINCTRL by its bit-setting alias, on the RP2040 and the RP2350 alike
_OUT_COUNT_SHIFT = const(20)
_PINS = const(30)
_STALE = const(2)  # the same conversion as last time; 1 is command mode and 3 a fault
_STALE_LIMIT = const(8)  # reads in a row, beyond which the part has stopped converting


@rp2.asm_pio(set_init=rp2.PIO.OUT_HIGH, sideset_init=rp2.PIO.OUT_LOW, out_shiftdir=rp2.PIO.SHIFT_RIGHT)
def _scan() -> None:
    """A word is every pin's level while one part is read, and then whether to hand over what has been read."""
    label("next")
    pull().side(0)
    out(pins, _PINS).side(0)[2]  # with the next cycle, the 2.5 µs from select to clock
    set(x, 15).side(0)
    label("bit")
    in_(pins, 1).side(1)
    jmp(x_dec, "bit").side(0)
    mov(pins, invert(null)).side(0)  # four cycles before the next select, for the 2 µs between them
    out(x, 1).side(0)
    jmp(not_x, "next").side(0)
    push().side(0)


class Hsc:
    interval_us = 500  # between new values

    def __init__(self, part: "TransducerWiring", range_code: str, transfer: str) -> None:
        machine, count = rp2.StateMachine(_MACHINE, _scan), len(part["cs"])
        miso = Pin(part["miso"], Pin.IN, Pin.PULL_UP)  # so that an absent part reads as a fault
        for select in part["cs"]:  # each turn gives the machine one more pin, high
            machine.init(_scan, freq=_CYCLES_PER_S, in_base=miso, set_base=Pin(select), sideset_base=Pin(part["sck"]))
        # OUT spans all the pins, and moves only those given. Asked for that span, `init` would take the others too.
        mem32[_SET_PINCTRL] = _PINS << _OUT_COUNT_SHIFT
        machine.active(1)
        self._put, self._get = machine.put, machine.get
        self._selects = array("I", range(count))
        for i, select in enumerate(part["cs"]):  # two parts go to a word, so that seven fit the FIFO
            self._selects[i] = ((1 << _PINS) - 1 ^ 1 << select) | (i % 2 or i == count - 1) << _PINS
        self._words = array("I", range((count + 1) // 2))
        self._count, self._begun = count, False
        self.tallies = array("H", [0] * count)  # of each part: its new values × 256, and the stale ones since the last
        self.low, self.high = SPANS[transfer]
        self.centre = (self.low + self.high) / 2
        self.step_pa = 2 * RANGES_PA[range_code] / (self.high - self.low)

    def begin(self) -> None:
        """Start a reading for `exchange` to hand over."""
        if self._begun:
            self._get(self._words)
        self._put(self._selects)
        self._begun = True

    @micropython.native
    def exchange(self, counts: "array[int]") -> int:
        """As `read`, but of the reading that was started before, and start the next."""
        self._get(self._words)
        self._put(self._selects)
        return _unpack(self._words, counts, self.tallies, self._count)

    def read(self, counts: "array[int]") -> int:
        """Fill the 32-bit counts. Returns a bit for each part that is faulty or absent."""
        self.begin()
        self._get(self._words)
        self._begun = False
        return _unpack(self._words, counts, self.tallies, self._count)


@micropython.viper
def _unpack(halves: ptr16, filled: ptr32, tallies: ptr16, count: int) -> int:
    faults = i = 0
    while i < count:
        value = halves[i ^ 1 if (i | 1) < count else i]  # the first of a pair is the upper half
        status = value >> 14
        if status == 0:
            tallies[i] = (tallies[i] | 255) + 1
        elif status == _STALE and (tallies[i] & 255) < _STALE_LIMIT:
            tallies[i] += 1
        else:
            faults |= 1 << i
        filled[i] = value & 0x3FFF
        i += 1
    return faults
