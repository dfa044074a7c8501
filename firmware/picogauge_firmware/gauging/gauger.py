"""The gauging in hand: its journal on flash, its procedure, and any measurement under way."""

import os

from picogauge_core import journal
from picogauge_core.procedures import KINDS, RIVERS, TRAVERSES
from picogauge_core.procedures.ask import HEAD, VELOCITY

from .. import storage
from ..faults import BAD_VALUE, CONFLICT, STORAGE, Fault, describe
from .journals import END, LISTED, finished, room_warning

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import BinaryIO

    from picogauge_core.procedures.prompts import Answer, Prompt
    from picogauge_core.procedures.walk import Walk

    from ..board import Board
    from ..clock import Clock
    from ..heap import Heap
    from ..probe.sensing import Sensing
    from ..probe.tables import Tables
    from .averaging import Bubbler, PitotPoint, ProbePoint
    from .counting import Counting


DONE_BEEP_MS = 300
_CHUNK_BYTES = 256


def _lines(stream: "BinaryIO") -> "Iterator[bytes]":
    """A file's own lines come from the file system a byte at a time."""
    rest = b""
    while chunk := stream.read(_CHUNK_BYTES):
        lines = (rest + chunk).split(b"\n")
        rest = lines.pop()
        yield from lines
    yield rest


