"""Files as people save them, and files that are damaged."""

import io
import random
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import picogauge
from picogauge import PicogaugeError, ReadOptions
from picogauge.gauging.export import FORMATS
from picogauge.probe.reducing import reduce_file
from picogauge.readers import deck, source

FIXTURES = Path(__file__).parents[1] / "fixtures/v1"
BODY = "0,0,0\n1,0.5,0.4\n2.5,1,0.8\n4,0,0\n"
SHEET = "station_m,depth_m,velocity_m_s\n" + BODY
DISCHARGE = 1.25 * 0.5 * 0.4 + 1.5 * 1 * 0.8
COUNTS = "Meter: pygmy\nDistance (ft),Depth (ft),Point,Revs,Time (s)\n0,0,,,\n2,3,0.2,80,40\n,,0.8,40,40\n4,0,,,\n"
READINGS = "p_center_pa,p_left_pa,p_right_pa,p_up_pa,p_down_pa,p_ref_pa,temperature_c,"
READINGS += "pitch_deg,yaw_deg,p_total_pa,p_static_pa\n"
READINGS += "700,217,327,198,331,100800,19,5,-3,707,0\n" * 3
DECK = "    1\n    1\n    1\n    3    1\n" + "".join(
    "".join(f"{x:10.3f}" for x in card) + "\n"
    for card in ((-9, 0, 9), (-1, 0, -0.9, 0, 0, -1, 1, 0), (-0.9,), (0.3,), (50, 20, 25, 760))
)


def discharge(path, content, **options):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return picogauge.read_gauging(path, ReadOptions(**options)).result()["discharge_m3_s"]


