"""A site as the pages show it."""

import math
from dataclasses import asdict
from itertools import groupby

from picogauge_core.gauging.river import River

from ..errors import PicogaugeError
from ..gauging import shown as gauging_shown
from ..rating import comparing, levels, shown
from ..rating.stored import Gauged, Rating
from . import wording
from .catalogue import Catalogue
from .site_files import Chosen, SiteFiles
from .site_visits import Entry, Site

MAX_SECTIONS = 24  # more cannot be told apart


def _text(value: float, quantity: str, system: str) -> str:
    return "" if math.isnan(value) else gauging_shown.text(value, quantity, system)


def _rating_or_fault(files: SiteFiles, system: str) -> tuple[Rating | None, str]:
    """A damaged rating must not take away the page on which it is fitted again."""
    try:
        return files.rating(system) if files.has_rating() else None, ""
    except PicogaugeError:
        return None, "the site's rating is damaged, or of a later release; fit it again"


def row(site: Site, files: SiteFiles, system: str) -> dict[str, object]:
    """For the list."""
    latest, rating = site.entries[-1].visit, _rating_or_fault(files, system)[0]
    return {
        "site": site.name,
        "visits": len(site.entries),
        "time": latest.time,
        "discharge": _text(latest.discharge_m3_s, "discharge", system),
        "is_conduit": site.is_conduit(),
        "fitted": rating and rating.content["fitted"],
        "in_doubt": bool(rating and rating.content["doubts"]),
    }


def _identity(name: str, time: str, *numbers: float | None) -> tuple[object, ...]:
    """Of a visit, and of the same one in a rating's file, where it is rounded."""
    return name, time, *(None if x is None or math.isnan(x) else float(f"{x:.9g}") for x in numbers)


def _standing(entry: Entry, rating: Rating | None, fitted: Gauged | None) -> dict[str, object]:
    """How a visit stands to the rating."""
    if fitted:
        keys = {"number": fitted["number"], "difference_pct": fitted["difference_pct"]}
        return keys | {"outlier": fitted["outlier"], "unused": fitted["left_out"]}
    if not rating:
        return {}
    difference = comparing.difference(rating, entry.visit)
    return {"is_new": True, "difference_pct": difference.pct, "is_off": difference.is_off}


def _visits(site: Site, chosen: Chosen, rating: Rating | None, system: str) -> list[dict[str, object]]:
    fitted = {
        _identity(one["name"], one["time"], one["stage_m"], one["discharge_m3_s"]): one
        for one in (rating.content["gaugings"] if rating else ())
    }

    def one(entry: Entry) -> dict[str, object]:
        visit = entry.visit
        return {
            "key": entry.key,
            "name": entry.file,
            "index": entry.index,
            "from": visit.name,
            "time": visit.time,
            "stage": _text(visit.stage_m, "length", system),
            "discharge": _text(visit.discharge_m3_s, "discharge", system),
            "u95_pct": visit.u95_pct,
            "doubts": wording.all_plain(entry.doubts) or (["its sheet says so"] if visit.in_doubt else []),
            "was_off": entry.was_off,
            "left_out": chosen.left_out.get(entry.key, ""),
        } | _standing(entry, rating, fitted.get(_identity(visit.name, visit.time, visit.stage_m, visit.discharge_m3_s)))

    return [one(entry) for entry in site.entries]


def _rating(rating: Rating, system: str) -> dict[str, object]:
    content = rating.content
    reasons = tuple(f"left out, {one['left_out']}:" for one in content["gaugings"] if one["left_out"])
    advice = shown.advice(content)
    return {
        "fitted": content["fitted"],
        "equations": shown.equations(rating, system),
        "facts": shown.facts(rating, system),
        "periods": asdict(shown.periods(rating, system)),
        "has_dates": len({one["time"] for one in content["gaugings"] if one["time"] and not shown.is_unused(one)}) > 1,
        "doubts": wording.all_plain(content["doubts"]),
        "advice": [text if text.startswith(reasons) else wording.plain(text) for text in advice],  # a user's own stay
    }


def _choices(chosen: Chosen, system: str) -> dict[str, object]:
    def typed(stage_m: float) -> float:
        return round(gauging_shown.number(stage_m, "length", system), 4)

    return {
        "zero_flow": None if chosen.zero_flow_m is None else typed(chosen.zero_flow_m),
        "breaks": [typed(stage) for stage in chosen.breaks_m],
        "segments": chosen.segments,
        "shift_times": chosen.shift_times,
    }


def whole(site: Site, files: SiteFiles, system: str) -> dict[str, object]:
    """For its own page."""
    chosen, (rating, fault) = files.chosen(), _rating_or_fault(files, system)
    return {
        "site": site.name,
        "system": system,
        "units": {name: gauging_shown.unit(name, system) for name in ("length", "discharge")},
        "visits": _visits(site, chosen, rating, system),
        "choices": _choices(chosen, system),
        "rating": rating and _rating(rating, system),
        "fault": fault,
        "is_stale": bool(rating) and chosen.fitted_to != chosen.basis(site),
        "record": chosen.record,
    }


def _section(entry: Entry, river: River, system: str) -> dict[str, object]:
    from ..reports.sections import beds

    def length(metres: float) -> float:
        return gauging_shown.number(metres, "length", system)

    stage_m, lines = entry.visit.stage_m, beds(river)
    is_staged = not math.isnan(stage_m)
    places = [levels.bed_levels_m(river, bed, stage_m) if is_staged else [place[:2] for place in bed] for bed in lines]
    return {
        "time": entry.visit.time,
        "from": entry.visit.name,
        "stage": length(stage_m) if is_staged else None,
        "beds": [[[length(x), length(y)] for x, y in bed] for bed in places],
    }


def sections(site: Site, catalogue: Catalogue, system: str) -> dict[str, object]:
    """The latest ones, in order of time. A bed is of levels if its stage is known, and else of depths."""
    gauged = [entry for entry in site.entries if entry.index is not None]
    latest = gauged[-MAX_SECTIONS:]
    found: dict[str, dict[str, object]] = {}
    for name, entries in groupby(sorted(latest, key=lambda entry: entry.file), lambda entry: entry.file):
        rivers = {i: one.gauging for i, one in enumerate(catalogue.records(name)) if isinstance(one.gauging, River)}
        found |= {one.key: _section(one, rivers[one.index], system) for one in entries if one.index in rivers}
    return {"sections": [found[one.key] for one in latest if one.key in found], "earlier": len(gauged) - len(latest)}
