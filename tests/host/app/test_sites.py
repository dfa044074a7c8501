"""A site's visits, rating and hydrograph, as the server gives them."""

import io
import json
import shutil
from pathlib import Path
from urllib.parse import unquote

import polars as pl
import pytest
from fastapi.testclient import TestClient

import duct_journals as journals
import rated_sites as sites
from picogauge import PicogaugeError
from picogauge.app import server, virtual_river
from picogauge.app.desk import Desk
from picogauge.app.site_files import SiteFiles
from picogauge.app.the_site import OpenSite
from picogauge.gauging import corrections
from picogauge.virtual.scenes import Scene

MILL = {"site": "Mill"}
STAGES_M = (0.6, 1.4, 0.8, 1.9, 1.0, 0.7, 1.2)
LOGGER = "time,stage_m\n" + "".join(f"2024-12-0{1 + i // 4} {6 * (i % 4):02}:00,1.0\n" for i in range(9))


def put(client, shelf, name, text):
    assert client.put(f"files/{shelf}", params={"name": name}, content=text).status_code == 200


def view(client, which=MILL):
    return client.get("sites/one", params=which).json()


def fit(client, which=MILL, **fixed):
    return client.post("sites/fit", params=which, json={"fixed": fixed}).json()


@pytest.fixture
def mill(client):
    for day, stage_m in enumerate(STAGES_M, 1):
        put(client, "gaugings", f"{day}.csv", sites.field_sheet("Mill", f"2024-03-{day:02} 10:00", stage_m))


def test_visits_are_gathered_by_site_from_gaugings_and_sheets_and_each_counts_once(client, mill):
    put(client, "gaugings", "late.csv", sites.field_sheet("MILL", "2024-02-01 10:00", 1.1))
    put(client, "gaugings", "nowhere.csv", sites.field_sheet("", "2024-02-01 10:00", 1.1))
    put(
        client,
        "visits",
        "summary.csv",
        client.post("gaugings/summary", json={"gaugings": [{"name": "1.csv"}], "to": "csv"}).content,
    )
    put(client, "visits", "Ford.csv", "stage_m,discharge_m3_s\n0.5,1\n0.7,2\n")
    put(client, "visits", "notes.txt", "remember the key\n")
    found = client.get("sites").json()
    assert [(one["site"], one["visits"]) for one in found["sites"]] == [("", 1), ("Ford", 2), ("Mill", 8)]
    assert [one["name"] for one in found["sheets"] if "error" in one] == ["notes.txt"]
    assert "no gauging in your folder" in view(client, {"site": "Weir"})["error"]


def test_choices_outlast_a_restart_and_a_gauging_that_comes_before_the_one_left_out(client, desk, mill):
    client.post("sites/left-out", params=MILL, json={"key": "gaugings/3.csv/0", "reason": "weed; see --column 2"})
    put(client, "gaugings", "early.csv", sites.field_sheet("Mill", "2024-01-01 10:00", 1.1))
    assert fit(client, units="us", zero_flow=0.5, breaks=[4]) is None
    client = TestClient(server.build(Desk(desk.folder.root)), "http://127.0.0.1/api/")
    seen = view(client)
    assert [(one["name"], one["number"]) for one in seen["visits"] if one["unused"]] == [("3.csv", 4)]
    assert "left out, weed; see --column 2: gauging 4" in seen["rating"]["advice"]
    assert (seen["choices"]["zero_flow"], seen["choices"]["breaks"], seen["is_stale"]) == (0.1524, [1.2192], False)
    client.delete("sites/left-out", params=MILL | {"key": "gaugings/3.csv/0"})
    assert view(client)["is_stale"]
    client.post("sites/fit", params=MILL)
    assert dict(view(client)["rating"]["facts"])["Zero flow"] == "0.152 m, as given"


def test_a_new_gauging_is_held_against_the_rating_as_it_stands(client, mill):
    fit(client)
    for name, bed_m in (("steady", 0.2), ("silted", 0.5)):
        put(client, "gaugings", f"{name}.csv", sites.field_sheet("Mill", "2024-04-01 10:00", 1.1, bed_m))
    *fitted, silted, steady = view(client)["visits"]
    assert not any("is_new" in one for one in fitted)
    assert (steady["is_off"], steady["difference_pct"]) == (False, pytest.approx(0, abs=1))
    assert (silted["is_off"], silted["difference_pct"]) == (True, pytest.approx(100 * ((6 / 9) ** (5 / 3) - 1), abs=1))
    beds = [one["beds"][0] for one in client.get("sites/sections", params=MILL).json()["sections"]]
    assert [min(level for _, level in bed) for bed in beds] == pytest.approx([0.2] * 7 + [0.5, 0.2])


