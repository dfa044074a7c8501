"""Traverses as balancers and stack testers type them, against Method 2's formulas and flows whose mean is known."""

import csv
import math
import re
from pathlib import Path

import numpy as np
import pytest

import picogauge
from ducts import Field
from picogauge.gauging import sheet_writing
from picogauge_core.gauging import layout
from picogauge_core.gauging.duct import Duct

PIPE = Field("pipe", lambda t, u: np.clip(1 - np.hypot(t, u), 0, 1) ** (1 / 8), reynolds=3e5)
OBLONG = Field("rectangle", lambda t, u: np.minimum(2 - 2 * abs(t), 1 - abs(u)).clip(0) ** (1 / 8), 5e5, oblong=0.5)
ROUND = "Duct diameter,1000 mm\nStraight run upstream,40 m\n"
SQUARE = "Duct width (cm),200\nDuct height (cm),100\nUpstream,40 diameters\n"
AIR = "Fluid: air\nDiameter: 300 mm\nRule: log-linear\nTemperature: 20 °C\nBarometer: 1013.25 hPa\nPitot: standard\n"
SIX = (48, 60, 66, 66, 60, 48)
PRESSURES = "Point,VP (Pa)\n" + "".join(f"{i},{one}\n" for i, one in enumerate(SIX, 1))
HEADS = [[0.52, 0.66, 0.74, 0.75, 0.68, 0.55], [0.50, 0.64, 0.73, 0.76, 0.69, 0.54]]  # inH2O
STACK = """Site,Boiler 2,,Date,2026-03-14
Stack diameter (in),48,,Method,EPA Method 2
Pbar,29.50,in. Hg,Static pressure,-0.68 in H2O
CO2 (%),12,,O2 (%),6
Bws,0.10,,Cp,0.84
"""


@pytest.fixture
def read(tmp_path):
    def result(text, form="csv", **options):
        rows = list(csv.reader(text.splitlines()))
        path = tmp_path / f"sheet.{form}"
        path.write_bytes(sheet_writing.as_xlsx(rows, "run") if form == "xlsx" else text.encode())
        return picogauge.read_gauging(path, picogauge.ReadOptions(**options)).result()

    return result


def rows(lines):
    return "".join(",".join(map(str, cells)) + "\n" for cells in lines)


def along(distances, port_m=0.0):
    """Two ports of PIPE, to the millimetre."""
    lines = [(port, round(1000 * (at + port_m)), f"{PIPE.at(at, 0.5):.3f}") for port in "AB" for at in distances]
    return rows(lines)


def stack_tables():
    points = [(port, i, head, 348 + i) for port, heads in zip("AB", HEADS) for i, head in enumerate(heads, 1)]
    grid = [(i, a, b, 348 + i) for i, (a, b) in enumerate(zip(*HEADS), 1)]
    return {
        "long": "Port,Point,Δp (in H2O),√Δp,Stack temp (°F)\n" + rows((*one[:3], 0.8, one[3]) for one in points),
        "named points": "Traverse point,Velocity head (in. H2O),Ts (F)\n"
        + rows((f"{port}-{i}", *rest) for port, i, *rest in points)
        + "Average,0.65,351.5\n",
        "grid": "Point,Port A (inH2O),Port B (inH2O),Temp (°F)\n" + rows(grid),
        "side by side": "Point,dP (inwc),Temp (F),Point,dP (inwc),Temp (F)\n"
        + rows((f"A{i}", a, t, f"B{i}", b, t) for i, a, b, t in grid),
        "a row for each port": "Temperature,351.5 F\nUnit,inH2O\nPort,1,2,3,4,5,6\n"
        + rows((port, *heads) for port, heads in zip("AB", HEADS)),
        "a table for each port": "".join(
            f"\nPort {port}\nPoint,dP (inH2O),Temp (F)\n" + rows(one[1:] for one in points if one[0] == port)
            for port in "AB"
        ),
    }


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("table", stack_tables())
def test_a_stack_agrees_with_method_2(read, table, form):
    pressure_inhg, rankine = 29.50 - 0.68 / 13.6, 351.5 + 460
    molar = (0.44 * 12 + 0.32 * 6 + 0.28 * 82) * 0.9 + 18 * 0.1
    ft_s = 85.49 * 0.84 * np.sqrt(HEADS).mean() * math.sqrt(rankine / (pressure_inhg * molar))
    dry_ft3_s = 0.9 * ft_s * 4 * math.pi * 528 / rankine * pressure_inhg / 29.92
    result = read(STACK + stack_tables()[table], form)
    assert result["rule_discharge_m3_s"] == pytest.approx(ft_s * 4 * math.pi * 0.3048**3, rel=1e-3)
    assert result["standard_dry_m3_s"] / result["wall_factor"] == pytest.approx(dry_ft3_s * 0.3048**3, rel=1e-3)
    assert (result["rule"], result["doubts"], result["units"]) == ("epa, 3 radii", [], "us")
    assert (result["site"], result["time"]) == ("Boiler 2", "2026-03-14")


