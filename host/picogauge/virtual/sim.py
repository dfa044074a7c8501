"""`--port sim`: the unmodified firmware in a child process, on real MicroPython where there is one."""

import contextlib
import os
import shutil
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
from importlib.util import find_spec
from pathlib import Path
from typing import BinaryIO, cast

from ..building import bundle
from ..errors import PicogaugeError
from ..files import refusals
from .bridge import Bridge
from .wires import Wires

STANDIN = Path(__file__).parent / "standin"
# A Pico has 233 kB. Objects here are up to twice the size, being 64-bit.
HEAP_KB = 466
FLASH_BYTES, BLOCK_BYTES, FIRMWARE_BYTES = 1408 * 1024, 4096, 256 * 1024
W_FLASH_BYTES = 848 * 1024
FAST = 2000.0  # times real time: as fast as the computer goes, yet not spinning when idle
_REQUEST = struct.Struct("<cBHQ")  # what, pin or address, payload length, instrument time in µs
# Ctrl-C and a closed terminal are for the host's command alone, which needs its instrument to finish a recording.
# So the child has a session of its own or, on Windows, an unseen console of its own.
_OWN_CONSOLE = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def micropython_command() -> list[str] | None:
    if os.environ.get("PICOGAUGE_RUNTIME") == "cpython" or not find_spec("micropython_unix"):
        return None
    launcher = "import sys, micropython_unix; sys.exit(micropython_unix.main())"
    return [sys.executable, "-P" if sys.version_info >= (3, 11) else "-B", "-c", launcher]


