"""Streaming solved readings at a steady rate. With a `surface` table the loop allocates nothing."""

import gc
import math
import time
from array import array

import micropython
from machine import Pin, mem32
from micropython import const

from picogauge_core import frame
from picogauge_core.probe import flags

from ..faults import NO_HARDWARE, SYNTAX, Fault
from ..probe.kernel import BIAS, RESULT_WORDS, SOLVED, set_ambient, solve
from .framing import add, buffers, pack, settle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..instrument import Instrument
    from ..viper import ptr32
    from .console import Console
    from .preparing import Prepared

_MAX_HOLES = const(7)  # as in picogauge_core.probe.flow, which a stream need not hold
_STOP = b"ABOR"
_TEND_US = const(330_000)  # between the steps of a visit to the barometer and the clock
_TEND_STEPS = const(3)
_NAP_US = const(20_000)  # at a slow rate, the port is still heard this often
_ARMED_NAP_US = const(250)  # between looks for a trigger, whose own time an interrupt takes
_AHEAD_US = const(2000)  # up to this period, a reading is solved while the next is being taken
_USB_FRAME = 0x50110048  # SOF_RD, on the RP2040 and the RP2350: a computer on the cable moves it on every millisecond
_PULLED_MS = const(1900)
_HALF = const(1 << 29)
_MASK = const((1 << 30) - 1)  # the ticks wrap here, and so do the frames' numbers
_NAMES = ("pitch_deg", "yaw_deg", "mach", "speed_m_s", "p_total_pa", "p_static_pa")


