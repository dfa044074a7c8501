"""A probe that sits askew on its holder: the rotation between the two, and a table that has it taken off."""

import io
from typing import TYPE_CHECKING, TypedDict, cast

import numpy as np
from numpy.typing import ArrayLike

from picogauge_core.probe import fluid
from picogauge_core.probe import table as table_file
from picogauge_core.probe.surface import PITCH, YAW

from ..errors import PicogaugeError
from .tables import Table

if TYPE_CHECKING:
    from picogauge_core.probe.headers import TableHeader

LARGEST_WORD = 32000  # as `fit` writes them
STEEPEST_DEG = 80  # a spline's corners, which no reading uses, may hold any angle


class Mounting(TypedDict):
    """What the probe's own calibration reads in a flow along the holder's axis."""

    pitch_deg: float
    yaw_deg: float
    date: str


def direction(convention: str, pitch_deg: ArrayLike, yaw_deg: ArrayLike) -> np.ndarray:
    """Unit vectors, with (u, v, w) on the last axis."""
    return np.stack(fluid.direction(convention, np.asarray(pitch_deg, float), np.asarray(yaw_deg, float), np), -1)


def angles_deg(convention: str, vectors: np.ndarray) -> np.ndarray:
    """The inverse of `direction`, with (pitch, yaw) on the last axis."""
    u, v, w = np.moveaxis(vectors, -1, 0)
    pitch = np.arctan2(w, np.hypot(u, v) if convention == "pitch-yaw" else u)
    yaw = -np.arctan2(v, np.hypot(u, w) if convention == "yaw-pitch" else u)
    return np.degrees(np.stack([pitch, yaw], -1))


def holder_to_probe(axis: np.ndarray) -> np.ndarray:
    """The least rotation that takes (1, 0, 0) to `axis`, a unit vector, by Rodrigues' formula. It adds no roll."""
    u, v, w = axis
    cross = np.array([[0, -v, -w], [v, 0, 0], [w, 0, 0]])
    return np.eye(3) + cross + cross @ cross / (1 + u)


def of(table: Table) -> Mounting | None:
    """What has been taken off a table, if anything."""
    return cast("dict[str, Mounting]", table.header).get("mounting")


def rotation(convention: str, mounting: Mounting | None) -> np.ndarray:
    if not mounting:
        return np.eye(3)
    return holder_to_probe(direction(convention, mounting["pitch_deg"], mounting["yaw_deg"]))


def require_turnable(table: Table) -> None:
    if table.probe.method != "surface":
        raise PicogaugeError(
            "a TR-668 table cannot have a mounting error taken off, since its curves go by the probe's own angles; "
            "fit the probe with the default method, or leave out -o and --flash to see the error"
        )


def taken_off(table: Table, mounting: Mounting) -> Table:
    """A table that reads angles from the holder's axis. `mounting` takes the place of any that the table had.

    A spline is a local mean of its coefficients, and a rotation is linear over so few degrees, so turning each pair of
    coefficients turns the map."""
    require_turnable(table)
    header, stored, _ = table_file.decode(io.BytesIO(table.data))
    payload, convention = stored[0 : len(stored)], header["convention"]
    scales, planes = list(header["scales"]), [PITCH, YAW]
    nodes = len(header["loads"]) * header["grid"][0] * header["grid"][1]
    words = np.frombuffer(payload, "<i2", nodes * len(scales)).reshape(nodes, -1).copy()

    angles = words[:, planes] * np.array(scales)[planes]
    before = np.clip(angles, -STEEPEST_DEG, STEEPEST_DEG)
    turn = rotation(convention, mounting).T @ rotation(convention, of(table))
    angles += angles_deg(convention, direction(convention, *before.T) @ turn.T) - before

    for plane, values in zip(planes, angles.T):
        scales[plane] = float(f"{max(np.abs(values).max() / LARGEST_WORD, scales[plane]):.6g}")
        words[:, plane] = np.round(values / scales[plane])
    turned = cast("TableHeader", {**header, "scales": scales, "mounting": mounting})
    return Table(table_file.encode(turned, words.tobytes() + payload[words.nbytes :]))