def test_bad_choices_are_refused_in_plain_words_and_are_not_kept(client, mill):
    assert "fit one first" in client.get("sites/report", params=MILL).json()["error"]
    for fixed, words in (
        ({"zero_flow": 1}, "below the lowest gauging, at 0.60 m"),
        ({"breaks": [9]}, "a break must lie between"),
        ({"segments": 4}, "segments"),
        ({"shift_times": ["soon"]}, "'soon' is no date"),
    ):
        assert words in fit(client, **fixed)["error"]
    for key, reason, words in (("gaugings/1.csv/0", " ", "give a reason"), ("absent", "weed", "no longer at this")):
        assert words in client.post("sites/left-out", params=MILL, json={"key": key, "reason": reason}).json()["error"]
    assert view(client)["choices"] == {"zero_flow": None, "breaks": [], "segments": None, "shift_times": None}
    fit(client)
    assert "no instrument" in client.post("sites/flash", params=MILL, json={"name": "Mill"}).json()["error"]


def test_a_damaged_rating_can_be_fitted_again_and_damaged_choices_are_not_written_over(client, desk, mill):
    fit(client)
    chosen, rating = sorted(desk.folder.files("sites"))
    rating.write_text("{")
    assert "fit it again" in view(client)["fault"] and client.get("sites").json()["sites"][0]["fitted"] is None
    assert fit(client) is None and view(client)["rating"]
    chosen.write_text('{"version": 2}')
    assert "damaged, or of a later release" in fit(client)["error"] and chosen.read_text() == '{"version": 2}'


def test_version_1_of_a_sites_choices_opens(desk):
    shutil.copytree(Path(__file__).parents[2] / "fixtures/v4/sites", desk.folder.root / "sites")
    chosen = SiteFiles(desk.folder, "Mill Creek").chosen()
    assert (chosen.zero_flow_m, chosen.breaks_m, chosen.left_out) == (0.2, [0.9], {"gaugings/0003.pgj/0": "weed"})


def test_names_that_differ_in_their_spaces_are_one_site_and_keep_its_released_choices(client, desk):
    shutil.copytree(Path(__file__).parents[2] / "fixtures/v4/sites", desk.folder.root / "sites")
    for day, stage_m in enumerate(STAGES_M, 1):
        name = "Mill Creek" if day < 5 else "MillCreek"
        put(client, "gaugings", f"{day}.csv", sites.field_sheet(name, f"2024-03-{day:02} 10:00", stage_m))
    assert [(one["site"], one["visits"]) for one in client.get("sites").json()["sites"]] == [("MillCreek", 7)]
    files = OpenSite.on(desk, desk.sites.find("mill  creek")).files
    assert files.chosen().left_out == {"gaugings/0003.pgj/0": "weed"}

    assert fit(client, {"site": "Mill Creek"}) is None
    content = files.rating("metric").content
    assert not any(one["left_out"] for one in content["gaugings"]) and "sites" not in " ".join(content["doubts"])
    assert {path.name.partition(".")[0] for path in (desk.folder.root / "sites").iterdir()} == {"mill creek 5d7ab3c8"}


def test_a_sites_name_stays_text_and_stays_in_its_folder(client, desk):
    which = {"site": "../<b>Ö/CON"}
    put(
        client,
        "visits",
        "a.csv",
        "site,stage_m,discharge_m3_s\n" + "".join(f"{which['site']},{h},{h * h}\n" for h in (1, 2, 3)),
    )
    fit(client, which)
    reply = client.get("sites/export", params=which | {"to": "table"})
    assert unquote(reply.headers["content-disposition"]).endswith("''__b_Ö_CON rating table.html")
    assert "<b>Ö" not in reply.text and "&lt;b&gt;Ö" in reply.text
    assert [path.parent.name for path in desk.folder.root.parent.rglob("*.json")] == ["sites", "sites"]


