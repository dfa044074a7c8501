"""The firmware as Thumb code on the stock MicroPython image. Times are the emulated chip's, so they repeat exactly."""

import bisect
import json
import os
import random
import shutil
import subprocess
import sys
import time
import zlib
from pathlib import Path

import numpy as np
import pytest
import pyvisa

import jobs
import picogauge
from hand import Hand
from picogauge.building import bundle
from picogauge.connection import Connection
from picogauge.demo import hydrographer
from picogauge.instrument import bench, pulling
from picogauge.instrument.install import install
from picogauge.probe.checking import solve
from picogauge.probe.modelled import modelled_calibration
from picogauge.virtual import emu, ports
from picogauge.virtual.handheld import Meter
from picogauge_core.gauging.closures import Count

needs_image = pytest.mark.skipif(
    not os.environ.get("PICOGAUGE_UF2"), reason="set PICOGAUGE_UF2 to the stock image and run `make test-emu`"
)
pytestmark = [needs_image, pytest.mark.timeout(7200)]  # only against a hang
FIRST_RELEASE = "e4b9b59"


def wait(virtual, seconds):
    until = virtual.now + seconds
    while virtual.now < until:
        time.sleep(0.01)


def test_install_mends_an_interrupted_one_and_keeps_the_users_files(tmp_path):
    board, folder = bundle.board("tunnel"), tmp_path / "flash"
    small = picogauge.fit(modelled_calibration(), "tr668", degrees=(5, 6)).table
    files = bundle.compiled(board, emu.ARCHITECTURE)
    old = {name: content for name, content in files.items() if "/drivers/" not in name}
    old |= {"picogauge_core/units.mpy": b"cut", "picogauge_core/gone.py": b"", "main.py": b"print('old')"}
    old |= {"settings.json": json.dumps({"version": 1, "site": "Kept"}).encode(), "journals/00001.pgj": b"kept\n"}
    folder.mkdir()
    (folder / ".lock").touch()
    emu.write_files(folder / "flash.img", old)

    def interrupt(share):
        raise OSError("cable pulled")

    with ports.start(f"emu:board=tunnel,blank,flash={folder}") as virtual:
        with pytest.raises(picogauge.PicogaugeError, match="run it again"):
            install(virtual.url, board, progress=interrupt, clock=virtual.clock)
        assert install(virtual.url, board, clock=virtual.clock)["architecture"] == "armv6m"
        instrument = Connection(virtual.url, virtual)
        assert instrument.configure()["site"] == "Kept"
        assert instrument.journal("00001") == b"kept\n"
        assert set(instrument.info()["parts"].values()) == {"ok"}
        instrument.flash(small, "small")
        reading = instrument.read()
        assert (reading["pitch_deg"], reading["yaw_deg"]) == pytest.approx((5, -3), abs=0.6)
        instrument.close()
        wait(virtual, 0.05)
        again = install(virtual.url, None, clock=virtual.clock)  # over running firmware
        assert (again["board"], again["copied"]) == ("tunnel", 0)


