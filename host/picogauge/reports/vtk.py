"""Traverses as a VTK file for ParaView, in any of three of the formats in Kitware's "VTK File Formats"."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from ..errors import PicogaugeError
from ..tunnel.traverse import VELOCITY, Traverse

_CELL_TYPES = {1: 1, 2: 3, 3: 5}  # by the number of corners: VTK_VERTEX, VTK_LINE and VTK_TRIANGLE
_POLY_PARTS = {1: "Verts", 2: "Lines", 3: "Polys"}
_SCALARS = ("speed_m_s", "speed_u95_m_s", "p_total_pa", "p_static_pa", "turbulence_pct")


class _Mesh(NamedTuple):
    points: np.ndarray
    cells: list[list[int]]  # those with the fewest corners first
    fields: dict[str, np.ndarray]


def _cells(traverse: Traverse) -> list[list[int]]:
    """A point with no number is a cell of its own, which the others bridge, as on the page."""
    joined = traverse.triangles
    if len(traverse.axes) == 1:
        order = np.argsort(traverse.positions_m[:, traverse.axes[0]])
        order = order[np.isfinite(traverse.rows["speed_m_s"][order])]
        joined = np.column_stack([order[:-1], order[1:]])
    alone = np.setdiff1d(np.arange(len(traverse.rows)), joined)
    return [*alone[:, None].tolist(), *joined.tolist()]


def _fields(traverse: Traverse, setting: int) -> dict[str, np.ndarray]:
    rows = traverse.rows
    # A component that was not measured is zero, or ParaView could draw no arrow.
    parts = [rows[key] if rows.has(key) or key == "u_m_s" else 0 * rows["speed_m_s"] for key in VELOCITY]
    return {key: rows[key] for key in _SCALARS} | {
        "velocity_m_s": np.column_stack(parts),
        "loss": traverse.loss,
        "vorticity_1_s": traverse.vorticity_1_s,
        "flagged": (rows.flags != "").astype(int),
        "setting": np.full(len(rows), setting),
    }


def _mesh(traverses: Sequence[Traverse]) -> _Mesh:
    starts = np.cumsum([0, *(len(traverse.rows) for traverse in traverses)]).tolist()
    cells = [[start + i for i in cell] for start, traverse in zip(starts, traverses) for cell in _cells(traverse)]
    each = [_fields(traverse, number) for number, traverse in enumerate(traverses, 1)]
    fields = {name: np.concatenate([own[name] for own in each]) for name in each[0]}
    known = {name: values for name, values in fields.items() if _by_point(np.isfinite(values)).all(axis=1).any()}
    return _Mesh(np.vstack([traverse.positions_m for traverse in traverses]), sorted(cells, key=len), known)


def _by_point(values: np.ndarray) -> np.ndarray:
    return values.reshape(len(values), -1)


def _array(parent: ElementTree.Element, name: str, values: Iterable[int] | np.ndarray) -> None:
    array = np.asarray(values)
    kind = "Float64" if array.dtype.kind == "f" and array.size else "Int32"
    element = ElementTree.SubElement(parent, "DataArray", type=kind, Name=name, format="ascii")
    if array.ndim == 2:
        element.set("NumberOfComponents", str(array.shape[1]))
    element.text = " ".join(map(repr, array.ravel().tolist()))


def _connect(parent: ElementTree.Element, cells: list[list[int]]) -> None:
    _array(parent, "connectivity", [corner for cell in cells for corner in cell])
    _array(parent, "offsets", np.cumsum([len(cell) for cell in cells]))


def _xml(mesh: _Mesh, kind: str, add_cells: Callable[[ElementTree.Element], None]) -> bytes:
    root = ElementTree.Element("VTKFile", type=kind, version="0.1", byte_order="LittleEndian")
    piece = ElementTree.SubElement(ElementTree.SubElement(root, kind), "Piece", NumberOfPoints=str(len(mesh.points)))
    data = ElementTree.SubElement(piece, "PointData", Scalars="speed_m_s")
    if "velocity_m_s" in mesh.fields:
        data.set("Vectors", "velocity_m_s")
    for name, values in mesh.fields.items():
        _array(data, name, values)
    _array(ElementTree.SubElement(piece, "Points"), "points", mesh.points)
    add_cells(piece)
    ElementTree.indent(root)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True)


def _unstructured(mesh: _Mesh) -> bytes:
    def add_cells(piece: ElementTree.Element) -> None:
        piece.set("NumberOfCells", str(len(mesh.cells)))
        _connect(cells := ElementTree.SubElement(piece, "Cells"), mesh.cells)
        _array(cells, "types", [_CELL_TYPES[len(cell)] for cell in mesh.cells])

    return _xml(mesh, "UnstructuredGrid", add_cells)


def _polygons(mesh: _Mesh) -> bytes:
    def add_cells(piece: ElementTree.Element) -> None:
        for corners, part in _POLY_PARTS.items():
            if cells := [cell for cell in mesh.cells if len(cell) == corners]:
                piece.set(f"NumberOf{part}", str(len(cells)))
                _connect(ElementTree.SubElement(piece, part), cells)

    return _xml(mesh, "PolyData", add_cells)


def _legacy(mesh: _Mesh) -> bytes:
    """In binary, which is big-endian, since not every reader of its text takes NaN."""

    def block(heading: str, values: Sequence[int] | np.ndarray, form: str) -> bytes:
        return heading.encode() + b"\n" + np.asarray(values).astype(form).tobytes() + b"\n"

    count, listed = len(mesh.points), [number for cell in mesh.cells for number in (len(cell), *cell)]
    parts = [
        b"# vtk DataFile Version 3.0\npicogauge map\nBINARY\nDATASET UNSTRUCTURED_GRID\n",
        block(f"POINTS {count} double", mesh.points, ">f8"),
        block(f"CELLS {len(mesh.cells)} {len(listed)}", listed, ">i4"),
        block(f"CELL_TYPES {len(mesh.cells)}", [_CELL_TYPES[len(cell)] for cell in mesh.cells], ">i4"),
        f"POINT_DATA {count}\nFIELD fields {len(mesh.fields)}\n".encode(),
    ]
    for name, values in mesh.fields.items():
        parts.append(block(f"{name} {_by_point(values).shape[1]} {count} double", values, ">f8"))
    return b"".join(parts)


WRITERS = {".vtu": _unstructured, ".vtp": _polygons, ".vtk": _legacy}


def is_named(path: Path) -> bool:
    return path.suffix.lower() in WRITERS


def content(traverses: Sequence[Traverse], path: Path) -> bytes:
    """In the format that the path's ending names. The field `setting` tells the traverses apart, from 1."""
    if not is_named(path):
        raise PicogaugeError(f"{path}: a VTK file's name ends in {', '.join(WRITERS)}")
    return WRITERS[path.suffix.lower()](_mesh(traverses))
