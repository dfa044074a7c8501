"""The record of a gauging: from a sheet's labels, into the output, and through each export."""

import json
from pathlib import Path

import pytest

import picogauge
from picogauge.gauging import quality, times
from picogauge.gauging.export import FORMATS
from picogauge.reports.gauging import page
from small_files import SHEET

KEPT = ("time", "end_time", "time_zone", "units", "party", "meter_model", "meter_number", "quality", "failed_checks")


def read(tmp_path, labels, table=SHEET):
    (tmp_path / "s.csv").write_text(f"{labels}\n\n{table}", "utf-8")
    return picogauge.read_gauging(tmp_path / "s.csv")


@pytest.mark.parametrize(
    ("labels", "key", "value"),
    [
        ("Gauge height,3.28 ft", "stage_m", 3.28 * 0.3048),
        ("Stage (ft),2", "stage_m", 0.6096),
        ("Stage (in),10", "stage_m", 0.254),
        ("Water level in cm: 47.6", "stage_m", 0.476),
        ("Stage start (m),0.50\nStage end (m),0.502", "stage_m", 0.501),
        ("Stage,rising", "stage_m", None),
        ("Stage,3 rd", "stage_m", None),
        ("Observer,A. Brook", "party", "A. Brook"),
        ("Crew: AB CD", "party", "AB CD"),
        ("Meter no,0417", "meter_number", "0417"),
        ("Instrument,Flo-Mate 2000", "meter_model", "Flo-Mate 2000"),
        ("Date,2024-07-25 09:30\nTime zone,UTC-5", "time", "2024-07-25T09:30:00-05:00"),
        ("Date,2024-07-25 09:30\nTime zone,CST", "time", "2024-07-25T09:30:00"),
        ("Date,2024-07-25\nTime zone,PST", "time", "2024-07-25"),
        ("time,2024-07-25T09:30:00+02:00\nEnd time,10:15", "end_time", "2024-07-25T10:15:00+02:00"),
    ],
)
def test_other_owners_labels(tmp_path, labels, key, value):
    assert read(tmp_path, labels).result()[key] == (pytest.approx(value) if isinstance(value, float) else value)


def test_a_stage_with_no_unit_is_in_the_sheets_own(tmp_path):
    result = read(tmp_path, "Gage height,2", SHEET.replace("_m", "_ft")).result()
    assert result["stage_m"] == pytest.approx(0.6096)
    assert "the stage has no unit, and is taken to be in feet" in result["warnings"]


@pytest.mark.parametrize(
    ("zone", "offset"),
    [("+0530", "+05:30"), ("5,75", "+05:45"), ("-03:30:00", "-03:30"), ("gmt", "+00:00"), ("Europe/Berlin", "+02:00")]
    + [(text, "") for text in ("", "99", "local", "Nowhere/Else")],
)
def test_zones(zone, offset):
    assert times.in_zone("2024-07-25T09:30:00", times.zone_named(zone)) == "2024-07-25T09:30:00" + offset


@pytest.mark.parametrize("form", ["csv", "xlsx", "json"])
def test_the_record_survives_an_export_as_text(tmp_path, form):
    record = read(tmp_path, "Date,2024-07-25 09:30\nEnd time,10:00\nTime zone,-8\nCrew,@ab\nInstrument,<b>pygmy")
    record.gauging.units, record.failed_checks = "us", "+noise"
    points = [quality.mark(1, 12, 0, -25, ["=1+1", "a|b; c"]), quality.mark(1, 30, 5, 3), quality.mark(2.5, 8)]
    record.marks = quality.by_vertical(points)
    assert record.marks[0] == quality.mark(1, 12, 5, -25, ["=1+1", "a/b, c"])
    (tmp_path / "out").write_bytes(data := FORMATS[form](record))
    before, after = record.result(), picogauge.read_gauging(tmp_path / "out").result()
    assert {key: after[key] for key in KEPT} == {key: before[key] for key in KEPT}
    assert after["warnings"] == before["warnings"]
    assert form != "csv" or not any(b"," + mark in data for mark in (b"=", b"@", b"+", b"-", b'"='))


@pytest.mark.parametrize(("snr", "doubts", "advice"), [(3, 1, 0), (9, 0, 1), (10, 0, 0)])
def test_only_a_lost_signal_is_a_doubt(tmp_path, snr, doubts, advice):
    table = "station_m,depth_m,velocity_m_s\n" + "".join(f"{x},1,{int(0 < x < 21)}\n" for x in range(22))
    labels = f"quality_stations_m,1 2 3 4\nquality_snr_db,30 {snr} {snr} {snr}\nquality_spikes_pct,na 40 0 0\n"
    plain = read(tmp_path, "site,A", table).result()
    result = read(tmp_path, labels + "quality_angles,60 0 0 0", table).result()
    assert len(result["doubts"]) - len(plain["doubts"]) == doubts
    assert len(result["warnings"]) - len(plain["warnings"]) == 2 + doubts + advice
    assert any("spikes at 2.00 m, with 5 % of" in text for text in result["warnings"])


def test_a_lost_signal_in_little_of_the_flow_is_advice(tmp_path):
    result = read(tmp_path, "quality_stations_m,1\nquality_snr_db,2", SHEET.replace("0.5,0.4", "0.5,0.01")).result()
    assert [text in result["doubts"] for text in result["warnings"] if "SNR" in text] == [False]


def test_marks_that_do_not_fit_are_left_out(tmp_path):
    result = read(tmp_path, "quality_stations_m,1 2.5\nquality_snr_db,30").result()
    assert not result["quality"] and any("do not fit" in text for text in result["warnings"])


def test_a_journals_meter_is_printed_only_if_it_was_used(run):
    journals = Path(__file__).parents[2] / "fixtures/v1/journals"
    assert "Meter: price-aa" in run("discharge", journals / "00004.pgj")
    assert "Meter" not in run("discharge", journals / "00005.pgj")  # a pipe that was traversed with the probe


def test_the_record_is_printed_and_in_the_report(run, tmp_path):
    labels = "time,2024-07-25T09:30:00-08:00\nCrew,AB\nInstrument,<i>ADV\nMeter no,P7\n"
    record = read(tmp_path, labels + "quality_stations_m,1 2.5\nquality_snr_db,30 20\nquality_flags,<u> | na")
    line = "Party: AB; Meter: <i>ADV P7; Time zone: UTC-08:00; Quality: SNR 20 to 30 dB, 1 flagged"
    assert line in run("discharge", Path(record.file))
    text = page(record)
    assert all(part in text for part in ("2024-07-25 09:30:00 UTC-08:00", "&lt;i&gt;ADV", "&lt;u&gt;", ">30.0<"))
    assert json.loads(FORMATS["json"](record))["result"]["quality"][1]["snr_db"] == 20
