"""Current-meter ratings: velocity = slope × turns per second + offset, in up to three segments."""

from ..units import FOOT_M

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..stored import RatingArguments, Segments

# USGS standard rating 2. A segment is (up to this many turns a second, slope in m, offset in m/s); the
# last one has no upper end. Clearance is half the width of the cup wheel.
_AA = [[0, 2.2048 * FOOT_M, 0.0178 * FOOT_M]]
_PYGMY = [[0, 0.9604 * FOOT_M, 0.0312 * FOOT_M]]
STANDARD = {"price-aa": (_AA, 1, 0.064), "penta": (_AA, 5, 0.064), "pygmy": (_PYGMY, 1, 0.026)}
# A Price AA suits 1.5 ft of water or more, and 0.10 to 12 ft/s (USGS memorandum SW 85.14). A pygmy's 0.3 ft is from
# memory, and it is given the same velocities. Each depth is less a hair, for rounding.
LEAST_DEPTHS_M = {"price-aa": 0.4569, "penta": 0.4569, "pygmy": 0.0899}
OWN_LEAST_DEPTH_M = 0.25  # Kasugaya's, which keeps the meter 10 cm from the bed
RANGE_M_S = (0.03, 3.66)
# At 1.5 ft the lower of two points is 91 mm above the bed, and a pygmy's cups reach 26 mm.
TWO_POINTS_M, PYGMY_TWO_POINTS_M = 0.76, 0.457  # the depth from which a vertical takes two: 2.5 ft and 1.5 ft, likewise


class Rating:
    def __init__(self, name: str, segments: "Segments", turns_per_closure: int = 1, clearance_m: float = 0.064) -> None:
        if not 1 <= len(segments) <= 3 or any(len(segment) != 3 for segment in segments):
            raise ValueError("a rating has one to three segments, each with a limit, a slope and an offset")
        if not all(0 < slope < 10 and abs(offset) < 1 for _, slope, offset in segments):
            raise ValueError("a rating's slope must be between 0 and 10 m, and its offset under 1 m/s")
        limits = [0] + [segment[0] for segment in segments[:-1]]
        if not all(low < high for low, high in zip(limits, limits[1:])):
            raise ValueError("a rating's segments must be in rising order")
        self.name = name
        self.segments = segments
        self.turns_per_closure = turns_per_closure
        self.clearance_m = clearance_m
        self.least_depth_m = LEAST_DEPTHS_M.get(name, 0.0)  # none for a meter that we do not know

    def describe(self) -> "RatingArguments":
        """The arguments that make this rating again."""
        return self.name, self.segments, self.turns_per_closure, self.clearance_m

    def velocity_m_s(self, turns: float, seconds: float) -> float:
        """A rotor that does not turn means no velocity, not the offset."""
        if turns <= 0 or seconds <= 0:
            return 0.0
        rate = turns / seconds
        for segment in self.segments:
            if rate <= segment[0]:
                break
        return segment[1] * rate + segment[2]


def standard(name: str) -> Rating:
    return Rating(name, *STANDARD[name])
