"""The rig's driver against the modelled controllers, and against replies copied from their manuals."""

import json
import threading
import time
from contextlib import closing, contextmanager
from types import SimpleNamespace

import pytest

from picogauge.errors import PicogaugeError
from picogauge.rigs import gcode, layout
from picogauge.tunnel.rig import open_rig
from picogauge.virtual.scenes import Scene
from picogauge.virtual.stage import Stage

REAL = SimpleNamespace(virtual=None)
BOTH = pytest.mark.parametrize("kind", ["grbl", "marlin"])
AXES = {
    "y_m": {"letter": "X", "scale": -1000, "origin": -150, "limits": [-0.1, 0.1]},
    "z_m": {"letter": "Y", "scale": 500, "origin": -80, "limits": [-0.05, 0.1], "backlash": 0.002},
}
FILE = {"version": 1, "home": True, "feed_mm_min": 3000, "axes": AXES}
SWITCHLESS = FILE | {"home": False, "axes": {name: axis | {"origin": 0} for name, axis in AXES.items()}}


@pytest.fixture
def bench(tmp_path):
    """A stage that outlives each connection to it, as a real one does."""

    @contextmanager
    def make(content=FILE, **options):
        (file := tmp_path / "rig.json").write_text(json.dumps(content))
        with closing(Stage(layout.load(file), Scene(), **{"speed": 200} | options)) as stage:

            @contextmanager
            def connect(watch=lambda: None, at_zero=False):
                with open_rig(stage.url, file, REAL, [{"y_m": 0}], at_zero) as rig:
                    rig.start(watch)
                    yield rig

            yield stage, connect

    return make


def interrupt_when(condition):
    def watch():
        if condition():
            raise KeyboardInterrupt

    return watch


@BOTH
def test_a_move_is_scaled_and_returns_only_on_arrival(bench, kind):
    with bench(kind=kind) as (stage, connect), connect() as rig:
        stage.speed = 10
        rig.move({"y_m": 0.03, "z_m": 0.02})
        assert not stage.moving and (stage.at["X"], stage.at["Y"]) == pytest.approx((-180, -70))
        assert (stage.scene.y_m, stage.scene.z_m) == pytest.approx((0.03, 0.02))


def test_nothing_goes_beyond_the_limits_not_even_to_take_up_backlash(bench, tmp_path):
    with bench() as (stage, connect):
        with (
            pytest.raises(PicogaugeError, match=r"y 0\.11 m is beyond the rig's limits of -0\.1 to 0\.1"),
            open_rig(stage.url, tmp_path / "rig.json", REAL, [{"y_m": 0}, {"y_m": 0.11}]),
        ):
            pass
        assert stage.targets == []
        with connect() as rig:
            for z in (0.05, 0.06, 0.01, -0.049):
                rig.move({"z_m": z})
            for point in ({"z_m": -0.051}, {"z_m": float("nan")}, {"x_m": 0.01}):
                with pytest.raises(PicogaugeError):
                    rig.move(point)
        heights = [(target["Y"] + 80) / 500 for target in stage.targets[1:]]
        assert heights == pytest.approx([0.048, 0.05, 0.06, 0.008, 0.01, -0.05, -0.049])


def test_grbls_work_offset_and_reports_in_inches_change_nothing(bench):
    with bench() as (stage, connect):
        stage.controller.settings |= {10: 0, 13: 1}
        stage.controller.work_offset["X"] = -40.0
        with connect() as rig:
            rig.move({"y_m": 0.012345})
        assert stage.at["X"] == pytest.approx(-162.345)


def test_a_move_that_marlin_clips_in_silence_is_noticed(bench):
    with bench(kind="marlin") as (stage, connect), connect() as rig:
        stage.controller.travel_mm = (-200, 0)
        with pytest.raises(gcode.RigError, match=r"is at X-200 .*, not X-240"):
            rig.move({"y_m": 0.09})


@BOTH
def test_an_alarm_stops_it_and_the_next_start_homes_again(bench, kind):
    with bench(kind=kind, alarm=2) as (stage, connect):
        with (
            connect() as rig,
            pytest.raises(gcode.RigError, match="endstops hit" if kind == "marlin" else "limit switch"),
        ):
            rig.move({"y_m": 0.05, "z_m": 0.1})
        with connect() as rig:
            rig.move({"y_m": 0.05})
        assert stage.scene.y_m == pytest.approx(0.05)


