"""A stage's controllers, modelled at the serial port from their own sources. Each plans one move at a time."""

import re
import time
from collections.abc import Iterator
from typing import Protocol


class Motors(Protocol):
    at: dict[str, float]
    fitted: list[str]  # the letters of the axes that have a motor and a switch
    speed: float

    @property
    def moving(self) -> bool: ...

    def go(self, target: dict[str, float], feed_mm_min: float) -> None: ...

    def halt(self) -> None: ...

    def say(self, text: str) -> None: ...


class _Controller:
    """A line's work is a generator that yields while it has to wait. Later lines wait behind it."""

    def __init__(self, motors: Motors, homes: bool) -> None:
        self.motors, self.homes = motors, homes
        self.feed = 0.0
        self._text = ""
        self._work: Iterator[None] | None = None

    @property
    def busy(self) -> bool:
        return self._work is not None

    def execute(self, line: str) -> Iterator[None]:
        raise NotImplementedError

    def _proceed(self) -> None:
        while self._work or re.search("[\r\n]", self._text):
            if not self._work:
                line, self._text = re.split("[\r\n]", self._text, maxsplit=1)
                self._work = self.execute(line)
            for _ in self._work:
                return
            self._work = None


class GrblModel(_Controller):
    """GRBL 1.1h, after protocol.c, system.c, gcode.c, motion_control.c and report.c of github.com/gnea/grbl.

    It has been built to home the axes that are fitted. A `stock` one has config.h's cycles: Z, and then X with Y.
    A `hasty` one answers a dwell at once, and is `Idle` in its first report of a move. The second is what
    that repository's issue 1115 tells of, and the first what grbl/grbl's issue 1050 does."""

    BANNER = "Grbl 1.1h ['$' for help]"
    SEARCH_MM = 300.0  # for a switch: one and a half times an axis's default travel
    STEPS_PER_MM = 250
    PULL_OFF_MM = 1.0
    BRAKING_S = 0.1

    def __init__(self, motors: Motors, homes: bool, stock: bool = False, hasty: bool = False) -> None:
        super().__init__(motors, homes)
        self.cycles = [["Z"], ["X", "Y"]] if stock else [motors.fitted]
        self.hasty, self._move_reported = hasty, True
        self.state = "Alarm" if homes else "Idle"  # with homing on, it starts locked
        self.settings = {1: 255, 10: 1, 13: 0, 21: 1, 22: int(homes)}
        self.work_offset = dict.fromkeys(motors.at, 0.0)  # G54's
        self._critical = False  # after a limit switch it hears nothing but a reset
        self._until_offset = 0
        self._braked_at = 0.0

    def _say(self, *lines: str) -> None:
        self.motors.say("".join(line + "\r\n" for line in lines))

    def hit_switch(self) -> None:
        self._say(*(["ALARM:8"] if self.state == "Home" else ["ALARM:1", "[MSG:Reset to continue]"]))
        self.state, self._critical, self._work = "Alarm", True, None

    def hear(self, text: str) -> None:
        for letter in text:
            if letter == "\x18":
                self._reset()
            elif self._critical:
                pass
            elif letter == "?":
                self._report()
            elif letter == "!":
                if self.state == "Idle":
                    self.state, self._braked_at = "Hold", time.monotonic() + self.BRAKING_S * self.motors.moving
                    self.motors.halt()
            elif letter > " " or letter in "\r\n":
                self._text += letter.upper()
                if self.state != "Hold":
                    self._proceed()
        if not (self._critical or self.state == "Hold"):
            self._proceed()

    def _reset(self) -> None:
        if lost := self.motors.moving or time.monotonic() < self._braked_at:
            self._say("ALARM:6" if self.state == "Home" else "ALARM:3")
        self.state = "Alarm" if lost or self.state == "Alarm" else "Idle"
        self.motors.halt()
        self._text, self._work, self._critical, self._until_offset, self.feed = "", None, False, 0, 0
        self._say("", self.BANNER, *(self._lock_notice() if self.state == "Alarm" else ()))

    def _lock_notice(self) -> list[str]:
        return ["[MSG:'$H'|'$X' to unlock]"]

    def _shown_state(self) -> str:
        if self.motors.moving:
            is_late, self._move_reported = self.hasty and not self._move_reported, True
            return "Idle" if is_late else "Run"
        return f"Hold:{int(time.monotonic() < self._braked_at)}" if self.state == "Hold" else self.state

    def _unlock(self) -> int:
        if self.state == "Alarm":
            self._say("[MSG:Caution: Unlocked]")
        self.state = "Idle"
        return 0

    def _home(self) -> Iterator[None]:
        self.state = "Home"
        for cycle in self.cycles:
            ends = {key: -self.PULL_OFF_MM if key in self.motors.fitted else self.SEARCH_MM for key in cycle}
            self.motors.go(ends, 6000)
            while self.motors.moving:
                yield
            if self.SEARCH_MM in ends.values():
                self.state = "Alarm"
                self._say("ALARM:9", "ok", "", self.BANNER, *self._lock_notice())  # it resets itself
                return
        self.state = "Idle"
        self._say("ok")

    def _report(self) -> None:
        if self.state == "Home":  # the homing loop serves no reports
            return

        def cells(values: list[float]) -> str:
            return ",".join(f"{value / 25.4:.4f}" if self.settings[13] else f"{value:.3f}" for value in values)

        machine = [round(value * self.STEPS_PER_MM) / self.STEPS_PER_MM for value in self.motors.at.values()]
        offset = list(self.work_offset.values())
        work = [a - b for a, b in zip(machine, offset)]
        fields = [self._shown_state()]
        fields += ["MPos:" + cells(machine) if self.settings[10] & 1 else "WPos:" + cells(work)]
        fields += [f"FS:{self.feed * self.motors.moving:.0f},0"]
        if not self._until_offset:
            fields.append("WCO:" + cells(offset))
        self._until_offset = (self._until_offset - 1) % 10
        self._say(f"<{'|'.join(fields)}>")

    def execute(self, line: str) -> Iterator[None]:
        error = 0
        if line == "$$":
            self._say(*(f"${number}={value}" for number, value in self.settings.items()))
            self._say(*(f"${100 + i}={self.STEPS_PER_MM:.3f}" for i in range(len(self.motors.at))))
        elif line == "$X":
            error = self._unlock()
        elif line == "$H" and self.settings[22]:
            yield from self._home()
            return
        elif line.startswith("$"):
            error = 5 if line == "$H" else 3
        elif line:
            while self.motors.moving and not (self.hasty and line.startswith("G4")):
                yield
            error = 9 if self.state == "Alarm" else self._block(line)
        self._say(f"error:{error}" if error else "ok")

    def _block(self, line: str) -> int:
        """Returns the number of its error, or 0."""
        word = r"([A-Z])([-+]?(?:\d+\.?\d*|\.\d+))"
        if not re.fullmatch(f"({word})+", line):
            return 2 if line[0].isalpha() else 1
        words = [(letter, float(value)) for letter, value in re.findall(word, line)]
        codes, values = {value for letter, value in words if letter == "G"}, dict(words)
        if codes - {0, 1, 4, 21, 53, 54, 90, 94} or set(values) - {"G", "F", "P", *self.motors.at}:
            return 20
        if 4 in codes and "P" not in values:
            return 28
        self.feed = values.get("F", self.feed)
        offsets = {key: 0 if 53 in codes else offset for key, offset in self.work_offset.items()}
        if target := {key: values[key] + offset for key, offset in offsets.items() if key in values}:
            if 1 in codes and not self.feed:
                return 22
            self.motors.go(target, self.feed if 1 in codes else 6000)
            self._move_reported = False
        return 0