@pytest.mark.parametrize(
    ("rule", "radii"), [("gauss", 2), ("gauss", 3), ("chebyshev", 3), ("log-linear", 5), ("epa", 6), ("epa", 3)]
)
@pytest.mark.parametrize(("heading", "port_m"), [("Position", 0), ("Insertion depth", 0.15), ("Distance", 0.15)])
def test_a_round_rule_is_known_by_its_positions(read, rule, radii, heading, port_m):
    distances = [spot.x_m for spot in layout.pipe(rule, 1, radii, 1, 0.025)]
    result = read(f"{ROUND}Port length,150 mm\nPort,{heading} (mm),Velocity (m/s)\n{along(distances, port_m)}")
    assert (result["rule"], result["doubts"]) == (f"{rule}, {radii} radii", [])
    assert abs(PIPE.error_pct(result)) < 1


@pytest.mark.parametrize("rule", ["diagonal", "axial", "eight", "five", "log-tchebycheff", "epa"])
def test_a_rectangles_rule_is_known_by_x_and_y(read, rule):
    duct = OBLONG.traversed(rule, [6, 5], 40)
    lines = [(f"{100 * spot.x_m:.0f}", f"{100 * spot.y_m:.0f}", spot.velocity_m_s()) for spot in duct.spots]
    result = read(SQUARE + "x (cm),y (cm),v (m/s)\n" + rows(reversed(lines)))
    assert result["rule"].startswith(rule) and not result["doubts"]
    assert result["rule_discharge_m3_s"] == pytest.approx(duct.result()["rule_discharge_m3_s"])
    assert abs(OBLONG.error_pct(result)) < result["u95_pct"]


def fpm_grid(first):
    xs, ys = (0.061, 0.235, 0.437, 0.563, 0.765, 0.939), (0.074, 0.288, 0.5, 0.712, 0.926)
    return rows((first(i, y), *(round(OBLONG.at(2 * x, y) / 0.00508) for x in xs)) for i, y in enumerate(ys, 1))


@pytest.mark.parametrize(
    "table",
    [
        "Rule,log-T\nVelocity readings in fpm\n,A,B,C,D,E,F\n" + fpm_grid(lambda i, y: i),
        "Rule,Log-Tchebycheff\nUnits,ft/min\nPoint,1,2,3,4,5,6\n" + fpm_grid(lambda i, y: i),
        "Unit,fpm\nDepth (mm),Hole 1,Hole 2,Hole 3,Hole 4,Hole 5,Hole 6\n" + fpm_grid(lambda i, y: 1000 * y),
        "Unit,fpm\nPosition (mm),122,470,874,1126,1530,1878\n" + fpm_grid(lambda i, y: 1000 * y),
    ],
)
def test_a_balancers_grid(read, table):
    result = read("Duct size,2000 x 1000 mm\nUpstream,40 D\n" + table)
    assert (result["rule"], result["doubts"]) == ("log-tchebycheff, 6 by 5", [])
    assert abs(OBLONG.error_pct(result)) < 2


