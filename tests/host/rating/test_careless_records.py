"""Records as loggers and hurried people leave them."""

from pathlib import Path

import numpy as np
import polars as pl
import pytest

import rated_sites as sites
from picogauge import PicogaugeError, Rating
from picogauge.files.source import Source
from picogauge.rating import applying, shown
from picogauge.readers.ratings.stages import read_stages
from picogauge.readers.sheets import blocks

RATING = Rating.load(Path(__file__).parents[2] / "fixtures/v3/rating/steady.json")  # of Mill Creek


@pytest.fixture
def apply(tmp_path):
    def call(rows, headings="time,stage_m"):
        source, out = Source(sites.sheet(tmp_path / "logger.csv", rows, headings)), tmp_path / "flow.csv"
        run = applying.apply_rating(RATING, read_stages(source), out)
        summary = applying.summary(run, out, "metric", *source.doubts_and_advice())
        return summary, pl.read_csv(out, infer_schema=False)["flags"].fill_null("").to_list(), run.days.table()

    return call


def logged(steps_min, stages=None):
    times = np.datetime64("2024-06-01T00:00") + np.cumsum([0, *steps_min])
    return [f"{time},{stage}" for time, stage in zip(times, stages or [1] * len(times), strict=True)]


def hourly(*stages):
    return logged([60] * (len(stages) - 1), stages)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("block_chars", [19 * 194 - 5, 2_000_000], ids=["a block ends at the change", "one block"])
def test_a_change_of_interval_is_no_gap(apply, monkeypatch, way, block_chars):
    monkeypatch.setattr(blocks, "BLOCK_CHARS", block_chars)
    summary, _, days = apply(logged([15] * 192 + [60] * 48, [1] * 193 + [1.5] * 48)[::way])
    assert (summary["flags"], summary["doubts"], summary["covered_pct"]) == ({}, [], 100)
    assert days["covered_pct"].to_list() == [100] * 4
    assert summary["mean_discharge_m3_s"] == pytest.approx(RATING.apply([1, 1.5])["discharge_m3_s"].mean(), rel=0.01)


def test_a_hole_is_judged_by_the_interval_around_it(apply):
    summary, flags, _ = apply(logged([60] * 30 + [120] + [60] * 30 + [5] * 10 + [120] + [5] * 10))
    assert [row for row, words in enumerate(flags) if words] == [72]
    assert (summary["least_gap_h"], summary["gap_h"]) == pytest.approx((12.5 / 60, 2.5))


def test_days_with_no_stage_stay_in_the_table_and_put_the_mean_in_doubt(apply):
    summary, _, days = apply(hourly(*[""] * 24, *[1] * 25, *[""] * 48))
    assert days["flags"].to_list() == ["gap", "", "gap", "gap"]
    assert summary["covered_pct"] == 25 and "covers only 25 %" in summary["doubts"][0]


def test_a_mistyped_year_does_not_fill_the_table_with_empty_days(apply):
    summary, _, days = apply([*hourly(*[1] * 25), "9024-06-02T01:00,1"])
    assert len(days) == 1 and "covers only 0 %" in summary["doubts"][0]


def test_a_record_of_several_sites_is_refused(apply):
    with pytest.raises(PicogaugeError, match="several sites, such as Mill Creek and Birch"):
        apply([f"{site},{row}" for row in hourly(1, 1) for site in ("Mill Creek", "Birch")], "site,time,stage_m")


@pytest.mark.parametrize(
    ("site", "doubts"), [("Birch", 1), ("mill  creek", 0), ("Mill Creek at Ford", 0), ("05330000", 0), ("", 0)]
)
def test_a_record_of_another_site_is_doubted(apply, site, doubts):
    found = apply([f"{row},{site}" for row in hourly(1, 1)], "time,stage_m,site")[0]["doubts"]
    assert found == ["the record is of the site Birch, and the rating of Mill Creek"][:doubts]


def test_two_stages_at_one_time_are_doubted_and_a_repeated_row_is_not(apply):
    summary, flags, _ = apply(logged([60, 0, 60, 0, 60], [1, 1, 1.001, 1, 1.5, 1]))
    assert flags == ["", "", "", "", "time_twice", ""] and "at 1 of the rows" in summary["doubts"][0]


@pytest.mark.parametrize("word", ["ERR", "Ice", "Eqp", "---", "ERR 5"])
def test_a_word_is_no_stage(apply, word):
    summary, flags, _ = apply(hourly(1, word, 1, "NA", 1))
    assert flags == ["", "no_stage", "", "no_stage", ""] and summary["doubts"] == []
    assert summary["warnings"] == [f"1 row has a word for a stage, and so no discharge; the first is {word!r} in row 3"]


