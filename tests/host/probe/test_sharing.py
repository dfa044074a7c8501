"""A speed with few rows borrows its neighbours' map."""

import re
from dataclasses import replace

import numpy as np
import pytest

import picogauge
from made_probes import calibration, grid
from picogauge.probe import screening
from picogauge.probe.calibration import stacked
from picogauge.probe.checking import errors, rms, solve
from picogauge.probe.modelled import modelled_calibration
from picogauge.probe.thin import thin_speeds
from picogauge.probe.tours import spread
from picogauge_core.probe import flags


def thinned(rows, counts):
    speeds = screening.split_speeds(rows, picogauge.Gas())
    return stacked([own[np.sort(spread(own.angles_deg, np.empty((0, 2)), n))] for own, n in zip(speeds, counts)])


def angle_rms(table, rows):
    error = errors(table, rows, solve(table, rows))
    return rms(np.concatenate([error["pitch"], error["yaw"]]))


@pytest.mark.parametrize("name", ["16071-1", "16071-2", "16328-1", "16328-3"])
def test_120_rows_at_one_real_speed_and_13_at_each_other(data, name):
    rows = picogauge.read_calibration(data / "probes" / name)
    counts = [13] * len(set(rows.file))
    counts[len(counts) // 2] = 120
    fitted, test = picogauge.fit(thinned(rows, counts)), picogauge.read_calibration(data / "probes" / name, True)
    assert angle_rms(fitted.table, test) <= 0.1 and fitted.warnings == [] and fitted.suspect_rows == []
    result = picogauge.check(fitted.table, test)
    assert min(result[f"{key}_coverage_pct"] for key in ("pitch", "yaw", "mach")) >= 90


@pytest.mark.parametrize(("holes", "limit_deg"), [(5, 0.03), (7, 0.15)])
def test_a_full_speed_lends_its_whole_map(holes, limit_deg):
    rows = modelled_calibration(machs=(0.07, 0.18), holes=holes)
    test = modelled_calibration(True, machs=(0.18,), holes=holes)
    alone = picogauge.fit(thinned(rows, [13, 13])).table
    shared = picogauge.fit(thinned(rows, [169, 13]))
    assert angle_rms(shared.table, test) <= min(limit_deg, angle_rms(alone, test) / 2) and shared.warnings == []


def test_a_thin_speed_serves_only_near_its_own_rows():
    slow, fast = calibration(angles=grid(24, 13)), calibration(angles=grid(8, 3), dynamics=(2400,))
    table = picogauge.fit(stacked([slow, fast])).table
    for dynamic, outside in ((600, False), (2400, True)):
        results = solve(table, calibration(angles=[np.array([0.0, 18]), np.array([7.0, -18])], dynamics=(dynamic,)))
        assert (results["flags"] & flags.ANGLE_RANGE > 0).tolist() == [False, outside]


def two_speeds():
    return thinned(modelled_calibration(machs=(0.1, 0.2)), [60, 13])


@pytest.mark.parametrize("row", [60, 63, 66, 69])
def test_a_mistyped_angle_at_a_thin_speed_is_named_and_left_out(row):
    rows = two_speeds()
    rows.yaw_deg[row] -= np.copysign(2, rows.yaw_deg[row])
    fitted = picogauge.fit(rows)
    assert [suspect.row for suspect in fitted.suspect_rows] == [rows.row[row]]
    assert angle_rms(fitted.table, modelled_calibration(True, (0.2,))) < 0.05


def test_a_probe_that_was_remounted_between_two_speeds_of_one_file():
    rows = two_speeds()
    rows.pitch_deg[60:] += 2
    (warning,) = picogauge.fit(rows).warnings
    assert float(re.search(r"between Mach 0.1 and 0.2, one map is turned (.*)°", warning)[1]) == pytest.approx(
        2, abs=0.2
    )


@pytest.mark.parametrize("share", [0.7, 1.2])
def test_the_centre_hole_shows_a_wrong_total_pressure(share):
    rows = calibration()
    (warning,) = picogauge.fit(replace(rows, p_total_pa=share * rows.p_total_pa)).warnings
    assert f"reads {1 / share:.2f} of the tunnel's" in warning and f"by {abs(share**0.5 - 1):.0%}" in warning


def test_speeds_on_one_grid_are_each_fitted_alone():
    whole, corners = calibration(), calibration(angles=grid(24, 3))
    assert thin_speeds([whole, whole]) == [] and thin_speeds([whole, corners]) == [1]
