"""`fit --target`, which replays a guided calibration on a full one."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

import picogauge
from made_probes import CROSS, calibration, grid, sheet
from picogauge.probe.guide import Verdict
from picogauge.probe.tours import short_tour

FINE = grid(20, 21)
ANYWHERE = list(np.random.default_rng(0).uniform(-20, 20, (2, 300)))


def angle_rms(result):
    return math.sqrt(np.mean([result[key] ** 2 for key in ("pitch_rms_deg", "yaw_rms_deg") if result[key]]))


@pytest.mark.parametrize("name", ["16071-1", "16071-2", "16328-1", "16328-3"])
def test_a_tenth_of_a_real_calibration_meets_the_target(data, name):
    rows = picogauge.read_calibration(data / "probes" / name)
    fitted = picogauge.fit(rows, target_deg=0.05)
    result = picogauge.check(fitted.table, picogauge.read_calibration(data / "probes" / name, test_rows=True))
    assert angle_rms(result) <= 0.055 and fitted.rows_used <= 0.12 * len(rows)
    assert result["flagged"] <= 0.03 * result["rows"]
    assert all(90 <= result[f"{key}_coverage_pct"] <= 99 for key in ("pitch", "yaw", "mach"))


@pytest.mark.parametrize("head", [CROSS, (30, None, 150, 270), (0, 60, 120, 180, 240, 300, None)])
def test_a_row_that_was_not_asked_for_is_never_read(head):
    rows = calibration(head, FINE, dynamics=(300, 1200))
    fitted = picogauge.fit(rows, target_deg=0.05)
    spoiled = rows.pressures_pa * np.random.default_rng(1).uniform(-9, 9, rows.pressures_pa.shape)
    spoiled[fitted.used] = rows.pressures_pa[fitted.used]
    assert picogauge.fit(replace(rows, pressures_pa=spoiled), target_deg=0.05).table.data == fitted.table.data
    result = picogauge.check(fitted.table, calibration(head, ANYWHERE, (300, 1200), seed=2))
    assert angle_rms(result) <= 0.05 and result["flagged"] <= 6 and fitted.rows_used <= 90 and fitted.warnings == []


def test_three_holes():
    head, yaws = (None, 0, 180), np.random.default_rng(0).uniform(-20, 20, 200)
    fitted = picogauge.fit(calibration(head, grid(20, 41, level=True), (300, 1200)), target_deg=0.05)
    assert angle_rms(picogauge.check(fitted.table, calibration(head, [0 * yaws, yaws], (300, 1200), seed=2))) <= 0.05
    assert fitted.rows_used <= 30


def test_scatter_forbids_a_target_and_the_error_is_told_truly():
    fitted = picogauge.fit(calibration(angles=FINE, noise=0.01), target_deg=0.05)
    (speed,), (warning,) = fitted.guided, fitted.warnings
    true = angle_rms(picogauge.check(fitted.table, calibration(angles=ANYWHERE, noise=0.01, seed=2)))
    assert speed.advice.verdict is Verdict.SCATTER and "forbids the target of 0.05°" in warning and speed.points < 100
    assert speed.advice.error_deg == pytest.approx(true, rel=0.25)


def test_a_coarse_grid_runs_out_of_points():
    fitted = picogauge.fit(calibration(angles=grid(24, 4)), target_deg=0.01)
    assert fitted.rows_used == 16 and "no more points to ask for" in fitted.warnings[-1]


def test_an_angle_brings_all_of_its_samples():
    once = calibration(angles=grid(20, 11))
    fitted = picogauge.fit(calibration(angles=[np.repeat(axis, 4) for axis in once.angles_deg.T]), target_deg=0.1)
    assert fitted.rows_used == 4 * fitted.guided[0].points < 2 * len(once)


def test_the_command(run):
    rows = calibration(angles=FINE)
    columns = dict(zip(("p_center_pa", "p_left_pa", "p_right_pa", "p_up_pa", "p_down_pa"), rows.pressures_pa.T))
    columns |= {"pitch_deg": rows.pitch_deg, "yaw_deg": rows.yaw_deg, "p_total_pa": 600, "p_static_pa": 0}
    with open("full.csv", "w") as file:
        file.write(sheet(columns | {"p_ref_pa": 97_000, "temperature_c": 20}))
    result = run("fit", "full.csv", "-o", "t.pgt", "--target", 0.1, "--json")
    assert result["rows_used"] == len(result["used"]) == 40 and result["speeds"][0]["verdict"] == "met"
    for wrong in (["--target", 0], ["--target", "nan"], ["--target", 0.1, "--method", "tr668"]):
        assert "target" in run("fit", "full.csv", "-o", "t.pgt", *wrong, status=1)


def test_a_tour_is_nearly_the_shortest():
    for seed in range(5):
        places = np.random.default_rng(seed).uniform(-20, 20, (7, 2)).tolist()

        def length(order, places=places):
            return sum(itertools.starmap(math.dist, itertools.pairwise([[0, 0], *(places[i] for i in order)])))

        order = short_tour([0, 0], places)
        assert sorted(order) == list(range(7))
        assert length(order) <= 1.2 * min(map(length, itertools.permutations(range(7))))
