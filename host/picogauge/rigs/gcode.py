"""Speaking to a stage's controller: GRBL 1.1, its descendants grblHAL and FluidNC, or Marlin.

GRBL: doc/markdown/interface.md, and config.h, protocol.c and report.c in grbl/ of github.com/gnea/grbl.
grblHAL: protocol.c, system.c and report.c of github.com/grblHAL/core. FluidNC: Protocol.cpp of bdring/FluidNC.
Marlin: the G-code pages of github.com/MarlinFirmware/MarlinDocumentation, and queue.cpp and G28.cpp in src/gcode.
"""

import re
import time
from collections.abc import Callable, Collection
from contextlib import suppress

from ..errors import PicogaugeError
from ..instrument.line import open_port
from .layout import LETTERS, Motors

BOOT_S = 2.5  # opening the port restarts an Arduino, and its boot loader should hear nothing
REPLY_S = 8.0
HOMING_S = 300.0
POLL_S = 0.2  # GRBL asks for no more than five status reports a second
STANDSTILL_S = 2.0  # after which a stage that is short of its target is no longer waited for
_STRAGGLERS_S = 0.1  # for the replies to lines that were sent while it started
_REPORTED_MM = 0.011  # Marlin prints two decimals
_RESET = "\x18"
_NO_SWITCH = "9"
_ALARMS = {"1": "a limit switch was hit", "2": "the move is beyond its travel", "3": "it was reset while moving"}
_ALARMS |= dict.fromkeys("678", "homing failed") | {_NO_SWITCH: "homing failed, for an axis found no switch"}
_REFUSALS = {"5": "homing is off in its settings ($22)", "9": "it is locked by an alarm"}
_REFUSALS["46"] = "it must be homed first; set home to true in its file, or turn homing off in its settings ($22)"
_HELD_STATES, _HELD = ("Hold", "Door", "Sleep"), "was stopped by its hold button or its door switch"
_Z_FIRST = (
    "Its file has no Z axis, but GRBL homes Z first unless it is set up otherwise. If it stood still or only Z moved, "
    "take Z out of its homing cycle (HOMING_CYCLE_0 in GRBL's config.h, $44 on grblHAL); see docs/survey.md"
)


class RigError(PicogaugeError):
    """The rig has stopped, or cannot be reached."""


class _SwitchNotFound(RigError):
    """An axis went its whole length while homing."""


