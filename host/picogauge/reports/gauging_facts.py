"""A gauging's result in words, for its report and its page in the app."""

from typing import TYPE_CHECKING

from picogauge_core.gauging import summary
from picogauge_core.gauging.duct import Duct
from picogauge_core.gauging.river import River
from picogauge_core.gauging.section import NOTES

from ..gauging import quality, shown, times
from ..gauging.record import Record
from . import duct_facts
from .duct_facts import Facts

if TYPE_CHECKING:
    from picogauge_core.gauging.results import Budget

    from ..gauging.record import FileResult

_BUDGET_NAMES = {"": "As stated", "ISO": "By ISO 748", "IVE": "By IVE"}
_GAS_NOTES = {"meter_number": "Instrument number", "expected_m3_s": "Expected flow"}
_MEASURES = (
    ("Area", "area_m2"),
    ("Mean velocity", "velocity_m_s"),
    ("Width", "width_m"),
    ("Height", "height_m"),
    ("Crest above the bed", "crest_m"),
    ("Head", "head_m"),
    ("Stage", "stage_m"),
    ("Stage moved by", "stage_range_m"),
    ("On a cable; meter above the weight", "hanger_m"),
    ("Discharge of the verticals alone", "rule_discharge_m3_s"),
    ("Area of the verticals alone", "rule_area_m2"),
    ("Stage since the sounding", "stage_change_m"),
    ("Discharge that the file states", "stated_discharge_m3_s"),
    ("Discharge by the site's rating", "rating_discharge_m3_s"),
)


def headline(result: "FileResult", system: str) -> tuple[str, str]:
    """The discharge, and its uncertainty if it has one."""
    discharge = shown.flow(result, system)
    if not (leading := summary.leading(result)):
        return discharge, ""
    name, percent, part = leading
    by = f" ({name})" if name else ""
    return discharge, f"± {percent:.1f} % at 95 %{by}, mostly from {part}"


def _of_result(result: "FileResult", system: str) -> Facts:
    found = [
        (label, shown.text(value, shown.quantity_of(key), system))
        for label, key in _MEASURES
        if isinstance(value := result.get(key), int | float)
    ]
    if isinstance(difference := result.get("rating_difference_pct"), int | float):
        found.append(("Difference from the rating", f"{difference:+.1f} %"))
    if isinstance(limit := result.get("rating_limit_pct"), int | float):
        found.append(("Difference that both can explain", f"± {limit:.1f} %"))
    for key in ("verticals", "points", "rule", "formula"):
        if value := result.get(key):
            found.append((key.capitalize(), str(value)))
    if (short := result.get("from_full_u95_pct")) is not None:
        target = f"; the target was {result['target_pct']} %" if "target_pct" in result else ""
        found.append(("From a full gauging", f"± {short:.1f} % at 95 %{target}"))
    if result.get("slope") is not None:
        found.append(("Slope", f"{result['slope']:.5f}"))
    if own := result.get("own"):
        found.append(("Own coefficients, in metric units", "a {:.4f}, b {:.4f}".format(*own)))
    return found


def _of_duct(duct: Duct, result: "FileResult") -> Facts:
    found = duct_facts.of_result(duct, result)
    if (stage_m := result.get("stage_m")) is not None:
        found.append(("Stage", shown.text(stage_m, "length", duct.units)))
    if (stated := result.get("stated_discharge_m3_s")) is not None:
        found.append(("The file states", shown.text(stated, shown.flow_quantity(result), duct.units)))
    return found


def _note(key: str, value: str | float, result: "FileResult", system: str) -> tuple[str, str]:
    label = _GAS_NOTES.get(key, NOTES[key]) if shown.is_gas(result) else NOTES[key]
    if isinstance(value, str):
        return label, value
    return label, f"{value:g} °C" if key == "water_c" else shown.text(value, shown.flow_quantity(result), system)


def facts(record: Record, result: "FileResult") -> Facts:
    """The rest of the result, the record and the notes."""
    gauging, system = record.gauging, record.gauging.units
    found = _of_duct(gauging, result) if isinstance(gauging, Duct) else _of_result(result, system)
    if gauging.rating and shown.uses_meter(gauging):
        found.append(("Meter's rating", shown.rating(gauging.rating, system)))
    if isinstance(gauging, River) and gauging.all_stages_m:
        readings = ", ".join(map(gauging.length, gauging.all_stages_m))
        found.append(("Stage readings", readings + "; the stage above is weighted by discharge"))
    if gauging.end_time:
        found.append(("Ended", times.shown(gauging.end_time)))
    if result["time_zone"]:
        found.append(("Time zone", result["time_zone"]))
    found.append(("Gauged in", "US units" if result["units"] == "us" else "metric units"))
    if record.meter_model and not (gauging.rating and gauging.rating.name == record.meter_model):
        found.append(("Meter model", record.meter_model))
    if record.marks:
        found.append(("Quality marks", quality.summary(record.marks)))
    return found + [_note(key, value, result, system) for key, value in gauging.notes.items()]


def budgets(result: "FileResult") -> list[tuple[str, "Budget"]]:
    """Each with its name. That of `u95_pct` comes first; a full gauging has ISO's and IVE's for comparison."""
    leading, parts = summary.leading(result), result["u95_budget_pct"]
    if not (leading and parts):
        return []
    found = {leading[0]: parts}
    if result["method"] in summary.FULL:
        others = {"ISO": result["budget_pct"], "IVE": result["ive_budget_pct"]}
        found |= {name: budget for name, budget in others.items() if budget}
    return [(_BUDGET_NAMES[name], budget) for name, budget in found.items()]