@BOTH
def test_ctrl_c_stops_the_motors(bench, kind):
    with bench(kind=kind) as (stage, connect):
        with connect(interrupt_when(lambda: stage.moving and stage.speed < 1)) as rig, pytest.raises(KeyboardInterrupt):
            stage.speed = 0.1
            rig.move({"y_m": 0.1})
        assert not stage.moving and stage.at["X"] > -200
        assert kind == "marlin" or stage.controller.state != "Alarm"  # it braked before the reset


def test_a_rig_without_switches_resumes_only_while_its_position_is_sure(bench, tmp_path):
    with bench(SWITCHLESS) as (stage, connect):
        with connect() as rig:
            rig.move({"y_m": 0.04})
        with connect() as rig:  # its controller has kept count
            rig.move({"y_m": 0.06})
        assert stage.at["X"] == pytest.approx(-60)
        stage.at = dict.fromkeys(stage.at, 0.0)  # as after a restart
        with pytest.raises(gcode.RigError, match="lost its position"), connect():
            pass
        with connect(at_zero=True) as rig:
            rig.move({"y_m": 0.02})
            rig.finish()
        assert stage.at["X"] == 0 and not (tmp_path / "rig.json.position").exists()


def test_the_hold_button_ends_the_wait(bench):
    with bench() as (stage, connect), connect() as rig:
        stage.speed = 0.1
        threading.Timer(0.3, stage._heard.put, [b"!"]).start()
        with pytest.raises(gcode.RigError, match="hold button"):
            rig.move({"y_m": 0.1})


def test_marlin_homes_two_axes_and_leaves_the_probe_in_its_plane(bench):
    with bench(kind="marlin") as (stage, connect), connect() as rig:
        rig.move({"y_m": 0.03})
        assert {target["Z"] for target in stage.targets} == {0}


def test_a_stock_grbl_that_looks_for_a_z_switch_in_vain_is_explained(bench):
    with bench(stock=True) as (stage, connect):
        with pytest.raises(gcode.RigError, match=r"alarm 9.*no Z axis.*HOMING_CYCLE_0"), connect():
            pass
        assert (stage.at["X"], stage.at["Y"]) == (-150, -80)
    without_y = FILE | {"axes": AXES | {"z_m": AXES["z_m"] | {"letter": "Z"}}}
    with bench(without_y, stock=True) as (_, connect), pytest.raises(gcode.RigError, match=r"no switch$"), connect():
        pass


@pytest.mark.parametrize("kind", ["grblhal", "fluidnc"])
def test_an_alarm_after_the_banner_only_asks_for_homing_and_a_later_one_stops_it(bench, kind):
    with bench(kind=kind, alarm=4) as (stage, connect), connect() as rig:
        rig.move({"y_m": 0.03, "z_m": 0.1})
        assert stage.scene.y_m == pytest.approx(0.03)
        with pytest.raises(gcode.RigError, match="limit switch"):
            rig.move({"y_m": 0.06, "z_m": 0.1})


def test_a_grblhal_that_insists_on_homing_is_not_moved_by_a_file_without_switches(bench):
    with bench(SWITCHLESS, kind="grblhal") as (stage, connect):
        stage.controller.state, stage.controller.settings[22] = "Alarm", 1
        with pytest.raises(gcode.RigError, match="lost its position"), connect():
            pass
        with pytest.raises(gcode.RigError, match="must be homed first"), connect(at_zero=True):
            pass
        assert stage.targets == []


def test_a_stage_that_says_it_is_done_too_soon_is_waited_for(bench):
    with bench(hasty=True) as (stage, connect), connect() as rig:
        stage.speed = 4
        rig.move({"y_m": 0.03, "z_m": 0.1})
        assert not stage.moving and stage.scene.y_m == pytest.approx(0.03)
        stage.speed = 0.1
        threading.Timer(0.3, stage._heard.put, [b"!"]).start()
        with pytest.raises(gcode.RigError, match="hold button"):
            rig.move({"y_m": -0.1, "z_m": 0.1})


