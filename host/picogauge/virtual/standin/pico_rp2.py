"""`rp2` for the two PIO programs that the firmware has, in drivers/contact.py and drivers/hsc.py.

It does what they do, without running them. The emulator's tests run the programs themselves.
"""

import struct

from . import link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable

    from .pico_machine import Pin

_SLOT_CYCLES = 100
_FIFO_WORDS = 8
_PART_CYCLES = 40


class PIO:
    SHIFT_RIGHT, JOIN_RX, OUT_LOW, OUT_HIGH = 1, 2, 2, 3


def asm_pio(**options: int) -> "Callable[[object], int]":
    return lambda program: options.get("push_thresh", 0)


def StateMachine(number: int, program: int) -> "_Watch | _Scan":
    return _Watch() if program else _Scan()


class _Scan:
    """Each word that is put selects a transducer. Its 16 bits are shifted in, and handed over if bit 30 is set."""

    def init(self, program: int, freq: int, in_base: "Pin", set_base: "Pin", sideset_base: "Pin") -> None:
        self._freq = freq
        self._fifo: list[int] = []

    def active(self, on: int) -> None:
        pass

    def put(self, words: "array[int]") -> None:
        link.stir()
        replies, shifted = link.ask(b"S", 0, bytes(words)), 0
        for word, reply in zip(words, struct.unpack(f"<{len(words)}H", replies)):
            shifted = shifted << 16 | reply
            if word >> 30:
                self._fifo.append(shifted)
                shifted = 0
        self._done_us = link.now_us + len(words) * _PART_CYCLES * 1_000_000 // self._freq

    def get(self, words: "array[int]") -> None:
        link.spend(max(0, self._done_us - link.now_us))
        for i in range(len(words)):
            words[i] = self._fifo.pop(0)


class _Watch:
    """Each 100 cycles become a bit that says whether the pin was low in them."""

    def __init__(self) -> None:
        self._fifo: list[int] = []
        self._running = False

    def init(self, word_slots: int, freq: int, jmp_pin: "Pin") -> None:
        self._slots, self._slot_us, self._pin = word_slots, _SLOT_CYCLES * 1_000_000 // freq, jmp_pin.number
        self._fifo = []

    def active(self, on: int) -> None:
        self._running, self._since_us = bool(on), link.now_us

    def rx_fifo(self) -> int:
        words = (link.now_us - self._since_us) // (self._slots * self._slot_us) if self._running else 0
        if words:
            link.stir()
            spans, bits = link.ask(b"M", self._pin, struct.pack("<Q", self._since_us)), 0
            for at in range(0, len(spans), 8):
                made, broken = struct.unpack_from("<II", spans, at)
                bits |= (2 << min(broken // self._slot_us, 300)) - (1 << min(made // self._slot_us, 300))
            for i in range(min(words, _FIFO_WORDS - len(self._fifo))):
                self._fifo.append((bits >> i * self._slots & (1 << self._slots) - 1) << 32 - self._slots)
            self._since_us += words * self._slots * self._slot_us
        return len(self._fifo)

    def get(self, buffer: None, shift: int) -> int:
        return self._fifo.pop(0) >> shift
