"""Sites: the list, one site, and its rating. The rating's code is slow to load, so each route imports its own."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, Response
from pydantic import BaseModel, Field

from picogauge_core import units
from picogauge_core.gauging.curve import MAX_SEGMENTS

from ...errors import PicogaugeError
from ...gauging.reasons import checked_reason
from ...instrument.site_names import SiteNames
from .. import wording
from ..desk import TheDesk
from ..replies import Json, download, png, report
from ..site_files import Chosen, Stage
from ..the_site import OpenSite, TheSite

router = APIRouter(prefix="/sites")
_ENDINGS = {"json": "rating.json", "html": "rating.html", "table": "rating table.html", "csv": "rating table.csv"}


def _time(text: str) -> str:
    from ...readers.gaugings.field import dates

    if not (found := dates.iso(text)):
        raise PicogaugeError(f"{text!r} is no date; give one such as 2024-03-09 or 2024-03-09 14:00")
    return found


class Fixed(BaseModel):
    """What the user fixes of a rating."""

    units: Literal["metric", "us"] = "metric"
    zero_flow: Stage | None = None
    breaks: list[Stage] = []
    segments: Annotated[int, Field(ge=1, le=MAX_SEGMENTS)] | None = None
    shift_times: list[str] | None = None

    def over(self, chosen: Chosen) -> Chosen:
        scale = units.scale("length", self.units)
        return chosen.model_copy(
            update={
                "zero_flow_m": None if self.zero_flow is None else self.zero_flow * scale,
                "breaks_m": sorted(stage * scale for stage in self.breaks),
                "segments": self.segments,
                "shift_times": None if self.shift_times is None else [_time(text) for text in self.shift_times],
            }
        )


@router.get("")
def listing(desk: TheDesk) -> Json:
    from .. import site_view

    opened = [OpenSite.on(desk, site) for site in desk.sites.all()]
    sheets = [
        {"name": name, "error": found}
        if isinstance(found, str)
        else {"name": name, "rows": len(found), "doubts": wording.all_plain(found.doubts)}
        for name, found in desk.sites.sheets().items()
    ]
    return Json({"sites": [site_view.row(one.site, one.files, one.system) for one in opened], "sheets": sheets})


@router.get("/one")
def one(opened: TheSite) -> Json:
    from .. import site_view

    return Json(site_view.whole(opened.site, opened.files, opened.system))


@router.get("/sections")
def sections(opened: TheSite, desk: TheDesk) -> Json:
    from .. import site_view

    return Json(site_view.sections(opened.site, desk.catalogue, opened.system))


@router.post("/left-out")
def leave_out(opened: TheSite, key: Annotated[str, Body()], reason: Annotated[str, Body()], desk: TheDesk) -> None:
    if key not in (entry.key for entry in opened.site.entries):
        raise PicogaugeError("that gauging is no longer at this site")
    with desk.writing:
        chosen = opened.files.chosen()
        chosen.left_out[key] = checked_reason(reason, "to leave the gauging out")
        opened.files.choose(chosen)


@router.delete("/left-out")
def take_back(opened: TheSite, key: str, desk: TheDesk) -> None:
    with desk.writing:
        chosen = opened.files.chosen()
        chosen.left_out.pop(key, None)
        opened.files.choose(chosen)


@router.post("/fit")
def fit(opened: TheSite, desk: TheDesk, fixed: Annotated[Fixed | None, Body(embed=True)] = None) -> None:
    """Without `fixed`, the last choices stand. Choices that give no rating are not kept."""
    from ...rating.fitting import fit_rating

    site = opened.site
    with desk.writing:
        chosen = fixed.over(opened.files.chosen()) if fixed else opened.files.chosen()
        chosen.fitted_to = chosen.basis(site)
        opened.files.keep(fit_rating(site.visits(), chosen.for_fit(site), opened.system), chosen)


@router.get("/picture.png")
def picture(opened: TheSite, of: Literal["curve", "bed"]) -> Response:
    from ...reports import rating

    drawing = (rating.curve if of == "curve" else rating.bed)(opened.rating(), opened.system)
    if not drawing:
        raise PicogaugeError("the bed is drawn only from gaugings of two dates or more")
    return png(drawing)


@router.get("/report")
def show_report(opened: TheSite) -> Response:
    from ...reports.rating import page

    return report(page(opened.rating(), opened.system))


def _exported(opened: OpenSite, to: str) -> bytes:
    from ...rating import shown
    from ...reports.rating import page, table_page

    rating, system = opened.rating(), opened.system
    if to == "json":
        return rating.to_json().encode()
    if to == "html":
        return page(rating, system).encode()
    rows = shown.table(rating, system)
    return table_page(rating, rows, system).encode() if to == "table" else shown.as_csv(rows, system)


@router.get("/export")
def export(opened: TheSite, to: Literal["json", "html", "table", "csv"]) -> Response:
    return download(_exported(opened, to), opened.download_name(_ENDINGS[to]))


@router.post("/flash")
def flash(opened: TheSite, name: Annotated[str, Body(embed=True)], desk: TheDesk) -> Json:
    """`name` is the site's on the instrument."""
    if not (name := name.strip()):
        raise PicogaugeError("give the site a name, by which the instrument finds its rating")
    rating = opened.rating()
    with desk.cable.use() as instrument:
        site, advice = SiteNames(instrument).flash(name, rating)
    return Json({"site": site, "advice": advice})
