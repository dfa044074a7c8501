"""The angles and speeds that a table was calibrated over, read back from the table itself."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy import ndimage

from picogauge_core.probe.surface import MASK_SIDE, MASK_WORDS, PITCH, SHAPE, YAW, Surface

from .spline import Grid, mesh
from .tables import Table

_TURNS = np.radians(np.arange(0, 360, 5))
DIRECTIONS = np.column_stack([np.sin(_TURNS), np.cos(_TURNS)])


@dataclass
class Reach:
    """Of one calibrated speed."""

    mach: float
    angles_deg: np.ndarray  # (pitch, yaw) of points that span the calibrated region
    u95: np.ndarray | None  # at each: of pitch and yaw in degrees, and of Mach in per cent. TR-668 states none.

    @cached_property
    def _extents(self) -> np.ndarray:
        return (self.angles_deg @ DIRECTIONS.T).max(axis=0)

    def surrounds(self, angles_deg: np.ndarray, margin_deg: float) -> np.ndarray:
        """Which angles lie at least this far inside the region's convex outline. Three holes have no pitch."""
        if np.ptp(self.angles_deg[:, 0]) == 0:
            yaws = self.angles_deg[:, 1]
            return (angles_deg[:, 1] >= yaws.min() + margin_deg) & (angles_deg[:, 1] <= yaws.max() - margin_deg)
        return (angles_deg @ DIRECTIONS.T <= self._extents - margin_deg).all(axis=1)


def _of_surface(table: Table, surface: Surface) -> list[Reach]:
    words = np.frombuffer(surface.payload[0 : len(surface.payload)], "<i2")
    layers = words[: surface.masks].reshape(len(surface.loads) + 1, -1, surface.planes)
    masks = np.unpackbits(words[surface.masks :].reshape(-1, MASK_WORDS).view(np.uint8), axis=1, bitorder="little")
    cells = mesh(*[(np.arange(MASK_SIDE) + 0.5) / MASK_SIDE] * 2)
    design = Grid(surface.nx, surface.ny).design(cells)
    shape = design @ layers[-1, :, SHAPE] * surface.error_scales[SHAPE]
    found = []
    for place, bits in enumerate(masks):
        mask = bits.reshape(MASK_SIDE, MASK_SIDE) > 0
        core = ndimage.binary_erosion(mask, border_value=0)  # the fit adds a cell all round
        inside = (core if core.any() else mask).ravel()
        if not inside.any():
            continue
        layer = int(np.abs(np.array(surface.places) - place).argmin())
        angles = (design @ (layers[layer] * np.array(surface.scales)))[inside][:, [PITCH, YAW]]
        if table.probe.holes == 3:
            angles[:, 0] = 0
        u95 = np.outer(shape[inside], np.array(surface.limits[place][:3]) * [1, 1, 100])
        found.append(Reach(table.probe.fluid.mach(surface.loads[layer]), angles, u95))
    return found


@lru_cache(maxsize=4)
def by_speed(table: Table) -> list[Reach]:
    """Slowest first."""
    if isinstance(table.probe.solver, Surface):
        return _of_surface(table, table.probe.solver)
    corners = mesh(np.array(table.header["pitches"], float), np.array(table.header["yaws"], float))
    return [Reach(mach, corners, None) for mach in table.header["machs"]]
