"""Every page at a phone's width, with something on it, in real Chromium; and what the pages offer and refuse."""

import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

import rated_sites
from browsing import click, running
from picogauge.app import server

FIXTURES = Path(__file__).parents[2] / "fixtures"
MISFITS = Path(__file__).with_name("misfits.js").read_text("utf-8")
SHELVES = {
    "gaugings": ["v1/journals/00003.pgj", "v4/duct/stack.pgj"],
    "recordings": ["v5/triggered/gust.csv", "v5/triggered/gust.csv.json"],
    "surveys": ["v2/sittings/wake.csv"],
    "tables": ["v2/sittings/probe.pgt"],
    "calibrations": ["v2/sittings/calibration.csv"],
}
# Each page's address, and what shows that it is all there.
PAGES = {
    "gaugings": ".gaugings",
    "gaugings/one?name=00003.pgj": ".corrections",
    "gaugings/one?name=stack.pgj": "main table",
    "sites": ".sites",
    "sites/one?site=Wharfe+at+Addingham": ".visits",
    "probe": ".tables",
    "probe/calibrate": "main form",
    "probe/check": "main form",
    "probe/align": "main form",
    "probe/survey": ".runs table",
    "live": ".figure",
    "live/recording?name=gust.csv": ".sums table",
    "plan": "main form",
    "instrument": "main form",
    "instrument/handheld": "main .note",
    "instrument/commission": "main .card",
    "instrument/install": "main form",
}
# Opens whatever is folded, and waits for the frames in which drawings and tables take their new sizes.
SETTLE = """async () => {
    for (const folded of document.querySelectorAll("details")) folded.open = true;
    for (let frame = 0; frame < 3; frame++) await new Promise(requestAnimationFrame);
}"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    for shelf, names in SHELVES.items():
        (home / "files" / shelf).mkdir(parents=True)
        for name in names:
            shutil.copy(FIXTURES / name, home / "files" / shelf)
    sheets = {
        "Wharfe_at_Addingham_2024_03_01_second_gauging_checked.csv": rated_sites.field_sheet(
            "Wharfe at Addingham", "2024-03-01 10:00", 1.4
        ),
        "unclear.csv": "A,B,C\n0,0,0\n0.5,100,1\n1.0,200,2\n0.7,100,3\n0,0,4\n",
        "still.csv": "station_m,depth_m,velocity_m_s\n0,0,0\n1,1,0\n2,1,0\n3,0,0\n",
    }
    for name, text in sheets.items():
        (home / "files/gaugings" / name).write_text(text)
    with running(home, "--port", "sim") as url:
        yield url


def visit(page, address, path, sign):
    page.evaluate("document.querySelector('main')?.replaceChildren()")  # so that the last page gives no false sign
    page.goto(f"{address}#/{path}")
    page.locator(sign).first.wait_for()


def test_no_page_clips_its_text_breaks_a_word_or_shows_a_raw_float(page, address):
    main = (Path(server.__file__).parent / "static/main.js").read_text("utf-8")
    assert {path.partition("?")[0] for path in PAGES} == set(re.findall(r'^  "?([a-z/]+)"?: \["', main, re.M))
    found = []
    for path, sign in PAGES.items():
        if path == "live":  # the longest figures, and a wind that is no step of its slider
            tunnel = {"mach": 0.08169795660778062, "pitch_deg": -18.5, "yaw_deg": -12.5}
            assert page.request.post(f"{address}api/live/tunnel", data=tunnel).ok
        visit(page, address, path, sign)
        if path == "live":
            expect(page.locator(".figure").nth(1)).to_contain_text(re.compile(r"−\d\d\."))
            expect(page.locator(".sliders")).to_contain_text("Mach 0.082")
        for width in (390, 360):
            page.set_viewport_size({"width": width, "height": 760})
            page.evaluate(SETTLE)
            found += [f"{path} at {width}: {misfit}" for misfit in page.evaluate(MISFITS)]
    assert found == []


def test_only_what_will_work_is_offered(page, address):
    aquacalc, replay = page.get_by_role("option", name="AquaCalc"), page.get_by_role("button", name="Replay")
    for name, offers in (("00003.pgj", (0, 1)), ("stack.pgj", (0, 0)), ("still.csv", (1, 0))):
        visit(page, address, f"gaugings/one?name={name}", ".figure")
        assert (aquacalc.count(), replay.count()) == offers
    page.get_by_label("Format of the export").select_option("aquacalc")
    with page.expect_download():
        click(page, "Export")


def test_a_long_fraction_is_shown_short_and_kept_whole_and_any_refusal_has_words(page, address):
    visit(page, address, "plan", "main form")
    shown, kept, typed = page.evaluate("""async () => {
        const made = (await import("./dom.js")).number("depth", 0.1 + 0.2), first = [made.value, made.valueAsNumber];
        made.value = "0,4";
        return [...first, made.valueAsNumber];
    }""")
    assert (shown, kept, typed) == ("0.3", 0.1 + 0.2, 0.4)

    ask = 'async (path) => (await import("./server.js")).get(path).catch((error) => error.message)'
    page.route("**/api/odd?", lambda route: route.fulfill(status=422, json={"detail": [{"loc": ["x"], "msg": "no"}]}))
    page.route("**/api/bare?", lambda route: route.fulfill(status=500, body="<html>"))
    assert "(404, Not Found)" in page.evaluate(ask, "absent")
    assert "(422, x: no)" in page.evaluate(ask, "odd")
    assert "(500" in page.evaluate(ask, "bare")
    assert page.evaluate(ask, "recordings/about") == "name: field required"
