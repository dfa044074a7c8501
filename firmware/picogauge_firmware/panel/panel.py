"""The handheld's home screen, and the loop that feeds keys to whichever screen is showing."""

import time

from picogauge_core.procedures import KINDS

from .. import gauger, storage
from ..board import LOW_BATTERY_V
from . import gauging, widgets
from .canvas import Canvas, spread, wrap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..instrument import Instrument
    from .widgets import Screen

_REDRAW_MS = 400
_KEY_BEEP_MS = 15
_KIND_NAMES = ("River: Kasugaya", "River: mid-section", "River: mean-section", "Rectangle", "Pipe", "Weir")
_HOME = ("New gauging", "Stored gaugings", "Live probe", "Spin test", "Settings", "Self-test")
_LISTED = 18


class Panel:
    def __init__(self, instrument: "Instrument") -> None:
        self._instrument = instrument
        self._canvas = Canvas(instrument.board.display)
        self._screen: Any = self._start()
        next(self._screen)
        self._drawn_at = 0
        self._changes = -1

    def tick(self) -> None:
        instrument, now = self._instrument, time.ticks_ms()
        key = instrument.board.keypad.poll()
        if key:
            instrument.board.beep(_KEY_BEEP_MS)
        elif 0 <= time.ticks_diff(now, self._drawn_at) < _REDRAW_MS and self._changes == instrument.gauger.changes:
            return
        try:
            rows = self._screen.send(key)
        except Exception as error:  # the generator is dead, so begin another, and say why
            self._screen = self._recover(error)
            rows = next(self._screen)
        self._canvas.show(rows)
        self._drawn_at, self._changes = now, instrument.gauger.changes

    def show_streaming(self) -> None:
        self._canvas.show(widgets.framed("Streaming", wrap("Readings are going to the computer."), "Keys are off"))

    def _recover(self, error: Exception) -> "Screen":
        yield from widgets.tell(error)
        yield from self._home()

    def _start(self) -> "Screen":
        yield []  # so that a fault in what follows is met in `tick`, which can show it
        name = gauger.unfinished()
        if name:
            text = wrap(f"Gauging {name} was not finished. Every step is saved.")
            if (yield from widgets.pages("Resume?", text, "resume", "not now")) and not self._instrument.gauger.name:
                self._instrument.gauger.resume(name)
        yield from self._home()

    def _status(self) -> str:
        now, volts = self._instrument.clock.now(), self._instrument.board.battery_v()
        battery = "" if volts is None else f"{'LOW ' * (volts < LOW_BATTERY_V)}{volts:.1f}V"
        return spread(now[5:16].replace("T", " ") if now else "no time", battery)

    def _home(self) -> "Screen":
        instrument = self._instrument
        while True:
            yield from gauging.run(instrument.gauger)
            index = None
            while index is None and not instrument.gauger.name:  # the serial port may open a gauging
                key = yield widgets.framed(self._status(), widgets.numbered(_HOME, 0, len(_HOME)), "press a digit")
                index = widgets.picked(_HOME, 0, len(_HOME), key)
            if index == 0:
                yield from self._new_gauging()
            elif index == 1:
                yield from self._stored()
            elif index == 5:
                yield from self._self_test()
            elif index is not None:
                from . import setup

                yield from (setup.live_probe, setup.spin_test, setup.change_settings)[index - 2](instrument)

    def _new_gauging(self) -> "Screen":
        from . import setup

        instrument = self._instrument
        index = yield from widgets.menu("New gauging", _KIND_NAMES)
        if index is None:
            return
        volts = instrument.board.battery_v()
        weak = f"the battery is low ({volts:.1f} V)" if volts is not None and volts < LOW_BATTERY_V else ""
        for warning in (gauger.room_warning(), weak):
            if warning and not (yield from widgets.pages("Warning", wrap(warning), "go on", "back")):
                return
        if instrument.clock.now() is None:
            yield from setup.set_clock(instrument)
        if (yield from setup.set_site(instrument)):
            instrument.gauger.start(KINDS[index], despite_room=True)

    def _stored(self) -> "Screen":
        names = list(reversed(storage.names("journals")[-_LISTED:]))
        labels = [name + (" finished" if gauger.finished(name) else " open") for name in names]
        index = yield from widgets.menu("Stored gaugings" if names else "None stored", labels)
        if index is not None:
            self._instrument.gauger.resume(names[index])

    def _self_test(self) -> "Screen":
        info = self._instrument.info()
        rows = [f"picogauge {info['version']}", f"{info['free_flash_bytes'] // 1000} kB free"]
        del info["parts"]["keypad"]  # it has just worked, and that key is still down
        faults = [f"{name}: {state}" for name, state in sorted(info["parts"].items()) if state != "ok"]
        for line in info["warnings"] + faults or ["Every part answers."]:
            rows += wrap(line)
        yield from widgets.pages("Self-test", rows)
