"""A recording's page, and renaming and removing runs."""

import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

import picogauge
from browsing import click, running
from picogauge.app import plans
from picogauge.cli import reduce
from picogauge.files import saving
from picogauge.files.source import ReadOptions
from picogauge.instrument import spool
from picogauge.probe.modelled import modelled_calibration
from picogauge.readers import layouts
from picogauge.readers.probes import naming

STORED = Path(__file__).parents[2] / "fixtures/v5/triggered"


@pytest.fixture
def recordings(desk):
    return shutil.copytree(STORED, desk.folder.root / "recordings")


@pytest.fixture(scope="module")
def turned():
    """The table of the modelled probe, from a rig whose pitch read 1° high."""
    rows = modelled_calibration(machs=(0.07, 0.12))
    rows.pitch_deg += 1
    return picogauge.fit(rows).table


def names(folder):
    return sorted(path.name for path in folder.iterdir() if path.is_file() and path.suffix != ".lock")


def rename(client, shelf, name, new_name):
    return client.post(f"files/{shelf}/rename", params={"name": name}, json={"new_name": new_name}).json()


def test_a_recording_is_solved_again_as_reduce_solves_it(client, desk, recordings, ended, turned, tmp_path):
    def pitch(name):
        return client.get("recordings/window", params={"name": name}).json()["summary"]["quantities"]["pitch_deg"][
            "mean"
        ]

    def solve(name, new_name):
        return client.post(
            "recordings/solve", params={"name": name}, json={"table": "turned.pgt", "new_name": new_name}
        )

    table = desk.folder.keep("tables", "turned.pgt", turned.data)
    solve("gust.csv", "again")
    assert ended("solve")["result"]["name"] == "again.csv"
    assert pitch("again.csv") - pitch("gust.csv") == pytest.approx(1, abs=0.05)
    before, after = (json.loads((recordings / f"{name}.csv.json").read_text()) for name in ("gust", "again"))
    assert (after["table"], after["solved_from"], after["trigger"]) == ("turned", "gust.csv", before["trigger"])
    given = [table, recordings / "gust.csv", "-o", tmp_path / "reduced.csv", "--resolution", before["resolution_pa"]]
    assert CliRunner().invoke(reduce.app, list(map(str, given))).exit_code == 0
    assert pl.read_csv(recordings / "again.csv").equals(pl.read_csv(tmp_path / "reduced.csv"))
    assert "already a recording" in solve("again.csv", "gust").json()["error"]
    assert (recordings / "gust.csv").read_bytes() == (STORED / "gust.csv").read_bytes()


def test_tubes_are_kept_in_the_notes_and_drawn_in_the_report(client, recordings):
    which, sizes = {"name": "gust.csv"}, {"length_m": 3, "bore_mm": 1, "cavity_mm3": 50}
    assert client.get("recordings/about", params=which).json()["tubes"]["length_m"] == 1.5
    assert "must be from" in client.post("recordings/tubes", params=which, json=sizes | {"bore_mm": 0}).json()["error"]
    client.post("recordings/tubes", params=which, json=sizes)
    assert "a tube 3 m long" in client.get("maps/recordings", params=which).text
    stored = json.loads((STORED / "gust.csv.json").read_text())
    assert json.loads((recordings / "gust.csv.json").read_text()) == stored | {"tubes": sizes}
    (recordings / "gust.csv.json").write_text("{torn")
    assert "damaged" in client.post("recordings/tubes", params=which, json=sizes).json()["error"]
    assert "damaged" in client.get("recordings/about", params=which).json()["trouble"]
    assert (recordings / "gust.csv.json").read_text() == "{torn"


def test_a_run_takes_its_own_files_along_and_never_replaces_another(client, desk):
    surveys = desk.folder.shelf("surveys")
    for name in ("a.csv", "a.csv.zeros.json", "b.csv", "c.csv.zeros.json"):
        (surveys / name).write_text(name)
    plans.keep(surveys / "a.csv", 1, {}, {})
    for taken in ("b", "b.csv", "c"):
        assert "already a file" in rename(client, "surveys", "a.csv", taken)["error"]
    assert rename(client, "surveys", "a.csv", " . ")["error"] == "give a name"
    assert rename(client, "surveys", "a.csv", "wake 1/2") == {"name": "wake 1_2.csv"}
    family = [".wake 1_2.csv.plan.json", "wake 1_2.csv", "wake 1_2.csv.zeros.json"]
    assert names(surveys) == sorted([*family, "b.csv", "c.csv.zeros.json"])
    client.delete("files/surveys", params={"name": "wake 1_2.csv"})
    (removed,) = (desk.folder.root / "removed").iterdir()
    assert names(removed) == family and (removed / family[2]).read_text() == "a.csv.zeros.json"
    assert names(surveys) == ["b.csv", "c.csv.zeros.json"]


