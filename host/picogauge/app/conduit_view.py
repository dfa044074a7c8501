"""The duct, pipe or weir of an open gauging, as the handheld's page draws it.

A prompt tells of one step. The sizes and the other points come from the journal, replayed here.
"""

from functools import lru_cache
from typing import TYPE_CHECKING, TypeAlias

from picogauge_core import journal, units
from picogauge_core.gauging.conduit import Spot, Traverse, Weir
from picogauge_core.procedures.walk import Walk

from ..gauging import shown
from ..instrument.client import Instrument

if TYPE_CHECKING:
    from picogauge_core.procedures.prompts import Place, Prompt

SHAPES = ("rectangle", "pipe", "weir")
SAME_PLACE_M = 1e-4  # an instrument's floats are single
View: TypeAlias = dict[str, object]


@lru_cache(maxsize=1)
def _replayed(instrument: Instrument, name: str, step: tuple[object, ...]) -> Walk | None:
    """Read once for each `step`, since the page looks ten times a second. None for a river."""
    lines = instrument.journal(name).splitlines()
    return Walk.from_lines(lines) if journal.read_header(lines[0])["procedure"] in SHAPES else None


def _length(metres: object, system: str, quantity: str = "length") -> View | None:
    """None until it has been given."""
    if not isinstance(metres, int | float):
        return None
    return {"m": metres, "text": units.text(metres, quantity, system)}


def _is_at(spot: Spot, place: "Place") -> bool:
    return "x_m" in place and abs(spot.x_m - place["x_m"]) + abs(spot.y_m - place["y_m"]) < SAME_PLACE_M


def _insertion(traverse: Traverse, spot: Spot, port_m: float, system: str) -> View:
    """A pipe is entered through its side or its top. A rectangle is entered from above."""
    quantity = shown.place_quantity(traverse)
    across, down = (_length(port_m + place_m, system, quantity) for place_m in (spot.x_m, spot.y_m))
    if traverse.method == "rectangle":
        return {"through": "top", "length": down, "from_left": _length(spot.x_m, system, quantity)}
    if abs(spot.y_m - traverse.height_m / 2) < SAME_PLACE_M:
        return {"through": "side", "length": across}
    return {"through": "top", "length": down}


def _traverse(walk: Walk, traverse: Traverse, place: "Place") -> View:
    answers, system = walk.answers, walk.units
    port = answers.get("port", answers.get("duct.port"))
    is_open, speed = answers.get("duct.top") == "open", traverse.speed()
    port_m = port if isinstance(port, int | float) and not is_open else 0
    current = next((spot for spot in traverse.spots if _is_at(spot, place)), None)
    return {
        "width": _length(answers.get("diameter", answers.get("width")), system),
        "height": _length(answers.get("diameter", answers.get("height")), system),
        "port_m": port_m,
        "is_open": is_open,
        "points": [
            {
                "x_m": spot.x_m,
                "y_m": spot.y_m,
                "current": spot is current,
                "velocity": units.text(spot.velocity_m_s(), speed, system) if spot.points else None,
            }
            for spot in traverse.spots
        ],
        "insertion": _insertion(traverse, current, port_m, system) if current else None,
    }


def _weir(walk: Walk, site: Weir) -> View:
    return {
        "width": _length(walk.answers.get("width"), walk.units),
        "crest": _length(walk.answers.get("crest"), walk.units),
        "head": _length(site.result()["head_m"] if site.heads_m else None, walk.units),
    }


def of(instrument: Instrument, prompt: "Prompt | None") -> View | None:
    """None unless a duct, pipe or weir is being gauged, or its result is on the screen."""
    if not prompt or not (name := prompt.get("journal")):
        return None
    place = prompt.get("place") or {}
    if "station_m" in place:
        return None
    walk = _replayed(instrument, name, (prompt.get("key"), prompt.get("shown")))
    if walk is None:
        return None
    gauging, view = walk.procedure.gauging(), {"shape": walk.header["procedure"], "asked": prompt.get("key", "")}
    if isinstance(gauging, Weir):
        return view | _weir(walk, gauging)
    assert isinstance(gauging, Traverse)
    return view | _traverse(walk, gauging, place)
