"""A site's rating curve: Q = a(h - e)^b in segments that meet, and how far the river may be from it.

The formulas have no branches, so that they serve one stage on an instrument and an array of them on the host.
docs/gauging-methods.md gives the method, and docs/formats.md what is stored.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..probe.reals import Real
    from ..stored import StoredCurve

MAX_SEGMENTS, MAX_BAND_ROWS = 3, 30
MAX_EXPONENT = 12
MEETING = 0.001  # the share by which two segments may differ at their break, which is more than single precision loses
WILD_RANGES, WILD_M = 5, 2  # a stage that is so far beyond those gauged, both as ranges and in metres, is no stage
_SLACK_M = 0.0005  # for a stage that was rounded
_TINY_M3_S = 1e-30


def _positive(value: "Any") -> "Any":
    return (value + abs(value)) / 2


def _ramps(x: "Any", starts: "list[float]") -> "list[Any]":
    """How far x has come through each stretch. The last has no end."""
    beyond = [_positive(x - start) for start in starts]
    return [this - following for this, following in zip(beyond, beyond[1:])] + beyond[-1:]


class Curve:
    """Raises ValueError, unless `stored` is a whole curve that never falls."""

    def __init__(self, stored: "StoredCurve") -> None:
        try:
            self.segments = [(one["from_m"], one["a"], one["e_m"], one["b"]) for one in stored["segments"]]
            self.band = [(stage, below, above) for stage, below, above in stored["band"]]
            self.lowest_m, self.highest_m = stored["gauged_m"]
            sound = self._has_sound_segments() and self._has_sound_band() and self.lowest_m < self.highest_m < 1e5
        except (KeyError, TypeError, ValueError, OverflowError):
            sound = False
        if not sound:
            raise ValueError("a rating needs one to three segments that meet and rise, a band and a gauged range")
        self.wild_m = max(WILD_RANGES * (self.highest_m - self.lowest_m), WILD_M)

    def _has_sound_segments(self) -> bool:
        segments = self.segments
        if not (1 <= len(segments) <= MAX_SEGMENTS and segments[0][0] == segments[0][2]):
            return False
        if not all(0 < a < 1e30 and 0 < b <= MAX_EXPONENT and -1e5 < e <= start < 1e5 for start, a, e, b in segments):
            return False
        for lower, upper in zip(segments, segments[1:]):
            if upper[0] <= lower[0]:
                return False
            ends = [a * (upper[0] - e) ** b for _, a, e, b in (lower, upper)]
            if abs(ends[1] - ends[0]) > MEETING * ends[0]:
                return False
        return True

    def _has_sound_band(self) -> bool:
        rising = all(row[0] < following[0] for row, following in zip(self.band, self.band[1:]))
        within = all(abs(stage) < 1e6 and 0 <= below < 1e6 and 0 <= above < 1e6 for stage, below, above in self.band)
        return 2 <= len(self.band) <= MAX_BAND_ROWS and rising and within

    def beyond_m(self, stage_m: "Real") -> "Real":
        """How far a stage is outside those that were gauged."""
        return _positive(self.lowest_m - _SLACK_M - stage_m) + _positive(stage_m - self.highest_m - _SLACK_M)

    def discharge_m3_s(self, stage_m: "Real") -> "Real":
        """Each segment adds what the water has gained within it."""
        total: Any = 0
        for (start, a, e, b), rise in zip(self.segments, _ramps(stage_m, [one[0] for one in self.segments])):
            total = total + a * ((start - e + rise) ** b - (start - e) ** b)
        return total

    def stage_m(self, discharge_m3_s: "Real") -> "Real":
        starts = [a * (start - e) ** b for start, a, e, b in self.segments]
        total: Any = self.segments[0][0]
        for (_, a, _, b), start, gain in zip(self.segments, starts, _ramps(discharge_m3_s, starts)):
            total = total + ((start + gain) / a) ** (1 / b) - (start / a) ** (1 / b)
        return total

    def reach_m(self, stage_m: "Real") -> "tuple[Real, Real]":
        """The band: how far below and above a stage the river's discharge may lie on the curve, 95 times in 100."""
        below: Any = self.band[0][1]
        above: Any = self.band[0][2]
        rises = _ramps(stage_m, [row[0] for row in self.band[:-1]])
        for row, following, rise in zip(self.band, self.band[1:], rises):
            share = rise / (following[0] - row[0])
            below, above = below + share * (following[1] - row[1]), above + share * (following[2] - row[2])
        return below, above

    def interval_m3_s(
        self, stage_m: "Real", u95_pct: float, down_m: "Real | float" = 0.0, up_m: "Real | float" = 0.0
    ) -> "tuple[Real, Real]":
        """What holds 95 % of the gaugings of that uncertainty. A bed that is in doubt adds `down_m` and `up_m`."""
        below, above = self.reach_m(stage_m)
        rated, share = self.discharge_m3_s(stage_m), u95_pct / 100
        low = self.discharge_m3_s(stage_m - (below**2 + down_m**2) ** 0.5)
        high = self.discharge_m3_s(stage_m + (above**2 + up_m**2) ** 0.5)
        # The two uncertainties add as ratios, so the lower end never passes zero.
        low = rated * low / (low + ((rated - low) ** 2 + (share * low) ** 2) ** 0.5 + _TINY_M3_S)
        return low, rated + ((high - rated) ** 2 + (share * rated) ** 2) ** 0.5
