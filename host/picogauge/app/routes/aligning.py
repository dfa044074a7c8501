"""Finding a probe's mounting error, and putting a table to use that has it taken off."""

from typing import Annotated

from fastapi import APIRouter
from pydantic import BaseModel, Field

from ...building import bundle
from ...connection import Connection
from .. import wording
from ..desk import TheDesk
from ..jobs import Job

router = APIRouter()


class Aligning(BaseModel):
    table: str
    seconds: Annotated[float, Field(gt=0, le=3600)] = 2
    take_off: bool = True
    askew_deg: Annotated[float | None, Field(ge=-20, le=20)] = None  # the virtual probe's, in pitch


@router.post("/align")
def align(wanted: Aligning, desk: TheDesk) -> None:
    from ...probe import mounting
    from ...probe.tables import Table
    from ...tunnel import aligning
    from ...tunnel.sitting import Operator

    path = desk.folder.find("tables", wanted.table)
    table = Table.load(path)
    if wanted.take_off:
        mounting.require_turnable(table)

    def work(job: Job, instrument: Connection) -> object:
        if instrument.virtual and wanted.askew_deg is not None:
            instrument.virtual.scene.askew_pitch_deg = wanted.askew_deg
        result = aligning.align(instrument, table, wanted.seconds, Operator(job.ask, cancel=job.stop))
        name = None
        if wanted.take_off and not result["doubts"]:
            aligned = aligning.corrected(table, result)
            with desk.writing:
                kept = desk.folder.keep("tables", f"{path.stem.partition('-aligned')[0]}-aligned.pgt", aligned.data)
            instrument.flash(aligned, bundle.table_name(kept), job.progress)
            name = kept.name
        return {"facts": aligning.facts(result), "doubts": wording.all_plain(result["doubts"]), "name": name}

    desk.start_with_instrument("align", "Aligning", work, hurried=True)
