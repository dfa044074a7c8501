"""Resuming a calibration or a survey in the app."""

import json
import re

from playwright.sync_api import expect

import browsing
from picogauge.app import plans
from picogauge.files import saving
from picogauge_core.probe.flow import READING

RUN = {"name": "head", "up": "0", "across": "-10,10", "samples": 2, "total_pa": 707}
HEADINGS = "run,pitch_deg,yaw_deg\n"
AXES = {"pitch_deg": [0], "yaw_deg": [0, 5]}
SLOWER = f"run,pitch_deg,yaw_deg,{','.join(READING)},p_total_pa,p_static_pa\n1,0,0,177,70,70,70,70,100800,19,177,0\n"


def test_the_app_asks_before_it_mixes_and_respects_a_commands_lock(client, desk, virtual, until, ended):
    def begun():
        return client.get("tunnel/calibrate/begun", params={"name": "head"}).json()

    file = desk.folder.shelf("calibrations") / "head.csv"
    with saving.locked(file):
        client.post("tunnel/calibrate", json=RUN)
        assert ended("calibrate")["text"].startswith("head.csv: another run is writing it")
    assert begun() is None
    client.post("tunnel/calibrate", json=RUN)
    assert ended("calibrate")["result"]["measured"] == 2
    before = file.read_bytes()
    client.post("tunnel/calibrate", json=RUN | {"across": "0,10"})
    question = until(lambda: client.get("jobs/calibrate").json()["question"])
    assert question["text"].startswith("head.csv was begun with another grid") and question["choices"] == ["no", "yes"]
    client.post("jobs/calibrate/answer", json={"number": question["number"], "text": "no"})
    assert ended("calibrate")["text"].endswith("give another name, or make it run 2 if it is another speed")
    assert file.read_bytes() == before
    assert (begun()["remaining"], begun()["form"]["across"]) == (0, "-10,10") and "total_pa" not in begun()["form"]


def test_a_plan_that_is_damaged_newer_or_of_another_file_is_not_offered(tmp_path):
    (file := tmp_path / "a.csv").write_text(HEADINGS + "1,0,5\n")
    plans.keep(file, 1, {"up": "0"}, {"pitch_deg": [0], "yaw_deg": [5, 10]})
    assert plans.unfinished([file]) == {"name": "a.csv", "stored": 1, "remaining": 1, "form": {"up": "0"}}
    assert plans.begun(file, 2) is None
    file.write_text(HEADINGS + "1,0,7\n")
    assert plans.begun(file, 1)["form"] is None
    file.write_text(HEADINGS + "1,0,5\n")
    store = tmp_path / ".a.csv.plan.json"
    for text in (json.dumps(json.loads(store.read_text()) | {"version": 2}), "[", '{"version": 1, "runs": [3]}'):
        store.write_text(text)
        assert plans.begun(file, 1) == {"name": "a.csv", "stored": 1, "remaining": None, "form": None}


def test_a_new_page_takes_up_the_unfinished_runs_grid_and_asks_about_another_flow(page, tmp_path):
    (file := tmp_path / "files" / "calibrations" / "head.csv").parent.mkdir(parents=True)
    file.write_text(SLOWER)
    plans.keep(file, 1, {"name": "head", "up": "0", "across": "0,5", "samples": 2, "rig": None}, AXES)
    with browsing.running(tmp_path, "--port", "sim:blank") as address:
        page.goto(address + "#/probe/calibrate")
        expect(page.get_by_text("head.csv already has 1 point, with 1 to go")).to_be_visible()
        expect(page.get_by_label("Yaw")).to_have_value("0,5")
        browsing.click(page, "Start")
        expect(page.get_by_text("The flow has changed since head.csv was begun")).to_be_visible()
        browsing.click(page, "Yes")
        expect(page.get_by_text("1 kept from before, 1 measured now")).to_be_visible()


def test_a_guided_calibration_at_two_speeds_is_flashed_and_reads_within_its_target(page, tmp_path):
    def set_wind(mach, **angles):
        page.goto(address + "#/live")
        for name, value in {"Wind": mach, **angles}.items():
            page.get_by_label(name, exact=True).fill(str(value))

    with browsing.running(tmp_path, "--port", "sim") as address:
        page.goto(address + "#/live")
        browsing.click(page, "Zero")
        browsing.click(page, "Zero")
        expect(page.get_by_text("The reading has no flags")).to_be_visible()
        for run, mach in enumerate((0.15, 0.1), 1):
            set_wind(mach)
            page.goto(address + "#/probe/calibrate")
            page.get_by_label("Target error").fill("0.1")
            expect(page.get_by_label("Yaw")).to_have_value("-20:20:2")
            page.get_by_label("Run").first.fill(str(run))
            page.get_by_text("The probe and the tunnel").click()
            page.get_by_label("Readings at each point").fill("2")
            page.get_by_text("The rig", exact=True).click()
            page.get_by_label("Least wait").fill("0")
            browsing.click(page, "Start")
            expect(page.get_by_text(f"of run {run}, and is complete")).to_be_visible()
            expect(page.get_by_text("which meets the target of 0.1°")).to_be_visible()
        browsing.click(page, "Go on to fit it", "link")
        browsing.click(page, "Fit")
        browsing.click(page, "Flash calibration.pgt")
        expect(page.get_by_text("is stored, verified and in use")).to_be_visible()
        for mach, pitch, yaw in ((0.1, 13, -17), (0.15, -19, 3)):
            set_wind(mach, Pitch=pitch, Yaw=yaw)
            for place, angle in ((1, pitch), (2, yaw)):
                near = "|".join(f"{abs(angle) + step / 10:.1f}" for step in (-1, 0))  # 0.1 either way, to two decimals
                expect(page.locator(".figure").nth(place)).to_have_text(re.compile(f"^.?({near})"))
