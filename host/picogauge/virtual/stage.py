"""`--rig sim`: a modelled stage that carries the scene's probe, behind a serial port of its own."""

import math
import queue
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..errors import PicogaugeError
from ..rigs.layout import Layout, Motors
from .bridge import Bridge
from .controllers import FluidNcModel, GrblHalModel, GrblModel, MarlinModel
from .scenes import Scene

SPEED = 20.0  # times real time
_TICK_S = 0.005
_GRBLS = {"grbl": GrblModel, "grblhal": GrblHalModel, "fluidnc": FluidNcModel}
KINDS = (*_GRBLS, "marlin")
_OPTIONS = f"--rig sim takes one of {', '.join(KINDS)}; speed=TIMES, alarm=MOVE and unplug=MOVE; and, but for marlin, "
_OPTIONS += "stock and hasty"


class Stage:
    """Motors that take time, and the controller that drives them. The layout says how they are geared to the probe.

    During its move number `alarm` it hits a limit switch, and during number `unplug` its cable is pulled.
    `kind` is one of KINDS, and GrblModel says what `stock` and `hasty` do."""

    def __init__(
        self,
        layout: Layout,
        scene: Scene,
        kind: str = "grbl",
        speed: float = SPEED,
        alarm: int = 0,
        unplug: int = 0,
        stock: bool = False,
        hasty: bool = False,
    ) -> None:
        self.layout, self.scene = layout, scene
        self.speed, self.alarm, self.unplug = speed, alarm, unplug
        self.fitted = [axis.letter for axis in layout.axes.values()]
        letters = dict.fromkeys([*"XYZ", *self.fitted], 0.0)
        self.at: Motors = letters | {axis.letter: axis.origin * layout.home for axis in layout.axes.values()}
        self.targets: list[Motors] = []  # of every move so far
        self._move: tuple[Motors, float, float] | None = None  # from where, since when, and for how long
        self._heard: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.bridge = Bridge(self._heard.put)
        self.url = self.bridge.url
        self.controller = (
            MarlinModel(self, layout.home) if kind == "marlin" else _GRBLS[kind](self, layout.home, stock, hasty)
        )
        scene.place({"pitch_deg": 0.0, "yaw_deg": 0.0} | layout.point(self.at))
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def moving(self) -> bool:
        return self._move is not None

    def say(self, text: str) -> None:
        self.bridge.to_host(text.encode())

    def go(self, target: Motors, feed_mm_min: float) -> None:
        self.targets.append(end := self.at | target)
        seconds = 0.1 + 60 * math.dist(self.at.values(), end.values()) / feed_mm_min  # with time to accelerate
        self._move = self.at, time.monotonic(), seconds / self.speed

    def halt(self) -> None:
        self._move = None

    def _advance(self) -> None:
        if not self._move:
            return
        start, since, seconds = self._move
        share = min(1.0, (time.monotonic() - since) / seconds)
        struck = share >= 0.5 and len(self.targets) == self.alarm
        share = 0.5 if struck else share
        self.at = {key: value + (self.targets[-1][key] - value) * share for key, value in start.items()}
        self.scene.place(self.layout.point(self.at))
        if len(self.targets) == self.unplug:
            self.unplug = 0
            self.bridge.unplug()
        if struck or share == 1:
            self.halt()
        if struck:
            self.controller.hit_switch()

    def _run(self) -> None:
        while True:
            data: bytes | None = b""
            with suppress(queue.Empty):
                data = self._heard.get(timeout=_TICK_S if self.moving or self.controller.busy else None)
            if data is None:
                return
            self._advance()
            self.controller.hear(data.decode("latin-1"))

    def close(self) -> None:
        self._heard.put(None)
        self._thread.join()
        self.bridge.close()


@contextmanager
def start(port: str, layout: Layout, scene: Scene) -> Iterator[Stage]:
    """The stage that a port such as `sim:marlin,alarm=12` names."""
    options = dict(item.partition("=")[::2] for item in port[4:].split(",") if item)
    kind = next((name for name in KINDS if name in options), "grbl")
    options.pop(kind, None)
    habits = {name: options.pop(name, None) is not None for name in ("stock", "hasty") if kind in _GRBLS}
    try:
        speed, alarm, unplug = float(options.pop("speed", SPEED)), options.pop("alarm", 0), options.pop("unplug", 0)
        if options or not 0.01 <= speed <= 1e6:
            raise ValueError
        stage = Stage(layout, scene, kind, speed, int(alarm), int(unplug), **habits)
    except ValueError:
        raise PicogaugeError(_OPTIONS) from None
    try:
        yield stage
    finally:
        stage.close()