class GrblHalModel(GrblModel):
    """After protocol.c, system.c and report.c of github.com/grblHAL/core, set to give an alarm's number in reports.

    It is slow to start, so the banner that follows the first reset is that of its power-up."""

    BANNER = "GrblHAL 1.1f ['$' or '$HELP' for help]"
    _has_started = _has_homed = False

    def _lock_notice(self) -> list[str]:
        if self._has_homed:
            return super()._lock_notice()
        alarm = [] if self._has_started else ["ALARM:11"]  # the same alarm is not raised twice
        self._has_started = True
        return [*alarm, "[MSG:Homing cycle required]"]

    def _shown_state(self) -> str:
        return "Alarm:11" if self.state == "Alarm" and not self._has_homed else super()._shown_state()

    def _unlock(self) -> int:
        return 46 if self.settings[22] and not self._has_homed else super()._unlock()

    def _home(self) -> Iterator[None]:
        yield from super()._home()
        self._has_homed = self.state == "Idle"


class FluidNcModel(GrblModel):
    """After FluidNC/src/Protocol.cpp of github.com/bdring/FluidNC. It is as slow to start as GrblHalModel."""

    BANNER = "Grbl 4.0 [FluidNC v4.0.0 (modelled) '$' for help]"
    _has_started = False

    def _lock_notice(self) -> list[str]:
        notice = [] if self._has_started else ["[MSG:INFO: ALARM: Unhomed]", "ALARM:14"]
        self._has_started = True
        return notice


