"""Every check on a fitted rating. A doubt means that it may be wrong beyond its interval, or is too loose to use.

The limits are ours. benchmarks/ratings.py shows which real sites pass them.
"""

from collections.abc import Sequence
from itertools import pairwise

from picogauge_core import units

from ..gauging.shown import SYSTEMS
from ..gauging.site_name import site_key
from .stored import Gauged, Rating

NO_FLOW = "no flow"  # why a gauging is left out
FEWEST_GAUGINGS = 7  # one power law has three numbers, and as many gaugings again hardly show its scatter
WIDEST_U95_PCT = 45  # at the middle gauging
LEAST_FLOW_RATIO = 1.5  # of the highest gauging to the lowest
MOST_OUTLIERS = 0.15  # of the gaugings
LONELY_RANGES = 1.5  # by which the highest stage may pass the next, in the range of all the others
EXPONENTS = (0.6, 6)  # an orifice has 0.5, and a gravel riffle seldom over 4
LARGEST_SHIFT = 1  # of the depth over zero flow at the highest gauging
MAX_LISTED = 6


def _numbers(gaugings: Sequence[Gauged]) -> str:
    words = ", ".join(str(one["number"]) for one in gaugings[:MAX_LISTED])
    if len(gaugings) > MAX_LISTED:
        words += f" and {len(gaugings) - MAX_LISTED} more"
    return f"gauging {words}" if len(gaugings) == 1 else f"gaugings {words}"


class Checks:
    """Each method is one check. `sites` are those that the gaugings name."""

    def __init__(self, rating: Rating, sites: Sequence[str], system: str) -> None:
        self._content, self._curve, self._system = rating.content, rating.curve, system
        self._counted = [one for one in rating.content["gaugings"] if not one["left_out"]]
        self._used = [one for one in self._counted if not one["outlier"]]
        self.doubts: list[str] = []
        self.advice: list[str] = []
        self._one_site(sites)
        self._enough()
        self._scatter()
        self._ends()
        self._shape()
        self._datum()
        self._outliers()
        self._unused()

    def _length(self, metres: float) -> str:
        return units.text(metres, "length", self._system)

    def _one_site(self, sites: Sequence[str]) -> None:
        if len({site_key(site) for site in sites}) > 1:
            named = ", ".join(sites[:MAX_LISTED])
            self.doubts.append(f"the gaugings name {len(sites)} sites ({named}); to rate one alone, give --site")

    def _enough(self) -> None:
        flows = [one["discharge_m3_s"] or 0 for one in self._used]
        if len(flows) < FEWEST_GAUGINGS:
            self.doubts.append(
                f"{len(flows)} gaugings are too few to trust a rating; it needs {FEWEST_GAUGINGS} or more"
            )
        if max(flows) < LEAST_FLOW_RATIO * min(flows):
            self.doubts.append("the gaugings are all of nearly one flow, so the shape of the curve is a guess")

    def _scatter(self) -> None:
        if (u95_pct := self._content["u95_pct"]) > WIDEST_U95_PCT and len(self._used) >= FEWEST_GAUGINGS:
            cause = "the control may be unstable, or a stage or a discharge wrong"
            if not any(one["time"] for one in self._used):
                cause += "; with dates, a bed that moved could be followed"
            factor = f"{1 + u95_pct / 100:.1f}"
            self.doubts.append(
                f"the gaugings are too scattered for a rating: it may be out by a factor of {factor}; {cause}"
            )

    def _ends(self) -> None:
        """Nothing can contradict a gauging that stands alone."""
        stages = [(one["stage_m"] or 0) + one["shift_m"] for one in self._used]
        order = sorted(range(len(stages)), key=stages.__getitem__)
        if len(order) < FEWEST_GAUGINGS:
            return
        for end, following, far, side in ((-1, -2, 0, "above"), (0, 1, -1, "below")):
            gap, rest = (abs(stages[order[following]] - stages[order[i]]) for i in (end, far))
            if gap > LONELY_RANGES * rest:
                stage, lone = self._length(stages[order[following]]), _numbers([self._used[order[end]]])
                self.doubts.append(f"{side} {stage} the rating rests on {lone} alone; check its stage")

    def _shape(self) -> None:
        for start, _, _, b in self._curve.segments:
            if not EXPONENTS[0] < b < EXPONENTS[1]:
                stage = self._length(max(start, self._curve.lowest_m))
                self.doubts.append(
                    f"the exponent from {stage} is {b:.2f}, which is unlike a river's; check the gaugings"
                )

    def _datum(self) -> None:
        """A user who gives the time of a shift knows its cause."""
        if self._content["fixed"]["shift_times"]:
            return
        depth_m = self._curve.highest_m - self._curve.segments[0][0]
        for before, after in pairwise(self._content["periods"]):
            if (step_m := abs(after["shift_m"] - before["shift_m"])) > LARGEST_SHIFT * depth_m:
                self.doubts.append(
                    f"the stages step by {self._length(step_m)} between {before['end'][:10]} and "
                    f"{after['start'][:10]}, which is more than the river's depth; did the gauge's datum change? "
                    "If so, give its date with --shift-at"
                )

    def _outliers(self) -> None:
        outliers = [one for one in self._counted if one["outlier"]]
        if not outliers:
            return
        if len(outliers) > MOST_OUTLIERS * len(self._counted) and len(outliers) > 1:
            self.doubts.append(
                f"{len(outliers)} of the {len(self._counted)} gaugings are outliers: {_numbers(outliers)}"
            )
        else:
            self.advice.append(f"far from the rest, and so not used: {_numbers(outliers)}")
        latest = max(self._counted, key=lambda one: one["time"])
        if latest["outlier"] and latest["time"]:
            self.doubts.append("the latest gauging is far from the rating; the bed may have moved, so gauge again")

    def _unused(self) -> None:
        gaugings = self._content["gaugings"]
        if doubted := [one for one in self._used if one["in_doubt"]]:
            self.advice.append(f"used, though in doubt: {_numbers(doubted)}")
        for reason in dict.fromkeys(one["left_out"] for one in gaugings if one["left_out"]):
            self.advice.append(
                f"left out, {reason}: {_numbers([one for one in gaugings if one['left_out'] == reason])}"
            )
        wet = [
            one
            for one in gaugings
            if one["left_out"] == NO_FLOW and (one["stage_m"] or 0) + one["shift_m"] > self._curve.lowest_m
        ]
        if wet:
            self.doubts.append(f"no flow was found at a stage where others found some: {_numbers(wet)}")


def reworded(rating: Rating, system: str) -> Rating:
    """With its doubts and advice in these units, whichever it was fitted in."""
    by_system = {name: Checks(rating, (), name) for name in SYSTEMS}
    content, wanted = rating.content, by_system[system]
    words: dict[str, str] = {}
    for other in by_system.values():
        words.update(zip(other.doubts + other.advice, wanted.doubts + wanted.advice))
    doubts, warnings = ([words.get(text, text) for text in texts] for texts in (content["doubts"], content["warnings"]))
    return Rating({**content, "doubts": doubts, "warnings": warnings})
