"""A survey's drag and mean loss, and its file for ParaView."""

from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from ...files.source import Source
from .. import wording
from ..desk import TheDesk
from ..replies import Json, download

router = APIRouter()
Size = Annotated[float | None, Field(gt=0, lt=1e6)]


class Summing(BaseModel):
    name: str
    chord_m: Size = None
    area_m2: Size = None
    blade_pitch: Size = None
    pitchwise: Literal["y", "z"] | None = None


@router.post("/wakes/sums")
def sum_up(wanted: Summing, desk: TheDesk) -> Json:
    from ...reports import maps, sums
    from ...tunnel.sums import Body

    body = Body(**wanted.model_dump(exclude={"name"}))
    summary = maps.read(Source(desk.folder.find("surveys", wanted.name)), body=body).summary

    def shown(statement: sums.Statement) -> dict[str, object]:
        doubts, advice = wording.all_plain(statement.doubts), wording.all_plain(statement.advice)
        return statement._replace(detail=wording.plain(statement.detail), doubts=doubts, advice=advice)._asdict()

    settings = [
        {"label": setting["label"], "statements": [shown(one) for one in sums.statements(setting)]}
        for setting in summary.get("settings", ())
    ]
    return Json({"settings": settings, "warnings": wording.all_plain(summary["warnings"])})


@router.get("/wakes/vtk")
def export(name: str, desk: TheDesk) -> Response:
    from ...reports import maps

    source, target = Source(desk.folder.find("surveys", name)), Path(name).with_suffix(".vtu")
    return download(maps.read(source).vtk(target), target.name)