def test_a_column_of_mostly_words_is_refused(apply):
    with pytest.raises(PicogaugeError, match="mostly words, such as 'low' in row 3"):
        apply(hourly(1, "low", "high", "low"))


def test_a_code_far_below_the_bed_is_no_dry_river(apply):
    assert apply(hourly(0.8, 0.8, -6.999, 0.8, 0.8))[1] == ["", "", "wild_stage", "", ""]


@pytest.mark.parametrize("way", [1, -1])
def test_a_drop_to_nothing_is_doubted_but_not_a_recession_or_a_flash_flood(apply, way):
    summary, flags, days = apply(hourly(*[0.8] * 9, 0, 0, 0, *[0.8] * 9)[::way])
    assert "once, at 2024-06-01 09:00" in summary["doubts"][0]
    assert "sudden_fall" in flags[::way][9] and "sudden_fall" in days["flags"][0]
    assert apply(hourly(0, 0, *np.linspace(1.5, 0, 16).round(2))[::way])[0]["doubts"] == []


@pytest.mark.parametrize(("heading", "doubts"), [("Depth to water level (m)", 1), ("Water depth (m)", 0)])
def test_a_distance_down_to_the_water_is_doubted(apply, heading, doubts):
    assert ["measured down" in doubt for doubt in apply(hourly(1, 1), f"time,{heading}")[0]["doubts"]] == [
        True
    ] * doubts


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("block_chars", [*range(60, 180, 20), 2_000_000])
def test_a_lone_spike_up_or_down_is_flagged_wherever_a_block_ends(apply, monkeypatch, way, block_chars):
    monkeypatch.setattr(blocks, "BLOCK_CHARS", block_chars)
    stages = [0.92, 0.92, 1.85, 0.92, 0.93, 0.092, 0.93, 0.92, 0.6, "", 0.92, 0.92]
    summary, flags, days = apply(logged([15] * 11, stages)[::way])
    assert [row for row, words in enumerate(flags[::way]) if "spike" in words] == [2, 5, 8]
    (doubt,) = summary["doubts"]
    assert "3 times" in doubt and "the peak and the means are wrong" in doubt and "spike" in days["flags"][0]
    facts = dict(shown.record_facts(summary, "metric"))
    assert "in doubt" in facts["Mean"] and "in doubt" in facts["Peak"]


def test_a_spike_downward_leaves_the_peak_sound(apply):
    summary = apply(hourly(0.92, 0.5, 0.92, 0.93))[0]
    facts = dict(shown.record_facts(summary, "metric"))
    assert "in doubt" in facts["Mean"] and "in doubt" not in facts["Peak"] + summary["doubts"][0]


@pytest.mark.parametrize(
    ("step_min", "stages"),
    [(15, [0.5, 0.5, 1.8, 1.4, 1.1, 0.9]), (60, [0.5, 1.8, 0.8, 0.6]), (1440, [0.6, 1.5, 0.6]), (5, [1, 1.05, 1])],
    ids=["a flash flood", "one that drains in hours", "a flood between daily readings", "a ripple"],
)
def test_a_river_makes_no_spike(apply, step_min, stages):
    summary = apply(logged([step_min] * (len(stages) - 1), stages))[0]
    assert "spike" not in summary["flags"] and summary["doubts"] == []


def test_the_column_of_stage_is_named_and_a_sensors_depth_is_doubted(apply):
    summary = apply([f"{row},10.1" for row in hourly(1, 1)], "time,Sensor depth (m),Baro (m)")[0]
    assert ("Stage", "from the column “Sensor depth (m)”") in shown.record_facts(summary, "metric")
    assert "seldom on the gauge's datum" in summary["doubts"][0]


def test_the_records_own_marks_of_quality_are_heeded(apply):
    marks = ["good", "Ice", "bad", "", "no ice", "130"]
    summary, flags, _ = apply([f"{row},{mark}" for row, mark in zip(hourly(*[1] * 6), marks)], "time,stage_m,quality")
    assert flags == ["", "marked_bad", "marked_bad", "", "", ""]
    doubt, advice = summary["warnings"]
    assert summary["doubts"] == [doubt] and "2 of its stages as unsound ('Ice', 'bad')" in doubt and "'130'" in advice


@pytest.mark.parametrize(("note", "doubts"), [("Units: feet", 1), ("Units: metres", 0), ("Elevation: 300 ft", 0)])
def test_a_note_of_another_unit_than_the_headings_is_doubted(apply, note, doubts):
    found = apply(hourly(1, 1), f"{note}\ntime,stage_m")[0]["doubts"]
    assert len(found) == doubts and all("--unit stage_m=ft" in doubt for doubt in found)
