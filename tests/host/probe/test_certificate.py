"""A certificate states what is known of a table, and on what evidence."""

import datetime
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import picogauge
from made_probes import as_sheet, calibration, grid
from picogauge.errors import PicogaugeError
from picogauge.probe import mounting
from picogauge.probe.certifying import certify
from picogauge.probe.modelled import modelled_calibration
from picogauge.probe.tables import Table
from picogauge.reports.certificate import page

FIXTURES = Path(__file__).parents[2] / "fixtures"
LATER = calibration(angles=grid(18, 4), seed=1)


@pytest.fixture(scope="module")
def made():
    return picogauge.fit(replace(calibration(), name="<b>P7")).table


def test_the_command_states_probe_date_range_and_the_checksum_that_the_table_ends_with(made, run, tmp_path):
    made.save(tmp_path / "t.pgt")
    (tmp_path / "later.csv").write_text(as_sheet(LATER))
    result = run("certificate", "t.pgt", "later.csv", "-o", "c.html", "--json")
    assert (result["errors_from"], result["verdict"]) == ("independent_rows", "holds")
    text = (tmp_path / "c.html").read_text("utf-8")
    for words in (made.data[-4:][::-1].hex(), datetime.date.today().isoformat(), "No traceability", "Calibrated by"):
        assert words in text
    assert "&lt;b&gt;P7" in text and "<b>P7" not in text
    ends = re.search(r"pitch −(\d+)° to \+(\d+)° and yaw −(\d+)° to \+(\d+)°", text).groups()
    assert [int(end) for end in ends] == pytest.approx([24] * 4, abs=1)
    assert "Mach 0.0939" in text  # of 600 Pa over 97 kPa
    run("certificate", "t.pgt", "-o", "c.html", "--probe", "SN 12")
    assert "SN 12 (in the table, &lt;b&gt;P7)" in (tmp_path / "c.html").read_text("utf-8")
    run("certificate", "t.pgt", "-o", "t.pgt", status=2)


def test_measured_errors_are_those_of_the_rows_within_the_range(made):
    rows = calibration(angles=[np.append(axis, 40) for axis in grid(18, 4)], seed=1)
    certificate = certify(made, replace(rows, pitch_deg=rows.pitch_deg + 0.5))
    assert (certificate.left_out, certificate.measured[0].rows) == (1, 16)
    assert certificate.measured[0].rms[0] == pytest.approx(0.5, abs=0.02)
    text = page(certificate)
    assert "Failed check" in text and "does not certify" in text and "Calibration certificate" not in text


def test_fitted_rows_are_no_evidence(made):
    certificate = certify(made, calibration())
    assert certificate.source == certify(made).source == "cross_validation" and not certificate.measured
    assert "the rows given were fitted" in page(certificate)


def test_another_probes_rows_and_rows_out_of_range_are_refused(made):
    with pytest.raises(PicogaugeError, match="rows are of the probe P8"):
        certify(made, replace(LATER, probe="P8"))
    with pytest.raises(PicogaugeError, match="no row is within"):
        certify(made, calibration(dynamics=(5000,)))


def test_a_mounting_error_is_shown(made):
    turned = mounting.taken_off(made, {"pitch_deg": 1.5, "yaw_deg": -0.25, "date": "2026-03-04"})
    assert "pitch +1.50° and yaw −0.25°, found by rolling the probe on 2026-03-04" in page(certify(turned))
    assert "mounting error taken off" in certify(turned, LATER).warnings[0]


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("v[12]/*.pgt")), ids=lambda path: path.name)
def test_a_released_table_gets_one(path):
    table = Table.load(path)
    text = page(certify(table))
    assert table.describe()["checksum"] in text
    assert ("No errors are known" if "tr668" in path.name else "by cross-validation") in text


def test_a_table_that_does_not_know_its_rows_cannot_call_others_independent():
    table = Table.load(FIXTURES / "v1/surface.pgt")
    assert certify(table, modelled_calibration(test_rows=True)).source == "unconfirmed_rows"
