"""A recording that starts on the trigger pin, on `sim`."""

import copy
import json
import threading
import time
from datetime import datetime

import polars as pl
import pytest

import picogauge
from picogauge.building import bundle
from picogauge.connection import Connection
from picogauge.instrument import recording
from picogauge.instrument.client import InstrumentError
from picogauge.instrument.stream import NoTrigger
from picogauge.virtual.trigger import Trigger


@pytest.fixture(scope="module")
def tunnel(table):
    with picogauge.connect("sim:board=tunnel", scratch=True, speed=1) as instrument:
        instrument.flash(table, "five")
        yield instrument


@pytest.mark.parametrize(
    ("edge", "source", "edge_s"),
    [
        ("rising", Trigger(0.4), 0.4),
        ("falling", Trigger(0.1), 0.1),
        ("rising", Trigger(0.1, 0.1, rests_high=True), 0.2),  # it is high already, so only its return counts
    ],
)
def test_time_counts_from_the_edge(tunnel, tmp_path, monkeypatch, edge, source, edge_s):
    wires, read_at = tunnel.virtual.wires, []
    wires.trigger, scan = source, wires.scan
    monkeypatch.setattr(wires, "scan", lambda levels: (read_at.append(wires.now), scan(levels))[1])
    result = recording.record(tunnel, tmp_path / "run.csv", 200, 1, 0.1, trigger=edge, timeout_s=10)
    time_s = pl.read_csv(tmp_path / "run.csv")["time_s"]
    assert result["rows"] == 20 and 0 <= time_s[0] < 0.001
    first_read = min(at for at in read_at if at > source.armed_s)
    assert time_s[0] == pytest.approx(first_read - source.armed_s - edge_s, abs=50e-6)
    notes = json.loads((tmp_path / "run.csv.json").read_text())
    assert (notes["version"], notes["trigger"]["edge"], notes["trigger"]["latency_s"]) == (1, edge, time_s[0])
    waited = datetime.fromisoformat(notes["start_time"]) - datetime.fromisoformat(notes["trigger"]["armed_time"])
    assert waited.total_seconds() > edge_s - 0.2


@pytest.mark.parametrize("name", ["old.csv", "new.csv", "new.parquet"])
def test_a_time_out_leaves_the_disk_as_it_was(tunnel, tmp_path, name):
    tunnel.virtual.wires.trigger = Trigger(rests_high=True)
    (tmp_path / "old.csv").write_text("kept")
    with pytest.raises(NoTrigger, match=r"no rising edge came within 0\.01 s; nothing was recorded"):
        recording.record(tunnel, tmp_path / name, 200, 1, 1, trigger="rising", timeout_s=0.01)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"old.csv": "kept"}
    assert tunnel.read()["flags"] == ""


def test_stopping_ends_the_wait_and_the_next_stream_is_not_triggered(tunnel, tmp_path):
    tunnel.virtual.wires.trigger, stop = Trigger(), threading.Event()
    with pytest.raises(NoTrigger, match="stopped before the trigger"):
        recording.record(tunnel, tmp_path / "run.csv", 200, 1, 1, stop=stop, trigger="falling", armed=stop.set)
    with picogauge.Stream(tunnel, 200, 1) as stream:
        assert next(stream)["time_s"][0] == 0


def test_a_pulled_cable_ends_the_wait(table):
    with picogauge.connect("sim:board=tunnel", scratch=True) as instrument:
        instrument.flash(table, "five")
        virtual = instrument.virtual
        picogauge.Stream(instrument, 100, 1, trigger="rising")
        while virtual.wires.trigger.armed_s is None or virtual.wires.now < virtual.wires.trigger.armed_s + 0.5:
            time.sleep(0.01)
        heard, to_host = bytearray(), virtual.bridge.to_host
        virtual.bridge.to_host = lambda data: (heard.extend(data), to_host(data))
        virtual.bridge.unplug()
        pulled_at = virtual.wires.now
        while b'END {"frames": 0' not in heard:
            assert virtual.wires.now < pulled_at + 60
            time.sleep(0.01)
        assert Connection(virtual.url, virtual).read()["flags"] == ""


def test_a_board_with_no_trigger_pin_refuses(table, tmp_path):
    board = copy.deepcopy(bundle.board("tunnel"))
    del board["parts"]["trigger"]
    (tmp_path / "board.json").write_text(json.dumps(board))
    with picogauge.connect(f"sim:board={tmp_path / 'board.json'}", scratch=True) as instrument:
        instrument.flash(table, "five")
        with pytest.raises(InstrumentError, match="no trigger pin"):
            recording.record(instrument, tmp_path / "run.csv", 200, 1, 1, trigger="rising")
        assert instrument.read()["flags"] == "" and not (tmp_path / "run.csv").exists()


def test_older_firmware_is_named_as_the_cause(tunnel, monkeypatch):
    """It takes two values and no more, so it answers three as this one answers four."""
    query = tunnel.query
    monkeypatch.setattr(tunnel, "query", lambda text: query(text + ",0" if text.startswith("STR") else text))
    with pytest.raises(picogauge.PicogaugeError, match="too old for a trigger"):
        picogauge.Stream(tunnel, 100, 1, trigger="rising")
