"""One recording: a window of it, its tubes, and solving it again."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query
from pydantic import BaseModel, FiniteFloat

from ...errors import PicogaugeError
from ...instrument import notes
from .. import runs, wording
from ..desk import TheDesk
from ..jobs import Job
from ..replies import Json
from .live import FLAG_WORDS

router = APIRouter(prefix="/recordings")


class Tubes(BaseModel):
    length_m: float
    bore_mm: float
    cavity_mm3: float


class Solving(BaseModel):
    table: str
    new_name: str


@router.get("/about")
def about(name: str, desk: TheDesk) -> Json:
    """Damaged notes do not keep the rows from being seen."""
    from ...tunnel import spectra

    path = desk.folder.find("recordings", name)
    try:
        noted, tube, trouble = notes.read(path), spectra.noted_tube(path), None
    except PicogaugeError as error:
        noted, tube, trouble = {}, None, desk.folder.explain(error)
    tubes = None
    if tube:
        faithful_hz, resonance_hz = tube.limits_hz()
        tubes = {**tube._asdict(), "faithful_hz": faithful_hz, "resonance_hz": resonance_hz}
    return Json({"notes": noted, "trouble": trouble, "tubes": tubes, "usual_cavity_mm3": spectra.Tube().cavity_mm3})


@router.get("/window")
def window(
    name: str,
    desk: TheDesk,
    from_s: FiniteFloat | None = None,
    to_s: FiniteFloat | None = None,
    move: Literal["in", "out", "earlier", "later"] | None = None,
    columns: Annotated[int, Query(ge=1, le=4000)] = 1000,
) -> Json:
    from ...tunnel import windows

    series = desk.open_recording.of(desk.folder.find("recordings", name))
    chosen = windows.choose(series, from_s, to_s, move)
    summary = windows.sum_up(series, chosen)
    return Json(
        {
            "window": chosen._asdict(),
            "whole": windows.whole(series)._asdict(),
            "thinned": windows.thin(series, chosen, columns),
            "summary": summary,
            "flag_words": {flag: FLAG_WORDS.get(flag, "") for flag in summary["flags"]},
        }
    )


@router.post("/tubes")
def tubes(name: str, sizes: Tubes, desk: TheDesk) -> None:
    from ...tunnel import spectra

    with desk.writing:
        spectra.note_tube(desk.folder.find("recordings", name), spectra.Tube(**sizes.model_dump()))


@router.post("/solve")
def solve(name: str, wanted: Solving, desk: TheDesk) -> None:
    from ...instrument import spool
    from ...tunnel.solving_again import solve_again

    path, table = desk.folder.find("recordings", name), desk.folder.find("tables", wanted.table)
    target = runs.named_like(path, wanted.new_name)
    spool.refuse_taken(target)

    def work(job: Job) -> object:
        result = solve_again(path, table, target, job.progress)
        return {**result, "name": target.name, "warnings": wording.all_plain(result["warnings"])}

    desk.start("solve", "Solving again", work)
