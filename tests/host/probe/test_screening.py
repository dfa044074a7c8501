"""Faults put into a made-up calibration, and what `fit` and `check` say of them."""

from dataclasses import replace

import numpy as np
import pytest

import picogauge
from made_probes import CROSS, calibration, grid, shares

GRID = grid(24, 13)
SEVEN = (None, 0, 60, 120, 180, 240, 300)
OTHER_RUN = list(np.random.default_rng(2).uniform(-19, 19, (2, 200)))


def worst_deg(table, head=CROSS):
    return picogauge.check(table, calibration(head, OTHER_RUN, noise=0))["worst_rows"][0]["angle_error_deg"]


@pytest.mark.parametrize("head", [CROSS, SEVEN])
@pytest.mark.parametrize(("axis", "at", "really"), [(1, -24, -6), (1, 24, 22), (1, 8, 5), (0, -24, -20)])
def test_a_line_where_the_rig_had_not_arrived(head, axis, at, really):
    rows, true = calibration(head, GRID), np.array(GRID)
    line = true[axis] == at
    true[axis, line] = really
    fitted = picogauge.fit(replace(rows, pressures_pa=calibration(head, list(true)).pressures_pa))
    (warning,) = fitted.warnings
    name = ("pitch", "yaw")[axis]
    assert f"at {name} {at}°" in warning and f"a {name} about {abs(really - at)}° away" in warning
    assert [(row.row, row.hole) for row in fitted.suspect_rows] == [(row, "") for row in rows.row[line]]
    assert worst_deg(fitted.table, head) < 0.1


@pytest.mark.parametrize(("part", "gain", "offset"), [(slice(70, 90), 1, 50), (slice(135, None), 0, 0)])
def test_a_stretch_with_a_loose_tube(part, gain, offset):
    rows = calibration(angles=GRID)
    rows.pressures_pa[part, 3] = gain * rows.pressures_pa[part, 3] + offset
    fitted, numbers = picogauge.fit(rows), rows.row[part]
    (warning,) = fitted.warnings
    assert f"from row {numbers[0]} to row {numbers[-1]}" in warning and "in the up hole" in warning
    assert [row.row for row in fitted.suspect_rows] == numbers.tolist()


def test_a_stretch_at_the_wrong_speed_blames_no_hole():
    rows = calibration(angles=GRID)
    rows.pressures_pa[52:72] *= 0.9
    (warning,) = picogauge.fit(rows).warnings
    assert "20 rows from row 54 to row 73" in warning and "no one hole" in warning


def test_a_speed_that_is_worse_than_its_neighbours():
    dynamics = (200, 400, 800, 1600)
    assert not picogauge.fit(calibration(dynamics=dynamics)).warnings
    rows = calibration(dynamics=dynamics)
    rows.pressures_pa[162:243] = calibration(dynamics=(800,), noise=0.004).pressures_pa
    (warning,) = picogauge.fit(rows).warnings
    assert "Mach 0.108" in warning and "scatter" in warning and "hole" not in warning
    rows = calibration(dynamics=dynamics)
    rows.pressures_pa[81:162, 0] *= 0.9
    low, warning = picogauge.fit(rows).warnings
    assert "Mach 0.0767" in low and "the centre hole reads 0.90" in low
    assert "Mach 0.0767" in warning and "map differs" in warning and "center hole" in warning


def test_rows_in_no_order_are_not_fitted_in_silence():
    rows = calibration(angles=GRID, noise=0.1)
    assert "left out in turn miss by" in " ".join(picogauge.fit(rows).warnings)


def test_many_samples_to_an_angle_are_averaged():
    chance = np.random.default_rng(0)
    angles = [np.repeat(axis, 100) for axis in grid()]
    rows = calibration(angles=angles, dynamics=(300, 900), noise=0.01)
    rows.pressures_pa[100::100] = rows.pressures_pa[99:-1:100]  # each first sample is still of the last angle
    rows.p_total_pa *= chance.normal(1, 0.01, len(rows))
    rows.yaw_deg += chance.normal(0, 0.01, len(rows))
    fitted = picogauge.fit(rows)
    assert fitted.notes == ["16200 samples are averaged to 162 rows, one for each angle and speed"]
    assert not fitted.warnings and worst_deg(fitted.table) < 0.1


def test_a_continuous_sweep_is_averaged_in_cells():
    yaw = np.linspace(-24, 24, 8000)
    fitted = picogauge.fit(calibration((0, None, 180), [0 * yaw, yaw], noise=0.005))
    flow = fitted.table.invert(600 * shares((0, None, 180), [0], [11]), 97_000, 20)
    assert not fitted.warnings and flow["yaw_deg"][0] == pytest.approx(11, abs=0.03)


def test_check_gives_worst_rows_and_coverage_and_knows_fitted_rows():
    rows, other = calibration(angles=GRID), calibration(angles=OTHER_RUN, seed=5)
    table = picogauge.fit(rows).table
    other.yaw_deg[17] += 2
    result = picogauge.check(table, other)
    assert (result["worst_rows"][0]["row"], result["fitted_pct"], result["warnings"]) == (19, 0, [])
    assert result["worst_rows"][0]["angle_error_deg"] == pytest.approx(2, abs=0.1)
    assert all(92 < result[f"{name}_coverage_pct"] <= 100 for name in ("pitch", "yaw", "mach"))
    assert picogauge.check(table, calibration(angles=GRID, seed=1))["fitted_pct"] == 0
    for own in (rows, rows[::3]):
        assert "fitted from" in picogauge.check(table, own)["warnings"][0]
    assert 30 < picogauge.check(picogauge.fit(rows[::2]).table, rows)["fitted_pct"] < 70
