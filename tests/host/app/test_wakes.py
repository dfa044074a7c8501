"""Drag, the VTK file and aligning, in the app."""

import numpy as np
import polars as pl
from playwright.sync_api import expect

import browsing
from picogauge.probe import mounting
from picogauge.probe.tables import Table


def test_a_surveys_drag_and_a_probes_alignment(page, tmp_path, table):
    for shelf in ("surveys", "tables"):
        (tmp_path / "files" / shelf).mkdir(parents=True)
    z = np.linspace(-0.05, 0.05, 41)
    speed = 20 - 5 * np.exp(-((z / 0.01) ** 2))  # 2∫u(1 - u) = 0.02 (0.25 √π - 0.0625 √(π/2)) = 0.00730 m
    wake = {"z_m": z, "speed_m_s": speed, "p_total_pa": 0.6 * speed**2, "p_static_pa": 0.0}
    pl.DataFrame(wake).write_csv(tmp_path / "files/surveys/rod.csv")
    table.save(tmp_path / "files/tables/probe.pgt")
    with browsing.running(tmp_path, "--port", "sim:blank") as address:
        page.goto(address + "#/probe/survey")
        page.get_by_label("Chord, m").fill("0.1")
        browsing.click(page, "Work out")
        expect(page.get_by_text("coefficient 0.07")).to_contain_text("Drag 1.7")
        with page.expect_download() as download:
            browsing.click(page, "Download for ParaView")
        assert download.value.suggested_filename == "rod.vtu"
        assert 'NumberOfPoints="41"' in download.value.path().read_text()

        browsing.click(page, "Align", "link")
        expect(page.get_by_label("Seconds in each position")).to_be_visible()
        browsing.click(page, "Start")
        expect(page.get_by_text("probe-aligned.pgt has the error taken off, and is in use")).to_be_visible()
    assert abs(mounting.of(Table.load(tmp_path / "files/tables/probe-aligned.pgt"))["pitch_deg"] - 2) < 0.1