class Stream:
    def __init__(
        self, prepared: "Prepared", pieces: "tuple[bytes, ...]", instrument: "Instrument", console: "Console"
    ) -> None:
        layout, solver, self._used, self._unzeroed, (ref, celsius) = prepared
        self._solver: Any = solver  # the kernel's parameters if there are `pieces`, and else the probe
        self._board, self._clock, self._console = instrument.board, instrument.clock, console
        self._period_us, self._average = layout["period_us"], layout["average"]
        self._holes, self._zeros, self._pieces = layout["holes"], layout["zero_counts"], pieces
        assert self._board.transducers
        self._parts, self._counts = self._board.transducers, array("i", [0] * _MAX_HOLES)
        values = instrument.settings.values
        self._own_ref = round(values["p_ref_pa"] or 0)
        self._own_centi = None if values["temperature_c"] is None else round(celsius * 100)
        self._ref, self._centi, self._fetched = round(ref), round(celsius * 100), False
        self._stamp = array("i", [0] * 4)  # as framing.pack takes it
        self._results = array("i", [0] * RESULT_WORDS)
        self._heard = 0  # bytes of _STOP so far
        self._usb_frame, self._usb_ms = mem32[_USB_FRAME], time.ticks_ms()  # and when it last moved
        self._on_usb = self._usb_frame != 0
        self._spent = array("i", [0, 0])  # µs in all, and asleep; both are halved before they could overflow
        self._pin: Pin | None = None  # the trigger's, until its edge has come
        self._origin = 0  # the ticks from which the frames' times count

    def arm(self, edge: str) -> None:
        """Have `run` wait for an edge on the trigger pin. With nothing joined to it, the pin rests before that edge."""
        if edge not in ("rising", "falling"):
            raise Fault(SYNTAX, "a trigger is rising or falling")
        if "trigger" not in self._board.parts:
            raise Fault(NO_HARDWARE, "this board has no trigger pin")
        # A Pico 2's pull-down may not bring the pin low. That is erratum RP2350-E9, as it is reported in Raspberry Pi's
        # pico-feedback and in MicroPython's tracker; the datasheet was not available.
        pull, event = (Pin.PULL_DOWN, Pin.IRQ_RISING) if edge == "rising" else (Pin.PULL_UP, Pin.IRQ_FALLING)
        self._pin = pin = Pin(self._board.parts["trigger"]["pin"], Pin.IN, pull)
        time.sleep_ms(1)  # for the pull to charge a cable
        pin.irq(self._triggered, event, hard=True)

    def _triggered(self, pin: Pin) -> None:
        """An interrupt's handler, so it may not allocate. Only the first edge counts."""
        self._origin = time.ticks_us()
        pin.irq(None)
        self._pin = None

    def _wait(self) -> bool:
        """Until the trigger, if there is one. False if ABORt or a pulled cable came first."""
        pin, step, tended = self._pin, 0, time.ticks_us()
        try:
            while self._pin:
                if self._told_to_stop():
                    return False
                if time.ticks_diff(time.ticks_us(), tended) >= _TEND_US:
                    if self._pulled():
                        return False
                    self._tend(step)
                    step, tended = (step + 1) % _TEND_STEPS, time.ticks_us()
                else:
                    time.sleep_us(_ARMED_NAP_US)
            return True
        finally:
            if pin:
                pin.irq(None)

    def _tend(self, step: int) -> None:
        """Follow the barometer and the clock, in steps that each take less time than a reading."""
        if step == _TEND_STEPS - 1:
            self._clock.tick()
            self._stamp[2] = self._ref
            self._stamp[3] = 32768 + (self._centi * frame.PER_CELSIUS + 50) // 100
            if self._pieces:
                set_ambient(self._solver, self._ref, (self._centi + 27320) // 10)
        elif (not self._own_ref or self._own_centi is None) and (chip := self._board.barometer):
            try:
                if not step:
                    self._ref, self._fetched = self._own_ref, False
                    chip.fetch()
                    self._fetched = True
                elif self._fetched and chip.convert():
                    self._ref = self._own_ref or chip.pressure_pa
                    self._centi = chip.centi_celsius if self._own_centi is None else self._own_centi
            except OSError:
                pass  # without a reference the readings are flagged, and the stream goes on

    def _solve_plainly(self, counts: "array[int]", *_: object) -> int:
        parts, probe = self._parts, self._solver
        if self._unzeroed:
            return flags.MISSING_INPUT
        if not all(parts.low <= count <= parts.high for count in counts[: probe.holes]):
            return flags.SATURATED
        pressures = [(count - zero) * parts.step_pa for count, zero in zip(counts, self._zeros)]
        flow = probe.invert(pressures, self._stamp[2], self._centi / 100, parts.step_pa)
        if not (flow.speed_m_s < 1000 and flow.mach < 4):
            return flow.flags
        for i, name in enumerate(_NAMES):
            value = getattr(flow, name)
            self._results[i] = BIAS + (0 if math.isnan(value) else round(value * frame.STEPS[i]))
        return flow.flags | SOLVED

    def _told_to_stop(self) -> bool:
        """Hears one byte. Nothing but ABORt means anything during a stream."""
        byte = self._console.read_byte()
        if byte >= 0:
            byte &= 0xDF
            self._heard = self._heard + 1 if byte == _STOP[self._heard] else int(byte == _STOP[0])
        return self._heard == len(_STOP)

    def _pulled(self) -> bool:
        """The port cannot tell of a pulled cable: with no host, it always has room (mp_usbd_cdc.c)."""
        number, now = mem32[_USB_FRAME], time.ticks_ms()
        if number != self._usb_frame:
            self._usb_frame, self._usb_ms, self._on_usb = number, now, True
        return self._on_usb and time.ticks_diff(now, self._usb_ms) >= _PULLED_MS

    def run(self) -> None:
        """Until ABORt, or until the cable is pulled."""
        is_fast, console = self._pieces and not self._unzeroed, self._console
        ahead = self._board.digital if self._period_us <= _AHEAD_US else None
        solving = (solve, self._solver, self._pieces) if is_fast else (self._solve_plainly, None, None)
        taking = (ahead.exchange if ahead else self._parts.read, console.output.write)
        bound = solving + buffers(self._holes) + taking  # made here, since it allocates
        self._tend(_TEND_STEPS - 1)
        gc.collect()
        allocated = gc.mem_alloc()
        sent = 0
        if self._wait():
            if ahead:
                ahead.begin()
            sent = self._loop(bound, int(ahead is not None), self._stamp, self._spent)
        allocated = gc.mem_alloc() - allocated
        busy = 100 - 100 * self._spent[1] / max(1, self._spent[0])
        summary = f'"frames": {self._stamp[0]}, "sent": {sent}, "allocated_bytes": {allocated}, "busy_pct": {busy:.1f}'
        console.write_line("\nEND {" + summary + "}")

    @micropython.viper
    def _loop(self, bound: object, ahead: int, stamp: ptr32, spent: ptr32) -> int:
        """A frame that the host has no room for is dropped, and its number with it. Returns how many were sent."""
        given: Any = bound  # viper knows no richer type for an argument
        invert, parameters, words, state, packet, read, write = given
        counts, results, stamped = self._counts, self._results, self._stamp
        take, fill = add, pack  # a local is found faster than a global
        incoming, room = self._console.incoming, self._console.room
        ticks_us, sleep_us = time.ticks_us, time.sleep_us
        period = int(self._period_us)
        average = int(self._average)
        used = int(self._used)
        origin = int(self._origin)
        slot = sent = waiting = untended = step = asleep = hearing = 0
        begun = int(ticks_us())
        due = (begun + ahead * period) & _MASK
        while True:
            now = int(ticks_us())
            early = ((due - now + _HALF) & _MASK) - _HALF
            nap = early if early < _NAP_US else _NAP_US
            if nap > 0:
                sleep_us(nap)
                asleep += nap
                now = int(ticks_us())
            taking = early == nap and early + 2 * period > 0  # a reading may come a little late, and no later
            faults = int(read(counts)) if taking else 0
            # The port is heard every 2 ms, and more often while it has more. Each poll also lets USB start a packet.
            if (untended & 2047) < period or (hearing and early >= 0):
                hearing = 0
                for _ in incoming(0):
                    hearing = 1
                    if self._told_to_stop():
                        return sent
            if early > nap:
                continue
            if taking:
                if not waiting:
                    stamp[1] = ((begun if ahead else now) - origin) & _MASK
                begun = now
                bits = flags.SENSOR_FAULT if faults & used else invert(counts, parameters, words, results)
                waiting = int(take(state, counts, results, bits))
            due = (due + period) & _MASK
            spent[0] += period
            spent[1] += asleep
            asleep = 0
            slot += 1
            if slot == average:
                if waiting > 1:
                    settle(state)
                if waiting:
                    fill(state, packet, packet, stamped)
                    for _ in room(0):
                        write(packet)
                        sent = (sent + 1) & _MASK
                stamp[0] = (stamp[0] + 1) & _MASK
                slot = waiting = 0
            untended += period
            if untended >= _TEND_US:
                if self._pulled():
                    return sent
                self._tend(step)
                step = step + 1 if step < _TEND_STEPS - 1 else 0
                untended = 0
                if spent[0] > _HALF:
                    spent[0] >>= 1
                    spent[1] >>= 1
