"""`calibrate --target`, with the modelled rig and by hand."""

import math

import numpy as np
import polars as pl
import pytest

import picogauge
from picogauge.errors import PicogaugeError
from picogauge.rigs import routes
from picogauge.tunnel.calibrating import CalibrationOptions, calibrate
from picogauge.tunnel.sitting import Operator

GRID = routes.grid(pitch_deg=routes.span("-20:20:2", ""), yaw_deg=routes.span("-20:20:2", ""))


def guided(target_deg, **more):
    return CalibrationOptions(samples=1, target_deg=target_deg, **more)


def read_rms(instrument, machs, readings=4):
    """Against the angles that the virtual tunnel was set to."""
    misses = []
    for mach in machs:
        instrument.virtual.scene.mach = mach
        for pitch, yaw in np.random.default_rng(0).uniform(-20, 20, (12, 2)).tolist():
            instrument.virtual.scene.place({"pitch_deg": pitch, "yaw_deg": yaw})
            read = [instrument.read() for _ in range(readings)]
            assert not any(one["flags"] for one in read)
            misses.append(np.mean([(one["pitch_deg"] - pitch, one["yaw_deg"] - yaw) for one in read], axis=0))
    return math.sqrt(np.mean(np.square(misses)))


def test_two_speeds_with_a_rig_are_flashed_and_read_within_the_target(run):
    run("zero")
    common = "-o", "c.csv", "--target", 0.05, "--samples", 2, "--settle", 0, "--rig", "sim:speed=1000", "--json"
    first = run("calibrate", *common, "--port", "sim:mach=0.15")
    second = run("calibrate", *common, "--run", 2, "--port", "sim:mach=0.1")
    assert [(one["verdict"], one["warnings"]) for one in (first, second)] == [("met", [])] * 2
    assert second["measured"] < first["measured"] <= 0.15 * len(GRID) and second["error_deg"] <= 0.05
    angles = pl.read_csv("c.csv").filter(run=1)["pitch_deg", "yaw_deg"].to_numpy()
    # A tour of n points spread over an area A is about √(nA) long. In no order, it would be twice that and more.
    assert np.linalg.norm(np.diff(angles, axis=0), axis=1).sum() < 1.5 * math.sqrt(len(angles) * 40 * 40)
    assert run("fit", "c.csv", "-o", "t.pgt", "--json")["warnings"] == []
    run("flash", "t.pgt")
    with picogauge.connect("sim") as instrument:
        assert read_rms(instrument, (0.1, 0.15)) <= 0.05


def test_it_resumes_says_how_it_goes_and_goes_on_to_a_finer_target(sim, tmp_path):
    path, told = tmp_path / "c.csv", []
    sim.virtual.scene.mach, mach = 0, sim.virtual.scene.mach
    sim.zero()
    sim.virtual.scene.mach = mach
    stopping = Operator(progress=lambda step: step.done == 17 and stopping.cancel.set())
    stopped = calibrate(sim, path, GRID, None, guided(0.2), stopping)
    assert (stopped["measured"], stopped["verdict"], stopped["error_deg"]) == (17, "unfinished", None)
    before, resumed = path.read_text(), calibrate(sim, path, GRID, None, guided(0.2))
    assert (resumed["kept"], resumed["verdict"], resumed["flow_changed"]) == (17, "met", False)
    assert path.read_text().startswith(before) and not pl.read_csv(path)["pitch_deg", "yaw_deg"].is_duplicated().any()
    assert calibrate(sim, path, GRID, None, guided(0.2))["measured"] == 0
    hopeless = calibrate(sim, path, GRID, None, guided(0.002), Operator(progress=lambda step: told.append(step.text)))
    assert hopeless["verdict"] == "scatter" and "forbids the target" in hopeless["warnings"][0]
    assert any("rms so far" in text for text in told) and 0 < hopeless["measured"] < 60


@pytest.mark.parametrize(
    ("points", "target_deg"), [(GRID[:21], 0.1), (routes.grid(pitch_deg=[-9, 9], yaw_deg=[-9, 0, 9]), 0.1), (GRID, -1)]
)
def test_a_grid_or_a_target_that_cannot_serve_begins_no_file(sim, tmp_path, points, target_deg):
    with pytest.raises(PicogaugeError, match="target"):
        calibrate(sim, tmp_path / "c.csv", points, None, guided(target_deg))
    assert not (tmp_path / "c.csv").exists()


def test_a_small_turn_between_sittings_a_drift_and_a_wrong_total_are_all_told(sim, tmp_path):
    scene, path = sim.virtual.scene, tmp_path / "c.csv"
    stopping = Operator(progress=lambda step: step.done == 20 and stopping.cancel.set())
    options = guided(0.1, total_pa=0.8 * scene.dynamic_pa())
    calibrate(sim, path, GRID, None, options, stopping)
    scene.askew_yaw_deg = 0.5
    with pytest.raises(PicogaugeError, match="the flow has changed"):
        calibrate(sim, path, GRID, None, options)
    scene.askew_yaw_deg = 0

    def knock(step):
        if step.text == "back to the first point":
            sim.configure(zero_pa=[-6, 0, 0, 0, 0])

    said = " ".join(calibrate(sim, path, GRID, None, options, Operator(progress=knock))["warnings"])
    assert "the first point has drifted" in said and "the total pressure that was given is wrong" in said
