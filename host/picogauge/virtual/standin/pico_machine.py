"""As much of `machine` as the firmware uses. Bus traffic takes the time that it would on the wire."""

import struct

from . import link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_EIO = 5
_USB_FRAME = 0x50110048
_DS3231 = 0x68  # the one part that is read when there is nothing to do
_KEY_DELAY_US = 200_000


def unique_id() -> bytes:
    return bytes(8)


class _Keypad:
    """Asking the host is most of the cost of the firmware's idle loop. So when the clock runs flat out and no key
    is waiting, it is not asked again for a while. The next key then goes down that much later, and is not missed."""

    def __init__(self) -> None:
        self._known_until_us, self._low = -1, b""

    def forget(self) -> None:
        self._known_until_us = -1

    def pulls_low(self, pin: int) -> bool:
        if link.now_us > self._known_until_us:
            reply = link.ask(b"K", 0)
            self._known_until_us, self._low = link.now_us, reply[1:]
            if reply[0]:
                link.stir()
            elif link.is_flat_out():
                self._known_until_us += _KEY_DELAY_US
        return bool(self._low) and self._low[0] == pin


_keypad = _Keypad()


class Pin:
    IN, OUT, PULL_UP, PULL_DOWN = 0, 1, 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8

    def __init__(self, number: int, mode: "int | None" = None, pull: "int | None" = None, value: int = 0) -> None:
        self.number, self._pull = number, pull
        if mode is not None:
            self.init(mode, value=value)

    def init(self, mode: int, value: int = 0) -> None:
        link.tell(b"P", self.number, bytes([value]) if mode == self.OUT else b"")
        _keypad.forget()

    def irq(self, handler: "Callable[[Pin], None] | None", trigger: int = 0, hard: bool = False) -> None:
        """For one pin at a time. The handler runs after a sleep, with the clock put back to the edge."""

        def look() -> None:
            edge = link.ask(b"E", self.number, bytes([self._pull == self.PULL_UP, trigger == self.IRQ_RISING]))
            if edge and handler:
                now_us, link.now_us = link.now_us, struct.unpack("<Q", edge)[0]
                handler(self)
                link.now_us = now_us

        link.after_sleep = look if handler else None
        if handler:
            link.tell(b"T", self.number)

    def __call__(self, value: "int | None" = None) -> "int | None":
        if value is not None:
            link.tell(b"P", self.number, bytes([value]))
            return None
        return 0 if _keypad.pulls_low(self.number) else 1


class PWM:
    def __init__(self, pin: Pin, freq: int, duty_u16: int) -> None:
        self._pin = pin
        link.tell(b"W", pin.number, struct.pack("<HH", freq, duty_u16))

    def deinit(self) -> None:
        link.tell(b"W", self._pin.number, bytes(4))


class ADC:
    def __init__(self, pin: Pin) -> None:
        self._pin = pin

    def read_u16(self) -> int:
        return struct.unpack("<H", link.ask(b"A", self._pin.number))[0]


class _Memory:
    """The firmware reads one register, USB's frame number. The one that it writes is part of pico_rp2's model."""

    def __getitem__(self, address: int) -> int:
        assert address == _USB_FRAME
        return struct.unpack("<H", link.ask(b"U", 0))[0]

    def __setitem__(self, address: int, value: int) -> None:
        pass


mem32 = _Memory()


class I2C:
    def __init__(self, bus: int, sda: Pin, scl: Pin, freq: int) -> None:
        self._byte_us = 9_000_000 // freq

    def _transfer(self, address: int, written: bytes, count: int) -> bytes:
        if address != _DS3231:
            link.stir()
        link.spend(self._byte_us * (len(written) + 1))
        reply = link.ask(b"I", address, bytes([count]) + written)
        link.spend(self._byte_us * (count + bool(count)))
        if not reply:
            raise OSError(_EIO)
        return reply[1:]

    def readfrom(self, address: int, count: int) -> bytes:
        return self._transfer(address, b"", count)

    def readfrom_into(self, address: int, buffer: bytearray) -> None:
        buffer[:] = self.readfrom(address, len(buffer))

    def writeto(self, address: int, data: bytes) -> None:
        self._transfer(address, bytes(data), 0)

    def writeto_mem(self, address: int, register: int, data: bytes) -> None:
        self._transfer(address, bytes([register]) + bytes(data), 0)

    def readfrom_mem(self, address: int, register: int, count: int) -> bytes:
        return self._transfer(address, bytes([register]), count)

    def readfrom_mem_into(self, address: int, register: int, buffer: bytearray) -> None:
        buffer[:] = self.readfrom_mem(address, register, len(buffer))
