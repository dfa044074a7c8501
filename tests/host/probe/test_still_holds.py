"""The verdict of `check`, on a made-up probe whose faults are known, and on real ones."""

import re
from dataclasses import replace

import numpy as np
import pytest

import picogauge
from made_probes import CROSS, as_sheet, calibration
from picogauge.probe.checking import check

SIX = [np.repeat([-15.0, 15], 3), np.tile([-15.0, 0, 15], 2)]
SEVEN_HOLES = (0, 60, 120, 180, 240, 300, None)


@pytest.fixture(scope="module")
def made():
    return picogauge.fit(calibration()).table


def today(seed=1, angles=SIX, **more):
    return calibration(angles=angles, seed=seed, **more)


def scaled(rows, hole, factor):
    return replace(
        rows, pressures_pa=rows.pressures_pa * np.where(np.arange(rows.pressures_pa.shape[1]) == hole, factor, 1)
    )


def test_six_sound_points_seldom_fail_a_table_and_mostly_pass_it(made):
    verdicts = [check(made, today(seed))["verdict"] for seed in range(1, 101)]
    assert verdicts.count("does_not_hold") <= 1 and verdicts.count("holds") >= 95


@pytest.mark.parametrize(
    ("fault", "kind", "words"),
    [
        (lambda rows: replace(rows, pitch_deg=rows.pitch_deg - 0.5), "offset", r"pitch reads \+0\.(49|5[01])"),
        (lambda rows: replace(rows, p_total_pa=rows.p_total_pa / 1.02**2), "speed", r"speed reads \+(1\.9|2\.0)"),
        (
            lambda rows: replace(rows, pitch_deg=SIX[0] + SIX[1] * 0.035, yaw_deg=SIX[1] - SIX[0] * 0.035),
            "roll",
            r"(1\.9|2\.0)\d°",
        ),
        (lambda rows: scaled(rows, 0, 0.97), "hole", "the center hole"),
        (lambda rows: scaled(rows, 2, 0.9), "hole", "the right hole"),
        (lambda rows: scaled(rows, 3, 1e-3), "hole", "the up hole"),
        (lambda rows: replace(rows, pitch_deg=rows.pitch_deg * 1.1), "shape", "another probe"),
    ],
)
def test_a_fault_fails_the_table_and_is_named(made, fault, kind, words):
    result = check(made, fault(today()))
    assert result["verdict"] == "does_not_hold" and [change["kind"] for change in result["changes"]] == [kind]
    assert re.search(words, result["changes"][0]["text"])


GRID = [axis.ravel() for axis in np.meshgrid(*[np.linspace(-18, 18, 7)] * 2)]


def test_a_slight_change_is_named_beside_a_large_one_only_if_it_stands_out(made):
    rows = today(angles=GRID)
    turned = replace(rows, pitch_deg=rows.pitch_deg + 2, yaw_deg=rows.yaw_deg * 1.004 + rows.pitch_deg * 0.0007)
    assert [change["kind"] for change in check(made, turned)["changes"]] == ["offset"]
    faster = replace(turned, p_total_pa=rows.p_total_pa / 1.02**2)
    assert [change["kind"] for change in check(made, faster)["changes"]] == ["offset", "speed"]


@pytest.mark.parametrize(("scatter_deg", "words"), [(0.06, "only a little worse"), (1, "another probe")])
def test_rows_that_scatter_are_not_blamed_on_the_tip_alone(made, scatter_deg, words):
    rows = today(angles=GRID)
    pitch, yaw = GRID + np.random.default_rng(0).normal(0, scatter_deg, np.shape(GRID))
    (change,) = check(made, replace(rows, pitch_deg=pitch, yaw_deg=yaw))["changes"]
    assert "rows scatter more" in change["text"] and words in change["text"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (today()[:4], "too few"),
        (today(angles=[np.repeat(axis[:3], 20) for axis in SIX]), "there are 3"),
        (today(angles=[axis / 5 for axis in SIX]), "too narrow"),
        (today(angles=[np.linspace(-15, 15, 7)] * 2), "too narrow"),
        (today(dynamics=(3000,)), "there are 0"),
        (today(angles=[axis * 2.5 for axis in SIX]), "there are 0"),
        (replace(today(), yaw_deg=SIX[1] + [0, 0, 0, 5, 0, 0]), "measure again at pitch 15.0°, yaw -10.0°"),
        (calibration(), "fitted from them"),
    ],
)
def test_rows_that_cannot_tell_say_why(made, rows, words):
    result = check(made, rows)
    assert result["verdict"] == "cannot_tell" and words in result["verdict_reason"]


def test_a_table_with_no_intervals_is_not_judged():
    assert "no intervals" in check(picogauge.fit(calibration(), "tr668").table, today())["verdict_reason"]


@pytest.mark.parametrize("holes", [CROSS[:3], SEVEN_HOLES])
def test_other_heads_are_judged_too(holes):
    table = picogauge.fit(calibration(holes)).table
    rows = today(azimuths=holes, angles=[np.zeros(5), np.linspace(-16, 16, 5)] if len(holes) == 3 else SIX)
    assert check(table, rows)["verdict"] == "holds"
    assert check(table, replace(rows, yaw_deg=rows.yaw_deg + 1))["changes"][0]["kind"] == "offset"
    assert "p2_pa" in check(table, scaled(rows, 1, 0.8))["changes"][0]["text"]


def test_a_real_table_holds_on_its_own_probe_and_not_on_its_sister(data, real_fit):
    table = real_fit("16328-1").table
    own, sisters = (picogauge.read_calibration(data / "probes" / name, True) for name in ("16328-1", "16328-3"))
    for some in (slice(None), slice(100, 190, 13)):
        assert check(table, own[some])["verdict"] == "holds"
        result = check(table, sisters[some])
        assert result["verdict"] == "does_not_hold" and "of the probe 16328-3" in result["warnings"][0]


def test_the_command_gives_the_verdict_and_its_page_with_status_zero(made, run, tmp_path):
    made.save(tmp_path / "t.pgt")
    (tmp_path / "today.csv").write_text(as_sheet(replace(today(), yaw_deg=SIX[1] + 1)))
    text = run("check", "t.pgt", "today.csv", "--report", "check.html")
    assert "the table does not hold: 6 of 6 points" in text and "remounted" in text
    assert "The table does not hold" in (tmp_path / "check.html").read_text("utf-8")
    assert run("check", "t.pgt", "today.csv", "--json")["verdict"] == "does_not_hold"
    assert "also an input" in run("check", "t.pgt", "today.csv", "--report", "today.csv", status=1)
