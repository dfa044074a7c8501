"""The installed wheel on Windows, with real console events, sharing locks and code pages. See under_wine.py."""

import csv
import ctypes
import json
import os
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="`make test-windows` runs these")
COMMAND = [sys.executable, "-m", "picogauge"]
IN_A_CONSOLE = Path(__file__).with_name("in_a_console.py")
SHEET = "site,Łódź\nstation_m,depth_m,velocity_m_s\n0,0,0\n1,1,0.5\n2,1,0.5\n3,0,0\n"  # 1 m3/s, by mid-section


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    (folder := tmp_path / "Łódź gaugings").mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PICOGAUGE_HOME", str(folder / "home"))
    monkeypatch.setenv("PICOGAUGE_PORT", "sim")
    for name in ("PYTHONUTF8", "PYTHONIOENCODING"):
        monkeypatch.delenv(name, raising=False)


def run(*arguments, status=0, typed=b""):
    """All that it prints."""
    ran = subprocess.run([*COMMAND, *arguments], input=typed, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert ran.returncode == status, ran.stdout
    return ran.stdout.decode()


@contextmanager
def started(command, **more):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, **pipes, encoding="utf-8", **more) as process:
        try:
            yield process
        finally:
            process.kill()


def in_a_console(*arguments):
    """A command with a console of its own, so that the events that `send` makes reach nothing else."""
    return started([sys.executable, IN_A_CONSOLE, *arguments], creationflags=subprocess.CREATE_NO_WINDOW)


def send(process, event):
    """Returns what it prints from then on, once it has ended."""
    return process.communicate(event + "\n", timeout=60)[0]


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def read_up_to(process, words):
    lines = []
    while not lines or words not in lines[-1]:
        lines.append(process.stdout.readline())
        assert lines[-1], "".join(lines)
    return lines[-1]


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def has_rows(path):
    return os.path.exists(path) and len(rows(path)) > 2


@contextmanager
def open_in_excel(path):
    """Open to read and write, and shared only with readers."""
    kernel = ctypes.WinDLL("kernel32")
    kernel.CreateFileW.restype = ctypes.c_void_p
    read_and_write, share_read, open_existing = ctypes.c_uint32(0xC0000000), 1, 3

    def opened():
        handle = kernel.CreateFileW(str(path), read_and_write, share_read, None, open_existing, 0, None)
        return handle != ctypes.c_void_p(-1).value and handle

    handle = until(opened)
    try:
        yield
    finally:
        kernel.CloseHandle(ctypes.c_void_p(handle))


def test_it_is_the_wheel_that_is_tested():
    import picogauge

    assert "site-packages" in Path(picogauge.__file__).parts


def test_the_demo():
    assert "m³/s" in run("demo", "-o", "demo")
    assert Path("demo/probe.png").read_bytes().startswith(b"\x89PNG")
    assert len(list(Path("demo").glob("*.pgj"))) == 2


@pytest.mark.parametrize(
    ("event", "name"), [("ctrl-c", "run.csv"), ("ctrl-break", "run.csv"), ("close", "run.parquet")]
)
def test_a_recording_is_finished_whatever_the_console_does(event, name):
    import polars as pl

    with in_a_console("record", "-o", name, "--json") as process:
        until(lambda: has_rows(name if name.endswith("csv") else name + ".part"))
        said = send(process, event)
    assert process.returncode == 0, said
    stored = pl.read_csv(name) if name.endswith("csv") else pl.read_parquet(name)
    assert stored["sequence"].to_list() == list(range(json.loads(said)["rows"]))
    assert not list(Path().glob("*.part"))


def test_the_virtual_instrument_outlives_ctrl_c():
    script = """
import ctypes, time, picogauge
with picogauge.connect("sim", scratch=True) as instrument:
    ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    try:
        ctypes.windll.kernel32.GenerateConsoleCtrlEvent(0, 0)
        time.sleep(60)
    except KeyboardInterrupt:
        time.sleep(3)  # for the instrument to end, if it is going to
        print("board:", instrument.info()["board"])
"""
    with started([sys.executable, "-c", script], creationflags=subprocess.CREATE_NO_WINDOW) as process:
        said = process.communicate(timeout=120)[0]
    assert process.returncode == 0 and said.startswith("board:"), said


