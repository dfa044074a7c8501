"""The page that plans a traverse, and a duct's own pages."""

import re

import pytest
from playwright.sync_api import expect

import duct_journals as journals
from browsing import click, running
from picogauge import read_gauging
from picogauge.reports import gauging


def test_the_page_and_the_command_agree(client, run):
    typed = {"shape": "rectangle", "width": 24, "height": 18, "rule": "epa", "velocity": 1500, "port": 2, "units": "us"}
    plan = client.get("plan", params=typed).json()
    words = "--width 24in --height 18in --rule epa --velocity 1500fpm --port-length 2in --json"
    made = run("plan", "rectangle", *words.split())
    assert dict(plan["facts"])["Wall factor"] == f"{made['wall_factor']:.4f}"
    assert [row[2] for row in plan["rows"]] == [f"{metres / 0.0254:.2f}" for metres in made["insertions_m"]]


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [
        ({}, "give the diameter"),
        ({"diameter": "nan"}, "above zero"),
        ({"diameter": "inf"}, "diameter must be from"),
        ({"diameter": 0.4, "velocity": 5}, "from 10 to 1000000 mm, and is 0.4 mm"),
        ({"diameter": 400, "rule": "eight"}, "rule must be one of"),
        ({"diameter": 400, "fluid": "oil"}, "fluid must be one of"),
        ({"diameter": 16, "velocity": 1e6, "units": "us"}, "and is 1e+06 fpm"),
    ],
)
def test_a_form_that_cannot_be_planned_is_told_why(client, typed, complaint):
    answer = client.get("plan", params=typed)
    assert answer.status_code == 400 and complaint in answer.json()["error"]


def test_a_gas_is_listed_and_shown_in_its_own_units(client, tmp_path):
    path = journals.write(tmp_path / "air.pgj", *journals.AIR, "us")
    client.put("files/gaugings", params={"name": path.name}, content=path.read_bytes())
    (row,) = client.get("gaugings").json()["gaugings"]
    assert row["discharge"].endswith(" cfm") and re.fullmatch(r"\d+ cfm × 0\.9\d\d for the wall", row["by_rule"])
    view = client.get("gaugings/one", params={"name": path.name}).json()
    assert "Pressure, inH₂O" in view["readings"]["headings"] and view["observations"][0]["current"].endswith(" fpm")
    assert not {"stage", "rating"} & {one["kind"] for one in view["details"]}


def test_planning_in_the_browser(page, tmp_path):
    with running(tmp_path) as address:
        page.goto(address)
        click(page, "Plan", "link")
        page.get_by_label("Inside diameter, mm").fill("508")
        page.get_by_label("Mean velocity, m/s").fill("10,16")
        page.get_by_label("Port's length").fill("50.8")
        page.get_by_label("Points on a radius").fill("6")
        click(page, "Plan")
        expect(page.get_by_role("alert")).to_contain_text("takes 2 to 5 points on a radius")
        page.get_by_label("Points on a radius").fill("2")
        click(page, "Plan")
        plan = page.locator("#plan")
        expect(plan.locator("tbody tr").first.locator("td")).to_have_text(["1", "28", "79", "0.2500"])
        expect(plan).to_contain_text(re.compile(r"Wall factor0\.98\d\d.*± 0\.\d % at 95 %"))
        page.wait_for_function("() => document.querySelector('#plan img').naturalWidth > 0")

        page.locator("#units select").select_option("us")
        expect(page.get_by_label("Inside diameter, in")).to_have_value("20")
        expect(page.get_by_label("Mean velocity, fpm")).to_have_value("2000")
        expect(plan.locator("tbody tr").first).to_contain_text("3.12")
        with page.expect_popup() as opened:
            click(page, "Sheet to print", "link")
        expect(opened.value.locator("body")).to_contain_text("Insertion, in")
        assert len(re.findall(rb"/Type /Page\b", opened.value.pdf(format="Letter"))) == 1

        page.get_by_label("Section").first.select_option("channel")
        expect(plan).to_be_empty()
        expect(page.get_by_label("Mean velocity, ft/s")).to_be_visible()
        expect(page.get_by_label("Port's length")).to_be_hidden()


def test_an_ordinary_ducts_report_prints_on_two_pages(chrome, tmp_path):
    printer = chrome.new_page()
    printer.set_content(gauging.page(read_gauging(journals.write(tmp_path / "stack.pgj", *journals.STACK, "us"))))
    assert [len(re.findall(rb"/Type /Page\b", printer.pdf(format=paper))) for paper in ("A4", "Letter")] == [2, 2]
    printer.close()
