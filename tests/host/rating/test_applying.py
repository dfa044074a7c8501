"""With the stored fixture, whose lower segment is read here from its file and worked by hand."""

import json
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import rated_sites as sites
from picogauge import Rating
from picogauge.readers.sheets import blocks

RATING = Path(__file__).parents[2] / "fixtures/v3/rating/steady.json"
SHIFTING = RATING.with_name("shifting.json")


def rated(stage):
    (one,) = json.loads(RATING.read_text("utf-8"))["curve"]["segments"]
    return one["a"] * (stage - one["e_m"]) ** one["b"]


@pytest.fixture
def apply(run):
    def call(rows, *options, headings="time,stage_m", rating=RATING):
        sites.sheet(Path("logger.csv"), rows, headings)
        summary = run("rating", "apply", rating, "logger.csv", "-o", "flow.csv", "--json", *options)
        return summary, pl.read_csv("flow.csv", infer_schema_length=None).with_columns(pl.col("flags").fill_null(""))

    return call


def hourly(stages, start="2024-03-01T00:00"):
    return [f"{np.datetime64(start) + np.timedelta64(i, 'h')},{stage}" for i, stage in enumerate(stages)]


def test_each_row_gains_its_discharge_or_says_why_not(apply):
    summary, rows = apply(hourly([1, "", 0.1, 0.25, 3.5, -9999, 1.5]), "--gap", 9)
    flags = ["", "no_stage", "no_flow|below_gauged|sudden_fall", "below_gauged", "above_gauged", "wild_stage", ""]
    assert rows["flags"].to_list() == flags and rows.columns[:2] == ["time", "stage_m"]
    expected = [rated(1), np.nan, 0, rated(0.25), rated(3.5), np.nan, rated(1.5)]
    assert rows["discharge_m3_s"].to_numpy() == pytest.approx(expected, rel=1e-6, nan_ok=True)
    assert (rows["discharge_low_m3_s"] <= rows["discharge_m3_s"]).all()
    assert (rows["discharge_m3_s"] <= rows["discharge_high_m3_s"]).all()
    assert summary["rows"] == 7 and summary["flagged"] == 5 and summary["peak_time"] == "2024-03-01T04:00:00"


def test_a_sheet_of_stages_alone_is_enough_and_no_column_is_lost(apply):
    assert apply(["1.0", "1.5"], headings="stage_m")[1]["discharge_m3_s"][1] == pytest.approx(rated(1.5), rel=1e-6)
    rows = apply(["1.0,7,=1+1", "1.5,9,ok"], headings="stage_m,discharge_m3_s,flags")[1]
    assert rows["discharge_m3_s_in_file"].to_list() == [7, 9] and rows["flags_in_file"][0] == "'=1+1"


@pytest.mark.parametrize("way", [1, -1], ids=["forward", "newest first"])
@pytest.mark.parametrize("block_chars", [300, 2_000_000])
def test_daily_means_are_over_time_and_take_nothing_across_a_gap(apply, monkeypatch, way, block_chars):
    monkeypatch.setattr(blocks, "BLOCK_CHARS", block_chars)
    stages = 1 + 0.4 * np.sin(np.arange(24 * 5 + 1) / 9)
    rows = hourly(stages)
    summary, flows = apply((rows[:30] + rows[31:61] + rows[102:])[::way], "--daily", "days.csv")
    days = pl.read_csv("days.csv")
    assert days["flags"].fill_null("").to_list() == ["", "", "part_day", "gap", "part_day"]
    assert days["covered_pct"].to_list() == [100, 100, 50, 0, 75] and days["discharge_m3_s"][3] is None
    for day, start, end in ((0, 0, 24), (2, 48, 60), (4, 102, 120)):
        assert days["discharge_m3_s"][day] == pytest.approx(
            np.trapezoid(rated(stages[start : end + 1])) / (end - start)
        )
    assert summary["flags"] == {"gap_before": 1} and flows["flags"][60 if way > 0 else 19] == "gap_before"


def test_a_mean_is_not_drawn_toward_where_the_rows_are_dense(apply):
    burst = [f"2024-03-01T12:{minute:02},2" for minute in range(60)]
    apply(
        ["2024-03-01T00:00,1", "2024-03-01T11:59,1", *burst, "2024-03-01T13:00,1", "2024-03-02T00:00,1"],
        "--daily",
        "d.csv",
        "--gap",
        12,
    )
    assert pl.read_csv("d.csv")["discharge_m3_s"][0] == pytest.approx((23 * rated(1) + rated(2)) / 24)


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("time", "2024-03-01T14:30:00", "2024-03-02T02:30:00.250"),
        ("Timestamp (UTC-08:00)", "2024/03/01 14:30", "2024/03/02 02:30"),
        ("time", "2024-03-01T14:30-06:00", "2024-03-02T03:30-05:00"),
        ("datetime", "2024-03-01T14:30:00Z", "2024-03-02T02:30:00Z"),
        ('"Date Time, GMT+01:00"', "03/01/24 02:30:00 PM", "03/02/24 02:30:00 AM"),
        ("Datum,Uhrzeit", "01.03.2024,14:30", "02.03.2024,02:30"),
        ("Date,Clock", "01/03/2024,14:30:00", "02/03/2024,02:30:00"),
        ("Date,Time", "1 Mar 2024,1430", "2 Mar 2024,0230"),
        ("Date", "45352.604167", "45353.104167"),
        ("Date,Time", "45352,0.604167", "45353,0.104167"),
        ("timestamp", "1709303400", "1709346600"),
        ("Year,Month,Day,Hour,Minute", "2024,3,1,14,30", "2024,3,2,2,30"),
    ],
)
def test_times_are_read_as_loggers_write_them(apply, headings, first, second):
    rows = [f"{first},100"] * 3 + [f"{second},120"] * 3
    summary = apply(rows, headings=headings + ",Water level (cm)")[0]
    assert (summary["start"], summary["end"]) == ("2024-03-01T14:30:00", "2024-03-02T02:30:00")
    assert "dates" not in str(summary["doubts"]) and summary["peak_discharge_m3_s"] == pytest.approx(rated(1.2))