def test_the_rating_its_doubts_and_the_record_follow_the_units(client, mill):
    put(client, "gaugings", "flood.csv", sites.field_sheet("Mill", "2024-04-01 10:00", 5))
    put(client, "stages", "logger.csv", LOGGER)
    fit(client, shift_times=[])
    client.post("sites/hydrograph", params=MILL, json={"name": "logger.csv"})
    gauged_m3_s = float(view(client)["visits"][4]["discharge"].split()[0])  # at the logger's stage
    for system, stage, column, size in (
        ("metric", "1.90 m", "discharge_m3_s", 1),
        ("us", "6.23 ft", "discharge_ft3_s", 0.3048**3),
    ):
        client.post("units", json={"system": system})
        seen = view(client)
        assert seen["visits"][3]["stage"] == stage and f"above {stage}" in seen["rating"]["doubts"][0]
        for to, rows in (("rows", 9), ("days", 2)):
            flows = pl.read_csv(io.BytesIO(client.get("sites/hydrograph/export", params=MILL | {"to": to}).content))
            assert (flows[column] * size).drop_nulls().to_list() == pytest.approx([gauged_m3_s] * rows, rel=0.01)
        assert column in client.get("sites/export", params=MILL | {"to": "csv"}).text
    assert json.loads(client.get("sites/export", params=MILL | {"to": "json"}).content)["curve"]["gauged_m"] == [0.6, 5]


def test_a_record_that_needs_help_is_sent_to_columns_and_units_and_is_then_read(client, mill):
    fit(client)
    put(client, "stages", "odd.csv", "time,A,B\n01/02/2024 10:00,12.6,100\n03/04/2024 10:00,12.5,120\n")
    client.post("sites/hydrograph", params=MILL, json={"name": "odd.csv"})
    refusal = client.get("sites/hydrograph", params=MILL).json()["error"]
    assert "Columns and units" in refusal and "--" not in refusal
    assert client.get("sheets/stages", params={"name": "odd.csv"}).json()["missing"] == ["stage_m"]
    layout = {"columns": {"stage_m": "3"}, "units": ["stage_m=cm"]}
    client.post("sheets/stages", params={"name": "odd.csv"}, json=layout)
    assert (
        "choose month first under “Columns and units”"
        in client.get("sites/hydrograph", params=MILL).json()["doubts"][0]
    )
    client.post("sheets/stages", params={"name": "odd.csv"}, json=layout | {"assume": {"dates": "month_first"}})
    found = client.get("sites/hydrograph", params=MILL).json()
    assert (found["doubts"], dict(found["facts"])["Time"]) == ([], "2024-01-02 10:00 to 2024-03-04 10:00")
    assert client.get("sheets/stages", params={"name": "odd.csv"}).json()["guesses"]["stage_m"] == 3


def test_the_virtual_river_takes_a_stage_and_a_shift_and_never_runs_dry():
    scene = Scene()
    steady_m3_s = scene.river.discharge_m3_s()
    for stage, shift in ((3, 1.5), (0, -1), (1.2, 0)):
        virtual_river.set_levels(scene, stage, shift, "metric")
        assert scene.river.discharge_m3_s() == pytest.approx(steady_m3_s * (stage - shift - 0.2) ** (5 / 3))
    for levels, words in (((1, 1, "metric"), "from 1.30 m"), ((9, 9, "us"), "6.56 ft at most")):
        with pytest.raises(PicogaugeError, match=words):
            virtual_river.set_levels(scene, *levels)
    assert virtual_river.levels(scene, "us") == {"stage": 3.937, "shift": 0, "unit": "ft", "units": "us"}


@pytest.mark.parametrize("time", ["2024-03-01 10:00", "2024-03-01"])
def test_a_corrected_gauging_does_not_come_back_through_its_summary(client, desk, time):
    put(client, "gaugings", "1.csv", sites.field_sheet("Mill", time, 1.1))
    summary = client.post("gaugings/summary", json={"gaugings": [{"name": "1.csv"}], "to": "csv"}).content
    put(client, "visits", "summary.csv", summary)
    put(client, "visits", "Mill.csv", "time,stage_m,discharge_m3_s\n2024-03-01,0.9,2\n")
    before = [one["discharge"] for one in view(client)["visits"]]
    original = desk.catalogue.record("1.csv", 0, corrected=False)
    key = next(key for key, seen in corrections.observations(original).items() if "depth" in key and seen.value)
    change = {"key": key, "value": 1.5, "reason": "misread"}
    assert client.post("gaugings/corrections", params={"name": "1.csv"}, json=change).json() is None
    visits = view(client)["visits"]
    assert sorted(one["name"] for one in visits) == ["1.csv", "Mill.csv"]
    assert [one["discharge"] for one in visits] != before


def test_a_duct_awaits_no_rating(client, mill, tmp_path):
    put(client, "gaugings", "air.pgj", journals.write(tmp_path / "air.pgj", *journals.AIR, "us").read_bytes())
    assert [one["site"] == "Mill" for one in client.get("sites").json()["sites"] if not one["is_conduit"]] == [True]
    assert len(client.get("sites").json()["sites"]) == 2
