"""Drag and mean loss, on flows whose answers are known; and the VTK file."""

import math
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import polars as pl
import pytest
from scipy.integrate import quad

import made_wakes
from made_wakes import DYNAMIC_PA, rows_of
from picogauge.tunnel import sums
from picogauge.tunnel.traverse import analyse

CASCADE = Path(__file__).parents[2] / "fixtures/probes/cascade.csv"
Z = np.linspace(-5, 5, 41)
Y2, Z2 = (part.ravel() for part in np.meshgrid(Z[::2], Z[::2]))
WIDTH = math.sqrt(math.pi / math.log(2))  # the integral of `bell`


def bell(r):
    return 0.5 ** (r**2)


def summed(speed, body=None, **columns):
    """Of a flow whose static pressure has recovered."""
    return sums.of(analyse(rows_of(speed**2, 0 * speed, **columns)), body or sums.Body())


def momentum(depth, dimensions=1):
    """2∫u(1 - u) for u = 1 - depth × bell."""
    return 2 * (depth * WIDTH**dimensions - depth**2 * (WIDTH / math.sqrt(2)) ** dimensions)


def test_the_modelled_wakes_drag(run, table):
    table.save("probe.pgt")
    run("flash", "probe.pgt", "--port", "sim:blank")
    grid = "--z", "-0.06:0.06:0.01", "--seconds", 0.3
    run("survey", "-o", "wake.csv", *grid, "--rig", "sim:speed=1000", "--port", "sim:flow=wake")
    dynamic_pa = 1.4 / 2 * 100_800 * 0.1**2
    true = dynamic_pa * 0.015 * momentum(0.25)
    (line,) = run("map", "wake.csv", "-o", "wake.html", "--chord", 0.03, "--json")["settings"]
    drag = line["drag"]
    assert drag["drag_n_m"] == pytest.approx(true, rel=0.03) and not drag["doubts"]
    assert abs(drag["drag_n_m"] - true) < drag["drag_u95_n_m"] < 0.05 * true
    assert drag["coefficient"] == pytest.approx(true / dynamic_pa / 0.03, rel=0.03)
    assert math.hypot(*drag["budget_pct"].values()) == pytest.approx(drag["u95_pct"])
    assert f"{drag['drag_n_m']:.2f} ± {drag['drag_u95_n_m']:.2f} N/m" in Path("wake.html").read_text("utf-8")
    assert "N/m, per metre of span" in run("map", "wake.csv", "-o", "wake.vtu")


@pytest.mark.parametrize("mach", [0.05, 0.7])
def test_drag_is_the_same_before_the_static_pressure_has_recovered(run, mach):
    """A far wake's stream tubes are led back, without loss, to a plane of lower pressure."""
    cp, gas, total_k, static = 1004.675, 287.05, 300, 90_000
    free = mach * math.sqrt(1.4 * gas * total_k / (1 + 0.2 * mach**2))
    far = np.linspace(-0.06, 0.06, 81)
    speed = free * (1 - 0.3 * bell(far / 0.01))
    kelvin = total_k - speed**2 / (2 * cp)
    flux, total = static / (gas * kelvin) * speed, static * (total_k / kelvin) ** 3.5
    true = np.trapezoid(flux * (free - speed), far)

    near = static - 0.3 * (total[0] - static) * bell(far / 0.012)
    near_k = total_k * (near / total) ** (1 / 3.5)
    spread = flux / (near / (gas * near_k) * np.sqrt(2 * cp * (total_k - near_k)))
    z = np.cumsum([0, *((spread[1:] + spread[:-1]) / 2 * np.diff(far))])
    pl.DataFrame({"z (m)": z, "Pt (Pa)": total, "Ps (Pa)": near, "T (K)": 300.0}).write_csv("near.csv")
    (line,) = run("map", "near.csv", "-o", "near.vtu", "--json")["settings"]
    assert line["drag"]["drag_n_m"] == pytest.approx(true, rel=0.002)


