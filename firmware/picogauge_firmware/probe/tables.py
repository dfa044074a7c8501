"""The instrument's named tables, and the one that is in use. It stays on flash, and is opened whenever it is needed."""

import os

from .. import storage
from ..faults import CONFLICT, CORRUPT, Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

    from picogauge_core.probe.headers import TableInfo
    from picogauge_core.probe.inversion import Probe

    from ..heap import Heap

TRIAL = "trial.tmp"
_CHECKSUM_BYTES = 4  # which follow the payload
PROBE_BYTES = 28_000  # of heap, for the code that solves a reading and for a table's header


class Tables:
    def __init__(self, settings: storage.Settings, heap: "Heap", channels: int = 0) -> None:
        """`channels` counts the board's transducers."""
        self._settings, self._heap, self._channels = settings, heap, channels
        self.name: str | None = None
        self._file = ""
        self._info: TableInfo | None = None
        self._opened: tuple[Probe, BinaryIO] | None = None
        self.problem = ""
        self.on_trial = False
        heap.on_shed = self._close
        self.restore()

    def probe(self) -> "Probe":
        if self._opened:
            return self._opened[0]
        if self._info is None:
            raise Fault(CONFLICT, self.problem or "there is no table; send one with `picogauge flash`")
        return self._open(self._file, self._info["method"])

    def pieces(self, sizes: "list[int]") -> "tuple[bytes, ...]":
        """The payload of the table in use, with none of the code that opens it."""
        with open(self._file, "rb") as stream:
            stream.seek(-sum(sizes) - _CHECKSUM_BYTES, 2)
            return tuple(stream.read(size) for size in sizes)

    def describe(self) -> "TableInfo | None":
        return self._info

    def in_use(self) -> str:
        return f"table {self.name} is still in use" if self.name else "there is still no table"

    def misfit(self) -> str:
        """Why the board's transducers cannot serve the table, or ''. With none, a table only calculates."""
        if self._info and 0 < self._channels < self._info["holes"]:
            return f"the table is for {self._info['holes']} holes; this board reads {self._channels}"
        return ""

    def _open(self, file: str, method: str) -> "Probe":
        """Only the `surface` method leaves its numbers in the file."""
        self._close()
        self._heap.make_room(PROBE_BYTES + (0 if method == "surface" else storage.size(file)))
        from picogauge_core.probe.inversion import Probe

        stream = open(file, "rb")  # noqa: SIM115 - the probe reads from it for as long as it is held
        try:
            self._opened = Probe(stream, in_place=True), stream
        except Exception:
            stream.close()
            raise
        return self._opened[0]

    def _close(self) -> None:
        if self._opened:
            self._opened[1].close()
        self._opened = None

    def _load(self, file: str, name: str) -> None:
        """Raises OSError or ValueError if the file is no whole table."""
        self._info = self._open(file, "").describe()
        self._file, self.name = file, name

    def _move(self, place: str) -> None:
        self._close()
        os.rename(self._file, place)
        self._file = place

    def _end_trial(self) -> None:
        self.on_trial = False
        if storage.exists(TRIAL):
            os.remove(TRIAL)

    def restore(self) -> None:
        """Go back to the table that the settings name."""
        self._close()
        self._end_trial()
        self._info = self.name = None
        name, self.problem = self._settings.values["table"], ""
        if not name:
            return
        try:
            self._load(storage.path("tables", name), name)
        except (OSError, ValueError):
            self.problem = f"table {name} is missing or damaged; flash it again"
        if self.misfit():  # the board was changed, or an earlier release took it
            self.problem = f"{self.misfit()}; flash one that suits it, in place of {name}"
            self._close()
            self._info = self.name = None

    def release(self) -> None:
        if self.on_trial:
            self.restore()

    def _use(self, file: str, name: str) -> None:
        """If the table is not whole, the stored one stays in use."""
        try:
            self._load(file, name)
        except (OSError, ValueError) as error:
            self.restore()
            raise Fault(CORRUPT, str(error))

    def try_out(self, name: str, draft: str) -> None:
        """Use a table until `release` or the next start."""
        self._use(draft, name)
        self.on_trial = True
        self._move(TRIAL)

    def select(self, name: str, draft: "str | None" = None) -> None:
        """Use a table from now on, first moving it into place if it is a `draft`."""
        self._use(draft or storage.existing("tables", name), name)
        try:
            if self.misfit():
                if draft:
                    self._close()
                    os.remove(draft)  # it came whole, so it is no sign of a failed upload
                raise Fault(CONFLICT, self.misfit())
            if draft:
                self._move(storage.path("tables", name))
            self._settings.change({"table": name})
        except (Fault, OSError):
            self.restore()
            raise
        self.problem = ""
        self._end_trial()

    def delete(self, name: str) -> None:
        if name == self._settings.values["table"] == self.name:
            raise Fault(CONFLICT, f"table {name} is in use; select another first")
        os.remove(storage.existing("tables", name))