class MarlinModel(_Controller):
    """Marlin 2, after queue.cpp and G28.cpp in src/gcode, module/endstops.cpp, core/language.h and its G-code pages."""

    HOMING_RAISE_MM = 4.0  # Z_CLEARANCE_FOR_HOMING, which each printer's configuration sets
    KEEPALIVE_S = 2

    def __init__(self, motors: Motors, homes: bool) -> None:
        super().__init__(motors, homes)
        self.feed = 1500.0
        self.travel_mm = (-1000.0, 1000.0)  # its software endstops, to which it clips a move and says nothing
        self._planned = dict(motors.at)  # what M114 tells, wherever the motors are
        self._switches = False

    def hit_switch(self) -> None:
        """The move is cut short, and commands go on. Without M120 the motor stalls unnoticed."""
        if self._switches:
            self.motors.say(f"echo:endstops hit:  X:{self.motors.at['X']:.2f}\n")

    def hear(self, text: str) -> None:
        self._text += text
        if re.search("^M410\n", self._text, re.M):  # acted on as it is read, ahead of the queue
            self.motors.halt()
            self._planned = dict(self.motors.at)
        self._proceed()

    def _finish_moves(self) -> Iterator[None]:
        told = time.monotonic()
        while self.motors.moving:
            if (time.monotonic() - told) * self.motors.speed > self.KEEPALIVE_S:
                told = time.monotonic()
                self.motors.say("echo:busy: processing\n")
            yield

    def execute(self, line: str) -> Iterator[None]:
        if not line:  # an empty line gets no `ok`
            return
        code, *rest = line.split(" ")
        values = {word[0]: float(word[1:] or 0) for word in rest if re.fullmatch(r"[A-Z](-?\d+\.?\d*)?", word)}
        if code in ("G0", "G1", "G28", "M400"):
            yield from self._finish_moves()
        if code in ("G0", "G1", "G28"):
            self.feed, (low, high) = values.get("F", self.feed), self.travel_mm
            named = values.keys() & self._planned.keys()
            if code == "G28":
                if raise_mm := values.get("R", self.HOMING_RAISE_MM):  # it is never lowered
                    self._planned["Z"] = max(self._planned["Z"], raise_mm)
                values, named = dict.fromkeys(self._planned, 0.0), named or set(self._planned)
            self._planned |= {key: min(max(values[key], low), high) for key in named}
            self.motors.go(self._planned, 6000 if code == "G28" else self.feed)
            if code == "G28":
                yield from self._finish_moves()
        elif code == "M114":
            steps = " ".join(f"{key}:{round(80 * value)}" for key, value in self.motors.at.items())
            place = " ".join(f"{key}:{value:.2f}" for key, value in self._planned.items())
            self.motors.say(f"{place} E:0.00 Count {steps}\n")
        elif code == "M115":
            self.motors.say("FIRMWARE_NAME:Marlin 2.1 (modelled) PROTOCOL_VERSION:1.0\nCap:EMERGENCY_PARSER:0\n")
        elif code in ("M120", "M121"):
            self._switches = code == "M120"
        elif code not in ("G21", "G90", "M18", "M84", "M400", "M410"):
            self.motors.say(f'echo:Unknown command: "{line}"\n')
        self.motors.say("ok\n")