def test_a_stage_that_stops_short_is_waited_for_only_while_it_moves(bench, monkeypatch):
    monkeypatch.setattr(gcode, "STANDSTILL_S", 0.3)
    with bench(hasty=True) as (stage, connect), connect() as rig:
        stage.speed = 0.1
        (stall := threading.Timer(0.5, stage.halt)).start()
        with pytest.raises(gcode.RigError, match=r"is at X-\d.*, not X-250"):
            rig.move({"y_m": 0.1, "z_m": 0.1})
        assert stall.finished.is_set()


class Script(gcode.Wire):
    def __init__(self, replies):
        self.port = self.name = "socket:"
        self.replies, self.lines = replies, []

    def write(self, text):
        self.lines += self.replies.get(text.strip(), ["ok"])

    def read(self, timeout_s):
        return self.lines.pop(0) if self.lines else time.sleep(0.001)


def test_replies_as_the_manuals_print_them():
    report = "<Idle|WPos:-2.500,0.000,11.000|FS:0.0,0|WCO:0.000,1.551,5.664>"
    grbl = {"\x18": ["", "Grbl 1.1f ['$' for help]", ">G54G20:ok"], "$$": ["$13=0", "$100=250.000", "ok"]}
    assert gcode.greet(Script(grbl | {"?": [report], "!": []})).position() == pytest.approx(
        {"X": -2.5, "Y": 1.551, "Z": 16.664}
    )
    marlin = {"M115": ["FIRMWARE_NAME:Marlin 2.1.3", "Cap:EEPROM:1", "ok"]}
    marlin["M114"] = ["wait", "X:0.00 Y:127.00 Z:145.00 E:0.00 Count X: 0 Y:10160 Z:116000", "ok P15 B3"]
    marlin["M400"] = ["echo:busy: processing", "Error:Printer halted. kill() called!"]
    controller = gcode.greet(Script(marlin))
    assert controller.position() == {"X": 0, "Y": 127, "Z": 145}
    with pytest.raises(gcode.RigError, match="halted"):
        controller.move({"X": 1}, 100, 1)
    with pytest.raises(gcode.RigError, match="does not answer as GRBL or Marlin"):
        gcode.greet(Script({}))


def test_a_slow_starter_that_acts_on_earlier_resets_and_an_alarm_that_homing_cannot_clear():
    banner = "GrblHAL 1.1f ['$' or '$HELP' for help]"
    replies = {"!": [], "\x18": [banner, "ALARM:10", banner, "ok", "error:9"], "$H": ["error:50"]}
    controller = gcode.greet(Script(replies | {"?": ["<Alarm:10|MPos:0.000,0.000,0.000|FS:0,0>"]}))
    assert controller.locked
    with pytest.raises(gcode.RigError, match="error 50, after it started with alarm 10"):
        controller.prepare("XY")


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"version": 2}, "version 2"),
        ({"home": "yes"}, "true or false"),
        ({"feed": 100}, "has 'feed'"),
        ({"feed_mm_min": float("nan")}, "must be a number"),
        ({"axes": {"y_m": {"letter": "X", "scale": 1}}}, "y_m lacks limits"),
        ({"axes": {"y_m": AXES["y_m"] | {"limits": [1, -1]}}}, "lowest, highest"),
        ({"axes": {"y_m": AXES["y_m"] | {"scale": 0}}}, "cannot be zero"),
        ({"axes": {"y_m": AXES["y_m"] | {"letter": "X1 M3"}}}, "one of X, Y"),
        ({"axes": dict.fromkeys(AXES, AXES["y_m"])}, "letter of its own"),
        ({"still_air": {"y_m": 0.5}}, "beyond the rig's limits"),
        ({"home": False}, "beyond the rig's limits"),
    ],
)
def test_a_bad_file_is_refused_by_name(tmp_path, change, complaint):
    (tmp_path / "rig.json").write_text(json.dumps(FILE | change))
    with pytest.raises(PicogaugeError, match=r"rig\.json: .*" + complaint):
        layout.load(tmp_path / "rig.json")
