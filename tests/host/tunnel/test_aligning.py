"""A probe that is mounted askew, on the virtual tunnel."""

from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import picogauge
from picogauge import PicogaugeError
from picogauge.probe import mounting
from picogauge.probe.modelled import ROOM_C, ROOM_PA, modelled_calibration, modelled_pressures
from picogauge.probe.tables import Table
from picogauge.tunnel import aligning
from picogauge.tunnel.sitting import Operator
from picogauge_core.probe import table as table_file

ASKEW = "sim:blank,askew_pitch=2,askew_yaw=-1.2"
FIXTURE = Path(__file__).parents[2] / "fixtures/v5/aligned.pgt"


def test_a_probe_two_degrees_askew_is_set_right_and_only_once(run, table):
    table.save("probe.pgt")
    found = run("align", "probe.pgt", "-o", "a.pgt", "--flash", "--seconds", 0.2, "--port", ASKEW, "--json")
    for part, truth in (("mounting", (2, -1.2)), ("flow", (5, -3))):
        for name, true in zip(("pitch", "yaw"), truth):
            assert abs(found[part][f"{name}_deg"] - true) < found[part][f"{name}_u95_deg"] < 0.1
    text = run("align", "a.pgt", "-o", "b.pgt", "--flash", "--seconds", 0.2, "--port", ASKEW)
    assert "Taken off before" in text and "in use as b" in text
    assert mounting.of(Table.load("b.pgt"))["pitch_deg"] == pytest.approx(2, abs=0.05)
    reading = run("read", "--json", "--port", f"{ASKEW},pitch=-18,yaw=15")
    assert (reading["pitch_deg"], reading["yaw_deg"]) == pytest.approx((-18, 15), abs=0.1)
    assert "--flash needs -o" in run("align", "a.pgt", "--flash", status=2)
    run("align", "a.pgt", "-o", "a.pgt", status=1)


@pytest.mark.parametrize("convention", ["tangent", "pitch-yaw", "yaw-pitch"])
def test_the_table_is_turned_as_a_rotation_at_wide_angles(convention):
    plain = picogauge.fit(modelled_calibration(machs=(0.1,), holes=7), convention=convention).table
    turned = mounting.taken_off(plain, {"pitch_deg": 3.0, "yaw_deg": -4.0, "date": "2026-01-01"})
    pressures = modelled_pressures(*np.random.default_rng(0).uniform(-42, 42, (2, 200)), 0.1, holes=7)
    before, after = (one.invert(pressures, ROOM_PA, ROOM_C) for one in (plain, turned))
    vectors = [np.column_stack([flow[f"{part}_m_s"] for part in "uvw"]) for flow in (before, after)]
    rotation = Rotation.align_vectors([1, 0, 0], mounting.direction(convention, 3, -4))[0]
    missed = np.linalg.norm(rotation.apply(vectors[0]) - vectors[1], axis=1) / before["speed_m_s"]
    assert np.degrees(missed).max() < 0.02
    assert np.abs(before["pitch_deg"] - 3 - after["pitch_deg"]).max() > 0.5  # so a subtraction would not have done
    for key in ("speed_m_s", "p_total_pa", "flags"):
        np.testing.assert_array_equal(before[key], after[key])


def test_a_stored_aligned_table_is_one_that_every_release_reads():
    stored = Table.load(FIXTURE)
    assert stored.data[:6] == table_file.MAGIC + b"\x01\x00"
    assert mounting.of(stored) == {"pitch_deg": 2.0, "yaw_deg": 0.0, "date": "2026-12-24"}
    flow = stored.invert(modelled_pressures(12, 0, 0.1), ROOM_PA, ROOM_C)
    assert flow["pitch_deg"][0] == pytest.approx(10, abs=0.05)


def test_three_holes_are_set_right_in_yaw(sim):
    three = picogauge.fit(modelled_calibration(), holes=("center", "left", "right")).table
    sim.virtual.scene.place({"pitch_deg": 0, "askew_yaw_deg": 2})
    found = aligning.align(sim, three, 0.2)
    assert found["mounting"]["pitch_deg"] is None and found["mounting"]["yaw_deg"] == pytest.approx(2, abs=0.1)
    sim.flash(aligning.corrected(three, found), "aligned")
    assert sim.read()["yaw_deg"] == pytest.approx(-3, abs=0.1)


def test_a_tr668_table_shows_the_error_and_cannot_take_it_off(run):
    picogauge.fit(modelled_calibration(), method="tr668").table.save("old.pgt")
    assert "default method" in run("align", "old.pgt", "-o", "a.pgt", status=1)
    found = run("align", "old.pgt", "--seconds", 0.1, "--port", ASKEW, "--json")
    assert found["mounting"]["pitch_deg"] == pytest.approx(2, abs=0.3)


def by_hand(sim, table, *steps, answer=""):
    """The instrument passes for a real one, and each question is answered by a change to the scene."""
    scene, left = sim.virtual.scene, list(steps)

    def ask(question):
        if not left:
            return answer
        scene.place(left.pop(0))
        return ""

    virtual, sim.virtual = sim.virtual, None
    try:
        return aligning.align(sim, table, 0.1, Operator(ask))
    finally:
        sim.virtual = virtual


def test_careless_rolls(sim, table):
    upright = {"roll_deg": 0, "mach": 0.1, "pitch_deg": 5, "running": True, "askew_pitch_deg": 2}
    rolled = {"roll_deg": 180}
    with pytest.raises(PicogaugeError, match="no zero"):
        by_hand(sim, table)
    sim.virtual.scene.running = False
    sim.zero(force=True)
    with pytest.raises(PicogaugeError, match="no_flow; start the tunnel"):
        by_hand(sim, table, {})
    with pytest.raises(PicogaugeError, match="upright the reading is flagged angle_range"):
        by_hand(sim, table, upright | {"pitch_deg": 26})
    with pytest.raises(PicogaugeError, match="nothing has changed"):
        by_hand(sim, table, upright, answer=None)
    for steps, doubt in (
        ((upright, {}, {}), "not rolled"),
        ((upright, rolled, {}), "not rolled back"),
        ((upright, rolled | {"mach": 0.11}, upright), "the speed went"),
        ((upright, rolled, upright | {"pitch_deg": 5.5}), "has turned"),
    ):
        (found,) = by_hand(sim, table, *steps)["doubts"]
        assert doubt in found
    straight = by_hand(
        sim, table, upright | {"pitch_deg": 0, "yaw_deg": 0}, rolled, upright | {"pitch_deg": 0}, answer="y"
    )
    assert not straight["doubts"] and straight["mounting"]["pitch_deg"] == pytest.approx(2, abs=0.1)


def test_a_doubtful_result_writes_no_table(run, table):
    table.save("probe.pgt")
    arguments = "align", "probe.pgt", "-o", "a.pgt", "--seconds", 0.1, "--port", "sim:blank,askew_pitch=12"
    assert "too much" in run(*arguments, status=1) and not Path("a.pgt").exists()
    assert run(*arguments, "--force", "--json")["doubts"] and Path("a.pgt").exists()
