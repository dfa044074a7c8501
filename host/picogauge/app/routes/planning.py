"""Planning a traverse. Each route takes the whole form, and the server keeps nothing."""

from typing import Annotated

from fastapi import APIRouter, Depends, Response

from ...reports import duct_facts
from .. import plan_form
from ..desk import TheDesk
from ..replies import Json, png, report

router = APIRouter(prefix="/plan")
TheForm = Annotated[plan_form.Typed, Depends()]


@router.get("/form")
def form(typed: TheForm, desk: TheDesk) -> Json:
    """In the units that the user has chosen."""
    system = desk.system or "metric"
    return Json(plan_form.choices(system) | {"typed": typed.shown_in(system)})


@router.get("")
def planned(typed: TheForm) -> Json:
    plan = typed.plan()
    headings, rows = duct_facts.plan_table(plan)
    words = {"title": duct_facts.plan_title(plan), "use": duct_facts.plan_use(plan), "warnings": plan.warnings}
    return Json({**words, "facts": duct_facts.of_plan(plan), "headings": headings, "rows": rows})


@router.get("/section.png")
def section(typed: TheForm) -> Response:
    from ...reports import ducts

    return png(ducts.planned(typed.plan()))


@router.get("/sheet")
def sheet(typed: TheForm) -> Response:
    from ...reports import plan

    return report(plan.page(typed.plan()))