class Gauger:
    def __init__(
        self,
        board: "Board",
        settings: storage.Settings,
        clock: "Clock",
        sensing: "Callable[[], Sensing]",
        tables: "Tables",
        heap: "Heap",
    ) -> None:
        self._board, self._settings, self._clock, self._sensing, self._tables = board, settings, clock, sensing, tables
        self._heap, heap.on_need = heap, self._shelve
        self.name: str | None = None
        self._walk: Walk | None = None  # None with a `name` while the gauging has given up its heap
        self._shelved_at: str | None = None  # the key of the step that it was at
        self._torn = False  # the journal may end in half a line
        self.measurement: Counting | ProbePoint | PitotPoint | Bubbler | None = None
        self._unsaved: Answer = None  # a finished measurement that flash would not take
        self.problem = ""  # why the last measurement gave no answer
        self.changes = 0  # lets the screen and the console notice each other's steps
        self.on_close: Callable[[], None] | None = None  # for whoever else holds on to the walk

    def walk(self) -> "Walk":
        if self._walk:
            return self._walk
        if self.name is None:
            raise Fault(CONFLICT, "no gauging is open; start or resume one")
        return self._open(self.name, self._shelved_at)

    def is_shelved(self) -> bool:
        return self.name is not None and self._walk is None

    def require_idle(self) -> None:
        if self.measurement:
            raise Fault(CONFLICT, "a measurement is under way; wait, or cancel it")

    def start(self, kind: str, despite_room: bool = False, brief: bool = True) -> None:
        """A `brief` traverse is for a program that cannot see its questions."""
        if kind not in KINDS:
            raise Fault(BAD_VALUE, "the procedure must be one of " + ", ".join(KINDS))
        if room_warning() and not despite_room:
            raise Fault(STORAGE, room_warning())
        self.close()
        from .header import first_line, parts_of

        parts = parts_of(kind, self._board, self._sensing, self._tables)
        if kind in TRAVERSES:
            parts["brief"] = brief and self._board.channels != 1
        line = first_line(kind, self._settings.values, self._clock.now(), parts)
        numbers = [int(name) for name in storage.names("journals") if name.isdigit()]
        name = f"{max(numbers + [0]) + 1:05}"
        storage.replace(storage.path("journals", name), line)
        self.resume(name)

    def resume(self, name: "str | None") -> None:
        if name is None:
            raise Fault(CONFLICT, "there is no unfinished gauging to resume")
        storage.existing("journals", name)
        self.close()
        self._open(name, None)
        self._stepped()

    def close(self) -> None:
        """Put the gauging aside. Its journal stays, and can be resumed."""
        self.cancel()
        self._shelve()
        self.name = None

    def _open(self, name: str, key: "str | None") -> "Walk":
        """On a clean heap, at the step with that key, or else at the latest."""
        self._heap.clear()
        self.name, self._torn = name, True
        try:
            from picogauge_core.procedures.walk import Walk

            with open(storage.path("journals", name), "rb") as stream:
                walk = Walk.from_lines(_lines(stream), self._record, lean=True)
            if key and not (walk.ask and walk.ask.key == key):
                walk.seek(key)
        except Exception:
            self.name = None
            raise
        self._walk = walk
        self._heap.keep()
        return walk

    def _shelve(self) -> None:
        """Give up the heap, unless a measurement is under way. The next use opens the gauging at the same step."""
        if self._walk and not self.measurement:
            self._shelved_at = self._walk.ask.key if self._walk.ask else None
            self._walk = None
            if self.on_close:
                self.on_close()
            self._heap.clear()

    def delete(self, name: str, checksum: int) -> None:
        """Only for a caller who proves, by the checksum, that it has a whole copy."""
        file = storage.existing("journals", name)
        if not finished(name):
            raise Fault(CONFLICT, f"journal {name} is not finished")
        if storage.checksum(file) != checksum:
            raise Fault(CONFLICT, f"that is not the checksum of journal {name}; pull it again")
        if name == self.name:
            self.close()
        os.remove(file)

    def act(self, action: str, *arguments: object) -> None:
        """One of the Walk's steps: enter, answer, keep, skip, back, insert, seek or note."""
        self.require_idle()
        walk = self.walk()
        if walk.ask is None:
            raise Fault(CONFLICT, "the gauging is finished")
        walk.rig_changed = self._rig_changed(walk)
        try:
            getattr(walk, action)(*arguments)
        except MemoryError:  # the procedure has died in mid-step, and only its journal can bring it back
            self._shelve()
            raise
        self._stepped()

    def _rig_changed(self, walk: "Walk") -> bool:
        """A gauging keeps the meter and the hanger that it began with."""
        values, header = self._settings.values, walk.header
        if header["rating"][0] != values["meter"]:
            return True
        return header["procedure"] in RIVERS and abs(header.get("hanger_m", 0) - (values["hanger_m"] or 0)) > 0.001

    def note(self, key: str, text: str) -> None:
        """The party and the meter's number are kept for later gaugings too."""
        from picogauge_core.procedures import notes

        value = notes.parse(key, text, self.walk().units)
        self.act("note", key, value)
        if key in self._settings.values:
            self._settings.change({key: value})

    def measure(self) -> None:
        walk = self.walk()
        ask, duration_s = walk.ask, self._settings.values["duration_s"]
        if ask is None or ask.kind not in (VELOCITY, HEAD):
            raise Fault(CONFLICT, "this step needs no measurement")
        if ask.sensor == "typed":
            raise Fault(CONFLICT, "type this reading")
        if self._unsaved is not None:
            self.act("answer", self._unsaved, True)
            return
        self.cancel()
        if ask.sensor == "meter":
            from .counting import Counting

            self.measurement = Counting(self._board, walk.procedure.rating, duration_s)
            return
        from . import averaging

        if ask.sensor == "probe":
            self.measurement = averaging.ProbePoint(self._sensing(), duration_s, self._tables)
        elif ask.sensor == "pitot":
            self.measurement = averaging.PitotPoint(self._sensing(), duration_s, walk.procedure)
        else:
            self.measurement = averaging.Bubbler(self._sensing(), duration_s)

    def cancel(self) -> None:
        if self.measurement:
            self.measurement.stop()
        self.measurement = self._unsaved = None
        self.problem = ""
        self.changes += 1

    def tick(self) -> None:
        measurement = self.measurement
        if measurement is None:
            return
        try:
            measurement.poll()
        except (Fault, OSError, ValueError, MemoryError) as error:
            self.cancel()
            self.problem = describe(error)[1]
        else:
            if measurement.answer is None:
                return
            self.measurement = None
            self._save(measurement.answer)
        self._board.beep(DONE_BEEP_MS)

    def _save(self, answer: "Answer") -> None:
        """A measurement that cannot be saved is shown, and is held for another try."""
        ask = self.walk().ask
        assert ask
        try:
            self.act("answer", answer, True)
        except (Fault, OSError, ValueError, MemoryError) as error:
            self.cancel()
            self.problem = describe(error)[1]
            walk = self.walk()
            if isinstance(error, (OSError, MemoryError)) and walk.answers.get(ask.key) != answer:
                self._unsaved = answer
                self.problem = f"NOT SAVED: {ask.show(answer, walk.units)}. Note it down. {self.problem}"

    def prompt(self) -> "Prompt":
        prompt = self.walk().prompt()
        prompt["journal"], prompt["units"], prompt["problem"] = self.name, self.walk().units, self.problem
        prompt["measuring"] = self.measurement.progress() if self.measurement else None
        return prompt

    def _record(self, key: str, value: "Answer") -> None:
        line = journal.encode([key, value, self._clock.now()])
        file = storage.path("journals", self.name or "")
        if self._torn:
            with open(file, "rb") as stream:
                stream.seek(-1, 2)
                line = line if stream.read(1) == b"\n" else b"\n" + line
        self._torn = True
        with open(file, "ab") as stream:  # closing it is what commits it
            stream.write(line)
        self._torn = False

    def _stepped(self) -> None:
        self.cancel()
        walk = self.walk()
        if walk.ask is None and not finished(self.name or ""):
            result = walk.result()
            listed = [result["discharge_m3_s"], len(result["doubts"])]
            from . import sites

            sites.remember(walk, listed[0])
            self._record(LISTED, listed)
            self._record(END, True)
