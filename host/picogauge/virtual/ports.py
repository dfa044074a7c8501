"""Starting the virtual instrument that a port such as `sim:board=tunnel,mach=0.2` names."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from picogauge_core import settings
from picogauge_core.probe.flow import HOLES
from picogauge_core.transducer import MIN_CHANNELS

from ..building import boards, bundle
from ..errors import PicogaugeError
from ..files import saving
from ..files.home import home
from ..probe.modelled import modelled_calibration
from ..readers.probes.calibration import read_calibration
from . import emu, faults, ms4525
from .flows import FLOWS
from .scenes import Scene
from .sensors import Analogue
from .sim import FAST, Simulator
from .wires import Wires

if TYPE_CHECKING:
    from picogauge_core.board_file import BoardFile
    from picogauge_core.stored import SettingValues

Virtual = Simulator | emu.Emulator
# Each number's attribute of the scene, if it is one, and its limits.
_NUMBERS = {
    "mach": ("mach", 0, 0.9),
    "pitch": ("pitch_deg", -180, 180),
    "yaw": ("yaw_deg", -89, 89),
    "askew_pitch": ("askew_pitch_deg", -20, 20),
    "askew_yaw": ("askew_yaw_deg", -20, 20),
    "roll": ("roll_deg", -360, 360),
    "sway": ("sway_deg", 0, 30),
    "water": ("water_m_s", 0, 20),
    "head": ("head_m", 0, 2),
    "lag": ("lag_s", 0, 10),
    "drift": ("drift_pa_min", -1e4, 1e4),
    "turbulence": ("turbulence_pct", 0, 30),
    "stage": ("", 0.6, 5),
    "shift": ("", -1, 0.3),
    "holes": ("", 3, 7),
    "hose": ("", 0, 100),
    "supply": ("", 0, 6),
    "conductivity": ("", 0, 1e5),
    "trigger": ("", 0, 1e5),
    "speed": ("", 0.1, 1e6),
}
BUSY_WAIT_S = 15  # for another command to finish with the same flash
OPTIONS = ("board", "flash", "probe", "section", "flow", "blank", "paced", *_NUMBERS, *faults.OPTIONS)


def _options(port: str) -> dict[str, str]:
    options = dict(item.partition("=")[::2] for item in port[4:].split(",") if item)
    for name, text in options.items():
        if name not in OPTIONS:
            raise PicogaugeError(f"--port {port[:3]} has no option {name!r}; it has {', '.join(OPTIONS)}")
        if name in _NUMBERS:
            _, low, high = _NUMBERS[name]
            try:
                sound = low <= float(text) <= high
            except ValueError:
                sound = False
            if not sound:
                raise PicogaugeError(f"--port: {name} must be a number from {low:g} to {high:g}")
    if options.get("flow", "uniform") not in FLOWS:
        raise PicogaugeError(f"--port: flow must be one of {', '.join(FLOWS)}")
    return options


def _scene(options: dict[str, str], channels: int) -> Scene:
    holes = options.get("holes", channels if channels >= MIN_CHANNELS else len(HOLES))
    scene = Scene(holes=int(float(holes)), flow=options.get("flow", "uniform"))
    for name, (attribute, _, _) in _NUMBERS.items():
        if name in options and attribute:
            setattr(scene, attribute, float(options[name]))
    if "probe" in options:
        scene.replay = read_calibration(options["probe"], test_rows=True)
    if "section" in options:
        from .rivers import river_from_file

        scene.river = river_from_file(Path(options["section"]))
    if "shift" in options:
        scene.silt(float(options["shift"]))
    if "stage" in options:
        scene.flood(float(options["stage"]))
    return scene


def _wires(board: "BoardFile", options: dict[str, str]) -> Wires:
    wires = Wires(board, _scene(options, len(boards.channels(board))))
    wires.supply.supply_v = float(options.get("supply", wires.supply.supply_v))
    wires.meter.conductivity_us_cm = float(options.get("conductivity", 0))
    if "trigger" in options:
        wires.trigger.after_s = float(options["trigger"])
    if "hose" in options:
        if not wires.sdp810:
            raise PicogaugeError("--port: hose needs a board with an SDP810, which passes air")
        wires.sdp810.hose_m = float(options["hose"])
    faults.inject(wires, options)
    return wires


@cache
def _modelled_table(holes: int) -> bytes:
    from ..probe.fitting import fit

    fitted = fit(modelled_calibration(), holes=HOLES[:3]) if holes == 3 else fit(modelled_calibration(holes=holes))
    return fitted.table.data


def _first_files(wires: Wires) -> dict[str, bytes]:
    """A new virtual instrument comes with the table of its modelled probe, and with a zero if its modelled
    transducers have large offsets. One for a pitot tube comes with neither."""
    if len(wires.fitted()) == 1:
        return {}
    zero_pa = [part.offset_pa for part in wires.fitted() if isinstance(part, Analogue | ms4525.Transducer)]
    if zero_pa:
        zero_pa += [0.0] * (len(HOLES) - len(zero_pa))
    return bundle.table_files("modelled", _modelled_table(wires.scene.holes), zero_pa or None)


@contextmanager
def start(port: str, speed: float = FAST, scratch: bool = False, tcp_port: int = 0) -> Iterator[Virtual]:
    """Its flash lasts from one command to the next, as a real one's does, unless `scratch` asks for a
    blank one that is thrown away."""
    import filelock

    kind, options = port[:3], _options(port)
    if kind == "emu":
        if not (find_spec("rp2040py") and find_spec("littlefs")):
            raise PicogaugeError(
                "--port emu needs the emulator, which is picogauge's [emu] extra. In picogauge's folder, run "
                '`uv tool install ".[emu]"`, or `pip install ".[emu]"` if you installed it with pip'
            )
        emu.image_path()
    with ExitStack() as stack:
        if "flash" in options:
            folder = Path(options["flash"])
        else:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory())) if scratch else home() / kind
        new = not folder.exists() or not any(folder.iterdir())
        if not (new or (folder / ".lock").exists() or (folder / "board.json").exists()):
            raise PicogaugeError(f"{folder}: this folder holds other files; give the flash a folder of its own")
        folder.mkdir(parents=True, exist_ok=True)
        try:
            stack.enter_context(filelock.FileLock(folder / ".lock", timeout=BUSY_WAIT_S))
        except filelock.Timeout:
            raise PicogaugeError(
                f"the virtual instrument is busy; for another, use --port {kind}:flash=FOLDER"
            ) from None
        kept = folder / "board.json"
        board = bundle.board(options.get("board") or (str(kept) if kept.exists() else bundle.DEFAULT_BOARD))
        saving.write(kept, bundle.start_files(board)["board.json"])
        wires = _wires(board, options)
        files = _first_files(wires) if new and not scratch and "blank" not in options else {}
        virtual: Virtual
        if kind == "emu":
            if "blank" not in options:
                emu.write_files(folder / "flash.img", files | bundle.compiled(board, emu.ARCHITECTURE))
            virtual = emu.Emulator(wires, folder / "flash.img", tcp_port)
        else:
            for name, content in files.items():
                saving.write(folder / name, content)
            paced = "paced" in options
            virtual = Simulator(wires, folder, float(options.get("speed", 1 if paced else speed)), tcp_port, 0, paced)
        stack.callback(virtual.close)
        yield virtual


def match_settings(virtual: Virtual, values: "SettingValues") -> None:
    """Fit the virtual instrument with the transducers and the meter that its settings say it has."""
    virtual.scene.rating = settings.rating(values)
    for transducer in virtual.wires.transducers:
        part = virtual.wires.parts["transducers"]
        transducer.range_code, transducer.transfer = (values[key] or part[key] for key in ("range", "transfer"))
