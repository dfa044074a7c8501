"""A current meter's contact to ground, watched by a PIO state machine (RP2040 datasheet, chapter 3).

The machine looks at the pin every 0.12 ms and reduces each 4 ms to one bit: closed at any time, or not.
Its eight-word FIFO then holds a second of them, so neither a garbage collection nor a flash write loses
a closure, and the count of bits is the clock. picogauge_core.gauging.closures makes turns of the bits.

The pin reads low under 0.8 V and high over 2 V, and its own pull-up is 50 to 80 kΩ (the RP2040 datasheet; the 2 V as
pico-ice's bug tracker quotes it). So the meter's lead meets a pull-up of 470 Ω at the terminal, and a closed contact
gives under 0.1 V. With the guarding 1 kΩ in that lead it would give 2.2 V. Water across the contact must be over 720 Ω,
and a closed contact draws 7 mA. A pull-up of 10 kΩ would draw 0.3 mA, but need 15 kΩ, or under 65 µS/cm, which few
rivers are. No source was found on such water: this is Ohm's law, with an assumed cell constant of 1 per cm.
"""

import rp2
from machine import Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from picogauge_core.gauging.closures import Count

    from .pio import in_, jmp, label, pin, set, x, x_dec, y

_WORD_SLOTS = const(30)  # so that a word is a small integer
_FIFO_WORDS = const(8)
_CYCLES_PER_S = const(25_000)  # a slot is 100 cycles by either branch: 2 + 32 × 3 + 1 + 1


@rp2.asm_pio(in_shiftdir=rp2.PIO.SHIFT_RIGHT, autopush=True, push_thresh=_WORD_SLOTS, fifo_join=rp2.PIO.JOIN_RX)
def _watch() -> None:
    set(y, 0)
    set(x, 31)
    label("look")
    jmp(pin, "open")
    set(y, 1)
    jmp(x_dec, "look")
    jmp("done")
    label("open")
    jmp(x_dec, "look")[1]
    jmp("done")
    label("done")
    in_(y, 1)


class Contact:
    slot_s = 0.004

    def __init__(self, number: int) -> None:
        self._pin = Pin(number, Pin.IN, Pin.PULL_UP)
        self._machine = rp2.StateMachine(0, _watch)

    def closed(self) -> bool:
        return not self._pin()

    def start(self) -> None:
        self.stop()
        self._machine.init(_watch, freq=_CYCLES_PER_S, jmp_pin=self._pin)  # which also empties the FIFO
        self._machine.active(1)

    def stop(self) -> None:
        self._machine.active(0)

    def drain(self, count: "Count") -> bool:
        """Feed `count` what has been seen. False if the FIFO filled, so that slots may be lost."""
        waiting = self._machine.rx_fifo()
        for _ in range(waiting):
            count.feed(self._machine.get(None, 32 - _WORD_SLOTS), _WORD_SLOTS)
        return waiting < _FIFO_WORDS or count.done
