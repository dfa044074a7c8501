"""The pressure side of the instrument: transducers and barometer, zeroed, as readings and as flow."""

import math
import time
from array import array

from picogauge_core.probe import flags
from picogauge_core.probe.flow import HOLES, NAN, NUMBERED, READING, Flow
from picogauge_core.transducer import CALIBRATED_PA, MIN_CHANNELS, Limits, channel_names, pa_text, passes_air

from ..faults import BAD_VALUE, CONFLICT, DOUBTFUL, NO_HARDWARE, Fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from picogauge_core.probe.inversion import Probe

    from ..board import Board
    from ..drivers.parts import Transducers
    from ..storage import Settings
    from .tables import Tables

READING_US = 16_000  # a single reading is the mean over about this long
ZERO_US = 200_000
_ZERO_PARTS = 5  # whose means show whether the air is still
_BAROMETER_WAIT_MS = 50  # for its first conversion


class Sensing:
    def __init__(self, board: "Board", settings: "Settings", tables: "Tables") -> None:
        self._board, self._settings, self._tables = board, settings, tables
        self.counts = array("i", [0] * max(len(HOLES), board.channels))  # a reading has five pressures at least

    def transducers(self) -> "Transducers":
        if self._board.transducers is None:
            raise Fault(NO_HARDWARE, "this board has no pressure transducers")
        return self._board.transducers

    def configure(self, changes: "dict[str, object]") -> None:
        """Change settings, and follow any change of the transducers' range."""
        if "table" in changes:
            raise ValueError("choose a table with TABLe:SELect, or `picogauge config table=NAME`")
        values = self._settings.values
        rescaled = any(key in changes and changes[key] != values.get(key) for key in ("range", "transfer"))
        if rescaled and "zero_pa" not in changes:
            changes["zero_pa"] = None  # it belonged to the other parts
        self._settings.change(changes)
        if rescaled:
            self._board.configure_transducers(self._settings)

    def faults(self) -> int:
        """A bit for each transducer that does not work."""
        return self.average(READING_US)[1] if self._board.transducers else 0

    def passes_air(self) -> bool:
        """Whether air flows through the transducers, so that they cannot hold up the water in a bubbler's tube."""
        return self._board.transducers is not None and passes_air(self._board.parts["transducers"])

    def _stored_zero(self) -> "list[float]":
        stored = list(self._settings.values["zero_pa"] or ())
        if self._board.channels == 1 and any(stored[1:]):
            return []  # it is left from a probe's board, whose offsets may be more than a pitot tube's whole signal
        return stored

    def zeroed(self) -> bool:
        return len(self._stored_zero()) >= len(self.counts)

    def _limits(self) -> Limits:
        parts = self.transducers()
        return Limits(self._board.parts["transducers"], (parts.high - parts.low) * parts.step_pa)

    def offset_limit_pa(self) -> float:
        """How far out each transducer may be, for want of a zero."""
        if self.zeroed() or not self._board.transducers:
            return 0
        return self._limits().stated_pa

    def error_pa(self, pressure_pa: float) -> float:
        """The standard uncertainty of such a reading from one transducer, once it is zeroed."""
        return self._limits().error_pa(pressure_pa)

    def require_probe(self) -> None:
        if self._board.channels == 1:
            needs = "a probe's table, reading or stream needs three or more"
            raise Fault(CONFLICT, f"this board has one transducer, for a pitot tube in a duct; {needs}")

    def used(self, probe: "Probe") -> int:
        """A bit for each transducer that a table reads. Raises a Fault if they cannot serve it."""
        self.transducers()
        if self._tables.misfit():  # a trial table may be of any head
            raise Fault(CONFLICT, self._tables.misfit())
        return (1 << probe.holes) - 1

    def lacks_zero(self) -> bool:
        """Analogue transducers are too far out to be used without one. A trial table is only timed."""
        return bool(self._board.converters) and not (self.zeroed() or self._tables.on_trial)

    def columns(self) -> "tuple[str, ...]":
        """The names of what `pressures` gives. The first five are numbered only if the table's holes are."""
        info = self._tables.describe()
        numbered = "columns" in info if info else len(self.counts) > len(HOLES)
        return (NUMBERED if numbered else READING)[:5] + NUMBERED[5 : len(self.counts)] + READING[5:]

    def _offsets(self) -> "list[float]":
        """The stored zero may be from a board with more transducers, or fewer."""
        width = len(self.counts)
        return (self._stored_zero() + [0.0] * width)[:width]

    def zero_counts(self) -> "list[float]":
        parts = self.transducers()
        return [parts.centre + offset / parts.step_pa for offset in self._offsets()]

    def known_ambient(self) -> "tuple[float, float]":
        ref, celsius = self.ambient()
        if math.isnan(ref + celsius):
            raise Fault(BAD_VALUE, "the barometer does not answer; mend it, or set p_ref_pa and temperature_c")
        return ref, celsius

    def average(self, span_us: int) -> "tuple[list[float], int, int]":
        """(mean counts, a bit for each faulty channel, a bit for each saturated one)."""
        parts, counts = self.transducers(), self.counts
        sums, faulty, saturated = [0] * self._board.channels, 0, 0
        samples = max(1, span_us // (2 * parts.interval_us))
        for _ in range(samples):
            time.sleep_us(parts.interval_us)
            faulty |= parts.read(counts)
            for i in range(len(sums)):
                sums[i] += counts[i]
                if not parts.low <= counts[i] <= parts.high:
                    saturated |= 1 << i
        return [total / samples for total in sums], faulty, saturated & ~faulty

    def ambient(self) -> "tuple[float, float]":
        """Reference pressure and temperature: the user's if set, else the barometer's, else NaN."""
        board, ref, temperature = self._board, self._settings.values["p_ref_pa"], self._settings.values["temperature_c"]
        if ref is None or temperature is None:
            chip = board.barometer = board.barometer or board.connect("barometer")
            try:
                ready = chip and chip.read()
                if chip and not ready:
                    time.sleep_ms(_BAROMETER_WAIT_MS)
                    ready = chip.read()
                if ready:
                    ref = chip.pressure_pa if ref is None else ref
                    temperature = chip.centi_celsius / 100 if temperature is None else temperature
            except OSError:
                pass
        return NAN if ref is None else ref, NAN if temperature is None else temperature

    def pressures(self, used: int = -1) -> "tuple[list[float], int]":
        """Pressures, reference and temperature, NaN where a sensor gave none, and flags for the `used` channels."""
        means, faulty, saturated = self.average(READING_US)
        bits = (flags.SENSOR_FAULT if faulty & used else 0) | (flags.SATURATED if saturated & used else 0)
        step = self.transducers().step_pa
        ref, celsius = self.ambient()
        if self.passes_air():
            step *= CALIBRATED_PA / ref  # by Sensirion's note on signal compensation
            if math.isnan(ref):
                bits |= flags.MISSING_INPUT
        values = [
            NAN if (faulty | saturated) >> i & 1 else (mean - zero) * step
            for i, (mean, zero) in enumerate(zip(means, self.zero_counts()))
        ]
        return values + [NAN] * (len(self.counts) - len(values)) + [ref, celsius], bits

    def flow(self) -> "tuple[Flow, list[float]]":
        self.require_probe()
        probe = self._tables.probe()
        used = self.used(probe)
        if self.lacks_zero():
            raise Fault(CONFLICT, "these transducers can be 250 Pa out until zeroed; stop the flow, and zero them")
        reading, bits = self.pressures(used)
        if bits:
            return Flow(bits), reading
        flow = probe.invert(reading, reading[-2], reading[-1], self.transducers().step_pa)
        if not self.zeroed():
            from picogauge_core.probe import unzeroed

            unzeroed.allow_for(flow, probe.holes, self.offset_limit_pa())
        return flow, reading

    def _still(self) -> "tuple[list[float], float, int]":
        """(each transducer's offset, the most that a sound one moved meanwhile, a bit for each faulty one)."""
        parts, faulty, means = self.transducers(), 0, []
        for _ in range(_ZERO_PARTS):
            counts, bits, _ = self.average(ZERO_US // _ZERO_PARTS)
            means.append(counts)
            faulty |= bits
        offsets, moved = [], 0.0
        for i, series in enumerate(zip(*means)):
            offsets.append(round((sum(series) / _ZERO_PARTS - parts.centre) * parts.step_pa, 3))
            if not faulty >> i & 1:
                moved = max(moved, max(series) - min(series))
        return offsets, moved * parts.step_pa, faulty

    def zero(self, force: bool = False) -> "list[float]":
        """Store what the transducers read now as their zero. A channel that is faulty keeps its old one. One that
        seems to be taken in a flow needs `force`; one that no sound part could read is never stored."""
        from picogauge_core.probe import zeroing

        read, unsteady_pa, faulty = self._still()
        if faulty & ((1 << MIN_CHANNELS) - 1):  # any probe needs the first three, and a pitot tube the first
            raise Fault(NO_HARDWARE, "a transducer is faulty; see `picogauge info`; the zero is unchanged")
        part, limits = self._board.parts["transducers"], self._limits()
        offsets, last = self._offsets(), self._offsets() if self.zeroed() else None
        advice = "stop the flow or cover the probe; the zero is unchanged"
        for i, name in enumerate(channel_names(len(read))):
            if faulty >> i & 1:
                continue
            offsets[i] = read[i]
            if abs(read[i]) > limits.offset_pa:
                raise Fault(CONFLICT, f"transducer {name} reads {pa_text(read[i])}; {advice}")
            # That limit is wide for analogue parts, so they are also held near their last zero.
            if last and "supply" in part and not force and abs(read[i] - last[i]) > limits.drift_pa:
                moved = f"transducer {name} is {read[i] - last[i]:.0f} Pa from its zero"
                raise Fault(CONFLICT, f"{moved}; {advice}. For a new part, first set zero_pa=null")
        probe = self._tables.probe() if self._tables.name else None
        doubt = zeroing.doubt(offsets[: len(read)], last, unsteady_pa, limits.noise_pa, probe, limits.stated_pa)
        if doubt and not force:
            raise Fault(DOUBTFUL, f"{doubt}; {advice}. If the air is still, force the zero")
        self._settings.change({"zero_pa": offsets})
        return offsets
