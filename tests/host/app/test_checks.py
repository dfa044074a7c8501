"""Files by probe, the check and the certificate, in the app."""

import re
from dataclasses import replace

from playwright.sync_api import expect

import browsing
from browsing import click, drop
from made_probes import as_sheet, calibration, grid


def test_two_probes_are_not_fitted_as_one_unless_the_user_says_that_they_are_one(client, ended):
    for name, rows in (("a.csv", calibration()), ("b.csv", calibration((None, 3, 183, 273, 93), dynamics=(1200,)))):
        client.put("files/calibrations", params={"name": name}, content=as_sheet(rows))

    def fit():
        client.post("probe/fit", json={"files": ["a.csv", "b.csv"]})
        return ended("fit")

    assert "a.csv and b.csv seem to be of different probes" in fit()["text"]
    client.post("probe/name", json={"files": ["a.csv", "b.csv"], "probe": "Tuesday", "by": "folder"})
    assert fit()["state"] == "failed"
    client.post("probe/name", json={"files": ["a.csv"], "probe": "P/7"})
    assert "different probes: P/7, Tuesday" in fit()["text"]
    client.post("probe/name", json={"files": ["b.csv"], "probe": "P/7"})
    result = fit()["result"]
    assert result["name"] == "P_7.pgt" and "rolled 3.0°" in result["warnings"][0]


def test_a_folder_names_its_probe_and_a_later_run_checks_and_certifies_its_table(page, tmp_path):
    (folder := tmp_path / "Cobra 7").mkdir()
    (folder / "run.csv").write_text(as_sheet(calibration()))
    later = calibration(angles=grid(15, 3), seed=1)
    with browsing.running(tmp_path / "home") as address:
        page.goto(address + "#/probe")
        page.locator("input[webkitdirectory]").set_input_files(folder)
        expect(page.get_by_role("group", name="Cobra 7")).to_contain_text("run.csv")
        click(page, "Check Cobra 7.pgt", "link")
        page.get_by_text("Six points will do").wait_for()
        drop(page, {"bent.csv": as_sheet(replace(later, yaw_deg=later.yaw_deg + 1))})
        expect(page.get_by_text("the probe was remounted, or is bent")).to_be_visible()
        drop(page, {"today.csv": as_sheet(later)})
        expect(page.get_by_text("The table holds: 9 points")).to_be_visible()
        with page.context.expect_page() as opened:
            click(page, "Certificate", "link")
        expect(opened.value.locator("h1")).to_have_text("Calibration certificate: Cobra 7")
        for paper in ("A4", "Letter"):
            assert len(re.findall(rb"/Type /Page\b", opened.value.pdf(format=paper))) == 1


def test_a_certificate_is_offered_only_for_rows_that_make_one(client, desk, table):
    table.save(desk.folder.shelf("tables") / "probe.pgt")
    for name, dynamic_pa, makes_one in (("within.csv", 800, True), ("too fast.csv", 40_000, False)):
        rows = calibration(angles=grid(15, 3), dynamics=(dynamic_pa,))
        client.put("files/calibrations", params={"name": name}, content=as_sheet(rows))
        which = {"name": "probe.pgt", "files": name}
        assert client.get("probe/check", params=which).json()["can_certify"] is makes_one
        assert client.get("probe/certificate", params=which).is_success is makes_one
