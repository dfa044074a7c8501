"""A loaded table, and the steps that every method shares on the way from pressures to a Flow."""

import math

from . import flags, fluid, table
from .flow import MAX_HOLES, NAN, NUMBERED, READING, Flow
from .surface import Surface, coordinates

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

    from .head import Head
    from .headers import TableInfo, TableStream
    from .reals import Channels, Real, Solution
    from .tr668 import Tr668

METHODS = ("surface", "tr668", "tr668-smooth")
NO_FLOW_STEPS = 5  # below this many transducer steps a signal is noise
MAX_PRESSURE_PA = 1e9
MIN_TEMPERATURE_C, MAX_TEMPERATURE_C = -273.0, 3000.0


def arrange(channels: "Channels[Real]", order: "list[int]", count: int) -> "list[Real]":
    """The holes, centre first. A three-hole probe is a five-hole probe that sees no pitch."""
    holes = [channels[i] for i in order[:count]]
    return holes + [(holes[1] + holes[2]) / 2] * 2 if count == 3 else holes


class Probe:
    """A probe's table, read from a binary stream. Raises TableError if it is not whole.

    One that is read `in_place` goes on reading the stream as it solves.
    """

    solver: "Surface | Tr668"
    head: "Head | None" = None  # without one, the holes are centre, left, right, up and down

    def __init__(self, stream: "TableStream", in_place: bool = False) -> None:
        header, payload, self.checksum = table.decode(stream, in_place)
        try:
            self.name = header["name"]
            self.method = header["method"]
            self.holes = header["holes"]
            self.order = header["order"]  # the channel that each hole is on, centre first
            self.numbered = "numbered" in header
            self.convention = header["convention"]
            self.fluid = fluid.from_description(header["fluid"])
            self.floor_pa = header["floor_pa"]
            self.min_load, self.max_load = header["load_range"]
            if "matrix" in header and self.method == "surface" and self.holes <= MAX_HOLES:
                from .head import Head  # most instruments never spend heap on it

                self.head = Head(header["matrix"], self.holes)
            elif self.holes not in (3, 5):
                raise ValueError("it names an unknown kind of head")
            if self.method not in METHODS or sorted(self.order) != list(range(self.holes if self.head else 5)):
                raise ValueError("it names an unknown method or order of holes")
            if self.method == "surface":
                self.solver = Surface(header, payload, self.fluid)
            else:
                from .tr668 import Tr668  # nor on this

                self.solver = Tr668(header, payload, self.fluid)
        except (KeyError, TypeError, ValueError) as error:
            raise table.TableError(f"the table is malformed: {error}")

    @property
    def columns(self) -> "tuple[str, ...]":
        """The name of each channel's pressure."""
        return (NUMBERED if self.numbered else READING)[: self.holes]

    def coordinates(self, holes: "list[Real]") -> "tuple[Real, ...]":
        """(a, b, c, n, and each spare) of the arranged holes."""
        return self.head.coordinates(*holes) if self.head else coordinates(*holes)

    def piece_sizes(self) -> "list[int]":
        """The fast kernel takes the payload in pieces, which need no large gap in the heap. Only `surface` has one."""
        return self.solver.piece_sizes() if isinstance(self.solver, Surface) else []

    def describe(self) -> "TableInfo":
        info: TableInfo = {
            "probe": self.name,
            "method": self.method,
            "holes": self.holes,
            "convention": self.convention,
            "fluid": self.fluid.describe(),
            "mach_range": [self.fluid.mach(self.min_load), self.fluid.mach(self.max_load)],
            "checksum": f"{self.checksum:08x}",
        }
        if self.numbered:
            info["columns"] = list(self.columns)
        return info

    def invert(self, channels: "Channels[float]", ref_pa: float, temperature_c: float, step_pa: float = 0) -> Flow:
        """Solve one reading. `channels` are relative to the absolute `ref_pa`; `step_pa` is their
        resolution. Without a temperature (NaN) there are angles and Mach number, but no speed."""
        holes = arrange(channels, self.order, self.holes)
        if not (0 < ref_pa < MAX_PRESSURE_PA and all(abs(p) < MAX_PRESSURE_PA for p in holes)):
            return Flow(flags.MISSING_INPUT)
        signals = self.coordinates(holes)
        if signals[3] <= max(self.floor_pa, NO_FLOW_STEPS * step_pa):
            return Flow(flags.NO_FLOW)
        if isinstance(self.solver, Surface):
            flow = self.solver.solve(holes[0], signals, ref_pa, step_pa)
        else:
            flow = self.solver.solve(holes, ref_pa)
        if math.isnan(flow.p_total_pa):
            return flow
        dynamic, scale = flow.p_total_pa - flow.p_static_pa, self.fluid.scale_pa(ref_pa + flow.p_static_pa)
        if not 0 < dynamic < 100 * scale:
            return Flow(flow.flags | flags.MACH_RANGE)
        if not self.min_load <= dynamic / scale <= self.max_load:
            flow.flags |= flags.MACH_RANGE
        if not MIN_TEMPERATURE_C < temperature_c < MAX_TEMPERATURE_C:
            flow.flags |= flags.MISSING_INPUT
            temperature_c = NAN
        self.complete(flow, dynamic / scale, temperature_c)
        return flow

    def complete(self, flow: "Solution[Real]", load: "Real", temperature_c: "Real", lib: "ModuleType" = math) -> None:
        """Fill in what follows from a solver's angles and pressures."""
        flow.mach = self.fluid.mach(load, lib)
        flow.speed_m_s = self.fluid.speed_m_s(flow.mach, temperature_c, lib)
        flow.speed_u95_m_s = flow.mach_u95 * flow.speed_m_s
        flow.mach_u95 = flow.mach_u95 * flow.mach
        flow.u_m_s, flow.v_m_s, flow.w_m_s = (
            flow.speed_m_s * part for part in fluid.direction(self.convention, flow.pitch_deg, flow.yaw_deg, lib)
        )
        if self.holes == 3:
            flow.pitch_deg = flow.w_m_s = flow.pitch_u95_deg = NAN * load  # one NaN, or an array of them