def test_install_upgrades_the_first_release_and_keeps_its_files(tmp_path, monkeypatch):
    root, folder, board = Path(__file__).parents[2], tmp_path / "flash", bundle.board("handheld")
    archive = subprocess.run(["git", "archive", "-o", tmp_path / "old.zip", FIRST_RELEASE], cwd=root)
    if archive.returncode:
        pytest.skip("this checkout's history does not reach the first release")
    shutil.unpack_archive(tmp_path / "old.zip", tmp_path / "old")
    sources = {
        "/".join(path.relative_to(tmp_path).parts[2:]): path for path in tmp_path.glob("old/*/picogauge_*/**/*.py")
    }
    with monkeypatch.context() as patch:
        patch.setattr(bundle, "sources", lambda: sources)
        old = bundle.compiled(board, emu.ARCHITECTURE)
    assert "picogauge_firmware/gauger.mpy" in old
    v1 = root / "tests/fixtures/v1"
    kept = {f"{path.parent.name}/{path.name}": path.read_bytes() for path in v1.glob("*/*")}
    kept |= {
        "settings.json": (v1 / "settings.json").read_bytes(),
        "tables/modelled.pgt": (v1 / "surface.pgt").read_bytes(),
    }
    folder.mkdir()
    (folder / ".lock").touch()
    emu.write_files(folder / "flash.img", old | kept)
    with ports.start(f"emu:blank,flash={folder}") as virtual:
        instrument = Connection(virtual.url, virtual)
        before = instrument.configure()
        instrument.close()
        wait(virtual, 0.05)
        assert install(virtual.url, None, clock=virtual.clock)["board"] == "handheld"
        instrument = Connection(virtual.url, virtual)
        assert before.items() <= instrument.configure().items()
        assert instrument.read()["mach"] == pytest.approx(0.1, rel=0.01)
        journals = {f"journals/{name}.pgj": instrument.journal(name) for name, _, _ in instrument.journals()}
        assert journals == {name: data for name, data in kept.items() if name.startswith("journals/")}


def test_a_short_gauging_on_the_handheld(tmp_path):
    with picogauge.connect("emu") as instrument:
        assert set(instrument.info()["parts"].values()) == {"ok"}
        instrument.configure(duration_s=1)
        hand = Hand(instrument)
        hand.scene.water_m_s = 2.0
        assert "A round pipe" in hand.press("1")
        instrument.command("GAUG:STAR mid-section")
        for typed in ("", "", "skip", "0", "0", "1", "0.5"):
            instrument.command("GAUG:TYPE " + typed)
        hydrographer.measure(instrument)
        streamed(instrument, 1000, 0.01)
        for typed in ("skip", "", "2", "0", "finish"):
            instrument.command("GAUG:TYPE " + typed)
        shown = instrument.query_json("GAUG:RES?")["discharge_m3_s"]
        pulled = picogauge.read_gauging(pulling.pull(instrument, tmp_path)[0]["file"]).result()
        streamed(instrument, 1000, 0.01)
    assert shown == pytest.approx(1 * 0.5 * 2.0, rel=0.01)
    assert pulled["discharge_m3_s"] == pytest.approx(shown, rel=1e-5)


def test_the_pio_program_counts_through_chatter_and_flash_writes():
    with picogauge.connect("emu", scratch=True) as instrument:
        scene = instrument.virtual.scene
        _, slope, offset = scene.rating.segments[0]
        for rate, duration in ((25, 2), (3, 2)):
            instrument.configure(duration_s=duration)
            instrument.command("GAUG:STAR rectangle")
            instrument.command("UPL:BEG table,junk,40000,0")
            for typed in ("1", "1", ""):
                instrument.command("GAUG:TYPE " + typed)
            scene.water_m_s = slope * rate + offset
            instrument.command("GAUG:MEAS")
            chunk, offset_bytes = "A" * 960, 0
            while instrument.query_json("GAUG:PROM?")["measuring"]:  # every sixth chunk erases a block of flash
                instrument.command(f"UPL:DATA {offset_bytes},{zlib.crc32(bytes(720)):x},{chunk}")
                offset_bytes += 720
            assert offset_bytes > 4096
            last = instrument.journal(instrument.journals()[-1][0]).splitlines()[-1]
            closures, seconds, note = json.loads(last[9:])[1]
            assert (closures / rate, note) == (pytest.approx(seconds, abs=0.008), "")