def test_an_export_onto_an_open_file_says_to_close_it():
    Path("sheet.csv").write_text(SHEET, "utf-8")
    Path("out.xlsx").write_text("earlier")
    with open_in_excel("out.xlsx"):
        said = run("export", "sheet.csv", "--to", "xlsx", "-o", "out.xlsx", status=1)
    assert said.startswith("picogauge: out.xlsx: it is open in another program") and "Close it" in said
    assert Path("out.xlsx").read_text() == "earlier" and not list(Path().glob(".*.part"))


def test_a_read_only_file_is_not_said_to_be_open():
    from picogauge.files import refusals

    Path("sheet.csv").touch()
    Path("out.csv").touch()
    Path("out.csv").chmod(0o444)
    assert refusals.cause_of(PermissionError(13, "Permission denied", "out.csv")) is None
    with open_in_excel("sheet.csv"):
        assert refusals.cause_of(PermissionError(13, "Permission denied", "sheet.csv")) == refusals.HELD


@pytest.mark.parametrize(
    ("arguments", "column", "values"),
    [
        (("survey", "--z", "0:0.03:0.01", "--seconds", "0.1"), "z_m", [0, 0.01, 0.02, 0.03]),
        (("calibrate", "--pitch", "0", "--yaw", "0:15:5", "--samples", "4"), "yaw_deg", [0, 5, 10, 15]),
    ],
)
def test_measuring_waits_for_a_file_that_is_open(arguments, column, values):
    with started([*COMMAND, *arguments, "-o", "points.csv", "--rig", "sim"]) as process:
        read_up_to(process, "1/4")
        with open_in_excel("points.csv"):
            read_up_to(process, "waiting: points.csv is open in another program")
            assert len(rows("points.csv")) < 4
        said = process.communicate(timeout=120)[0]
    assert process.returncode == 0 and "points.csv is free again" in said, said
    assert sorted(float(row[column]) for row in rows("points.csv")) == values


def test_redirected_output_is_utf8():
    Path("Łódź.csv").write_text(SHEET, "utf-8")
    with open("said.txt", "wb") as file:
        subprocess.run([*COMMAND, "export", "Łódź.csv", "--to", "json", "-o", "Łódź.json"], stdout=file, check=True)
    assert "Łódź.json" in Path("said.txt").read_text("utf-8")
    assert "Kraków Łęg.csv" in run("discharge", "Kraków Łęg.csv", status=1)


def test_the_app_works_and_finishes_its_recording_when_its_console_is_closed():
    import polars as pl

    def call(method, route, body=None):
        data = json.dumps(body).encode() if isinstance(body, dict) else body
        request = urllib.request.Request(url + route, data, {"content-type": "application/json"}, method=method)
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=120) as reply:
                return reply.read()
        except urllib.error.HTTPError as refusal:
            return refusal.read()

    with in_a_console("app", "--no-browser", "--folder", "files") as process:
        url = read_up_to(process, "http://127.0.0.1").strip()
        assert b"<title>" in call("GET", "")
        call("PUT", "api/files/gaugings?name=sheet.csv", SHEET.encode())
        assert "Łódź" in call("GET", "api/gaugings/report?name=sheet.csv").decode()
        with open_in_excel("files/gaugings/sheet.csv"):
            refusal = json.loads(call("DELETE", "api/files/gaugings?name=sheet.csv"))["error"]
        assert refusal.startswith("sheet.csv: it is open in another program")

        until(lambda: json.loads(call("GET", "api/jobs/connect"))["state"] == "done")
        assert call("POST", "api/live/record", {"name": "run", "format": "parquet", "rate_hz": 20}) == b"null"
        until(lambda: has_rows("files/recordings/run.parquet.part"))
        said = send(process, "close")
    assert process.returncode == 0, said
    assert len(pl.read_parquet("files/recordings/run.parquet")) > 2
    assert not list(Path("files/recordings").glob("*.part"))
