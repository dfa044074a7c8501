"""A probe's files: fitting them, and checking, certifying and flashing the table."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from fastapi import APIRouter, Body, Query, Response
from pydantic import BaseModel, Field

from picogauge_core.probe.fluid import Gas, Water

from ...building import bundle
from ...connection import Connection
from ...errors import PicogaugeError
from ...files import saving
from ...readers.sheets.unclear import UnclearSheet
from .. import wording
from ..desk import TheDesk
from ..folder import Folder
from ..jobs import Job
from ..replies import Json, report

if TYPE_CHECKING:
    from ...probe.calibration import Calibration
    from ...probe.fitting import Fit
    from ...probe.tables import Table

router = APIRouter(prefix="/probe")


class Fitting(BaseModel):
    files: Annotated[list[str], Field(min_length=1)]
    name: str | None = None  # of the table; by default, its probe's
    method: str | None = None
    fluid: Literal["air", "water"] = "air"
    convention: str = "tangent"
    holes: str | None = None  # the hole on each pressure column, with commas
    degree: int | None = None
    kappa: Annotated[float, Field(gt=1, le=2)] = 1.4
    gas_constant: Annotated[float, Field(gt=0, lt=1e5)] = 287.05
    deck_probe: int | None = None


class Naming(BaseModel):
    files: list[str]
    probe: Annotated[str, Field(max_length=60)]  # empty, to forget it
    by: Literal["user", "folder"] = "user"


FileNames = Annotated[list[str], Query(min_length=1)]


def _report_of(table: Path) -> Path:
    return table.with_suffix(".html")


def _fit(paths: list[Path], wanted: Fitting, job: Job) -> "tuple[Fit, str | None]":
    """The fit and its report. A card deck holds no pressures to report on."""
    from ...files.source import ReadOptions, Source
    from ...probe import fitting
    from ...readers import layouts
    from ...readers.probes import calibration, deck, mixture
    from ...reports import probe

    medium = Water() if wanted.fluid == "water" else Gas(wanted.kappa, wanted.gas_constant)
    degrees = [] if wanted.degree is None else [wanted.degree]
    options = layouts.recall(paths[0], ReadOptions())
    sources = [Source(path, options) for path in paths]
    if len(sources) == 1 and deck.is_deck(sources[0]):
        cards, method = deck.read_deck(sources[0], wanted.deck_probe), wanted.method or "tr668"
        return fitting.fit_deck(cards, method, degrees=degrees, medium=medium, convention=wanted.convention), None
    parts = calibration.read_parts(paths, options=options)
    if (mixed := mixture.find(parts)) and not mixed.is_overruled:
        raise PicogaugeError(
            f"{mixed.text}. Fit one probe's files at a time; if these are one probe's, say so with “Name the probe”"
        )
    rows = calibration.joined(parts)
    if wanted.name and not mixture.probes(parts):
        rows.name = wanted.name
    job.progress(0.2, f"Fitting {len(rows)} rows")
    keywords: fitting.FitOptions = {"medium": medium, "convention": wanted.convention}
    keywords["holes"] = wanted.holes.replace(",", " ").split() if wanted.holes else None
    fitted = fitting.fit(rows, wanted.method or "surface", degrees=degrees, **keywords)
    job.progress(0.5, "Comparing the methods, and drawing the report")
    return fitted, probe.page(fitted, rows, calibration.independent_rows(sources), keywords)


@router.post("/fit")
def fit(wanted: Fitting, desk: TheDesk) -> None:
    paths = [desk.folder.find("calibrations", name) for name in wanted.files]

    def work(job: Job) -> object:
        job.progress(0.1, "Reading the rows")
        try:
            fitted, html = _fit(paths, wanted, job)
        except UnclearSheet as error:
            if not (error.preview.missing or error.preview.unitless):
                raise
            return {"unclear": next((path.name for path in paths if str(error).startswith(str(path))), paths[0].name)}
        job.progress(1)
        with desk.writing:
            table = desk.folder.keep("tables", f"{wanted.name or fitted.table.probe.name}.pgt", fitted.table.data)
        if html:
            saving.write(_report_of(table), html)
        return {
            "name": table.name,
            "notes": wording.all_plain(fitted.notes),
            "warnings": wording.all_plain(fitted.warnings),
            "suspects": len(fitted.suspect_rows),
        }

    desk.start("fit", "Fitting", work)


@router.get("/files")
def files(desk: TheDesk) -> Json:
    """The calibrations, newest first, each with its probe and what says so."""
    from ...readers.probes import naming

    return Json([{"name": path.name, **naming.probe_of(path)._asdict()} for path in desk.folder.files("calibrations")])


@router.post("/name")
def name_probe(wanted: Naming, desk: TheDesk) -> None:
    from ...readers.probes import naming

    with desk.writing:
        naming.remember([desk.folder.find("calibrations", name) for name in wanted.files], wanted.probe, wanted.by)


@router.get("/tables")
def tables(desk: TheDesk) -> Json:
    from ...probe.tables import Table

    def about(path: Path) -> dict[str, object]:
        try:
            return {"name": path.name, "has_report": _report_of(path).exists(), **Table.load(path).describe()}
        except PicogaugeError as error:
            return {"name": path.name, "error": desk.folder.explain(error)}

    return Json([about(path) for path in desk.folder.files("tables") if path.suffix.lower() == ".pgt"])


@router.get("/report")
def show_report(name: str, desk: TheDesk) -> Response:
    return report(_report_of(desk.folder.find("tables", name)).read_bytes())


def _table(folder: Folder, name: str) -> "Table":
    from ...probe.tables import Table

    return Table.load(folder.find("tables", name))


def _rows(folder: Folder, table: "Table", files: list[str]) -> "Calibration":
    from ...files.source import ReadOptions
    from ...readers import layouts
    from ...readers.probes.calibration import read_calibration

    paths = [folder.find("calibrations", name) for name in files]
    return read_calibration(paths, test_rows=True, options=layouts.recall(paths[0], ReadOptions()), table=table)


def _own_test_rows(folder: Folder, table: "Table") -> "Calibration | None":
    """Those of the .pcf files of the table's probe."""
    from ...files.source import Source
    from ...readers.probes import calibration, naming, pcf

    own = [Source(path) for path in folder.files("calibrations") if naming.probe_of(path).probe == table.probe.name]
    with_tests = sorted(filter(pcf.is_pcf, own), key=lambda source: source.path)
    return calibration.independent_rows(with_tests) if with_tests else None