def test_the_pio_program_at_every_rate():
    """The processor is halted and the machine stepped alone, since a slow rotor would take the chip hours."""
    with picogauge.connect("emu", scratch=True) as instrument:
        for line in ("STAR rectangle", "TYPE 1", "TYPE 1", "TYPE", "MEAS"):
            instrument.command("GAUG:" + line)
        virtual = instrument.virtual
        virtual._device.simulator.stop()
        virtual._thread.join()
        pio, pin = virtual._chip.pio[0], virtual._chip.gpio[15]
        machine, scene = pio.machines[0], virtual.scene
        cycle_s = machine.clock_div_int / 125e6
        _, slope, offset = scene.rating.segments[0]
        for rate in (0.05, 0.13, 0.4, 1, 3, 8, 17, 25):
            scene.water_m_s = slope * rate + offset
            edges = [t for span in Meter(scene).closed_spans(0, 70 if rate < 0.1 else 30) for t in span]
            count, cycle = Count(10, 0.004), 0
            while not machine.rx_fifo.empty:
                machine.read_fifo()
            while not count.done:
                pin.set_input_value(bisect.bisect(edges, cycle * cycle_s) % 2 == 0)
                pio.advance(machine.clock_div_int)
                cycle += 1
                if not machine.rx_fifo.empty:
                    count.feed(machine.read_fifo() >> 2, 30)
            assert (count.closures / rate, count.note) == (pytest.approx(count.seconds, abs=0.008), "")


def test_both_kernels_agree_with_the_host_in_single_precision(data, real_fit):
    table = real_fit("16071-1").table
    rows = picogauge.read_calibration(data / "probes/16071-1", test_rows=True)[::12]
    step = 2.0
    rows.pressures_pa = np.round(rows.pressures_pa / step) * step
    host = solve(table, rows)
    with picogauge.connect("emu:board=tunnel", scratch=True) as instrument, instrument.trying(table):
        for i, row in enumerate(np.column_stack([rows.pressures_pa, rows.p_ref_pa, rows.temperature_c]).tolist()):
            plain, fast = instrument.solve(row), bench.kernel(instrument, row, step)[2]
            for pitch, yaw, speed in ((plain.pitch_deg, plain.yaw_deg, plain.speed_m_s), (*fast[:2], fast[3])):
                assert (pitch, yaw) == pytest.approx((host["pitch_deg"][i], host["yaw_deg"][i]), abs=0.01)
                assert speed == pytest.approx(host["speed_m_s"][i], rel=3e-4)


def streamed(instrument, rate_hz, seconds, trigger=None):
    with picogauge.Stream(instrument, rate_hz, 1, trigger=trigger, timeout_s=5 if trigger else None) as stream:
        batches = [next(stream)]
        while batches[-1]["time_s"][-1] < seconds:
            batches.append(next(stream))
    columns = {key: np.concatenate([batch[key] for batch in batches]) for key in batches[0]}
    assert (stream.decoder.dropped, stream.summary["allocated_bytes"], columns["flags"].any()) == (0, 0, False)
    return columns, stream.summary


def test_2000_a_second_leave_room_to_spare():
    with picogauge.connect("emu:board=tunnel,trigger=0.1") as instrument:
        columns, summary = streamed(instrument, 2000, bench.STREAM_S)
        for edge in ("rising", "falling"):  # of a pulse of 20 µs
            triggered, _ = streamed(instrument, 1000, 0.02, edge)
            print(f"the first reading came {triggered['time_s'][0] * 1e6:.0f} µs after a {edge} edge")
            assert triggered["sequence"][0] == 0 and 0 < triggered["time_s"][0] < 0.002
            assert instrument.virtual.now > instrument.virtual.wires.trigger.armed_s + 0.1
    assert 30 < summary["busy_pct"] <= 65
    assert np.median(np.diff(columns["time_s"])) == pytest.approx(500e-6, abs=2e-6)


