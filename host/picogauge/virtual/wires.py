"""A board's parts on its pins and buses: the one model that both `sim` and `emu` drive."""

from typing import TYPE_CHECKING, Literal, Protocol

from picogauge_core.transducer import RANGES_PA

from ..building import boards
from . import handheld, ms4525, sdp810, sensors
from .scenes import Scene
from .trigger import Trigger
from .tubes import Tubes

if TYPE_CHECKING:
    from picogauge_core.board_file import BoardFile, TransducerWiring

RADIO_SELECT_PIN = 25


class Chip(Protocol):
    """A part on the I²C bus."""

    def write(self, data: bytes, now: float) -> None: ...

    def read(self, count: int, now: float) -> bytes:
        """Nothing, if it does not acknowledge its address."""


class Wires:
    def __init__(self, board: "BoardFile", scene: Scene) -> None:
        self.board, self.scene = board, scene
        parts = self.parts = board["parts"]
        self.now = 0.0  # instrument time, as of the latest access
        self.low: set[int] = set()  # pins that the Pico drives low
        self.beeps = 0
        self.wireless = False  # a Pico W
        self.radio_deselected = False
        self.tubes, self.supply = Tubes(scene), sensors.Supply()
        pull_up_ohm = parts["meter"].get("pull_up_ohm", boards.PULL_UP_OHM) if "meter" in parts else boards.PULL_UP_OHM
        self.meter, self.keypad = handheld.Meter(scene, pull_up_ohm), handheld.Keypad()
        self.trigger = Trigger()
        self.display, self.clock = handheld.Display(), handheld.Clock()
        chips: dict[Literal["barometer", "clock", "display"], Chip] = {
            "barometer": sensors.Barometer(scene),
            "clock": self.clock,
            "display": self.display,
        }
        self.i2c: dict[int, Chip] = {parts[name]["address"]: chip for name, chip in chips.items() if name in parts}
        self.transducers: list[sensors.Transducer | ms4525.Transducer] = []  # those that have an order code's range
        self.analogue: list[sensors.Analogue] = []
        self.sdp810: sdp810.Sdp810 | None = None
        self.bus = sensors.Bus()
        part = parts.get("transducers", {})
        self._selects = part.get("cs", [])
        fit = {"hsc": self._fit_hsc, "ads1115": self._fit_analogue, "ms4525": self._fit_ms4525, "sdp810": self._fit_sdp}
        if part:
            fit[part["type"]](part)

    def _fit_hsc(self, part: "TransducerWiring") -> None:
        for hole in range(len(part["cs"])):
            self.transducers.append(sensors.Transducer(self.tubes, hole, part["range"], part["transfer"]))

    def _fit_analogue(self, part: "TransducerWiring") -> None:
        self.analogue = [sensors.Analogue(self.tubes, i, part, self.supply) for i in range(len(part["channels"]))]
        sources: list[sensors.Analogue | sensors.Supply] = [*self.analogue, self.supply]
        wired = list(zip(boards.converter_inputs(part), sources))
        for (address, _), _ in wired:
            self.i2c[address] = sensors.Converter({pin: it for (at, pin), it in wired if at == address}, address)

    def _fit_ms4525(self, part: "TransducerWiring") -> None:
        holes = range(len(boards.channels(self.board)))
        fitted = [ms4525.Transducer(self.tubes, hole, part["range"], part["transfer"]) for hole in holes]
        self.transducers += fitted
        if "switch" in part:
            switch = self.i2c[part["switch"]] = ms4525.Switch()
            self.i2c[part["address"]] = ms4525.Branches(switch, dict(zip(part["branches"], fitted)))
        else:
            self.i2c[part["address"]] = fitted[0]

    def _fit_sdp(self, part: "TransducerWiring") -> None:
        self.sdp810 = self.i2c[part["address"]] = sdp810.Sdp810(self.tubes)
        self.tubes.sealed = False

    def fitted(self) -> list[sensors.Transducer | ms4525.Transducer | sensors.Analogue | sdp810.Sdp810]:
        """The transducers in their order, of whatever kind."""
        return [self.sdp810] if self.sdp810 else [*self.transducers, *self.analogue]

    def range_pa(self) -> float:
        if self.sdp810:
            return self.sdp810.range_pa
        return RANGES_PA[self.transducers[0].range_code] if self.transducers else self.parts["transducers"]["range_pa"]

    def outputs(self) -> list[int]:
        """The pins whose level `drive` must be told."""
        used = [pin for pin, _, signal in boards.pins(self.board) if signal.startswith(("SS", "row", "buzzer"))]
        return [*used, *boards.spare_pins(self.board)[:1], RADIO_SELECT_PIN]

    def pulse(self, pin: int, hz: float, low_share: float) -> None:
        """The Pico starts a pin's PWM, or stops it with 0 Hz."""
        if pin == self.meter.jumper:
            self.meter.pulses = (self.now, hz, low_share)

    def drive(self, pin: int, level: int | None) -> None:
        """The Pico sets a pin low or high, or lets it go."""
        if level == 0 and pin not in self.low and pin in self._selects:
            self.bus.select(pin, self.transducers[self._selects.index(pin)].frame, self.now)
        if level == 1 and pin in self.low and pin == self.parts.get("buzzer", {}).get("pin"):
            self.beeps += 1
        if pin == RADIO_SELECT_PIN:
            self.radio_deselected = level == 1
        if pin == self.meter.jumper:
            self.meter.held = level == 0
        if level == 0:
            self.low.add(pin)
        else:
            self.low.discard(pin)
            self.bus.release(pin, self.now)

    def scan(self, levels: int) -> int:
        """The first 16 bits from the transducers whose selects are low in `levels`, clocked as they should be."""
        word = 0xFFFF
        for pin, transducer in zip(self._selects, self.transducers):
            if not levels >> pin & 1:
                word &= int.from_bytes((transducer.frame(self.now) or b"\xff\xff")[:2], "big")
        return word

    def keypad_low(self) -> int | None:
        """The column pin that a key is pulling low."""
        contact, pins = self.keypad.contact(self.now), self.parts.get("keypad")
        return pins["columns"][contact[1]] if pins and contact and pins["rows"][contact[0]] in self.low else None

    def battery_share(self) -> float:
        """Of the ADC's 3.3 V, behind the Pico's own divider. A W board gates that with its radio's select."""
        return 0.004 if self.wireless and not self.radio_deselected else min(1.0, self.scene.battery_v / 3 / 3.3)
