"""Follow the three walk-throughs in Chromium, and photograph the app for the manual: `make pictures`."""

import io
import re
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from browsing import browser, click, drop, press, running, tab, wade

FOLDER = Path(__file__).parent / "pictures"
WINDOW = {"width": 1180, "height": 760}
SHEET = "A,B,C\n0.4,0,0\n0.9,18,0.12\n1.5,31,0.34\n2.0,42,0.47\n2.6,36,0.41\n3.1,20,0.16\n3.5,0,0\n"
RIG_MS = 600_000


def save(name: str, part: Page | Locator) -> None:
    page = part if isinstance(part, Page) else part.page
    page.mouse.move(0, 0)
    page.wait_for_timeout(700)
    picture = Image.open(io.BytesIO(part.screenshot())).convert("RGB")
    picture.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=4, dither=Image.Dither.NONE).save(
        FOLDER / f"{name}.png", optimize=True
    )


def card(page: Page, title: str) -> Locator:
    return page.locator(".card", has=page.get_by_role("heading", name=title, exact=True))


def gauge(page: Page) -> None:
    page.get_by_role("link", name="Gauge a river").click()
    click(page, "Use the virtual instrument")
    page.locator(".handheld").wait_for()
    press(page, "1114711##1")
    wade(page, lambda step: step.startswith("V4") and "2/3" in step)
    save("handheld", page)
    wade(page)
    click(page, "Pull its gaugings")
    click(page, "4711", "link")
    page.locator(".figure").wait_for()
    save("gauging", page)
    page.get_by_role("button", name="Depth at 14.00 m").click()
    page.get_by_label("Corrected depth").fill("1.12")
    page.get_by_label("Reason").fill("The rod stood in a hole")
    save("correction", page.get_by_role("dialog"))
    click(page, "Correct")
    click(page, "Close")
    click(page, "Gaugings", "link")
    drop(page, {"brook.csv": SHEET})
    for column, key, unit in (("A", "station_m", "m"), ("B", "depth_m", "cm"), ("C", "velocity_m_s", "m/s")):
        page.get_by_label(f"What {column} holds").select_option(key)
        page.get_by_label(f"Unit of {column}").select_option(unit)
    save("sheet", page.get_by_role("dialog"))
    click(page, "Read the sheet")
    page.get_by_role("link", name="brook.csv").wait_for()


def read(page: Page) -> None:
    click(page, "Live", "link")
    for name in ("Zero", "Zero", "Close"):
        click(page, name)
    for pitch, yaw in ((5, -3), (6, -2), (8, 0), (9, 2), (9, 4), (7, 5), (6, 5)):
        page.get_by_label("Pitch", exact=True).fill(str(pitch))
        page.get_by_label("Yaw", exact=True).fill(str(yaw))
        page.wait_for_timeout(2700)
    save("live", page)
    click(page, "Record")
    page.get_by_label("Seconds").fill("5")
    click(page, "Start")
    page.get_by_text("Recorded run").wait_for()
    with page.expect_popup() as opened:
        click(page, "Trends and spectra", "link")
    opened.value.locator("img").first.wait_for()
    opened.value.close()
    for name in ("Probe", "Survey"):
        click(page, name, "link")
    click(page, "Start")
    page.get_by_text("of them flagged").wait_for(timeout=RIG_MS)
    save("survey", card(page, "Map"))


def calibrate(page: Page) -> None:
    click(page, "Calibrate", "link")
    page.get_by_label("Target error").fill("0.1")
    click(page, "Start")
    page.get_by_text(re.compile(r"\b3\d of \d+")).first.wait_for(timeout=RIG_MS)
    page.evaluate("scrollTo(0, 0)")
    save("calibrate", page)
    page.get_by_text("Go on to fit it").click(timeout=RIG_MS)
    click(page, "Fit")
    page.frame_locator("iframe").locator("img").first.wait_for()
    card(page, "Tables").evaluate("(card) => scrollTo(0, card.offsetTop - 70)")
    save("fit", page)
    click(page, "Flash calibration.pgt")
    click(page, "Read it live", "link")
    page.get_by_text("table: calibration").wait_for()


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home, running(home) as address, browser() as chrome:
        page = tab(chrome, WINDOW)
        page.goto(address)
        for walk in (gauge, read, calibrate):
            walk(page)


if __name__ == "__main__":
    main()