class Simulator:
    """Its clock moves only while the firmware waits or uses a bus, at up to `speed` times real time."""

    patience = 1.0
    clock = staticmethod(time.monotonic)  # for time-outs, which its own would run through at once

    def __init__(
        self, wires: Wires, flash: Path, speed: float = FAST, port: int = 0, start_s: float = 0, paced: bool = False
    ) -> None:
        """A `paced` one drops the frames that its host is not ready for. Any other waits. A reading takes about 0.5 ms
        of one core, so a busy computer slows even a paced clock."""
        self.wires, self.scene, self.flash = wires, wires.scene, flash
        self.flash_bytes = W_FLASH_BYTES if wires.wireless else FLASH_BYTES
        self._speed, self._port, self._paced = speed, port, paced
        wires.now = start_s
        self._code = tempfile.TemporaryDirectory(prefix="picogauge-")
        with refusals.explained(flash, "the virtual instrument cannot start", "try again"):
            flash.mkdir(parents=True, exist_ok=True)
            for name, content in bundle.start_files(wires.board).items():
                (flash / name).write_bytes(content)
        with refusals.explained(tempfile.gettempdir(), "the virtual instrument cannot start", "try again"):
            for name, source in (bundle.sources() | {f"standin/{p.name}": p for p in STANDIN.glob("*.py")}).items():
                Path(self._code.name, name).parent.mkdir(exist_ok=True, parents=True)
                shutil.copyfile(source, Path(self._code.name, name))
        self.power_on()

    def power_on(self) -> None:
        micropython = micropython_command()
        command = [*micropython, "-X", f"heapsize={HEAP_KB}K"] if micropython else [sys.executable, "-I", "-B"]
        self.wires.low.clear()
        self.bridge = Bridge(self._to_firmware, self._port)
        self.url = self.bridge.url
        self._log = Path(self._code.name, "stderr")
        with socket.create_server(("127.0.0.1", 0)) as server, self._log.open("wb") as log:
            arguments = [self._code.name, server.getsockname()[1], self._speed, round(self.wires.now * 1e6)]
            arguments.append(int(self._paced))
            self._process = subprocess.Popen(
                [*command, str(Path(self._code.name, "standin", "launch.py")), *map(str, arguments)],
                cwd=self.flash,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                bufsize=0,
                start_new_session=True,
                creationflags=_OWN_CONSOLE,
            )
            server.settimeout(30)
            try:
                bus = server.accept()[0]
            except TimeoutError:
                self._process.kill()
                raise PicogaugeError(f"the virtual instrument did not start: {self.complaint()}") from None
        bus.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._threads = [threading.Thread(target=job, daemon=True) for job in (lambda: self._serve(bus), self._relay)]
        for thread in self._threads:
            thread.start()

    def complaint(self) -> str:
        return " ".join(self._log.read_text(errors="replace").split()[-60:])

    def cut_power(self) -> None:
        self._process.kill()
        self._process.wait()
        self.bridge.close()
        for thread in self._threads:
            thread.join()
        for pipe in (self._process.stdin, self._process.stdout):
            cast(BinaryIO, pipe).close()

    def close(self) -> None:
        self.cut_power()
        self._code.cleanup()

    def _to_firmware(self, data: bytes) -> None:
        cast(BinaryIO, self._process.stdin).write(data)

    def _relay(self) -> None:
        while data := cast(BinaryIO, self._process.stdout).read(65536):
            self.bridge.to_host(data)
        self.bridge.close()

    def _serve(self, bus: socket.socket) -> None:
        with contextlib.suppress(OSError), bus, bus.makefile("rb") as requests:
            while len(head := requests.read(_REQUEST.size)) == _REQUEST.size:
                what, number, length, micros = _REQUEST.unpack(head)
                self.wires.now = micros / 1e6
                reply = self._answer(what, number, requests.read(length))
                if reply is not None:
                    bus.sendall(struct.pack("<H", len(reply)) + reply)

    def _answer(self, what: bytes, number: int, payload: bytes) -> bytes | None:
        """The other end of standin/link.py."""
        wires = self.wires
        if what == b"P":
            wires.drive(number, payload[0] if payload else None)
            return None
        if what == b"W":
            hz, duty = struct.unpack("<HH", payload)
            wires.pulse(number, hz, 1 - duty / 65535)
            return None
        if what == b"T":  # a pin's interrupt is turned on
            wires.trigger.armed_s = wires.now
            return None
        if what == b"E":  # the time in µs of that pin's edge, if it has come
            pulled_up, rising = map(bool, payload)
            edges = wires.trigger.edges(pulled_up) if number == wires.parts["trigger"]["pin"] else []
            came = [at for at, level in edges if level == rising and at <= wires.now]
            return struct.pack("<Q", round(came[0] * 1e6)) if came else b""
        if what == b"S":
            return b"".join(struct.pack("<H", wires.scan(levels)) for (levels,) in struct.iter_unpack("<I", payload))
        if what == b"U":  # the USB frame's number
            return struct.pack("<H", self.bridge.frame_number(wires.now))
        if what == b"R":  # whether the port has room
            return bytes([self.bridge.has_room()])
        if what == b"K":  # whether any key is waiting, and then the pin that the keypad pulls low, if any
            pin = wires.keypad_low()
            return bytes([wires.keypad.busy] if pin is None else [True, pin])
        if what == b"I":  # a write, then a read of payload[0] bytes; a 1 leads the reply if the part answered
            if not (chip := wires.i2c.get(number)):
                return b""
            if payload[1:]:
                chip.write(payload[1:], wires.now)
            if not payload[0]:
                return b"\1"
            data = chip.read(payload[0], wires.now)
            return b"\1" + data if data else b""
        if what == b"M":  # the meter's closed spans since a time, in µs from it
            start = struct.unpack("<Q", payload)[0] / 1e6
            spans = wires.meter.closed_spans(start, wires.now) if number == wires.parts["meter"]["pin"] else ()
            return b"".join(struct.pack("<II", *(round(max(0, t - start) * 1e6) for t in span)) for span in spans)
        if what == b"A":
            return struct.pack("<H", round(wires.battery_share() * 65535))
        blocks = sum(-(-path.stat().st_size // BLOCK_BYTES) for path in self.flash.rglob("*") if path.is_file())
        return struct.pack("<I", max(0, (self.flash_bytes - FIRMWARE_BYTES) // BLOCK_BYTES - blocks))
