"""A note, a heading or a label that would change the flow is used or doubted. One that would not draws no doubt."""

import pytest

import picogauge
from picogauge.errors import PicogaugeError

HEADINGS = "station_m,depth_m,velocity_m_s"
DEPTHS = [0, 0.3, 0.5, 0.6, 0.7, 0.8, 0.8, 0.8, 0.7, 0.6, 0.5, 0.3, 0]
VERTICALS = "".join(f"{x},{depth},{depth}\n" for x, depth in enumerate(DEPTHS))
DISCHARGE = sum(depth * depth for depth in DEPTHS)  # each panel is 1 m wide
DUCT = "Duct diameter,400 mm\nRule,log-linear\nUpstream,6 m\nTemperature,18 °C\nBarometer,1002 hPa\n"
POINTS = "".join(f"{i},{one},{one}\n" for i, one in enumerate((31, 44, 54, 55, 45, 30), 1))


@pytest.fixture
def read(tmp_path):
    def gauging(text, **options):
        path = tmp_path / "sheet.csv"
        path.write_text(text, encoding="utf-8")
        return picogauge.read_gauging(path, picogauge.ReadOptions(**options)).gauging

    return gauging


def river(note="", headings=HEADINGS):
    return f"{note}\n{headings}\n{VERTICALS}"


def duct(labels, headings="Point,Port A (Pa),Port B (Pa)"):
    tube = "" if "Pitot" in labels else "Pitot,standard\n"
    return f"{DUCT}{tube}{labels}\n\n{headings}\n{POINTS}"


@pytest.mark.parametrize(
    "note, cure",
    [
        ("Method,surface float", "coefficient=C"),
        ("Method,0.2 depth", "coefficient=C"),
        ("Method: two-tenths below the surface", "coefficient=C"),
        ("Instrument,surface radar", "coefficient=C"),
        ("Note: velocities are surface velocities", "coefficient=C"),
        ("Velocities measured at 20% of depth", "coefficient=C"),
        ("Surface velocities (not corrected)", "coefficient=C"),
        ("Skew angle,40", "angle_deg=40"),
        ("Section skew,40 deg", "angle_deg=40"),
        ("Note: the bridge has a 25° skew", "angle_deg=25"),
        ("Units: feet and ft/s", "--unit station_m=ft --unit depth_m=ft --unit velocity_m_s=ft/s"),
        ("Units,imperial", "mend the headings"),
        ("Note: depths in feet", "give --unit depth_m=ft"),
    ],
)
def test_a_note_that_would_change_the_discharge_is_a_doubt(read, note, cure):
    (doubt,) = read(river(note)).doubts
    assert cure in doubt


@pytest.mark.parametrize(
    "note",
    [
        *("Method,0.6 depth", "Method,two-point", "Method,mid-section", "Method,wading with 20 verticals"),
        *("Method,0.2/0.8", "Method,0.6 from the surface", "Method,0.4 depth above the bed", "Method,ISO 748:2007"),
        *("Method,surface 0.2 0.6 0.8 bed", "Skew angle,0", "Skew,none,Width,12", "Skew,20 deg (corrected)"),
        *("Water surface,calm", "Max surface velocity,0.9", "Surface velocities multiplied by 0.85"),
        *("Note: stage measured at the water surface", "Note: depths measured with a rod from the surface"),
        *("Units: metres and m/s", "Note: stage in feet", "Site,Float Creek", "Units: metric"),
    ],
)
def test_an_ordinary_note_is_no_doubt(read, note):
    assert read(river(note)).doubts == []


@pytest.mark.parametrize(
    "note, options, factor",
    [
        ("Method,surface float", {"values": {"coefficient": 0.85}}, 0.85),
        ("Skew,60", {"values": {"angle_deg": 60}}, 0.5),
        ("Note: depths in feet", {"units": ("depth_m=ft",)}, 0.3048),
    ],
)
def test_the_cure_changes_the_discharge_and_ends_the_doubt(read, note, options, factor):
    gauging = read(river(note), **options)
    assert gauging.doubts == []
    assert gauging.result()["discharge_m3_s"] == pytest.approx(factor * DISCHARGE)


@pytest.mark.parametrize("depth", ["0.6 depth (m)", "60% depth (m)", "Depth from bridge (m)", "Depth to water (m)"])
def test_a_depth_that_may_not_be_the_waters_is_a_doubt(read, depth):
    text = river(headings=HEADINGS.replace("depth_m", depth))
    (doubt,) = read(text).doubts
    assert "taken as the depth of the water" in doubt
    assert read(text, columns={"depth_m": "2"}).doubts == []


def test_metres_a_minute_are_read(read):
    gauging = read(river(headings="station_m,depth_m,Velocity (m/min)"))
    assert gauging.result()["discharge_m3_s"] == pytest.approx(DISCHARGE / 60)


@pytest.mark.parametrize(
    "label, cure",
    [
        ("Density,0.8 kg/m3", "kg/m³"),
        ("Altitude,2200 m", "775 hPa"),  # as the standard atmosphere's tables have it
        ("Suction,8 kPa", "Static pressure"),
        ("Line pressure (bar),2", "Static pressure"),
        ("Pitot,non-standard", "Pitot coefficient"),
    ],
)
def test_a_label_that_would_change_a_ducts_flow_is_a_doubt(read, label, cure):
    (doubt,) = read(duct(label)).doubts
    assert cure in doubt


@pytest.mark.parametrize(
    "label",
    [
        *("Density,1.2 kg/m3", "Density,0.075", "Altitude,120 m", "Suction,80 Pa", "Fan speed,1450"),
        *("Suction,3 kPa\nStatic pressure,-3 kPa", "Pitot,non-standard\nCp,0.98"),
    ],
)
def test_a_label_that_agrees_with_a_duct_is_no_doubt(read, label):
    assert read(duct(label)).doubts == []


def test_a_duct_of_total_pressures_is_not_refused_as_a_river(read):
    with pytest.raises(PicogaugeError, match="total less the static") as refusal:
        read(duct("", "Point,Total pressure A (Pa),Total pressure B (Pa)"))
    assert "depth_m" not in str(refusal.value)
