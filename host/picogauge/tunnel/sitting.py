"""What calibrating and surveying share: getting the probe to each point, stopping without loss, and resuming
without mixing two flows or two grids."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict, cast

from ..connection import Connection
from ..errors import PicogaugeError
from ..rigs import routes
from ..rigs.routes import Point
from . import settling
from .point_file import PointFile, Row
from .rig import Rig

SETTLE_S = 0.15
NO, AGAIN, YES = "no", "again", "yes"


class Progress(NamedTuple):
    done: int
    total: int
    text: str  # empty for a point that an earlier sitting measured
    row: Row | None = None  # a point that is on the disk
    kept: int = 0  # of those done, how many earlier sittings measured
    standing: str = ""  # how a guided calibration stands so far


class Tally(TypedDict):
    points: int  # of those asked for, in the file: the kept and the measured
    remaining: int
    kept: int  # from earlier sittings
    measured: int  # by this one. A stored point that is measured again is not counted
    flow_changed: bool | None  # None unless a stored point was measured again
    warnings: list[str]


@dataclass
class Operator:
    """Whoever runs the tunnel. `ask` returns their answer, or None to stop; `cancel` may be set from any thread.
    `choose` is for one who can be shown the answers to pick from. Without it they are named in the question."""

    ask: Callable[[str], str | None] = lambda question: None
    progress: Callable[[Progress], None] = lambda progress: None
    cancel: threading.Event = field(default_factory=threading.Event)
    choose: Callable[[str, Sequence[str]], str | None] | None = None


class Stopped(Exception):
    """The operator has had enough."""


class Mismatch(PicogaugeError):
    """The file holds another flow or another grid, and nothing has been added to it."""


def counted(points: int) -> str:
    return "1 point" if points == 1 else f"{points} points"


class Sitting:
    """One go at a list of points. `rows` are those of the file that this run has so far.
    `anew` is the advice on starting afresh."""

    def __init__(
        self,
        instrument: Connection,
        file: PointFile,
        points: Sequence[Point],
        rows: Sequence[Row],
        rig: Rig | None,
        operator: Operator | None,
        anew: str = "name another file",
    ) -> None:
        self.instrument, self.file, self.rig, self.operator = instrument, file, rig, operator or Operator()
        self.scene = instrument.virtual.scene if instrument.virtual else None
        names = routes.ANGLES if points[0].keys() & routes.ANGLES else routes.POSITIONS
        # An axis that only the stored rows use is named too, so that the probe comes back from there.
        unnamed = {name: 0.0 for name in names if name not in points[0] and any(row[name] for row in rows)}
        self._axes = [*unnamed, *points[0]]
        self._points = {routes.key(point): unnamed | point for point in points}
        stored = {routes.row_key(row): row for row in rows}
        self.done = {key: row for key, row in stored.items() if key in self._points}
        self._others = [row for key, row in stored.items() if key not in self._points]
        self._kept, self._anew = len(self.done), anew
        self._stored = set(stored)
        self._started = False
        self.flow_changed: bool | None = None
        self.standing = ""
        self.warnings: list[str] = []
        file.tell, file.watch = self.tell, self.watch

    @property
    def todo(self) -> list[Point]:
        return [point for key, point in self._points.items() if key not in self.done]

    def replan(self, points: Sequence[Point]) -> None:
        """These take the place of the points that are still to do."""
        self._points = {key: self._points[key] for key in self.done} | {routes.key(point): point for point in points}

    @contextmanager
    def running(self) -> Iterator[None]:
        """Ctrl-C or the operator ends the block quietly. An error gains word of what is safe."""
        try:
            for count, row in enumerate(self.done.values(), 1):
                self.operator.progress(Progress(count, len(self._points), "", row, count))
            if self._kept:
                self.tell(f"kept {counted(self._kept)} from before, which leaves {len(self.todo) or 'none'} to measure")
            yield
            self._finish_rig()
        except (Stopped, KeyboardInterrupt):
            pass
        except Mismatch:
            self._finish_rig()
            raise
        except PicogaugeError as error:
            kept = f"{self.file.path} holds {len(self.done)} of {len(self._points)} points"
            error.args = (f"{error}; {kept}, and the same command resumes",)
            raise

    def _finish_rig(self) -> None:
        if self.rig and self._started:
            self.rig.finish()

    def tally(self) -> Tally:
        measured, remaining, warnings = len(self.done) - self._kept, len(self.todo), []
        if not (measured or remaining):
            warnings.append(
                f"nothing was measured: {self.file.path} already held every point, and all are kept as they were. "
                f"To start anew, {self._anew}"
            )
        if self._others:
            warnings.append(f"{self.file.path} also holds {counted(len(self._others))} of another grid")
        if measured and self._stored and self.flow_changed is None:
            warnings.append("no stored point could be compared, so the flow may have changed since the last sitting")
        return {
            "points": len(self.done),
            "remaining": remaining,
            "kept": self._kept,
            "measured": measured,
            "flow_changed": self.flow_changed,
            "warnings": warnings + self.warnings + self.file.warnings,
        }

    def choose(self, question: str, choices: Sequence[str]) -> str:
        """The choice that was named, or its first letter. Any other answer, or none, is NO."""
        if self.operator.choose:
            answer = self.operator.choose(question, choices)
        else:
            answer = self.operator.ask(f"{question} ({', '.join(choices)}) [{NO}]")
        self.watch()
        word = (answer or "").strip().lower()
        return next((choice for choice in choices if word in (choice, choice[0])), NO)

    def check_grid(self, extend: bool) -> None:
        """A grid that takes in every stored point extends the file. Any other needs the operator's word."""
        if extend or not (self._others and self.todo):
            return
        found = (
            f"{self.file.path} was begun with another grid: this one lacks {counted(len(self._others))} that it "
            f"holds, such as {routes.words(self.point_of(self._others[0]))}"
        )
        if self.choose(f"{found}. Add {counted(len(self.todo))} to the same file?", (NO, YES)) != YES:
            raise Mismatch(
                f"{found}. Nothing was added. Give its own grid to resume, or --extend to add this one; "
                f"to start anew, {self._anew}"
            )

    def point_of(self, row: Row) -> Point:
        return {name: float(row[name]) for name in self._axes}

    def repeatable(self) -> list[Row]:
        """The stored rows that the probe can go back to."""
        reached = [row for row in self._others if not self.rig or self.rig.layout.reaches(self.point_of(row))]
        return [*self.done.values(), *reached]

    def check_flow(self, stored: Row, compare: Callable[[Point], list[str] | None]) -> None:
        """Go on only if the flow is that of the stored row, or on the operator's word. `compare` measures its point
        again and says what has changed, or gives None if it cannot tell."""
        point, answer, self.flow_changed = self.point_of(stored), AGAIN, None
        while answer == AGAIN:
            self.tell(f"measuring {routes.words(point)} again, to compare the flow")
            if (changes := compare(point)) is None:
                return
            if not changes:
                self.flow_changed = False
                self.tell("the flow there is as it was")
                return
            found = (
                f"the flow has changed since {self.file.path} was begun: at {routes.words(point)}, {'; '.join(changes)}"
            )
            if not self.todo:
                raise Mismatch(
                    f"{found}. Nothing was measured: it already held every point, and all are kept as they were. "
                    f"To measure this flow, {self._anew}"
                )
            question = f"{found}. Add to the file all the same? Or set the flow as it was, and measure again"
            answer = self.choose(question, (NO, AGAIN, YES))
        if answer != YES:
            raise Mismatch(f"{found}. Nothing was added. Set the flow as it was to resume; for this flow, {self._anew}")
        self.flow_changed = True
        self.warnings.append(f"{found}. You chose to go on, so the file mixes the two")

    def watch(self) -> None:
        if self.operator.cancel.is_set():
            raise Stopped

    def tell(self, text: str, row: Row | None = None) -> None:
        self.operator.progress(Progress(len(self.done), len(self._points), text, row, self._kept, self.standing))

    def ask(self, question: str) -> str:
        if (answer := self.operator.ask(question)) is None or answer == "q":
            raise Stopped
        return answer

    def request(self, point: Point) -> str:
        """For an operator who places the probe by hand."""
        step = "check" if routes.key(point) in self._stored else f"{len(self.done) + 1}/{len(self._points)}"
        return f"{step}: set {routes.words(point)}"

    def start_rig(self) -> None:
        if self.rig and not self._started:
            self.tell("starting the rig")
            self.rig.start(self.watch)
            self._started = True

    def place(self, point: Point) -> None:
        """By the rig, if there is one. A virtual tunnel sets itself."""
        self.watch()
        if self.rig:
            self.start_rig()
            self.rig.move(point)
        if self.scene and not (self.rig and self.rig.modelled):
            self.scene.place(point)

    def read(self) -> tuple[list[float], str]:
        """Every transducer's pressure, then the reference and the temperature; and the flags."""
        self.watch()
        reading = self.instrument.pressures()
        return [cast(float, value) for key, value in reading.items() if key != "flags"], reading["flags"]

    def settle(self, channels: Sequence[int], least_s: float) -> bool:
        def read() -> list[float]:
            values = self.read()[0]
            return [values[channel] for channel in channels]

        return settling.settle(read, least_s)

    def store(self, point: Point, row: Row) -> None:
        """Unless the rig has raised an alarm or moved since it arrived."""
        if self.rig:
            self.rig.confirm()
        self.file.append(row)
        self.done[routes.key(point)] = row
        self.tell(routes.words(point), row)