def test_equal_areas_have_equal_weights_unless_maclaurins_rule_is_named(read):
    table = "% of diameter,Velocity (m/s)\n" + rows(zip((4.4, 14.6, 29.6, 70.4, 85.4, 95.6), (4, 7, 7, 7, 7, 4)))
    for label, mean in (("", 6), ("Rule,Maclaurin\n", (3 * 4 + 5 * 7) / 8)):
        assert read(ROUND + label + table)["rule_discharge_m3_s"] == pytest.approx(mean * math.pi / 4)


def test_four_ports_of_a_stack_reach_to_the_middle(read):
    lines = [(port, at, PIPE.at(at, 0.5)) for port in "NESW" for at in (0.044, 0.146, 0.296)]
    result = read(ROUND + "Port,Distance from wall (m),Velocity (m/s)\n" + rows(lines))
    assert (result["rule"], result["points"], result["doubts"]) == ("epa, 3 radii", 12, [])
    assert abs(PIPE.error_pct(result)) < 1


def test_other_positions_are_weighed_by_area(read):
    result = read(ROUND + "Port,Position (mm),Velocity (m/s)\n" + along([i / 10 for i in range(1, 10)]))
    assert any("area that is nearest" in text for text in result["warnings"]) and not result["doubts"]
    edges = np.array([0, 0.1, 0.3, 0.5, 0.7, 1])
    by_rings = np.diff(edges**2) @ [PIPE.at(0.5 - i / 10, 0.5) for i in range(5)]
    assert result["rule_discharge_m3_s"] == pytest.approx(by_rings * math.pi / 4, rel=1e-3)
    assert abs(PIPE.error_pct(result)) < 2


def test_labels_may_stand_beside_the_table_or_below_it(read):
    labels = [line.split(": ") for line in AIR.splitlines()]
    beside = "".join(f"{line},,{','.join(label)}\n" for line, label in zip(PRESSURES.splitlines(), [*labels, []]))
    expected = 0.99 * np.sqrt(2 * np.array(SIX) / 1.2041).mean() * math.pi * 0.15**2
    across = rows(zip(*labels)) + PRESSURES
    for text in (
        AIR + PRESSURES,
        across,
        beside,
        PRESSURES + AIR,
        (AIR + PRESSURES).replace(",", ";").replace(".", ","),
    ):
        result = read(text)
        assert result["rule_discharge_m3_s"] == pytest.approx(expected, rel=1e-4)
        assert not result["doubts"]


@pytest.mark.parametrize(
    ("old", "new", "doubt"),
    [
        ("Fluid: air\nDiameter: 300 mm\nRule: log-linear\nTemperature: 20 °C\nBarometer", "Diameter: 1 ft\nx", "Fluid"),
        ("Rule: log-linear\n", "", "add 'Rule: log-linear'"),
        ("Temperature: 20 °C\n", "", "add 'Temperature'"),
        ("Barometer: 1013.25 hPa\n", "", "add 'Barometer'"),
        ("Pitot: standard\n", "", "'Pitot: S-type'"),
        ("Fluid: air\nDiameter", "Stack diameter", "add 'CO2' and 'O2'"),
        ("300 mm", "30 m", "check its unit"),
        ("20 °C", "293 °C", "temperature is unusual"),
        ("(Pa)", "(inH2O)", "check the unit of the readings"),
        ("3,66", "3,", "1 of the rule's points are missing"),
        ("Pitot", "Humidity: 0.5\nPitot", "as a fraction"),
    ],
)
def test_what_is_assumed_is_a_doubt(read, old, new, doubt):
    doubts = read((AIR + PRESSURES).replace(old, new))["doubts"]
    assert any(doubt in text for text in doubts)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("300 mm", "300", "give it a unit"),
        ("Diameter: 300 mm", "Diameter (m),1,5", "one number"),
        ("Diameter", "Outside diameter", "has no size"),
        ("Rule", "Diameter: 12 in\nRule", "both give the diameter"),
        ("20 °C", "20", "give it a unit"),
        ("1013.25 hPa", "29.9 hPa", "impossible"),
        (" (Pa)", "", "names no unit"),
        ("VP (Pa)", "Manometer", "a duct's traverse needs"),
        ("3,66\n", "", "a point too few"),
        ("6,48\n", "", "does not have 5 points"),
        ("3,66", "3,6b", "is not the unit"),
        ("3,66", "3,66,5", "stray comma"),
        ("Point", "Position (m)", "not inside the duct"),
        ("air", "oil", "must be one of"),
    ],
)
def test_what_cannot_be_assumed_is_an_error(read, old, new, cause):
    with pytest.raises(picogauge.PicogaugeError, match=cause):
        read((AIR + PRESSURES).replace(old, new))


