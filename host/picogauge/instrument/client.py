"""The serial protocol from the host's side. docs/protocol.md is the reference."""

import base64
import json
import secrets
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import TYPE_CHECKING, Any, cast

from picogauge_core import naming, settings
from picogauge_core.probe import flags
from picogauge_core.probe.flow import FIELDS, READING, Flow

from ..errors import PicogaugeError
from .line import Clock, Line, Silent, Unplugged, slowed

if TYPE_CHECKING:
    from picogauge_core.replies import Info
    from picogauge_core.stored import SettingValues, StoredCurve

    from ..probe.tables import Table
    from .readings import Reading, SolvedReading

REPLY_S = 20  # a W board can take half of this to open a long gauging again and work out its result
HELLO_S = 4
CHUNK_BYTES = 720
SYNTAX, CORRUPT, DOUBTFUL = -102, -230, 201
TRIES = 3


class InstrumentError(PicogaugeError):
    """The instrument refused a command. `code` is its SCPI error number."""

    def __init__(self, reply: str) -> None:
        code, _, message = reply.partition(",")
        super().__init__(message.strip('"'))
        self.code = int(code) if code.lstrip("-").isdigit() else 0


class Instrument:
    """An open instrument. Get one from `connect`."""

    def __init__(self, port: str, patience: float = 1.0, clock: Clock | None = None) -> None:
        """`patience` stretches every time-out, for an instrument whose clock runs slow. Or give that `clock`."""
        self.patience = patience
        self.line = Line(port, clock or slowed(patience))
        try:
            self.greet()
        except PicogaugeError:
            self.line.close()
            raise

    def close(self) -> None:
        self.line.close()

    def greet(self) -> None:
        """Reach a known state, whatever the last program left: half a line, a stream, a trial table, the REPL."""
        for attempt in range(2):
            token = secrets.token_hex(4)
            # The byte 0xFF spoils any half line, which might otherwise be taken as a shortened answer.
            self.line.write(b"\xff\n:ABOR\nGAUG:TALK OFF\nTABL:REL\n*CLS\nSYST:ECHO? " + token.encode() + b"\n")
            deadline = self.line.clock() + HELLO_S
            with suppress(Silent):
                while self.line.read_line(deadline - self.line.clock()) != token:
                    pass
                return
            if not attempt:
                self.line.write(b"\x03\x02\x04")  # from either REPL, run main.py again
                time.sleep(0.5)
        raise Silent(f"{self.line.port}: no picogauge answers; if this is a new board, run `picogauge install`")

    def _exchange(self, *lines: str) -> str:
        """The lines go in one write, or a socket would hold the later ones back."""
        if any("\n" in line or "\r" in line for line in lines):
            raise PicogaugeError("a command must be one line")
        self.line.write("".join(line + "\n" for line in lines).encode(errors="replace"))
        return self.line.read_line(REPLY_S)

    def query(self, text: str) -> str:
        """Send a query, such as '*IDN?', and return its reply."""
        if (reply := self._exchange(text)).startswith("ERROR "):
            raise InstrumentError(reply[6:])
        return reply

    def command(self, text: str) -> None:
        """Send a command, and raise its error if it had one."""
        if not (reply := self._exchange("*CLS", text, "SYST:ERR?")).startswith("0,"):
            raise InstrumentError(reply)

    def query_json(self, text: str) -> Any:
        reply = self.query(text)
        try:
            return json.loads(reply)
        except ValueError:
            raise PicogaugeError(f"{self.line.port}: the reply to {text} is garbled: {reply[:60]!r}") from None

    def info(self) -> "Info":
        """Identity, tables, free space and the self-test."""
        return self.query_json("SYST:INFO?")

    def configure(self, **changes: object) -> "SettingValues":
        """Change any settings given, and return them all."""
        if changes:
            self.command("CONF " + json.dumps(changes, ensure_ascii=False))
        return self.query_json("CONF?")

    def set_clock(self) -> None:
        """From this computer's."""
        self.command(f"SYST:TIME {datetime.now():%Y-%m-%dT%H:%M:%S}")

    def zero(self, force: bool = False) -> list[float]:
        """With no flow: store and return each transducer's offset in Pa. A zero that seems to be taken in a flow is
        refused with the code DOUBTFUL, unless `force` says that the air is still."""
        return [float(cell) for cell in self.query("CAL:ZERO? FORCE" if force else "CAL:ZERO?").split(",")]

    def _columns(self, cells: list[str]) -> dict[str, float]:
        """The first release does not know the query, and has only the five named holes."""
        try:
            names = tuple(self.query("MEAS:COL?").split(","))
        except InstrumentError:
            names = READING
        return dict(zip(names, map(float, cells)))

    def pressures(self) -> "Reading":
        """One reading, unsolved: the reading columns and `flags`."""
        *cells, names = self.query("MEAS:PRES?").split(",")
        return cast("Reading", self._columns(cells) | {"flags": names})

    def read(self) -> "SolvedReading":
        """One reading: the reading and result columns, NaN where there is no number, and `flags` as text."""
        cells, results = self.query("MEAS:ALL?").split(","), len(FIELDS) + 1
        flow = Flow.from_line(",".join(cells[-results:]))
        columns = self._columns(cells[:-results]) | vars(flow)
        return cast("SolvedReading", columns | {"flags": flags.to_text(flow.flags)})

    def solve(self, reading: list[float], resolution_pa: float = 0) -> Flow:
        """Have the instrument solve a reading: five pressures or more, the reference and the temperature."""
        return Flow.from_line(self.query("CALC:FLOW? " + ",".join(f"{x:.9g}" for x in (*reading, resolution_pa))))

    def upload(self, kind: str, name: str, data: bytes, progress: Callable[[float], None] | None = None) -> None:
        self.command(f"UPL:BEG {kind},{name},{len(data)},{zlib.crc32(data):08x}")
        try:
            for offset in range(0, len(data), CHUNK_BYTES):
                chunk = data[offset : offset + CHUNK_BYTES]
                self._retry(f"UPL:DATA {offset},{zlib.crc32(chunk):08x},{base64.b64encode(chunk).decode()}")
                if progress:
                    progress((offset + len(chunk)) / len(data))
        except (Silent, Unplugged) as error:
            raise PicogaugeError(f"{error}; the upload was cut off, and the old table is still in use") from None
        self.command("UPL:END")

    def _retry(self, text: str) -> None:
        for _ in range(TRIES - 1):
            try:
                return self.command(text)
            except InstrumentError as error:
                if error.code != CORRUPT:
                    raise
        self.command(text)

    def flash(self, table: "Table", name: str, progress: Callable[[float], None] | None = None) -> bool:
        """Store a table under a name and put it to use. False if it was in use already."""
        if not naming.is_name(name):
            raise PicogaugeError("a table's " + naming.RULE)
        table.require_real_holes()
        self.command("TABL:REL")
        info = self.info()
        held = info["table_info"]
        same = info["table"] == name and held and held["checksum"] == table.describe()["checksum"]
        if same and not any("upload" in warning for warning in info["warnings"]):
            return False
        self.upload("table", name, table.data, progress)
        return True

    def flash_rating(self, site: str, curve: "StoredCurve | None") -> None:
        """Store a site's rating, and make that the site of the next gauging. None removes the rating."""
        stored = {"version": settings.VERSION, "site": site, "curve": curve}
        try:
            settings.check_site(stored)
        except ValueError as error:
            raise PicogaugeError(str(error)) from None
        try:
            self.upload("rating", "rating", json.dumps(stored, ensure_ascii=False).encode())
        except InstrumentError as error:
            if "trial or site" not in str(error):
                raise
            raise PicogaugeError("this instrument's firmware knows no ratings; run `picogauge install`") from None
        if curve:
            self.configure(site=site)

    @contextmanager
    def trying(self, table: "Table") -> Iterator[None]:
        """Use a table for a while, storing nothing."""
        self.upload("trial", "trial", table.data)
        try:
            yield
        finally:
            with suppress(PicogaugeError):
                self.command("TABL:REL")

    def journals(self) -> list[tuple[str, int, bool]]:
        """(name, bytes, finished) of each."""
        found: list[tuple[str, int, bool]] = []
        while page := self.query_json(f"JOUR:CAT? {found[-1][0] if found else ''}"):
            found += map(tuple, page)
        return found

    def journal(self, name: str, first_line: bool = False) -> bytes:
        data, failures = b"", 0
        while failures < TRIES:
            checksum, _, text = self.query(f"JOUR:DATA? {name},{len(data)}").partition(",")
            with suppress(ValueError):
                if f"{zlib.crc32(chunk := base64.b64decode(text)):08x}" == checksum:
                    if not chunk:
                        return data
                    data += chunk
                    if first_line and b"\n" in chunk:
                        return data.partition(b"\n")[0]
                    continue
            failures += 1
        raise PicogaugeError(f"journal {name} keeps arriving damaged; try another cable")
