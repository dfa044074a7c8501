"""A site's hydrograph, from a logger's record of stage."""

from contextlib import AbstractContextManager
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Response

from ...errors import PicogaugeError
from .. import wording
from ..desk import Desk, TheDesk
from ..hydrographs import Rated
from ..replies import Json, download, png, report
from ..the_site import OpenSite, TheSite

router = APIRouter(prefix="/sites/hydrograph")


def _rated(opened: OpenSite, desk: Desk) -> AbstractContextManager[Rated]:
    if not (name := opened.files.chosen().record):
        raise PicogaugeError("this site has no record of stage; drop one on its page")
    return desk.hydrographs.of(opened.rating(), desk.folder.find("stages", name), opened.files.flows, opened.system)


@router.post("")
def choose(opened: TheSite, desk: TheDesk, name: Annotated[str | None, Body(embed=True)] = None) -> None:
    with desk.writing:
        chosen = opened.files.chosen()
        chosen.record = desk.folder.find("stages", name).name if name else None
        opened.files.choose(chosen)


@router.get("")
def summary(opened: TheSite, desk: TheDesk) -> Json:
    from ...rating import shown

    with _rated(opened, desk) as (_, run, found):
        return Json(
            {
                "facts": shown.record_facts(found, opened.system),
                "has_times": len(run.hydrograph.columns) > 0,
                "has_days": found["days"] > 0,
                "doubts": wording.all_plain(found["doubts"]),
                "advice": wording.all_plain(shown.advice(found)),
            }
        )


@router.get("/picture.png")
def picture(opened: TheSite, desk: TheDesk) -> Response:
    from ...reports.rating import hydrograph

    with _rated(opened, desk) as rated:
        if not len(rated.run.hydrograph.columns):
            raise PicogaugeError("a hydrograph needs a record with times")
        return png(hydrograph(rated.run, opened.system))


@router.get("/report")
def show_report(opened: TheSite, desk: TheDesk) -> Response:
    from ...reports.rating import record_page

    with _rated(opened, desk) as rated:
        return report(record_page(rated.run, rated.summary, rated.record.name, opened.system))


@router.get("/export")
def export(opened: TheSite, to: Literal["rows", "days", "html"], desk: TheDesk) -> Response:
    from ...rating import applying, shown
    from ...reports.rating import record_page

    with _rated(opened, desk) as rated:
        if to == "rows":
            return download(opened.files.flows.read_bytes(), opened.download_name("discharge.csv"))
        if to == "days":
            days = shown.as_csv(applying.daily_means(rated.run), opened.system)
            return download(days, opened.download_name("daily means.csv"))
        page = record_page(rated.run, rated.summary, rated.record.name, opened.system)
        return download(page.encode(), opened.download_name("discharge.html"))