def test_a_plane_gives_a_whole_wakes_force_or_a_flat_ones_per_span():
    whole = summed(1 - 0.3 * bell(np.hypot(Y2, Z2)), sums.Body(area_m2=2), y_m=Y2, z_m=Z2)["drag"]
    assert whole["drag_n"] == pytest.approx(DYNAMIC_PA * momentum(0.3, 2), rel=0.005) and whole["drag_n_m"] is None
    assert whole["coefficient"] == pytest.approx(momentum(0.3, 2) / 2, rel=0.005) and not whole["doubts"]
    for across in (Y2, Z2):
        flat = summed(1 - 0.3 * bell(across), sums.Body(area_m2=2), y_m=Y2, z_m=Z2)["drag"]
        assert flat["drag_n_m"] == pytest.approx(DYNAMIC_PA * momentum(0.3), rel=0.005) and not flat["doubts"]
        assert flat["coefficient"] is None and "--chord" in flat["advice"][-1]
    y, z = np.random.default_rng(0).uniform(-5, 5, (2, 1500))
    scattered = summed(1 - 0.3 * bell(np.hypot(y, z)), y_m=y, z_m=z)["drag"]
    assert abs(scattered["drag_n"] - DYNAMIC_PA * momentum(0.3, 2)) < min(
        scattered["drag_u95_n"], 0.03 * whole["drag_n"]
    )


def test_speeds_alone_give_a_coefficient_and_with_a_density_a_force(run):
    pl.DataFrame({"z_m": Z, "speed_m_s": 2 * (1 - 0.3 * bell(Z))}).write_csv("piv.csv")
    assert "give --density" in run("map", "piv.csv", "-o", "piv.vtk")
    (line,) = run("map", "piv.csv", "-o", "piv.vtk", "--density", 1000, "--json")["settings"]
    assert line["drag"]["drag_n_m"] == pytest.approx(2000 * momentum(0.3), rel=0.005) and not line["mean_loss"]


@pytest.mark.parametrize(
    ("speed", "columns", "reason"),
    [
        (1 + np.random.default_rng(0).normal(0, 0.01, 41), {"z_m": Z}, "no wake"),
        (1 + 0.3 * bell(Z), {"z_m": Z}, "jet"),
        (1 - 0.3 * bell(Z - 4), {"z_m": Z}, "both sides"),
        (1 - 0.3 * bell(Z / 2.8), {"z_m": Z}, "both sides"),
        (1 + Z / 50, {"z_m": Z}, "both sides|jet"),
        (1 - 0.3 * bell(Z), {"x_m": Z}, "along the flow"),
        (1 - 0.3 * bell(Z[::13]), {"z_m": Z[::13]}, "too few"),
        (1 - 0.1 * bell(Z), {"z_m": Z, "v_m_s": 4 * Z * bell(Z)}, "vortex"),
        (0 * Z, {"z_m": Z}, "still air"),
    ],
)
def test_no_number_is_given_without_a_whole_wake(speed, columns, reason):
    found = summed(speed, **columns)
    assert found["drag"] is None and found["mean_loss"] is None
    assert all(any(word in found[key] for word in reason.split("|")) for key in ("no_drag", "no_mean_loss"))


@pytest.mark.parametrize(
    ("speed", "columns", "doubt"),
    [
        (1 - 0.3 * bell(Z * 5), {"z_m": Z}, "too few points"),
        (1 - 0.3 * bell(Z), {"z_m": Z, "flags": np.where(abs(Z) < 0.4, "angle_range", "")}, "flagged"),
        (1 - 0.3 * bell(Z), {"z_m": Z, "flags": "mach_range"}, "100 % of it"),
        (1 - 0.3 * bell(Z), {"z_m": Z, "y_m": Z / 2}, "slants"),
        (1 - 0.3 * bell(2 * abs(Z) - 4), {"z_m": Z}, "2 separate wakes"),
        (1 - 0.3 * bell(np.hypot(Y2 - 5, Z2)), {"y_m": Y2, "z_m": Z2}, "runs off the map"),
        (1 - 0.3 * bell(Z), {"z_m": Z, "speed_u95_m_s": 2}, "uncertain by"),
    ],
)
def test_a_doubtful_drag_says_so(speed, columns, doubt):
    assert any(doubt in text for text in summed(speed, **columns)["drag"]["doubts"])