@pytest.mark.parametrize(
    "content",
    [
        *(SHEET.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be")),
        ("Rivière Noire\n\n" + SHEET).encode("cp1252"),
        *(SHEET.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n", "\n,,\n", ",\n")),
        *(SHEET.replace(",", separator) for separator in (";", "\t", "|", "   ", " , ")),
        SHEET.replace(",", ";").replace(".", ","),
        'STATION_M,DEPTH_M,VELOCITY_M_S\n0,0,0\n1,"0,5","0,4"\n"2,5",1,"0,8"\n4,0,0',
        "Distance (m),Depth [m],Mean velocity (m/s)\n" + BODY,
        "Station,Depth,Velocity\n(m),(m),(m/s)\n" + BODY + "# checked\n",
        SHEET.replace("\n", "\n-,-,-\n", 1).replace("0.5", "0.5 m").replace("0.8", "０．８"),
        "velocity_cm_s,depth_mm,station_m\n0,0,4\n80,1000,2.5\n40,500,1\n0,0,0\n",
    ],
)
def test_every_way_of_saving_a_sheet_gives_one_result(tmp_path, content):
    assert discharge(tmp_path / "f", content) == pytest.approx(DISCHARGE)


def test_counts_and_seconds_in_feet(tmp_path):
    assert discharge(tmp_path / "f", COUNTS) == pytest.approx(2 * 3 * (0.9604 * 1.5 + 0.0312) * 0.3048**3)


@pytest.mark.parametrize(
    ("content", "complaint", "option"),
    [
        ("station,depth,velocity\n" + BODY, "names no unit.*--unit m", {"units": ["m", "m/s"]}),
        ("station_m;depth_m;v_m_s\n0;0;0\n1,000;1;1\n2;0;0\n", "row 3.*--decimal", {"decimal": "comma"}),
        (COUNTS.partition("\n")[2], "row 3.*--meter", {"meter": "pygmy"}),
        (SHEET.replace("0.5", "O.5"), "row 3: depth_m is 'O.5'", None),
        (SHEET.replace("0.5", "0,5"), "row 3: 4 cells", None),
        (SHEET.replace("0.5", "-0.5"), "row 3.*below zero", None),
        (SHEET.replace("depth_m", "depth (fathoms)"), "no known unit", None),
        (SHEET.replace("\n0,0,0", "\n#DIV/0!,,"), "row 2: station_m is '#DIV/0!'", None),
        (SHEET.replace("0.5", "0.5 ft"), "row 3: depth_m is '0.5 ft'", None),
        ("", "empty", None),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause_and_its_cure(tmp_path, content, complaint, option):
    with pytest.raises(PicogaugeError, match=complaint):
        discharge(tmp_path / "f", content)
    assert option is None or discharge(tmp_path / "f", content, **option) > 0


def test_limits(tmp_path):
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("DataFile.json", bytes(source.MAX_UNZIPPED_BYTES + 1))
    for content, complaint in (
        (bomb.getvalue(), "unzips to more"),
        ("<EHSN>" + "<a>" * 5000, "50 levels"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><EHSN>&b;</EHSN>', "entities"),
        (SHEET + "9,1,1\n" * source.MAX_ROWS, "more rows"),
        ("<EHSN>" + " " * source.MAX_FILE_BYTES, "larger than"),
        ('{"a":' * 100_000, "JSON"),
    ):
        with pytest.raises(PicogaugeError, match=complaint):
            discharge(tmp_path / "f", content)


def damage(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        piece = chance.choice(
            [b"", b"\n", b",", b'"', b"-", b"0", b"9e99", b"nan", b"\0", b"<", b" ", chance.randbytes(2)]
        )
        content[at : at + chance.choice([0, 1, 1, 2, 9, 80, 10**6])] = piece
    return bytes(content)


def survives(content, read, path, rounds):
    """Each damaged copy is either read, or refused in one line that names it."""
    chance, refused = random.Random(0), 0
    for _ in range(rounds):
        path.write_bytes(damage(content, chance))
        try:
            read(path)
        except PicogaugeError as error:
            assert path.name in str(error)
            refused += 1
    assert refused


def read_all(path):
    record = picogauge.read_gauging(path)
    FORMATS["json"](record)


def test_damaged_files_of_our_own_kinds(tmp_path, table):
    path = tmp_path / "damaged"
    for journal in sorted(FIXTURES.glob("journals/*")):
        survives(journal.read_bytes(), read_all, path, 20)
        for form in ("csv", "xlsx", "json"):
            survives(FORMATS[form](picogauge.read_gauging(journal)), read_all, path, 25)
    survives(COUNTS.encode(), read_all, path, 200)
    survives(READINGS.encode(), picogauge.read_calibration, path, 200)
    survives(DECK.encode(), lambda path: deck.read_deck(source.Source(path)), path, 200)
    survives(table.data, picogauge.Table.load, path, 50)

    def reduce(path):
        return reduce_file(source.Source(path), tmp_path / "out.parquet", table.invert, 5)

    survives(READINGS.encode(), reduce, path, 150)
    path.write_text(READINGS)
    reduce(path)
    survives((tmp_path / "out.parquet").read_bytes(), reduce, path, 100)


def test_damaged_files_of_other_instruments(data, tmp_path):
    for sample in sorted((data / "gaugings").iterdir()):
        survives(sample.read_bytes(), read_all, tmp_path / "damaged", 150)
    survives(
        next((data / "probes/16328-1").iterdir()).read_bytes(), picogauge.read_calibration, tmp_path / "damaged", 60
    )


@given(st.lists(st.lists(st.floats() | st.sampled_from([0, 1, 2, 0.5]), min_size=3, max_size=3), max_size=6))
def test_any_numbers_give_a_finite_discharge_or_a_refusal(tmp_path_factory, rows):
    text = SHEET.partition("\n")[0] + "\n" + "".join(",".join(map(repr, row)) + "\n" for row in rows)
    try:
        assert abs(discharge(tmp_path_factory.getbasetemp() / "any.csv", text)) < 1e30
    except PicogaugeError as error:
        assert "any.csv" in str(error)
