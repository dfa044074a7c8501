"""A board's transducers: their kinds, limits and names.

The order codes are Honeywell's, from the Linux driver iio/pressure/hsc030pa.c. By TE's datasheet, an MS4525DO's ranges
in psi and its output types A and B mean the same.
"""

import math

from .probe.flow import HOLES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board_file import TransducerWiring

MIN_CHANNELS, MAX_CHANNELS = 3, 7  # for a probe. A pitot tube has one
# The differential ranges that suit a probe: code to ± Pa.
RANGES_PA = {
    "001ND": 249,
    "002ND": 498,
    "004ND": 996,
    "005ND": 1245,
    "010ND": 2491,
    "020ND": 4982,
    "030ND": 7473,
    "001PD": 6895,
    "005PD": 34474,
    "015PD": 103421,
    "004MD": 400,
    "010MD": 1000,
    "025MD": 2500,
    "060MD": 6000,
    "100MD": 10000,
    "250MD": 25000,
}
# Transfer function to the counts at the two ends of the range.
SPANS = {"A": (1638, 14746), "B": (819, 15565), "C": (819, 13926), "F": (655, 15401)}
HSC_ERROR = 0.01
LOW_SPAN_PA = 1800
CALIBRATED_PA = 96_600  # the absolute pressure at which a part that passes air reads true
# Each kind of part, by its `type` in a board.json. These are shares of its span:
#   stated  the most that its maker allows it to read with no flow; `narrow` is that of spans up to LOW_SPAN_PA
#   offset  the most that we take a sound part to read then, which is somewhat more
#   noise   the most that we take a sound part to have, rms
#   drift   the most that its maker allows it to be out near zero, once it is zeroed
#   supply  what 5 % of supply adds to all but the noise, on a board that does not measure it
# `gain` is the most that it is out besides, as a share of the reading. The SDP810's limits are in pascals whatever
# its range, so its `span_pa` is 1.
# Honeywell and TE state no short-term drift, so their accuracy about a straight line stands for it, and their total
# error band is taken as all gain. Both are cautious for a part that has just been zeroed. The sources are:
#   hsc      from memory of Honeywell's datasheets, and not confirmed
#   ms4525   TE's datasheet of 04/2019. No source was found for its noise, which is assumed
#   ads1115  `stated` is the MPXV7002's datasheet as the Arduino forum quotes it; `drift` is from memory of it
#   sdp810   one builder's notes on the SDP8xx datasheet, version 1.1. The 125 Pa part is stated to 0.08 Pa, and is
#            given the other's 0.1. Its noise is assumed
KINDS: "dict[str, dict[str, float]]" = {
    "hsc": {"stated": HSC_ERROR, "narrow": 0.02, "offset": 0.025, "noise": 0.0005, "drift": 0.0025, "gain": 0.02},
    "ms4525": {"stated": 0.01, "offset": 0.025, "noise": 0.0005, "drift": 0.0025, "gain": 0.02},
    "ads1115": {"stated": 0.0625, "offset": 0.07, "noise": 0.0025, "drift": 0.025, "gain": 0, "supply": 0.035},
    "sdp810": {"span_pa": 1, "stated": 0.1, "offset": 0.5, "noise": 0.1, "drift": 0.1, "gain": 0.03, "passes_air": 1},
}


class Limits:
    """What a sound transducer of this kind and span may do, in Pa."""

    def __init__(self, part: "TransducerWiring", span_pa: float) -> None:
        kind = KINDS[part["type"]]
        stated = kind["stated"] if span_pa > LOW_SPAN_PA else kind.get("narrow", kind["stated"])
        supply = 0 if "supply" in part else kind.get("supply", 0)
        span_pa = kind.get("span_pa", span_pa)
        self.stated_pa = (stated + supply) * span_pa
        self.offset_pa = (kind["offset"] + supply) * span_pa
        self.drift_pa = (kind["drift"] + supply) * span_pa
        self.noise_pa = kind["noise"] * span_pa
        self.gain = kind["gain"]

    def error_pa(self, pressure_pa: float) -> float:
        """The standard uncertainty of a reading once zeroed, taking any error within the limits to be as likely."""
        return (self.drift_pa + self.gain * abs(pressure_pa)) / math.sqrt(3)


def passes_air(part: "TransducerWiring") -> bool:
    """Such a part measures a small flow through itself. So it holds no pressure in a closed tube, and it reads in
    proportion to the air's absolute pressure."""
    return "passes_air" in KINDS[part["type"]]


def channel_count(part: "TransducerWiring") -> int:
    if not part:
        return 0
    for wires in (part.get("cs"), part.get("channels"), part.get("branches")):
        if wires is not None:
            return len(wires)
    return 1


def channel_names(count: int) -> "list[str]":
    """One transducer is a pitot tube's, and three or five are named for a probe's holes. Others are counted from 1."""
    if count == 1:
        return ["pitot"]
    return list(HOLES[:count]) if count in (3, 5) else [str(i + 1) for i in range(count)]


def pa_text(pressure_pa: float) -> str:
    """For a message. The limits of one part are hundreds of pascals, and those of another tenths."""
    return f"{pressure_pa:.0f} Pa" if abs(pressure_pa) >= 10 else f"{pressure_pa:.2f} Pa"