class Wire:
    """Lines to and from the controller. `watch` is called during every wait, and may raise to end it."""

    def __init__(self, port: str, baud: int) -> None:
        self.port = self.name = port
        self.watch: Callable[[], None] = lambda: None
        self._serial = open_port(port)
        self._heard = b""
        try:
            self._serial.baudrate = baud
        except (OSError, ValueError):
            self.close()
            raise self.error(f"cannot be reached at {baud} baud") from None

    def close(self) -> None:
        self._serial.close()

    def error(self, what: str, kind: type[RigError] = RigError) -> RigError:
        return kind(f"{self.name}: the rig {what}")

    def write(self, text: str) -> None:
        try:
            self._serial.write(text.encode())
        except OSError:
            raise self.error("was disconnected") from None

    def read(self, timeout_s: float) -> str | None:
        deadline = time.monotonic() + timeout_s
        try:
            while b"\n" not in self._heard:
                self.watch()
                if time.monotonic() > deadline:
                    return None
                self._heard += self._serial.read(self._serial.in_waiting or 1)
        except OSError:
            raise self.error("was disconnected") from None
        line, _, self._heard = self._heard.partition(b"\n")
        return line.decode(errors="replace").strip()

    def find(self, pattern: str, timeout_s: float) -> str | None:
        """The next line that has this pattern, passing over all others."""
        deadline = time.monotonic() + timeout_s
        while (line := self.read(deadline - time.monotonic())) is not None and not re.search(pattern, line):
            pass
        return line

    def pass_over(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            self.read(deadline - time.monotonic())


def _words(target: Motors, feed_mm_min: float) -> str:
    return " ".join(f"{letter}{value:.4f}" for letter, value in target.items()) + f" F{feed_mm_min:.0f}"


def is_at(expected: Motors, found: Motors, step_mm: Motors) -> bool:
    """On each axis of `expected`, as nearly as its steps and a report's decimals allow."""
    return all(abs(value - found[key]) <= step_mm.get(key, 0) + _REPORTED_MM for key, value in expected.items())


class Grbl:
    """Works in machine coordinates, so no work offset that another program left can shift the limits."""

    def __init__(self, wire: Wire) -> None:
        """Just after a reset."""
        self._wire = wire
        self._offset: list[float] | None = None
        self._first_alarm = self._hear_out_start()
        settings = dict(re.findall(r"^\$(\d+)=([\d.]+)", "\n".join(self._command("$$")), re.M))
        self._report_mm = 25.4 if settings.get("13") == "1" else 1.0
        steps = [float(settings.get(str(100 + i), 0)) for i in range(len(LETTERS))]
        self.step_mm = {letter: 1 / count for letter, count in zip(LETTERS, steps) if count}
        self.locked = self._status()[0] == "Alarm"

    def _hear_out_start(self) -> str:
        """Pass over all that follows the banner, and return the number of any alarm in it.

        grblHAL and FluidNC raise one to say that they are locked, and a slow starter may yet act on earlier resets.
        A status report comes only after those, and a reset loses the request for it."""
        alarm, deadline = "", time.monotonic() + REPLY_S
        while time.monotonic() < deadline:
            self._wire.write("?")
            line = self._wire.find("^<|^ALARM:", POLL_S) or ""
            if line.startswith("ALARM:"):
                alarm = line.removeprefix("ALARM:")
            elif line:
                self._wire.pass_over(_STRAGGLERS_S)
                return alarm
        raise self._wire.error(f"raised alarm {alarm}, and does not answer" if alarm else "does not answer")

    def _read(self, timeout_s: float) -> str | None:
        line = self._wire.read(timeout_s)
        if line is None:
            return None
        code = line.partition(":")[2].strip()
        if line.startswith("ALARM:"):
            meaning = f": {_ALARMS[code]}" if code in _ALARMS else ""
            raise self._wire.error(f"raised alarm {code}{meaning}", _SwitchNotFound if code == _NO_SWITCH else RigError)
        if line.startswith("error:"):
            cause = f", after it started with alarm {self._first_alarm}" if self._first_alarm else ""
            raise self._wire.error(f"refused a command: {_REFUSALS.get(code, f'GRBL error {code}{cause}')}")
        if line.lower().startswith("grbl"):
            raise self._wire.error("was restarted")
        return line

    def _command(self, text: str, timeout_s: float = REPLY_S) -> list[str]:
        """The lines before its `ok`. A long wait goes on for as long as status reports show that it is moving."""
        self._wire.write(text + "\n")
        lines: list[str] = []
        deadline = time.monotonic() + timeout_s
        while (line := self._read(POLL_S)) != "ok":
            if line is None:
                self._wire.write("?")
            elif line.startswith("<") and line[1:].startswith(_HELD_STATES):
                raise self._wire.error(_HELD)
            elif line.startswith("<Run"):
                deadline = time.monotonic() + timeout_s
            else:
                lines.append(line)
            if time.monotonic() > deadline:
                raise self._wire.error("does not answer")
        return lines

    def _status(self) -> tuple[str, Motors]:
        """A report has the machine position or the work position, and only some have the offset between them.
        The state is given without its detail, such as the 11 of grblHAL's `Alarm:11`."""
        for _ in range(40):
            self._wire.write("?")
            deadline = time.monotonic() + REPLY_S
            while not (line := self._read(POLL_S) or "").startswith("<"):
                if time.monotonic() > deadline:
                    raise self._wire.error("does not answer")
            found = re.findall(r"(MPos|WPos|WCO):(-?\d+\.\d+(?:,-?\d+\.\d+)*)", line)
            fields = {name: [float(cell) * self._report_mm for cell in text.split(",")] for name, text in found}
            self._offset = fields.get("WCO", self._offset)
            if "WPos" in fields and self._offset:
                fields.setdefault("MPos", [a + b for a, b in zip(fields["WPos"], self._offset)])
            if "MPos" in fields:
                return re.split("[|,:]", line[1:])[0], dict(zip(LETTERS, fields["MPos"]))
        raise self._wire.error(f"reports no position: {line!r}")

    def prepare(self, home: Collection[str]) -> None:
        """Home, if any letters are named. GRBL homes the axes that it was built to, and does not tell which they are.

        `$HX` is no way round that: a stock GRBL refuses it, and is then stuck in its homing state."""
        try:
            if home or self.locked:
                self._command("$H" if home else "$X", HOMING_S)
        except _SwitchNotFound as error:
            if "Z" in home:
                raise
            raise RigError(f"{error}. {_Z_FIRST}") from None
        self.locked, self._first_alarm = False, ""
        self._offset = None  # its startup lines have run since

    def position(self) -> Motors:
        self._command("")  # its `ok` follows any alarm or old report that is still on its way
        state, position = self._status()
        if state != "Idle" and not (self.locked and state == "Alarm"):
            raise self._wire.error(f"is not at rest; it reports {state}")
        return position

    def move(self, target: Motors, feed_mm_min: float, seconds: float) -> None:
        self._command("G21 G90 G94 G53 G1 " + _words(target, feed_mm_min))
        self._command("G4 P0.01", REPLY_S + seconds)  # a move's `ok` only means that it is planned
        self._await_arrival(target)

    def _await_arrival(self, target: Motors) -> None:
        """Neither an `ok` nor `Idle` proves that a move is over (github.com/gnea/grbl/issues/1115), so the place must
        agree too. A stage that has come to rest elsewhere is left for the caller to find."""
        deadline, last = time.monotonic() + STANDSTILL_S, None
        while time.monotonic() < deadline:
            state, position = self._status()
            if state in _HELD_STATES:
                raise self._wire.error(_HELD)
            if state == "Idle" and is_at(target, position, self.step_mm):
                return
            if state == "Run" or position != last:
                deadline, last = time.monotonic() + STANDSTILL_S, position
            self._read(POLL_S)

    def stop(self) -> Motors | None:
        """Brake, and only then empty the planner: a reset in motion loses the position. Returns it, if it is sure."""
        self._wire.write("!")
        deadline = time.monotonic() + REPLY_S
        try:
            while time.monotonic() < deadline:
                self._wire.write("?")
                report = self._wire.find("^<", 1.0)  # none comes while it homes, or after a limit switch
                if report is None or report.startswith(("<Home", "<Alarm")):
                    break
                if report.startswith(("<Idle", "<Hold:0")):
                    return self._status()[1]
                time.sleep(POLL_S)
            return None
        finally:
            self._wire.write(_RESET)


class Marlin:
    locked = False

    def __init__(self, wire: Wire) -> None:
        self._wire = wire
        self.step_mm: Motors = {}  # it reports where it was sent, not its steps
        for text in ("G21", "G90", "M18 S0"):  # millimetres, absolute, and motors that hold while the probe measures
            self._command(text)

    def _command(self, text: str, timeout_s: float = REPLY_S) -> list[str]:
        """The lines before its `ok`, which follows a failure too."""
        self._wire.write(text + "\n")
        lines: list[str] = []
        deadline = time.monotonic() + timeout_s
        while not (line := self._wire.read(POLL_S) or "").startswith("ok"):
            if line == "start":
                raise self._wire.error("was restarted")
            if re.search("^Error:|^!!|endstops hit|Printer stopped|Home .*First", line):
                raise self._wire.error(f"raised an alarm: {line.removeprefix('echo:')}")
            if "busy: processing" in line:
                deadline = time.monotonic() + timeout_s
            if time.monotonic() > deadline:
                raise self._wire.error("does not answer")
            lines.append(line)
        return lines

    def prepare(self, home: Collection[str]) -> None:
        """A printer lifts Z before it homes, unless given R0. Only a Z that is the rig's own would come back."""
        if home:
            self._command(("G28 " if "Z" in home else "G28 R0 ") + " ".join(home), HOMING_S)
            self._command("M120")  # or else it heeds its switches only while homing

    def position(self) -> Motors:
        for line in self._command("M114"):
            if found := re.findall(r"([XYZABC]): ?(-?\d+\.\d+)", line.partition("Count")[0]):
                return {letter: float(value) for letter, value in found}
        raise self._wire.error("reports no position")

    def move(self, target: Motors, feed_mm_min: float, seconds: float) -> None:
        self._command("G1 " + _words(target, feed_mm_min))
        self._command("M400", REPLY_S + 20 * seconds)  # a printer's Z is far slower than its X and Y

    def stop(self) -> None:
        """It stops without braking, so its position is no longer sure."""
        self._wire.write("M410\n")
        with suppress(RigError):
            self._wire.find("^ok", 1.0)


def greet(wire: Wire) -> Grbl | Marlin:
    """Find out which it is. GRBL greets after the reset byte, whatever its state; Marlin names itself to M115."""
    if not wire.port.startswith("socket:"):
        wire.find("(?i)^grbl|^start", BOOT_S)
    wire.write("!")  # a GRBL that is still moving brakes, and keeps its position
    for wait_s in (0.3, 1.0, 2.0, 4.0):
        time.sleep(0.05)
        wire.write(_RESET)
        if wire.find("(?i)^grbl", wait_s):
            return Grbl(wire)
        wire.write("\nM115\n")
        if wire.find("FIRMWARE_NAME", wait_s):
            while wire.find("^ok", 0.5):  # its own, and those of earlier tries
                pass
            return Marlin(wire)
    raise wire.error("does not answer as GRBL or Marlin; check the port and the baud rate, and restart its controller")