def noisy(speed, seed=1):
    return speed + np.random.default_rng(seed).normal(0, 0.0007, len(speed))


@pytest.mark.parametrize("deficit", [0.2 * bell(Z / 0.7) + 0.04 * bell(Z / 6), 0.25 / (1 + (Z / 1.2) ** 2)])
def test_skirts_that_run_off_both_ends_are_a_doubt(deficit):
    found = summed(noisy(1 - deficit), z_m=Z)
    assert all("still recovering" in found[key]["doubts"][0] for key in ("drag", "mean_loss"))


@pytest.mark.parametrize("speed", [1 - 0.3 * bell(Z) + Z / 2000, 1 - 0.3 * made_wakes.SHAPES["sech"](Z / 1.4)])
def test_a_drift_or_a_usual_skirt_is_no_doubt(speed):
    assert summed(noisy(speed), z_m=Z)["drag"]["doubts"] == []


@pytest.mark.parametrize(("low", "high"), [(0.5, 2.75), (-0.75, 0.75)])
def test_a_gap_in_the_wake_is_a_doubt_and_one_outside_it_is_not(low, high):
    z = Z[(low >= Z) | (high <= Z)]
    found = summed(1 - 0.3 * bell(z / 1.1), z_m=z)
    assert all(f"z = {low} to {high}" in found[key]["doubts"][0] for key in ("drag", "mean_loss"))
    z = Z[(abs(Z) <= 2.5) | (abs(Z) >= 4.5)]
    assert summed(1 - 0.3 * bell(z), z_m=z)["drag"]["doubts"] == []


@pytest.mark.parametrize(
    ("metres", "chord", "words"), [(10, None, "100 m long"), (1, 0.02, "--chord is in m"), (0.01, 20, "unlikely")]
)
def test_a_slip_of_units_is_a_doubt(metres, chord, words):
    (doubt,) = summed(1 - 0.3 * bell(Z), sums.Body(chord_m=chord), z_m=Z * metres)["drag"]["doubts"]
    assert words in doubt


def test_flags_that_hide_a_wake_are_named():
    z = np.linspace(-3.3, 3.3, 11)
    found = summed(1 - 0.25 * bell(z * 2), z_m=z, flags=np.where(abs(z) < 1, "mach_range", ""))
    assert "flagged mach_range" in found["no_drag"]


def test_an_even_flow_is_told_that_it_has_no_wake():
    noises = np.random.default_rng(0).normal(0, 0.002, (150, len(Z)))
    reasons = {summed(1 + noise, z_m=Z)["no_drag"] for noise in noises}
    assert reasons - {None} == {"no wake stands out from the scatter"}


def test_a_cascades_loss(run):
    def total(y):
        return 99 - 6 * math.exp(-((y / 0.12) ** 2))

    def flux(y):  # ρV at one static pressure and total temperature, but for a constant
        heated = (total(y) / 80) ** (1 / 3.5)
        return heated * math.sqrt(1 - 1 / heated)

    by_mass = quad(lambda y: flux(y) * (99 - total(y)) / 19, -0.5, 0.5)[0] / quad(flux, -0.5, 0.5)[0]
    (line,) = run("map", CASCADE, "-o", "m.vtu", "--json")["settings"]
    loss = line["mean_loss"]
    assert (loss["pitches"], loss["doubts"], line["drag"]) == (1, [], None)
    assert loss["mass_averaged"] == pytest.approx(by_mass, rel=0.005)
    assert loss["area_averaged"] == pytest.approx(6 / 19 * 0.12 * math.sqrt(math.pi), rel=0.005)
    inlet = "--value", "tunnel_total_pa=99190"
    loss = run("map", CASCADE, "-o", "m.vtu", *inlet, "--json")["settings"][0]["mean_loss"]
    assert loss["mass_averaged"] == pytest.approx((19 * by_mass + 0.19) / 19.19, rel=0.002)