def test_a_lone_unit_below_its_heading_is_read(apply):
    assert apply([",cm", *hourly([100, 120])], headings="time,level")[1]["stage_m"].to_list() == [1, 1.2]


def test_a_day_that_could_be_either_is_doubted_with_an_option_that_works(apply):
    rows = ["01/03/2024 10:00,1", "01/04/2024 11:00,1"]
    assert "--assume dates=month_first" in apply(rows)[0]["doubts"][0]
    summary = apply(rows, "--assume", "dates=month_first")[0]
    assert summary["start"] == "2024-01-03T10:00:00" and summary["doubts"] == []


def test_a_record_in_the_wrong_unit_or_out_of_order_is_doubted(apply):
    assert "unit and datum" in apply(hourly([100, 120, 130]))[0]["doubts"][0]
    summary, rows = apply([*hourly([1] * 6), *hourly([1] * 3), "soon,1"])
    assert (
        "goes back at 1 row" in summary["doubts"][0]
        and rows["flags"][6] == "time_order"
        and rows["flags"][9] == "no_time"
    )
    assert "repeat the time" in apply(["2024-03-01,1"] * 5 + ["2024-03-02,1"] * 5)[0]["doubts"][0]


def test_each_row_takes_the_shift_of_its_time(apply):
    rating = Rating.load(SHIFTING)
    first, second = rating.content["periods"]
    summary, rows = apply([f"{first['start']},1", f"{second['end']},{1 + first['shift_m']}"], rating=SHIFTING)
    assert rows["discharge_m3_s"][0] == rows["discharge_m3_s"][1] == pytest.approx(sites.weir(1), rel=0.03)
    summary, rows = apply(["1.1"], headings="stage_m", rating=SHIFTING)
    assert "has no times" in summary["doubts"][0] and rows["flags"][0] == "shift_unknown"


def test_us_units_reach_the_sheets_and_the_page_but_not_the_json(apply):
    summary, rows = apply(hourly([1] * 25), "--units", "us", "--daily", "days.csv", "--report", "flow.html")
    assert rows["stage_ft"][0] == pytest.approx(3.28084) and "discharge_m3_s" not in rows.columns
    assert pl.read_csv("days.csv")["discharge_ft3_s"][0] == pytest.approx(rated(1) * 35.314667)
    assert summary["mean_discharge_m3_s"] == pytest.approx(rated(1))
    page = Path("flow.html").read_text("utf-8")
    assert f"{rated(1) * 35.314667:.1f} ft³/s" in page and "m³/s" not in page


@pytest.mark.parametrize(
    ("headings", "rows", "words"),
    [
        ("time,stage_m", ["2024-03-01T00:00,1", "2024-03-01T01:00,1.2.3"], "row 3"),
        ("time,stage_m", ["2024-03-01T00:00,"], "no row of the record has a stage"),
        ("time,stage", ["2024-03-01T00:00,1"], "--unit"),
        ("time,volts", ["2024-03-01T00:00,1"], "--column stage_m"),
    ],
)
def test_a_bad_record_is_refused_and_the_last_result_is_kept(run, headings, rows, words):
    sites.sheet(Path("logger.csv"), rows, headings)
    Path("flow.csv").write_text("before")
    assert words in run("rating", "apply", RATING, "logger.csv", "-o", "flow.csv", status=1)
    assert Path("flow.csv").read_text() == "before"


@pytest.mark.parametrize(
    ("name", "rows", "start", "stage_m"),
    [("meyras.txt", 2999, "2001-11-07T16:19:00", 0.172), ("hobo.csv", 1198, "2020-03-02T15:17:19", 0.392 * 0.3048)],
)
def test_real_records_apply_as_saved(run, data, name, rows, start, stage_m):
    summary = run("rating", "apply", RATING, data / "stages" / name, "-o", "flow.parquet", "--json")
    assert (summary["rows"], summary["start"]) == (rows, start) and "time_order" not in summary["flags"]
    assert pl.read_parquet("flow.parquet")["stage_m"].drop_nulls()[0] == pytest.approx(stage_m)
