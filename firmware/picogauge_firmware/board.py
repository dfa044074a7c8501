"""The parts that board.json names. Every part is optional, and any may be missing."""

import time

from machine import ADC, I2C, Pin

from . import storage

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .drivers.ads1115 import Ads1115
    from .drivers.bmp280 import Bmp280
    from .drivers.contact import Contact
    from .drivers.ds3231 import Ds3231
    from .drivers.hsc import Hsc
    from .drivers.keypad import Keypad
    from .drivers.parts import Transducers
    from .drivers.ssd1306 import Ssd1306

I2C_HZ = 400_000
LOW_BATTERY_V = 3.3
_VSYS_PIN, _RADIO_SELECT_PIN = 29, 25
_LEAST_VSYS_V = 1.5  # a Pico does not run on less


class Board:
    def __init__(self, settings: storage.Settings) -> None:
        try:
            data = storage.read_json("board.json")
        except (OSError, ValueError):
            data = {"name": "none", "parts": {}}
        self.name, self.parts = data["name"], data["parts"]
        parts = self.parts
        if "i2c" in parts:
            bus = parts["i2c"]
            self.i2c = I2C(bus["bus"], sda=Pin(bus["sda"]), scl=Pin(bus["scl"]), freq=I2C_HZ)
        self.barometer: Bmp280 | None = self.connect("barometer")
        self.clock: Ds3231 | None = self.connect("clock")
        self.display: Ssd1306 | None = self.connect("display")
        from picogauge_core.transducer import channel_count

        self.channels = channel_count(parts.get("transducers", {}))
        self.transducers: Transducers | None = None
        self.digital: Hsc | None = None  # the same, if they are Honeywell's
        self.converters: Ads1115 | None = None  # or if they are analogue
        self.configure_transducers(settings)
        self.contact: Contact | None = None
        self.keypad: Keypad | None = None
        if "meter" in parts:
            from .drivers import contact

            self.contact = contact.Contact(parts["meter"]["pin"])
        if "keypad" in parts:
            from .drivers import keypad

            self.keypad = keypad.Keypad(parts["keypad"]["rows"], parts["keypad"]["columns"])
        if "trigger" in parts:  # its interrupt's record is never freed, so it is made before the heap has gaps
            Pin(parts["trigger"]["pin"]).irq(None)
        self._buzzer = Pin(parts["buzzer"]["pin"], Pin.OUT, value=0) if "buzzer" in parts else None
        self._quiet_at: int | None = None
        self._battery = ADC(Pin(parts["battery"]["pin"])) if "battery" in parts else None

    def connect(self, name: str) -> "Any":
        """The barometer, the clock or the display, or None if the board has none or it does not answer."""
        if name not in self.parts:
            return None
        part = self.parts[name]
        try:
            if name == "barometer":
                from .drivers import bmp280

                return bmp280.Bmp280(self.i2c, part["address"])
            if name == "clock":
                from .drivers import ds3231

                return ds3231.Ds3231(self.i2c, part["address"])
            from .drivers import ssd1306

            return ssd1306.Ssd1306(self.i2c, part["address"], part.get("chip", ""))
        except OSError:
            return None

    def configure_transducers(self, settings: storage.Settings) -> None:
        part = self.parts.get("transducers")
        if not part:
            return
        code = settings.values["range"] or part.get("range")
        transfer = settings.values["transfer"] or part.get("transfer")
        if part["type"] == "hsc":
            from .drivers.hsc import Hsc

            self.transducers = self.digital = Hsc(part, code, transfer)
        elif part["type"] == "ms4525":
            from .drivers import ms4525

            self.transducers = ms4525.Ms4525(self.i2c, part, code, transfer)
        elif part["type"] == "sdp810":
            from .drivers import sdp810

            self.transducers = sdp810.Sdp810(self.i2c, part["address"])
        else:
            from .drivers import ads1115

            self.transducers = self.converters = ads1115.Ads1115(self.i2c, part)

    def battery_v(self) -> "float | None":
        if not self._battery:
            return None
        scale = 3 * 3.3 / 65535
        if self._battery.read_u16() * scale < _LEAST_VSYS_V and self.parts["battery"]["pin"] == _VSYS_PIN:
            # A W board, whose pin sees VSYS only while the radio is deselected (Pico W datasheet; micropython #10406).
            # arduino-pico tests for one in the same way. The Pico 2 W is taken to be the same.
            Pin(_RADIO_SELECT_PIN, Pin.OUT, value=1)
            time.sleep_ms(2)
        return self._battery.read_u16() * scale

    def beep(self, ms: int) -> None:
        if self._buzzer:
            self._buzzer(1)
            self._quiet_at = time.ticks_add(time.ticks_ms(), ms)

    def tick(self, hush: bool = False) -> None:
        if self._buzzer and self._quiet_at is not None:  # noqa: SIM102
            if hush or time.ticks_diff(time.ticks_ms(), self._quiet_at) >= 0:
                self._buzzer(0)
                self._quiet_at = None
