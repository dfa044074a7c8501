"""Windows of a recording, against signals whose sums are known."""

import math

import numpy as np
import polars as pl
import pytest
from scipy import signal

from picogauge import PicogaugeError
from picogauge.files.source import Source
from picogauge.readers.flows import read_flow
from picogauge.reports import trends
from picogauge.tunnel import fluctuation, series, windows


def written(path, speeds, sequence=None, flags=None, **more):
    """At 1000 rows a second."""
    sequence = np.arange(len(speeds)) if sequence is None else sequence
    flags = flags or [None] * len(speeds)
    rows = pl.DataFrame(
        {"time_s": sequence / 1000, "sequence": sequence, "speed_m_s": speeds, **more}, nan_to_null=True
    )
    rows = rows.with_columns(flags=pl.Series(flags, dtype=pl.String))
    rows.write_parquet(path) if path.suffix == ".parquet" else rows.write_csv(path)
    return series.read(path)


@pytest.mark.parametrize("name", ["run[1].csv", "run[1].parquet"])
def test_a_window_has_the_mean_and_spread_of_its_own_part(tmp_path, name):
    time_s = np.arange(4000) / 1000
    run = written(tmp_path / name, np.where(time_s < 2, 10, 20 + 2 * np.sin(2 * np.pi * 50 * time_s)))
    summary = windows.sum_up(run, windows.choose(run, 2, 99))
    speed = summary["quantities"]["speed_m_s"]
    assert (speed["mean"], speed["sd"], speed["least"]) == pytest.approx((20, math.sqrt(2), 18), rel=1e-3)
    assert summary["turbulence_pct"] == pytest.approx(100 * math.sqrt(2) / 20, rel=1e-3)
    assert (summary["rows"], summary["doubts"]) == (2000, [])
    assert "not steady" in windows.sum_up(run, windows.whole(run))["doubts"][0]
    assert "32 solved rows" in windows.sum_up(run, windows.choose(run, 1, 1.01))["doubts"][0]


def test_averaged_rows_keep_the_turbulence_of_their_readings(tmp_path):
    readings = np.random.default_rng(0).normal(20, 1, (500, 10))
    run = written(tmp_path / "run.csv", readings.mean(1), speed_sd_m_s=readings.std(1), u_m_s=readings.mean(1))
    summary, expected = windows.sum_up(run, windows.whole(run)), 100 * readings.std() / readings.mean()
    assert summary["turbulence_pct"] == pytest.approx(expected, rel=1e-3)
    assert math.isnan(summary["quantities"]["u_m_s"]["sd"])
    source = Source(tmp_path / "run.csv")
    assert trends.page(source, read_flow(source), None)[1]["turbulence_pct"] == pytest.approx(expected, rel=1e-3)


def test_thinning_keeps_a_single_peak_a_flag_and_a_gap(tmp_path):
    sequence = np.delete(np.arange(50_000), np.s_[30_000:32_000])
    speeds, flags = np.full(len(sequence), 10.0), [None] * len(sequence)
    speeds[[123, 20_001, 777]], flags[777], flags[900] = (15, 2, np.nan), "saturated", "mach_range|hole_fault"
    run = written(tmp_path / "run.csv", speeds, sequence, flags)
    thinned = windows.thin(run, windows.whole(run), 100)
    assert (max(thinned["high"]["speed_m_s"]), min(thinned["low"]["speed_m_s"])) == (15, 2)
    assert [sum(thinned[key]) for key in ("flagged", "lost", "after_gap")] == [1, 1, 1]
    summary = windows.sum_up(run, windows.whole(run))
    assert summary["flags"] == {"saturated": 1, "mach_range": 1, "hole_fault": 1} and summary["flagged"] == 2
    assert summary["gaps"] == {"count": 1, "rows": 2000, "longest_s": pytest.approx(2)}
    assert windows.sum_up(run, windows.Window(31.5, 40))["gaps"]["rows"] == 500
    inside = windows.Window(30.5, 30.6)
    assert windows.thin(run, inside, 100)["time_s"] == []
    assert windows.sum_up(run, inside)["doubts"] == ["no row in this window has a result"]


def test_moves_stay_within_the_recording(tmp_path):
    run = written(tmp_path / "run.csv", np.ones(8001))
    moved = {move: windows.choose(run, 1, 5, move) for move in ("in", "out", "earlier", "later")}
    assert moved == {"in": (2, 4), "out": (0, 8), "earlier": (0, 4), "later": (3, 7)}
    window = windows.whole(run)
    for _ in range(30):
        window = windows.choose(run, *window, "in")
    assert windows.sum_up(run, window)["rows"] >= 3
    for ends in ((5, 1), (9, 10)):
        with pytest.raises(PicogaugeError, match="0 to 8 s"):
            windows.choose(run, *ends)


def test_a_torn_row_is_left_out_and_other_files_are_refused(tmp_path):
    path = tmp_path / "run.csv"
    path.write_bytes(b"time_s,sequence,speed_m_s,flags\n0,0,12,\n1,1,\0\0\0,\n2,2,12,\n3,3,1")
    run = series.read(path)
    assert (run.values["speed_m_s"].tolist(), run.lost_before.tolist()) == ([12, 12], [0, 1])
    headed = "time_s,sequence,flags\n"
    faults = {"": "headings", "a,b\n1,2\n": "headings", headed: "two rows", headed + "0,0,\nx,1,\n": "damaged"}
    for text, complaint in (
        faults | {headed + "1,0,\n0,1,\n": "must rise", headed + "0,0,\n1,,\n": "must rise"}
    ).items():
        path.write_text(text)
        with pytest.raises(PicogaugeError, match=complaint):
            series.read(path)


@pytest.mark.parametrize(("correlation_rows", "noise"), [(0.1, 0), (20, 0), (200, 0), (100, 3)])
def test_the_interval_of_a_mean_holds_however_alike_the_rows_are(correlation_rows, noise):
    """With white noise on top, the rows' own correlation hides that of the slow part."""
    random, alike = np.random.default_rng(1), math.exp(-1 / correlation_rows)
    runs = signal.lfilter([math.sqrt(1 - alike**2)], [1, -alike], random.normal(size=(400, 3000)))[:, 1000:]
    runs += noise * random.normal(size=runs.shape)
    errors = [fluctuation.mean_error(run) for run in runs]
    assert 0.9 <= np.mean([abs(run.mean()) <= error.u95 for run, error in zip(runs, errors)]) <= 0.99
    if correlation_rows <= 20:
        assert np.mean([error.settled for error in errors]) > 0.98