def test_a_unit_can_be_given(read):
    bare = (AIR + PRESSURES).replace(" (Pa)", "").replace(" mm", "")
    assert read(bare, units=["Pa", "mm"])["discharge_m3_s"] == read(AIR + PRESSURES)["discharge_m3_s"]


def test_positions_in_the_wrong_unit_are_a_doubt(read):
    text = "Duct diameter,100 cm\nPosition (mm),Velocity (m/s)\n" + rows((at, 5) for at in (3, 14, 32, 68, 86, 97))
    assert any("do not span the section" in doubt for doubt in read(text)["doubts"])


def test_an_open_channel_holds_water(read):
    places = [(x, y, 1.0) for x in (0.423, 1.577) for y in (0.211, 0.789)]
    result = read("Width,2 m\nHeight,1 m\nOpen channel,yes\nx (m),y (m),Velocity (m/s)\n" + rows(places))
    assert (result["rule"], result["fluid"], result["rule_discharge_m3_s"]) == ("diagonal", "water", pytest.approx(2))


@pytest.mark.parametrize("labels", ["Pipe diameter,4 m", "Width,3 m\nHeight,1 m", "Traverse,1\nDuct size,3 x 1 m"])
@pytest.mark.parametrize("place", ["Station", "Distance", "Position", "x", "Point"])
@pytest.mark.parametrize("depth", ["Depth", "Tiefe", "y"])
def test_a_river_is_never_a_traverse(tmp_path, labels, place, depth):
    table = f"{place} (m),{depth} (m),Velocity (m/s)\n0.1,0.1,0.2\n1,0.5,0.6\n2,0.6,0.7\n2.9,0.1,0.2\n"
    (tmp_path / "river.csv").write_text(f"{labels}\n{table}")
    try:
        found = picogauge.read_gauging(tmp_path / "river.csv").gauging
    except picogauge.PicogaugeError as error:
        assert "--column" in str(error)
    else:
        assert not isinstance(found, Duct)


def test_each_run_that_has_its_size_is_a_gauging(tmp_path):
    (tmp_path / "runs.csv").write_text(AIR + PRESSURES + "\n" + AIR.replace("300", "600") + PRESSURES, "utf-8")
    first, second = (one.result()["rule_discharge_m3_s"] for one in picogauge.read_gaugings(tmp_path / "runs.csv"))
    assert second == pytest.approx(4 * first)


def test_the_manuals_sheet_gives_the_manuals_flow(read):
    page = (Path(__file__).parents[4] / "docs/ducts.md").read_text("utf-8")
    result = read(re.search(r"```csv\n(.*?)```", page, re.DOTALL)[1])
    assert f"{3600 * result['discharge_m3_s']:.0f} m³/h" in page and not result["doubts"]


def test_a_column_of_yaw_and_an_oval_are_not_passed_over(read):
    def sheet(yaw):
        table = rows((port, i, 10, yaw) for port in "AB" for i in range(1, 7))
        return "Duct diameter,400 mm\nRule,log-linear\n\nPort,Point,Velocity (m/s),Yaw (deg)\n" + table

    assert not read(sheet(5))["doubts"] and "swirl" in read(sheet(-35))["doubts"][0]
    with pytest.raises(picogauge.PicogaugeError, match="an oval duct"):
        read("Shape,flat oval\n" + sheet(5))
