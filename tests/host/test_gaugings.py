"""Other instruments' files, replays, exports and reports. Expected values are the files' own."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

import picogauge

FOOT3 = 0.3048**3
SAMPLES = {
    "flowtracker-03250215.dis": 102.3251 * FOOT3,
    "aquacalc-pro-03369500.csv": 546.77 * FOOT3,
    "aquacalc-5000-piers.csv": 574 * FOOT3,
    "flowtracker2-demo.ft": 1.393795,
    "ehsn-05NA005-open.xml": 29.5181,
    "ehsn-05HD039-ice.xml": 17.0848,
    "ehsn-06BA002-piers.xml": 20.2533,
}
SECTIONS = {  # mid-section, and Kasugaya's Q0 with 5 and 10 verticals
    "usgs-03250215.csv": (2.8975, 3.0227, 2.7852),
    "usgs-03369500.csv": (15.4817, 15.8598, 15.1772),
    "wsc-05NA005.csv": (29.5181, 30.0913, 29.2350),
    "wsc-05HD039-ice.csv": (17.0848, 17.8966, 16.6849),
    "wsc-05QE012.csv": (80.9574, 80.9997, 81.2100),
}
JOURNALS = sorted(Path(__file__).parents[1].glob("fixtures/v1/journals/*"))
SHEET = "station_m,depth_m,velocity_m_s\n0,0,0\n1,0.5,0.4\n2.5,1,0.8\n4,0,0\n"


def reads_back(run, path):
    original = run("discharge", path, "--report", "page.html", "--json")
    for form in ("csv", "xlsx", "json") + ("aquacalc",) * (original["method"] == "mid-section"):
        run("export", path, "--to", form, "-o", "out")
        again = run("discharge", "out", "--json")
        assert again["discharge_m3_s"] == pytest.approx(original["discharge_m3_s"], rel=2e-5), form
        assert (again["site"], again["verticals"]) == (original["site"], original["verticals"])
    return original


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_is_known_by_content_gives_its_own_total_and_exports(run, data, name):
    shutil.copy(data / "gaugings" / name, "unnamed")
    result = reads_back(run, "unnamed")
    assert result["discharge_m3_s"] == pytest.approx(SAMPLES[name], rel=0.002)
    assert not any("states" in warning for warning in result["warnings"])


@pytest.mark.parametrize("path", JOURNALS, ids=lambda path: path.stem)
def test_a_journal_of_each_procedure_has_a_report_and_exports(run, path):
    result = reads_back(run, path)
    page = Path("page.html").read_text(encoding="utf-8")
    assert "data:image/png" in page and "http" not in page.split("data:image")[0]
    assert all(correction["was"] in page for correction in result["corrections"])


@pytest.mark.parametrize(
    ("name", "iso", "ive"), [("flowtracker-03250215.dis", 2.8, 2.8), ("flowtracker2-demo.ft", 2.727, 3.074)]
)
def test_uncertainties_are_the_flowtrackers(data, name, iso, ive):
    result = picogauge.read_gauging(data / "gaugings" / name).result()
    assert (result["uncertainty_95_pct"] / 2, result["ive_95_pct"] / 2) == pytest.approx((iso, ive), abs=0.05)


def test_aquacalc_version_1_5_in_metric_with_a_rating_in_segments(data, tmp_path):
    text = (data / "gaugings/aquacalc-pro-03369500.csv").read_text()
    for old, new in (("V2.0", "V1.5"), ("Sect ID", "Gage ID"), ("Const.C2", "Const.C1"), ("SAE", "Metric")):
        text = text.replace(old, new)
    text = text.replace("C1:,      0.0000", "C1:, 0.1", 1).replace("S1:,      2.1922", "S1:, 9")
    (tmp_path / "old").write_text(
        text.replace("S2:,      0.0000", "S2:, 2.1922").replace("O2:,      0.0000", "O2:, 0.0106")
    )
    result = picogauge.read_gauging(tmp_path / "old").result()
    assert (result["site"], result["discharge_m3_s"]) == ("033695001", pytest.approx(546.77, rel=0.002))


def test_a_total_that_the_observations_do_not_give_is_warned_of(data, tmp_path):
    (tmp_path / "f").write_text((data / "gaugings/aquacalc-pro-03369500.csv").read_text().replace("546.77", "560.00"))
    assert "the file states 15.857" in picogauge.read_gauging(tmp_path / "f").result()["warnings"][-1]


@pytest.mark.parametrize("name", SECTIONS)
def test_replay_and_the_demo_give_kasugayas_discharge(run, data, name):
    section, (full, *short) = data / "sections" / name, SECTIONS[name]
    replayed = run("replay", section, "--json")
    assert replayed["full_discharge_m3_s"] == pytest.approx(full, abs=6e-5)
    for verticals, expected in zip((5, 10), short):
        assert replayed["rows"][verticals - 3]["discharge_m3_s"] == pytest.approx(expected, abs=6e-5)
        shown = run(
            "demo", "--probe", data / "probes/16328-1", "--section", section, "--verticals", verticals, "--json"
        )
        assert shown["river"]["discharge_m3_s"] == pytest.approx(expected, rel=0.01)
        assert shown["probe"]["rows"] == 475 and shown["probe"]["pitch_rms_deg"] < 0.1


def test_an_instruments_own_file_replays_as_its_section_does(run, data):
    rows = run("replay", data / "gaugings/flowtracker-03250215.dis", "--json")["rows"]
    assert [rows[n - 3]["discharge_m3_s"] for n in (5, 10)] == pytest.approx(
        SECTIONS["usgs-03250215.csv"][1:], rel=1e-4
    )


def test_replay_takes_many_and_sends_the_bed_to_the_instrument(run, tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(SHEET)
    assert (
        len(run("replay", "a", "b", "--plot", "p.png", "--send", 'Löwen, "1"', "--verticals", 7, "--json")["gaugings"])
        == 2
    )
    with picogauge.connect("sim") as instrument:
        for line in ("STAR river", "TYPE", "TYPE", "TYPE"):
            instrument.command("GAUG:" + line)
        assert instrument.query_json("GAUG:PROM?")["default"] == 7


def test_a_folder_carries_on_past_a_bad_file(run, tmp_path, capsys):
    (tmp_path / "all").mkdir()
    for name, text in (("a.csv", "nonsense"), ("b.csv", SHEET)):
        (tmp_path / "all" / name).write_text(text)
    assert "1 of 2 files" in run("discharge", "all", "--report", "pages", status=1)
    assert [path.name for path in (tmp_path / "pages").iterdir()] == ["b.csv.html"]


@pytest.mark.parametrize("site", ["=1+1", "<b>", "@x, y", "'=2", "{=1}"])
def test_a_sites_name_stays_text(run, tmp_path, site):
    guarded = "'" + site if site[0] == "'" else site
    (tmp_path / "s.csv").write_text(f'site,"{guarded}"\n{SHEET}')
    assert reads_back(run, "s.csv")["site"] == site
    assert "<b></h1>" not in (tmp_path / "page.html").read_text(encoding="utf-8")
    for form in ("csv", "aquacalc", "xlsx", "json"):
        run("export", "s.csv", "--to", form, "-o", form)
    assert not any(
        mark in (tmp_path / form).read_text("utf-8") for form in ("csv", "aquacalc") for mark in (",=", ',"@')
    )
    assert b"<f" not in zipfile.ZipFile(tmp_path / "xlsx").read("xl/worksheets/sheet1.xml")
    assert json.loads((tmp_path / "json").read_text())["labels"]["site"] == site
