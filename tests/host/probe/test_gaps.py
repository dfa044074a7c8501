"""A calibration on a few lines must not be judged by the steps along them."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import picogauge
from made_probes import calibration
from picogauge.probe.checking import errors, solve
from picogauge.probe.modelled import modelled_pressures

ANYWHERE = calibration(angles=list(np.random.default_rng(0).uniform(-19, 19, (2, 300))), seed=4)


def lines(pitches, yaws):
    return [axis.ravel() * 1.0 for axis in np.meshgrid(pitches, yaws, indexing="ij")]


@pytest.mark.parametrize(
    "angles",
    [
        lines([-20, -19, 0, 1, 19, 20], range(-20, 21, 5)),
        lines(range(-20, 21, 2), [-20, 0, 20]),
        lines([-20, -18, 0, 2, 18, 20], [-20, -18, 0, 2, 18, 20]),
    ],
)
def test_wide_gaps_are_told_and_the_intervals_hold_in_them(angles):
    fitted = picogauge.fit(calibration(angles=angles))
    (warning,) = fitted.warnings
    assert "the rows leave gaps of about" in warning
    result = picogauge.check(fitted.table, ANYWHERE)
    assert min(result[f"{name}_coverage_pct"] for name in ("pitch", "yaw", "mach")) > 95


def test_many_lines_with_fine_steps_are_sound():
    assert picogauge.fit(calibration(angles=lines(range(-20, 21, 5), range(-20, 21, 2)))).warnings == []


def test_two_lines_do_not_condemn_a_third():
    angles = lines([-20, 0, 20], range(-20, 21, 2))
    exact = modelled_pressures(*angles, np.full(63, 0.1))
    rows = replace(
        calibration(angles=angles, dynamics=(707,)), pressures_pa=np.random.default_rng(0).normal(exact, 0.1)
    )
    assert picogauge.fit(rows).suspect_rows == []


def three_holes(rows):
    level = rows[np.abs(rows.pitch_deg) < 0.6]
    return replace(level, pressures_pa=np.pad(level.pressures_pa[:, :3], ((0, 0), (0, 2)), constant_values=np.nan))


def outside(table, rows):
    """Each row's worst error over its interval, or 0 if it is flagged."""
    results = solve(table, rows)
    error = errors(table, rows, results)
    worst = np.maximum(
        abs(error["yaw"]) / results["yaw_u95_deg"], abs(error["mach"]) / 100 / results["mach_u95"] * results["mach"]
    )
    return np.where(results["flags"] > 0, 0, worst)


def test_one_gap_widens_the_intervals_in_it_and_not_elsewhere():
    yaws = np.arange(-30, 30.1, 2)
    rows = calibration((None, 0, 180), [0 * yaws, yaws])
    rows.pressures_pa[:, 2] += 600 * 0.008 * np.maximum(yaws - 23, 0)  # the lee hole stalls, unseen in the gap
    in_gap = (yaws > 20) & (yaws < 30)
    table = picogauge.fit(rows[~in_gap]).table
    assert outside(table, rows[in_gap]).max() <= 1
    widths = solve(table, rows)["yaw_u95_deg"]
    assert widths[in_gap].mean() > 3 * widths[abs(yaws) < 10].mean()


def test_a_gap_of_ten_degrees_at_the_rim_of_a_real_probe(data):
    rows = three_holes(picogauge.read_calibration(data / "probes/wide-angle.csv"))
    ratios = []
    for side, rim in itertools.product((1, -1), (22, 26, 30, 35)):
        yaws = side * rows.yaw_deg
        within, in_gap = abs(yaws) <= rim + 0.1, (yaws > rim - 9.9) & (yaws < yaws[yaws <= rim + 0.1].max())
        ratios += outside(picogauge.fit(rows[within & ~in_gap]).table, rows[in_gap]).tolist()
    assert np.mean(np.array(ratios) <= 1) >= 0.9
