"""A traverse's drag and mean loss, or why it has none."""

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
