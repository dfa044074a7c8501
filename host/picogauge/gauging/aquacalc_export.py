"""A mid-section gauging in the AquaCalc Pro's layout, which agencies' databases import."""

import csv
import io
from datetime import datetime
from typing import TypeGuard

from picogauge_core import units
from picogauge_core.gauging.river import River
from picogauge_core.gauging.section import Gauging, Vertical

from ..errors import PicogaugeError
from ..files.csv_text import as_cell
from .record import Record

_EDGES = {"left": "LEW", "right": "REW"}


def _time(iso: str) -> str:
    try:
        return f"{datetime.fromisoformat(iso[:19]):%m/%d/%y %H:%M}"
    except ValueError:
        return ""


def _aquacalc_points(river: River, vertical: Vertical, scale: float) -> list[list[str]]:
    """OBS, TIME, REVS, HA, HC:VF, METH, CLOCK, MVEL and OVEL. The layout has places for tenths of the depth
    alone, so any other vertical goes in as its mean at 0.6."""
    if not all(
        p.fraction is not None and abs(p.fraction * 10 - round(p.fraction * 10)) < 1e-6 for p in vertical.points
    ):
        return [["o6", "", "", "0", "1.00", "1.00", "", *[f"{vertical.velocity_m_s() / scale:.5f}"] * 2]]
    rows = []
    for point in vertical.points:
        tenths = round((point.fraction or 0) * 10)
        rated = river.rating.velocity_m_s(point.turns or 0, point.seconds or 0) if river.rating else 0
        count = [f"{point.seconds:.3f}", f"{point.turns:g}"] if rated else ["", ""]
        metered = rated or point.velocity_m_s
        factors = [f"{point.velocity_m_s / metered if metered else 1:.5f}", f"{vertical.factor:.5f}"]
        speeds = [f"{metered / scale:.5f}", f"{point.velocity_m_s * vertical.factor / scale:.5f}"]
        rows.append([{0: "S", 10: "B"}.get(tenths, f"o{tenths}"), *count, "0", *factors, "", *speeds])
    return rows


def fits_aquacalc(gauging: Gauging) -> TypeGuard[River]:
    return isinstance(gauging, River) and gauging.method == "mid-section"


def to_aquacalc(record: Record) -> bytes:
    """File version 2.1, line for line. Numbers carry more decimals than the instrument's, so that none is lost."""
    river, result = record.gauging, record.result()
    if not fits_aquacalc(river):
        raise PicogaugeError(
            f"{record.file}: the AquaCalc layout holds mid-section gaugings, and this is {river.method}"
        )
    scale, system = units.scale("length", river.units), "SAE" if river.units == "us" else "Metric"
    segments = [*(river.rating.segments if river.rating else [[0, scale, 0]]), *[[0, 0, 0]] * 2][:3]
    constants = {
        f"Meter Const.{letter}{i}": f"{value:.6f}"
        for i, (limit, slope, offset) in enumerate(segments, 1)
        for letter, value in (("S", slope / scale), ("O", offset / scale), ("C", limit))
    }
    del constants["Meter Const.C3"]  # the last segment has no limit
    first, last = (f"{(river.stages_m or [0])[i] / scale:.3f}" for i in (0, -1))
    panels = [(channel, panel) for channel in river.panels() for panel in channel]
    total, under_ice = result["discharge_m3_s"], any(vertical.ice_m for _, (vertical, _, _) in panels)
    header = {
        "Sect ID": as_cell(river.site),
        "User ID": as_cell(str(river.notes.get("party", ""))),
        "Meter name": as_cell(record.meter_model or (river.rating.name if river.rating else "")),
        "Meter id": as_cell(str(river.notes.get("meter_number", ""))),
        "Meter type": "NonStd",
        "Meter Standard": system,
        "Meter Revs/Pulses": "1/1",
        **constants,
        "Beg Time": _time(river.time),
        "End Time": _time(river.end_time),
        "Sect Time": "0.00",
        "Line Not Used": "0.00",
        "Beg Gage height": first,
        "End Gage height": last,
        "Beg Staff height": "0.00",
        "End Staff height": "0.00",
        "Estimated Q": f"{float(river.notes.get('expected_m3_s', 0)) / scale**3:.2f}",
        "Adjusted  Q": "0.00",
        "Measure time": "40",
        "Measure standard": system,
        "Measure equipment": "",
        "Sounding Weight": "NA",
        "Measure ice": "Yes" if under_ice else "No",
        "Flood Measurement": "No",
        "Flood Coef": "0.00",
        "Max Vertical Q": "5%",
        "Percent Slope": "0.0000",
        "Measure Start at": _EDGES.get(str(river.notes.get("start_bank")), ""),
        "Vertical Count": len(panels),
        "Section Velocity": f"{result['velocity_m_s'] / scale:.4f}",
        "Section Width": f"{result['width_m'] / scale:.4f}",
        "Section Area": f"{result['area_m2'] / scale**2:.4f}",
        "Section Q": f"{total / scale**3:.4f}",
        "Section Diff": "0.00",
        "Section Pct Err": "0.0%",
        "Section Quality": "na",
        "Section WetPerim": "Na",
        "Section Hyd Rad": "0.00",
        "Section Manning": "0.0000",
        "Section Chezy": "0.0000",
    }
    text = io.StringIO()
    text.write("<csv>\r\nAquaCalc Pro Plus layout written by picogauge\r\n\r\n")
    text.write("S/N:,\r\nFirmware Version:,\r\nFile Version:, V2.1\r\n\r\n")
    writer = csv.writer(text)
    writer.writerows([f"{label}:", value] for label, value in header.items())
    text.write(
        "\r\nVERT,DIST,TDPTH,IDRFT,EDPTH,OBS,TIME,REVS,HA,HC:VF,METH,CLOCK,MVEL,OVEL,VVEL,SSAREA,SSQ,SSPCT,FLAGS\r\n"
    )
    for number, (channel, (vertical, width, velocity)) in enumerate(panels, 1):
        lengths = (vertical.station_m, vertical.depth_m + vertical.ice_m, vertical.ice_m, vertical.depth_m)
        if vertical in (channel[0][0], channel[-1][0]):
            factor = f"{vertical.wall_factor:.5f}" if vertical.wall_factor and not vertical.points else ""
            rows = [["E" if number in (1, len(panels)) else "W", "", "", "", factor, "", "", "", ""]]
        else:
            rows = _aquacalc_points(river, vertical, scale) or [[""] * 9]
        area = vertical.depth_m * width
        rows[-1] += [f"{velocity / scale:.5f}", f"{area / scale**2:.4f}", f"{area * velocity / scale**3:.4f}"]
        rows[-1] += [f"{100 * area * velocity / total if total else 0:.1f}%", ""]
        writer.writerows([number, *(f"{length / scale:.5f}" for length in lengths), *row] for row in rows)
    return (text.getvalue() + "\r\n</csv>\r\n").encode()