def test_a_calibration_without_headings_keeps_its_layout_and_its_probe(client, desk):
    path = desk.folder.keep("calibrations", "bare.csv", b"1,2,3\n4,5,6\n")
    layouts.remember(path, ReadOptions(columns={"pitch_deg": "2"}))
    naming.remember([path], "cone 7")
    rename(client, "calibrations", "bare.csv", "cone")
    assert naming.probe_of(path.with_name("cone.csv")) == ("cone 7", "user")
    assert layouts.recall(path.with_name("cone.csv"), ReadOptions()).columns == {"pitch_deg": "2"}


@pytest.mark.parametrize(
    ("shelf", "writing"), [("recordings", spool.held), ("surveys", saving.locked), ("calibrations", saving.locked)]
)
def test_a_run_that_is_being_written_stays_where_it_is(client, desk, shelf, writing):
    path = desk.folder.keep(shelf, "run.csv", b"rows")
    with writing(path):
        assert "still being" in rename(client, shelf, "run.csv", "other")["error"]
        assert "still being" in client.delete(f"files/{shelf}", params={"name": "run.csv"}).json()["error"]
    assert names(path.parent) == ["run.csv"]


def test_an_unfinished_recording_is_removed_with_its_notes_and_is_not_renamed(client, desk):
    for name in ("run.parquet.part", "run.parquet.json", "other.parquet"):
        desk.folder.keep("recordings", name, b"rows")
    assert "recover it first" in rename(client, "recordings", "run.parquet.part", "new")["error"]
    assert "already a file" in rename(client, "recordings", "other.parquet", "run")["error"]
    client.delete("files/recordings", params={"name": "run.parquet.part"})
    assert names(desk.folder.shelf("recordings")) == ["other.parquet"]


def test_a_wait_for_the_trigger_is_stopped_or_ends_in_a_recording(client, desk, virtual, until, ended):
    wanted = {"name": "run", "rate_hz": 100, "seconds": 0.1, "trigger": "falling"}
    virtual.wires.trigger.after_s = 1000
    client.post("live/record", json=wanted)
    until(lambda: "Armed" in desk.jobs["record"].text)
    client.post("jobs/record/cancel")
    assert ended("record")["state"] == "cancelled" and names(desk.folder.shelf("recordings")) == []
    virtual.wires.trigger.after_s = 0.05
    client.post("live/record", json=wanted | {"timeout_s": 30})
    assert ended("record")["result"]["rows"] == 10
    assert client.get("recordings/about", params={"name": "run.csv"}).json()["notes"]["trigger"]["edge"] == "falling"


def test_in_chromium_a_recording_is_zoomed_solved_again_renamed_and_removed(page, tmp_path, turned):
    folder = shutil.copytree(STORED, tmp_path / "files/recordings")
    saving.write(tmp_path / "files/tables/turned.pgt", turned.data)
    with running(tmp_path) as address:
        page.goto(address + "#/live")
        click(page, "gust.csv", "link")
        page.get_by_label("From, s").fill("0,1")
        page.get_by_label("To, s").fill("0.5")
        page.keyboard.press("Enter")
        expect(page.get_by_text("80, of which none flagged")).to_be_visible()
        drawing = page.get_by_role("img", name="against time")
        drawing.press("+")
        expect(page.get_by_role("heading", name="From 0.2 to 0.4 s")).to_be_visible()
        for tick, act in (("0.24", page.mouse.down), ("0.3", page.mouse.up)):
            box = drawing.get_by_text(tick, exact=True).bounding_box()
            page.mouse.move(box["x"] + box["width"] / 2, drawing.bounding_box()["y"] + 50)
            act()
        expect(page.get_by_role("heading", name="From 0.2 to 0.4 s")).to_be_hidden()
        ends = [float(page.get_by_label(label).input_value()) for label in ("From, s", "To, s")]
        assert ends == pytest.approx([0.24, 0.3], abs=0.001)
        saving.write(tmp_path / "files/tables/another.pgt", turned.data)
        click(page, "Solve again")
        expect(page.locator("select[name=table]")).to_have_value("")  # neither is the recording's own
        page.locator("select[name=table]").select_option("turned.pgt")
        click(page, "Solve")
        click(page, "gust again.csv", "link")
        expect(page.get_by_text("Solved again from")).to_be_visible()
        click(page, "Solve again")
        expect(page.locator("select[name=table]")).to_have_value("turned.pgt")
        page.keyboard.press("Escape")
        click(page, "Rename")
        page.keyboard.type("<b> & #1\n")
        expect(page.get_by_role("heading", name="_b_ & #1.csv")).to_be_visible()
        click(page, "Remove")
        click(page, "Remove")
        expect(page.get_by_role("link", name="gust.csv")).to_be_visible()
    assert names(folder) == ["gust.csv", "gust.csv.json"]
