"""A driven rig: its layout and its controller together, and knowing where it is."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..connection import Connection
from ..errors import PicogaugeError
from ..files import saving
from ..rigs import gcode, layout
from ..rigs.layout import Layout, Motors
from ..rigs.routes import Point


class Rig:
    """Get one from `open_rig`. Nothing is sent to it until `start`.

    A rig without switches has its zero wherever it stands at the start, and goes back there at the end. While it
    is away, the file `note` says where, since its controller forgets at every restart."""

    def __init__(self, wire: gcode.Wire, plan: Layout, note: Path | None = None, at_zero: bool = False) -> None:
        self.layout, self._wire, self._at_zero = plan, wire, at_zero
        self._note = None if plan.home else note
        self._letters = [axis.letter for axis in plan.axes.values()]
        self._zero = dict.fromkeys(self._letters, 0.0)
        self._at: Motors = {}
        self._controller: gcode.Grbl | gcode.Marlin
        self.modelled = False

    def start(self, watch: Callable[[], None] = lambda: None) -> None:
        """Find the position. `watch` is called during every wait from now on, and may raise to stop the rig."""
        self._wire.watch = watch
        self._controller = controller = gcode.greet(self._wire)
        self._at = controller.position()
        if missing := [letter for letter in self._letters if letter not in self._at]:
            raise self._wire.error(f"has no {missing[0]} axis; mend its file")
        if not self.layout.home:
            self._zero = self._recall_zero()
        with self._in_motion():
            controller.prepare(self._letters if self.layout.home else ())
        self._at = controller.position()

    def _recall_zero(self) -> Motors:
        if self._at_zero or not (self._controller.locked or (self._note and self._note.exists())):
            return self._at
        with suppress(OSError, ValueError, KeyError, TypeError):
            noted = json.loads(self._note.read_bytes()) if self._note else {}
            if not self._controller.locked and self._agrees(noted["at"], self._at):
                return {letter: float(noted["zero"][letter]) for letter in self._letters}
        raise self._wire.error(
            "does not home, and has lost its position; put it back at its zero by hand, and add --at-zero"
        )

    def _agrees(self, expected: Motors, found: Motors) -> bool:
        return gcode.is_at({key: expected[key] for key in self._letters}, found, self._controller.step_mm)

    def _remember(self, at: Motors | None) -> None:
        if self._note:
            saving.write(self._note, json.dumps({"version": layout.VERSION, "zero": self._zero, "at": at}))

    @contextmanager
    def _in_motion(self) -> Iterator[None]:
        """Whatever ends the wait, Ctrl-C too, the rig does not run on."""
        try:
            yield
        except BaseException:
            self._wire.watch, at = lambda: None, None
            with suppress(gcode.RigError):
                at = self._controller.stop()
            self._remember(at)
            raise

    def _go(self, point: Point) -> None:
        target = {letter: value + self._zero[letter] for letter, value in self.layout.motors(point).items()}
        end, feed = self._at | target, self.layout.feed_mm_min
        self._remember(end)
        with self._in_motion():
            self._controller.move(target, feed, 60 * math.dist(end.values(), self._at.values()) / feed)
            self._at = end
            self.confirm()

    def move(self, point: Point) -> None:
        """Returns when the rig is there. An axis with backlash arrives from below, as far as its limits allow."""
        self.layout.motors(point)
        here = self.layout.point({letter: self._at[letter] - self._zero[letter] for letter in self._letters})
        below = {
            name: max(axis.low, point.get(name, 0) - axis.backlash)
            for name, axis in self.layout.axes.items()
            if axis.backlash and point.get(name, 0) < here[name] - 1e-9
        }
        if below:
            self._go(point | below)
        self._go(point)

    def confirm(self) -> None:
        """Raise unless the rig is at rest where it was sent, with no alarm."""
        if not self._agrees(self._at, found := self._controller.position()):
            self._remember(None)
            sent, stands = (" ".join(f"{key}{at[key]:g}" for key in self._letters) for at in (self._at, found))
            raise self._wire.error(f"is at {stands}, not {sent}; do its own limits agree with those in its file?")

    def finish(self) -> None:
        if not self.layout.home:
            self.move(self.layout.point(dict.fromkeys(self._letters, 0.0)))
            if self._note:
                self._note.unlink()


@contextmanager
def open_rig(
    port: str | None, file: Path | None, instrument: Connection, points: Sequence[Point], at_zero: bool = False
) -> Iterator[Rig | None]:
    """Open a device or pyserial URL, or `sim`, once every point is known to be within the limits. With no port
    there is no rig. `at_zero` vouches that a rig without switches has been put back at its zero."""
    if port is None:
        if file:
            raise PicogaugeError("a rig's file needs the rig's port too; give --rig")
        yield None
        return
    modelled = port.partition(":")[0] == "sim"
    if not (file or modelled):
        raise PicogaugeError("a rig needs a file of its axes and limits; give --rig-file, as in docs/survey.md")
    if modelled and not instrument.virtual:
        raise PicogaugeError("the modelled rig cannot move a real probe; use it with --port sim")
    plan = layout.load(file) if file else layout.modelled(points[0])
    for point in points:
        plan.motors(point)
    with ExitStack() as stack:
        if modelled and instrument.virtual:
            from ..virtual.stage import start

            port, file = stack.enter_context(start(port, plan, instrument.virtual.scene)).url, None
        wire = gcode.Wire(port, plan.baud)
        stack.callback(wire.close)
        rig = Rig(wire, plan, file.with_name(file.name + ".position") if file else None, at_zero)
        if modelled:
            rig.modelled, wire.name = True, "sim"
        yield rig
