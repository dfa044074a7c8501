"""A gauging as the pages show it, in the units that its record is shown in."""

from dataclasses import asdict
from typing import TYPE_CHECKING

from picogauge_core import units
from picogauge_core.gauging import summary
from picogauge_core.gauging.checks.river import PANEL_LIMITS_PCT
from picogauge_core.gauging.duct import Duct
from picogauge_core.gauging.river import River

from ..gauging import replay, shown
from ..gauging.aquacalc_export import fits_aquacalc
from ..gauging.record import Record
from ..reports import gauging_facts, gauging_tables
from . import correction_view, wording

if TYPE_CHECKING:
    from ..gauging.record import FileResult


def _by_rule(result: "FileResult", system: str) -> str:
    """Of a duct."""
    if "wall_factor" not in result:
        return ""
    flow = shown.text(result["rule_discharge_m3_s"], shown.flow_quantity(result), system)
    return f"{flow} × {result['wall_factor']:.3f} for the wall"


def row(record: Record, result: "FileResult") -> dict[str, object]:
    """For the list."""
    keys = ("site", "time", "method", "verticals", "stage_m", "discharge_m3_s", "u95_pct", "warnings", "doubts")
    return {key: result.get(key) for key in keys} | {
        "discharge": shown.flow(result, record.gauging.units),
        "litres": shown.litres(result, record.gauging.units),
        "by_rule": _by_rule(result, record.gauging.units),
        "part": record.name,
        "uncertainty_pct": result["u95_pct"],
        "corrected": any("reason" in one for one in record.corrections),
    }


def _section(river: River) -> dict[str, object]:
    from ..reports import sections

    scale = units.scale("length", river.units)
    panels = [panel for channel in river.panels() for panel in channel]
    verticals = [
        {
            "station": vertical.station_m / scale,
            "width": width / scale,
            "top": vertical.ice_m / scale,
            "bottom": (vertical.ice_m + vertical.depth_m) / scale,
            "velocity": velocity / scale,
            "share_pct": share,
            "method": vertical.method(),
            "dots": [[down / scale, speed / scale] for _, down, speed in sections.dots(vertical)],
        }
        for (vertical, width, velocity), share in zip(panels, river.shares_pct())
    ]
    return {
        "beds": [[[value / scale for value in place] for place in bed] for bed in sections.beds(river)],
        "verticals": verticals,
        "limits_pct": () if hasattr(river, "bed") else PANEL_LIMITS_PCT,
    }


def _uncorrected(original: Record, result: "FileResult") -> str | None:
    """The discharge without the office's corrections, if they have moved it."""
    before = original.gauging.result()
    return None if before["discharge_m3_s"] == result["discharge_m3_s"] else shown.flow(before, original.gauging.units)


def whole(record: Record, original: Record, index: int) -> dict[str, object]:
    """For its own page. `original` is the same gauging without the office's corrections."""
    gauging, result = record.gauging, record.result()
    return correction_view.listed(original, index) | {
        "result": result,
        "part": record.name,
        "read_as": record.read_as,
        "is_sheet": record.format == "field sheet",
        "can_replay": replay.can_replay(result),
        "fits_aquacalc": fits_aquacalc(gauging),
        "warnings": wording.all_plain(result["warnings"]),
        "doubts": wording.all_plain(result["doubts"]),
        "advice": wording.all_plain(summary.advice(result)),
        "headline": gauging_facts.headline(result, gauging.units),
        "noun": "flow" if shown.is_gas(result) else "discharge",
        "litres": shown.litres(result, gauging.units),
        "readings": asdict(gauging_tables.of_traverse(gauging)) if isinstance(gauging, Duct) else None,
        "uncorrected": _uncorrected(original, result),
        "facts": gauging_facts.facts(record, result),
        "budgets": dict(gauging_facts.budgets(result)),
        "corrections": record.corrections,
        "system": gauging.units,
        "units": {name: shown.unit(name, gauging.units) for name in ("length", "velocity", "discharge")},
        "section": _section(gauging) if isinstance(gauging, River) else None,
    }
