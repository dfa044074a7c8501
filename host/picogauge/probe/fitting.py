"""From a calibration to a table, by any method."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, TypedDict

import numpy as np
from threadpoolctl import threadpool_limits

from picogauge_core.probe import fluid, table
from picogauge_core.probe.inversion import METHODS

from ..errors import PicogaugeError
from . import averaging, fingerprint, replaying, screening, sisters, speeds, tr668_fit
from .calibration import Calibration, DeckProbe, stacked
from .guide import Verdict
from .layout import LEVEL_DEG
from .layout import of as layout_of
from .screening import Fluid
from .surface_fit import fit_surface
from .suspects import SuspectRow
from .tables import Table

if TYPE_CHECKING:
    from picogauge_core.probe.headers import TableHeader

# How far in Mach a table serves beyond its speeds. One speed has to serve more widely than an end does.
SPEED_REACH, SINGLE_SPEED_REACH = 1.1, 1.3
NO_FLOW_SHARE = 0.01  # of the weakest calibrated signal
MAX_DEGREE = 13
POOR_DEG = 3  # a 95 % error that no sound calibration comes near
MAX_HEADING_CHARS = 60
ANY_MACH = (0.005, 0.3)  # what coefficients that state no speed are taken to serve: incompressible flow


class FitOptions(TypedDict, total=False):
    """The keywords of `fit` that hold for every method."""

    medium: Fluid
    convention: str
    holes: Sequence[str] | None


@dataclass
class Fit:
    table: Table
    suspect_rows: list[SuspectRow] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was found out, and is no fault
    guided: list[replaying.Replayed] = field(default_factory=list)  # each speed of a fit to a target

    @property
    def used(self) -> np.ndarray:
        """The rows that a fit to a target asked for, by their places in the calibration."""
        return np.sort(np.concatenate([speed.rows for speed in self.guided]))

    @property
    def rows_used(self) -> int | None:
        return len(self.used) if self.guided else None


def _degrees(method: str, degrees: Sequence[int]) -> list[int]:
    if method not in METHODS:
        raise PicogaugeError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    most, highest = (1, MAX_DEGREE) if method == "surface" else (2, 6)
    if len(degrees) > most or not all(1 <= degree <= highest for degree in degrees):
        raise PicogaugeError(f"{method} takes at most {most} --degrees, each from 1 to {highest}")
    return list(degrees)


def _tr668_degrees(degrees: list[int]) -> tuple[int, int]:
    return (degrees[0], [*degrees, degrees[0] + 1][1]) if degrees else tr668_fit.PAPER_DEGREES


def _table(header: "TableHeader", payload: bytes, medium: Fluid, machs: Sequence[float]) -> Table:
    if header["convention"] not in fluid.CONVENTIONS:
        raise PicogaugeError(f"the angle convention must be one of {', '.join(fluid.CONVENTIONS)}")
    reach = SPEED_REACH if len(machs) > 1 else SINGLE_SPEED_REACH
    span = [float(f"{medium.load(mach):.6g}") for mach in (machs[0] / reach, machs[-1] * reach)]
    try:
        return Table(table.encode({**header, "fluid": medium.describe(), "load_range": span}, payload))
    except table.TableError as error:
        raise PicogaugeError(f"{error}; use fewer speeds or lower degrees") from None


def unclipped(
    calibration: Calibration, holes: Sequence[str] | None, warnings: list[str]
) -> tuple[Calibration, list[SuspectRow]]:
    """The samples that a fit with these `holes` goes on to average, and those that it leaves out."""
    used = 3 if holes and len(holes) == 3 else calibration.holes
    return screening.check_channels(calibration, used, warnings)


def fit(
    calibration: Calibration,
    method: str = "surface",
    *,
    degrees: Sequence[int] = (),
    medium: Fluid | None = None,
    convention: str = "tangent",
    holes: Sequence[str] | None = None,
    target_deg: float | None = None,
) -> Fit:
    """Fit a table.

    `degrees` is one total degree for `surface` (default: by cross-validation), or those of the angles and
    of the pressures for TR-668 (default: the paper's). `medium` is Gas(kappa, r) or Water() (default: air).
    `holes` names the hole that each pressure column is really connected to. Numbered holes need no
    names: the rows show which is which. With `target_deg`, an rms error, it uses only the rows that a guided
    calibration would have asked for.
    """
    chosen, medium = _degrees(method, degrees), medium or fluid.Gas()
    if target_deg is not None:
        if method != "surface" or chosen:
            raise PicogaugeError("--target goes by the errors of the surface method, with no --degrees")
        return _fit_to_target(calibration, target_deg, {"medium": medium, "convention": convention, "holes": holes})
    notes, warnings, fitted = list(calibration.notes), list(calibration.warnings), fingerprint.take(calibration)
    calibration, clipped = unclipped(calibration, holes, warnings)
    count = len(calibration)
    calibration, samples = averaging.settings(calibration)
    if len(calibration) < count:
        notes.append(f"{count} samples are averaged to {len(calibration)} rows, one for each angle and speed")
    layout = layout_of(calibration, holes)
    if layout.head and method != "surface":
        raise PicogaugeError("TR-668 needs three holes in a line or five in a cross; use --method surface")
    rows, samples = layout.arranged(calibration), layout.arranged(samples)
    if layout.holes == 3:
        if not (level := np.abs(rows.pitch_deg) <= LEVEL_DEG).all():
            warnings.append(f"three holes see no pitch, so {(~level).sum()} rows beyond 1° of it are left out")
        if not level.any():
            raise PicogaugeError(f"{calibration.files}: a three-hole fit needs rows at zero pitch")
        rows = replace(rows, pitch_deg=np.zeros(len(rows)))[level]
        samples = replace(samples, pitch_deg=np.zeros(len(samples)))

    def warn(group: Calibration, text: str) -> None:
        warnings.append(f"{screening.label(group, medium)}: {text}")

    with threadpool_limits(1):  # the matrices are small, and threads only fight over them
        sound, suspects = screening.screen(rows, medium, layout, warnings)
        groups = [speed.means for speed in sound]
        odd = speeds.odd_ones(groups, screening.usual_loads(sound, medium), layout.names)
        for i, text in odd.items():
            warn(sound[i].rows, f"{text}; it is in the table, so calibrate it again")
        if not odd and isinstance(medium, fluid.Gas):  # this test's limits are for a gas
            warnings += sisters.remounted(stacked(groups))
        if method == "surface":
            judges = [averaging.behind(speed.rows, samples) for speed in sound]
            header, payload = fit_surface(groups, medium, layout, chosen[0] if chosen else None, judges, warn)
            warnings += [
                f"{screening.label(group, medium)}: rows left out in turn miss by up to {max(limits[:2]):.1f}°; "
                "some are wrong, or there are too few for this range"
                for group, limits in zip(groups, header["limits"])
                if max(limits[:2]) > POOR_DEG
            ]
        else:
            grid = tr668_fit.to_grid(groups, medium, layout.holes, warnings)
            header, payload = tr668_fit.fit_tr668(grid, method == "tr668-smooth", _tr668_degrees(chosen))
    weakest = float(np.median(layout.coordinates(groups[0].pressures_pa)[3]))
    header |= {"name": calibration.name[:60], "method": method, "fitted": fitted, **layout.header()}
    header |= {"convention": convention, "floor_pa": float(f"{NO_FLOW_SHARE * weakest:.3g}")}
    machs = [screening.mach_of(group, medium) for group in groups]
    if calibration.headings:
        header["headings"] = [text[:MAX_HEADING_CHARS] for text in calibration.headings[: layout.holes]]
        if calibration.zeroed:
            header["zeroed"] = True
    if not calibration.has_speed:
        machs = [mach if isinstance(medium, fluid.Gas) else mach / 20 for mach in ANY_MACH]
        header["floor_pa"] = 0.1
    if layout.numbered:
        notes.insert(0, layout.describe())
    return Fit(_table(header, payload, medium, machs), clipped + suspects, warnings, notes)


def _fit_to_target(calibration: Calibration, target_deg: float, options: FitOptions) -> Fit:
    with threadpool_limits(1):
        guided = replaying.replay(calibration, target_deg, options["medium"], options["holes"])
    if not guided:
        raise PicogaugeError(f"{calibration.files}: no speed has rows enough to fit; calibrate at more angles")
    result = fit(calibration[np.sort(np.concatenate([speed.rows for speed in guided]))], **options)
    result.guided = guided
    for speed in guided:
        words = f"{speed.label}: {speed.points} points; {speed.advice.words(target_deg)}"
        (result.notes if speed.advice.verdict is Verdict.MET else result.warnings).append(words)
    return result


def fit_deck(
    probe: DeckProbe,
    method: str = "tr668",
    *,
    degrees: Sequence[int] = (),
    medium: Fluid | None = None,
    convention: str = "tangent",
) -> Fit:
    """Fit a card deck's calibration. It holds TR-668's coefficients, from which no pressures follow."""
    chosen, medium = _degrees(method, degrees), medium or fluid.Gas()
    if method == "surface":
        raise PicogaugeError("a card deck holds coefficients, not pressures; use --method tr668 or tr668-smooth")
    header, payload = tr668_fit.fit_tr668(probe.grid, method == "tr668-smooth", _tr668_degrees(chosen))
    header |= {"name": f"deck probe {probe.number}", "method": method, "convention": convention}
    header |= {"holes": 5 if len(probe.grid.pitches) > 1 else 3, "order": [0, 1, 2, 3, 4]}
    header["floor_pa"] = float(f"{NO_FLOW_SHARE * medium.load(probe.grid.machs[0]) * fluid.ATMOSPHERE_PA / 2:.3g}")
    return Fit(_table(header, payload, medium, probe.grid.machs.tolist()))