def test_whole_pitches_from_anywhere():
    def loss(y, pitch, **columns):
        found = summed(np.sqrt(1 - 0.4 * bell(((y + 0.5) % 1 - 0.5) / 0.1)), sums.Body(blade_pitch=pitch), **columns)
        return found["mean_loss"] or found["no_mean_loss"]

    for y, pitches in ((np.arange(0, 2.6, 0.03), 2), (np.arange(40) / 40, 1)):
        found = loss(y, 1, y_m=y)
        assert found["area_averaged"] == pytest.approx(0.04 * WIDTH, rel=0.005)
        assert (found["pitches"], found["doubts"]) == (pitches, [])
    span, y = (part.ravel() for part in np.meshgrid([0, 0.5, 1], np.arange(0, 2.6, 0.03)))
    assert loss(y, 1, y_m=span, z_m=y)["along"] == "z"
    assert "does not repeat" in loss(y, 0.8, y_m=span, z_m=y)["doubts"][0]
    assert "less than a pitch" in loss(y, 50, y_m=span, z_m=y)
    assert "--blade-pitch" in loss(y, None, y_m=span, z_m=y)
    y = np.linspace(0, 2, 41)
    merged = summed(0.9 + 0.1 * np.sin(2 * np.pi * y), sums.Body(blade_pitch=1), y_m=y)
    assert "tunnel_total_pa" in merged["mean_loss"]["doubts"][0]


@pytest.mark.parametrize("make", [made_wakes.wake, made_wakes.cascade])
def test_the_intervals_hold_and_are_not_idle(make):
    random = np.random.default_rng(0)
    found = [made_wakes.judged(make(random, stated=bool(i % 2), flagged=0.02)) for i in range(100)]
    errors, intervals = np.transpose([one for one in found if one])
    assert len(errors) > 90 and np.mean(errors <= intervals) > 0.92 and np.mean(errors <= intervals / 3) < 0.8


def test_a_vtk_reader_opens_the_export(run):
    plane = pl.DataFrame({"y_m": Y2, "z_m": Z2, "u_m_s": 20 + Y2, "v_m_s": -Z2, "w_m_s": Y2, "x_m": 0.1})
    plane = plane.with_columns(u_m_s=pl.when((pl.col("y_m") != 0) | (pl.col("z_m") != 0)).then("u_m_s"))
    pl.concat([plane, plane.with_columns(x_m=0.3)]).write_csv("planes.csv")
    run("map", "planes.csv", "-o", "a.vtu", "--vtk", "a.vtk")
    for name in ("a.vtu", "a.vtk"):
        mesh = meshio.read(name)
        x, y, z = mesh.points.T
        u = np.where((y == 0) & (z == 0), np.nan, 20 + y)
        np.testing.assert_allclose(mesh.point_data["velocity_m_s"], np.column_stack([u, -z, y]))
        np.testing.assert_allclose(mesh.point_data["setting"], np.where(x < 0.2, 1, 2))
        corners = mesh.points[mesh.cells_dict["triangle"]]
        areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 0] / 2
        assert areas.sum() == pytest.approx(200) and len(mesh.cells_dict["vertex"]) == 2
    run("map", CASCADE, "-o", "line.vtp")
    assert ElementTree.parse("line.vtp").find("PolyData/Piece").attrib == {
        "NumberOfPoints": "21",
        "NumberOfLines": "20",
    }

    assert ".vtu" in run("map", "planes.csv", "-o", "a.html", "--vtk", "a.txt", status=2)
    pl.DataFrame({"time_s": Z + 5, "speed_m_s": 3.0}).write_csv("run.csv")
    assert "no positions" in run("map", "run.csv", "-o", "run.vtu", status=1)