def test_seven_real_holes_agree_with_the_host_and_stream_at_1000_a_second(data):
    rows = picogauge.read_calibration(data / "more-probes/seven-hole.csv")
    table, step = picogauge.fit(rows).table, 2 * 249 / 13108
    with picogauge.connect("emu:board=seven-hole", scratch=True) as instrument:
        instrument.configure(range="001ND")
        instrument.flash(table, "seven")
        for row in np.round(rows.pressures_pa[::97] / step) * step:
            host, reading = table.invert([row], 101_325, 20), [*row, 101_325, 20]
            plain, fast = instrument.solve(reading), bench.kernel(instrument, reading, step)[2]
            for angles in ((plain.pitch_deg, plain.yaw_deg), fast[:2]):
                assert angles == pytest.approx((host["pitch_deg"][0], host["yaw_deg"][0]), abs=0.01)
        instrument.virtual.scene.pressures_pa = rows.pressures_pa[len(rows) // 3].tolist()
        columns, _ = streamed(instrument, 1000, bench.STREAM_S)
    pressures = np.column_stack([columns[f"p{i}_pa"] for i in range(1, 8)])
    host = table.invert(pressures, columns["p_ref_pa"], columns["temperature_c"])
    for angle in ("pitch_deg", "yaw_deg"):
        assert columns[angle] == pytest.approx(host[angle], abs=0.01)


def test_a_pulled_cable_gives_the_handheld_its_keys_back():
    with picogauge.connect("emu") as instrument:
        virtual, hand = instrument.virtual, Hand(instrument)
        next(picogauge.Stream(instrument, 100, 1))
        assert "Keys are off" in hand.look()
        virtual.bridge.unplug()
        pulled = virtual.now
        while "New gauging" not in hand.look():
            assert virtual.now < pulled + 5
            wait(virtual, 0.1)


def test_a_w_boards_smaller_heap_holds_the_probe_before_and_after_a_gauging(tmp_path, table):
    """Every job in every order would take the emulator hours, so that is benchmarks/any_order_emu.py."""
    folder = tmp_path / "flash"
    folder.mkdir()
    (folder / ".lock").touch()
    radio = {"boot.py": b"radio = bytearray(50_000)"}
    emu.write_files(folder / "flash.img", radio | bundle.table_files("modelled", table.data))
    with picogauge.connect(f"emu:pico=w,flash={folder}") as instrument:
        assert instrument.info()["battery_v"] == pytest.approx(4.1, abs=0.02)
        jobs.stream(instrument)
        instrument.command("GAUG:STAR guided")
        jobs.reading(instrument)
        instrument.command("GAUG:STAR mid-section")
        for typed in ("", "", "skip", "0", "0", "1", "0.5", "0.4 m/s", "skip", "", "2", "0"):
            instrument.command("GAUG:TYPE " + typed)
        jobs.stream(instrument)
        assert instrument.query_json("GAUG:RES?")["discharge_m3_s"] == pytest.approx(1 * 0.5 * 0.4)


def test_junk_and_a_deaf_host_do_not_end_a_stream_and_other_tools_get_in():
    with picogauge.connect("emu:board=tunnel") as instrument:
        virtual = instrument.virtual
        with picogauge.Stream(instrument, 1000, 1) as stream:
            instrument.line.write(b"\x03\x03" + random.Random(1).randbytes(100))
            while next(stream)["time_s"][-1] < 0.4:
                pass
            assert stream.decoder.dropped == 0
            virtual.host_reads = False
            wait(virtual, 0.1)
            virtual.host_reads = True
            while (columns := next(stream))["time_s"][-1] < 0.6:
                pass
        assert 80 < stream.decoder.dropped < 120  # what the host did not take, and no stall beyond it
        assert columns["pitch_deg"][-1] == pytest.approx(5, abs=0.3)
        assert stream.summary["allocated_bytes"] == 0
        instrument.close()

        visa = pyvisa.ResourceManager("@py").open_resource(
            f"TCPIP::127.0.0.1::{virtual.bridge.port}::SOCKET", read_termination="\n", timeout=3_600_000
        )
        assert visa.query("*IDN?").startswith("picogauge,tunnel,")
        assert float(visa.query("MEAS:FLOW?").split(",")[2]) == pytest.approx(0.1, rel=0.01)
        visa.close()
        wait(virtual, 0.05)
        patient = "import time, mpremote.main; time.monotonic = lambda: 0; raise SystemExit(mpremote.main.main())"
        command = [sys.executable, "-c", patient, "connect", virtual.url, "ls"]
        assert "main.py" in subprocess.run(command, capture_output=True, text=True, check=True).stdout
        assert Connection(virtual.url, virtual).read()["flags"] == ""  # from the REPL that mpremote leaves
