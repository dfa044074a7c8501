"""A calibration whose points a guide chooses as it goes, from a grid of those that may be asked for."""

from collections.abc import Sequence

import numpy as np
from threadpoolctl import threadpool_limits

from picogauge_core.probe.flow import NUMBERED
from picogauge_core.probe.fluid import Gas

from ..errors import PicogaugeError
from ..probe.calibration import Calibration, count_distinct, stacked
from ..probe.fitting import fit
from ..probe.guide import Advice, Guide, Verdict
from ..probe.layout import FEWEST_ANGLES, FEWEST_SETTINGS
from ..probe.screening import FEWEST_LEVELS
from ..rigs import routes
from ..rigs.routes import Point
from .agreement import HOLE_SHARE_PER_DEG
from .point_file import PointFile, Row, numbers

DRIFT_SCATTERS = 8  # the largest change of several holes between two points, by chance, over the scatter of an angle


def _angles(points: Sequence[Point]) -> np.ndarray:
    return np.array([[point.get(name, 0) for name in routes.ANGLES] for point in points])


def check_grid(points: Sequence[Point], holes: int, target_deg: float) -> None:
    """Before a file is begun that no fit could use."""
    Guide(target_deg, Gas())
    pitches, yaws = map(count_distinct, _angles(points).T)
    if holes == 3 and (pitches > 1 or yaws < FEWEST_ANGLES):
        raise PicogaugeError(
            f"for a target, three holes need one pitch and {FEWEST_ANGLES} or more yaws to choose from"
        )
    if holes > 3 and (min(pitches, yaws) < FEWEST_LEVELS or len(points) < FEWEST_SETTINGS):
        raise PicogaugeError(f"a target needs {FEWEST_LEVELS} or more of each angle to choose from; give finer steps")


class Guiding:
    """One run of a file. Its other runs lend their maps."""

    def __init__(
        self, file: PointFile, run: int, holes: Sequence[str], grid: Sequence[Point], target_deg: float
    ) -> None:
        self._file, self._run, self._holes, self._grid = file, run, holes, list(grid)
        self._guide = Guide(target_deg, Gas())
        self.advice = Advice(Verdict.UNFINISHED)

    def _rows_of(self, run: float | str) -> Calibration:
        lines = [line for line, row in enumerate(self._file.rows, 2) if row["run"] == run]
        rows: list[Row] = [self._file.rows[line - 2] for line in lines]
        pressures = np.full((len(rows), max(5, len(self._holes))), np.nan)
        pressures[:, : len(self._holes)] = np.reshape(
            [numbers(row, self._holes) for row in rows], (-1, len(self._holes))
        )
        names = "p_ref_pa", "temperature_c", *routes.ANGLES, "p_total_pa", "p_static_pa"
        known = {name: np.array([row[name] for row in rows], float) for name in names}
        where = {"file": np.full(len(rows), self._file.path.name), "row": np.array(lines, int)}
        whole = Calibration(pressures, numbered=self._holes[0] in NUMBERED, **known, **where)  # type: ignore[arg-type]
        values = np.column_stack([pressures[:, : len(self._holes)], whole.angles_deg, whole.p_ref_pa])
        return whole[np.isfinite(values).all(axis=1) & (whole.dynamic_pa > 0)]  # the file may have been edited

    def _others(self) -> list[Calibration]:
        runs = sorted({row["run"] for row in self._file.rows} - {self._run})
        return [rows for run in runs if len(rows := self._rows_of(run))]

    def next_points(self) -> list[Point]:
        """None are left once the guide has its verdict."""
        with threadpool_limits(1):
            self.advice = self._guide.advise(_angles(self._grid), self._rows_of(self._run), self._others())
        return [self._grid[i] for i in self.advice.points]

    def fit_warnings(self) -> list[str]:
        """What a fit of the file would say, while the probe is still in the tunnel."""
        try:
            return fit(stacked([*self._others(), self._rows_of(self._run)])).warnings
        except PicogaugeError as error:
            return [str(error)]

    def drift_limit_pct(self) -> float:
        """A hole's change, in % of dynamic pressure, that is worth the target and is more than the scatter."""
        return 100 * HOLE_SHARE_PER_DEG * max(self._guide.target_deg, DRIFT_SCATTERS * (self.advice.scatter_deg or 0))

    def words(self) -> str:
        return self.advice.words(self._guide.target_deg)

    def give_up(self, points: Sequence[Point]) -> None:
        """These could not be measured, so others must do."""
        self._grid = [point for point in self._grid if point not in points]

    def stored(self) -> list[Point]:
        """The run's points so far, whichever grid they were chosen from."""
        rows = [row for row in self._file.rows if row["run"] == self._run]
        return [{name: float(row[name]) for name in routes.ANGLES} for row in rows]
