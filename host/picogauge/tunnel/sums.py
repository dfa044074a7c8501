"""A traverse's drag and mean loss, or why it has none.

There is no number for a jet or a vortex, where no wake stands out, or where the traverse stops short of the free
stream, runs along x or has too few points. A number is in doubt if a wake has too few points in its deeper half or
a gap in its points, if the flow is still recovering at both ends, if much of the sum rests on flagged points, or if the
line slants. A drag is also in doubt if it is very uncertain, takes in several wakes or some thrust, has notable swirl,
changes along its span or has a size that suggests a slip of units; and a loss if the flow does not repeat at the pitch,
or the wakes merge. The limits are named in crossing.py, drag.py and mean_loss.py.
"""

from dataclasses import dataclass
from typing import TypedDict

from .crossing import NoNumber, across
from .drag import Drag, drag
from .mean_loss import MeanLoss, mean_loss
from .traverse import Traverse


@dataclass(frozen=True)
class Body:
    """What is known of the thing that made the wake."""

    chord_m: float | None = None
    area_m2: float | None = None
    blade_pitch: float | None = None  # of a cascade: in metres, or in the positions' own measure
    pitchwise: str | None = None  # "y" or "z"
    density_kg_m3: float | None = None  # for a file with no pressures


class Sums(TypedDict):
    drag: Drag | None
    no_drag: str | None  # why not
    mean_loss: MeanLoss | None
    no_mean_loss: str | None


def of(traverse: Traverse, body: Body) -> Sums:
    sums: Sums = {"drag": None, "no_drag": None, "mean_loss": None, "no_mean_loss": None}
    try:
        section = across(traverse)
    except NoNumber as reason:
        return {**sums, "no_drag": str(reason), "no_mean_loss": str(reason)}
    try:
        if body.blade_pitch:
            raise NoNumber("a cascade has no free stream")
        sums["drag"] = drag(section, body.chord_m, body.area_m2, body.density_kg_m3)
    except NoNumber as reason:
        sums["no_drag"] = str(reason)
    try:
        sums["mean_loss"] = mean_loss(section, body.blade_pitch, body.pitchwise)
    except NoNumber as reason:
        sums["no_mean_loss"] = str(reason)
    return sums