@router.get("/check")
def check(name: str, files: FileNames, desk: TheDesk) -> Json:
    from ...probe import checking, verdict

    table = _table(desk.folder, name)
    rows = _rows(desk.folder, table, files)
    result = checking.check(table, rows)
    words = {"sentence": verdict.sentence(result), "warnings": wording.all_plain(result["warnings"])}
    can_certify = result["points_judged"] > 0 and not checking.other_probe(table, rows)
    return Json({**result, **words, "can_certify": can_certify})


@router.get("/check/report")
def check_report(name: str, files: FileNames, desk: TheDesk) -> Response:
    from ...probe import checking
    from ...reports.check import page

    table = _table(desk.folder, name)
    rows = _rows(desk.folder, table, files)
    results = checking.solve(table, rows)
    return report(page(table, rows, results, checking.summarise(table, rows, results)))


@router.get("/certificate")
def certificate(name: str, desk: TheDesk, files: Annotated[list[str] | None, Query()] = None) -> Response:
    from ...probe import certifying
    from ...reports.certificate import page

    table = _table(desk.folder, name)
    rows = _rows(desk.folder, table, files) if files else _own_test_rows(desk.folder, table)
    return report(page(certifying.certify(table, rows)))


@router.post("/flash")
def flash(name: Annotated[str, Body(embed=True)], desk: TheDesk) -> None:
    from ...probe.tables import Table

    path = desk.folder.find("tables", name)
    table, stored_as = Table.load(path), bundle.table_name(path)

    def work(job: Job, instrument: Connection) -> object:
        instrument.flash(table, stored_as, job.progress)
        return {"name": stored_as, "in_water": table.describe()["fluid"]["kind"] == "water"}

    desk.start_with_instrument("flash", "Flashing", work)
