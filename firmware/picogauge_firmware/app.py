"""The main loop."""

import gc

import micropython

from . import commands
from .console import Console, Leave
from .dialogue import Dialogue
from .instrument import Instrument
from .scpi import Interpreter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Left to fill the heap before each collection, lasting objects scatter through it until no large gap is left.
COLLECT_BYTES = 12_000
IDLE_MS = 20  # often enough for keys, and for the meter's FIFO


class App:
    def __init__(self) -> None:
        self.instrument = instrument = Instrument()
        self.console = Console()
        self.dialogue = Dialogue(instrument.gauger, self.console)
        self.interpreter = Interpreter(commands.table(instrument, self.console, self.dialogue))
        self.panel: Any = None
        if instrument.board.keypad and instrument.board.display:
            from .panel.panel import Panel

            self.panel = Panel(instrument)

    def step(self) -> None:
        instrument = self.instrument
        if instrument.stream and self.console.flush():
            self._stream()
        instrument.tick()
        if self.panel:
            self.panel.tick()
        self.dialogue.tick()
        line = self.console.read_line()
        if line is None:
            self.console.wait(IDLE_MS)
        elif self.dialogue.on and b":" not in line and line[:1] != b"*":
            self.dialogue.hear(line)
        else:
            reply = self.interpreter.execute(line)
            if reply is not None:
                self.console.write_line(reply)

    def _stream(self) -> None:
        """A stream has the processor to itself. The screen is drawn once, before it starts."""
        stream, self.instrument.stream = self.instrument.stream, None
        self.instrument.board.tick(hush=True)
        if self.panel:
            self.panel.show_streaming()
        # MicroPython lends heap to a call with many locals and takes it straight back, but counts it toward
        # the threshold. A collection would cost a stream some 10 ms, and find nothing.
        gc.threshold(-1)
        try:
            stream.run()
        finally:
            gc.threshold(COLLECT_BYTES)


def run() -> None:
    gc.threshold(COLLECT_BYTES)
    app = App()
    try:
        while True:
            try:
                app.step()
            except Exception as error:  # no fault may end a gauging; SYST:ERR? tells of it
                app.interpreter.report(error)
                app.console.wait(IDLE_MS)
    except Leave:
        app.instrument.gauger.cancel()
        app.instrument.board.tick(hush=True)
    finally:
        micropython.kbd_intr(3)
