"""`--port emu`: the stock MicroPython image on an emulated RP2040, with our parts on its buses."""

import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from ..errors import PicogaugeError
from ..files import saving
from .bridge import Bridge
from .wires import Chip, Wires

FS_START, BLOCK_BYTES, BLOCKS = 0xA0000, 4096, 352
ARCHITECTURE = "armv6m"
_FLASH_ADDRESS = 0x10000000
_CYCLE_NS = 8
_PIO1 = 0x50300  # among the emulator's peripherals
_I2C_BYTE_NS = 22_500  # 400 kHz
_USB_PACKET_NS = 50_000
_WATCH_S = 0.005  # how far ahead the meter's edges are laid out, and how often the keypad is looked at


def image_path() -> Path:
    path = Path(os.environ.get("PICOGAUGE_UF2", ""))
    if not path.is_file():
        raise PicogaugeError("set PICOGAUGE_UF2 to MicroPython's stock .uf2 image for the Pico, 1.25 or later")
    return path


def write_files(flash: Path, files: dict[str, bytes]) -> None:
    """Put files into a flash image, much faster than the emulated chip could."""
    from littlefs import LittleFS, LittleFSError, UserContext

    context = UserContext(BLOCK_BYTES * BLOCKS)
    system = LittleFS(context, mount=False, block_size=BLOCK_BYTES, block_count=BLOCKS, prog_size=256)
    if flash.exists():
        context.buffer[:] = flash.read_bytes()
    else:
        system.format()
    try:
        system.mount()
    except LittleFSError:
        raise PicogaugeError(f"{flash}: the emulator's flash holds no file system; move the file away") from None
    for name, content in files.items():
        system.makedirs(name.rpartition("/")[0] or "/", exist_ok=True)
        with system.open(name, "wb") as file:
            file.write(content)
    saving.write(flash, bytes(context.buffer))


class Emulator:
    """The emulator gives buses no time of their own, so each byte is held up here for as long as it takes."""

    patience = 60.0  # it runs some forty times slower than the chip

    def __init__(self, wires: Wires, flash: Path, port: int = 0) -> None:
        from rp2040py.boards import BoardSpec
        from rp2040py.device.base_device import BaseDevice

        self.wires, self.scene, self.flash = wires, wires.scene, flash
        self._device = BaseDevice(board=BoardSpec(image=image_path()))
        chip = self._device.mcu
        self._chip: Any = chip  # its hooks and private methods are replaced below
        if flash.exists():
            chip.flash[FS_START : FS_START + BLOCK_BYTES * BLOCKS] = flash.read_bytes()
        self.host_reads = True  # False is a host that holds the port open and takes nothing from it
        self._input: deque[int] = deque()
        self.bridge = Bridge(self._input.extend, port)
        self.url = self.bridge.url
        self._connect_usb()
        self._connect_pins()
        self._connect_trigger()
        self._clock_pio()
        self._connect_spi()
        self._connect_i2c()
        chip.core.pc = _FLASH_ADDRESS
        self._device.simulator.stopped = False
        self._waited, self._real = 0.0, time.monotonic()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def now(self) -> float:
        """Emulated seconds since power-on."""
        return self._chip.clock.nanos / 1e9

    def clock(self) -> float:
        """For time-outs. It goes at the slower of the chip's and the computer's, for a chip that sleeps races ahead."""
        return self._waited + (0 if self._thread.is_alive() else time.monotonic() - self._real)

    def complaint(self) -> str:
        return "" if self._thread.is_alive() else "the emulated processor has stopped"

    def close(self) -> None:
        self._device.simulator.stop()
        self.bridge.close()
        self._thread.join()
        saving.write(self.flash, bytes(self._chip.flash[FS_START : FS_START + BLOCK_BYTES * BLOCKS]))

    def _run(self) -> None:
        simulator = self._device.simulator
        while not simulator.stopped:
            emulated = self.now
            simulator._execute_batch()
            self._move_usb()
            before, self._real = self._real, time.monotonic()
            self._waited += min(self.now - emulated, self._real - before)

    def _after(self, nanos: float, action: Callable[[], None]) -> None:
        self._chip.clock.create_alarm(action).schedule(nanos)

    def _connect_usb(self) -> None:
        """The emulator's own host answers every read at once with an empty packet, which would keep the
        processor busy with interrupts that a real host never causes. This one waits until it has data."""
        cdc, usb = self._device.cdc, self._chip.usb_ctrl
        serve_read = usb.on_endpoint_read
        self._read_size = 0
        self._output = bytearray()
        cdc.on_serial_data = self._output.extend

        def on_read(endpoint: int, size: int) -> None:
            if endpoint:
                self._read_endpoint, self._read_size = endpoint, size
            else:
                serve_read(endpoint, size)

        usb.on_endpoint_read = on_read
        # A packet takes 50 µs of a full-speed bus, and a host that is not reading leaves it waiting.
        usb.read_delay_microseconds = _USB_PACKET_NS // 1000
        finish = usb._indicate_buffer_ready
        self._held: list[Callable[[], object]] = []

        def on_done(endpoint: int, out: bool) -> None:
            if out or not endpoint:
                finish(endpoint, out)
            elif self.host_reads:
                self._after(_USB_PACKET_NS, lambda: finish(endpoint, out))
            else:
                self._held.append(lambda: finish(endpoint, out))

        usb._indicate_buffer_ready = on_done

    def _move_usb(self) -> None:
        if self._read_size and self._input:
            packet = bytes(self._input.popleft() for _ in range(min(self._read_size, len(self._input))))
            self._read_size = 0
            self._chip.usb_ctrl.endpoint_read_done(self._read_endpoint, packet)
        if self.host_reads:
            while self._held:
                self._held.pop()()
            if self._output:
                self.bridge.to_host(bytes(self._output))
                self._output.clear()

    def _connect_pins(self) -> None:
        from rp2040py.gpio_pin import GPIOPinState

        wires, gpio, parts = self.wires, self._chip.gpio, self.wires.parts
        keypad = parts.get("keypad") or {"rows": [], "columns": []}
        levels = {GPIOPinState.LOW: 0, GPIOPinState.HIGH: 1}

        def look_at_keypad() -> None:
            low = wires.keypad_low()
            for column in keypad["columns"]:
                gpio[column].set_input_value(column != low)

        def on_change(pin: int, state: GPIOPinState) -> None:
            wires.now = self.now
            wires.drive(pin, levels.get(state))
            if pin in keypad["rows"]:
                look_at_keypad()
            elif pin == wires.meter.jumper:
                gpio[parts["meter"]["pin"]].set_input_value(not wires.meter.held)

        for pin in wires.outputs():
            gpio[pin].add_listener(lambda state, _, pin=pin: on_change(pin, state))

        def watch() -> None:
            now = wires.now = self.now
            look_at_keypad()
            self._chip.usb_ctrl._sof_frame_number = self.bridge.frame_number(now)
            self._chip.adc.channel_values[3] = round(wires.battery_share() * 4095)
            if "meter" in parts:
                contact = gpio[parts["meter"]["pin"]]
                spans = list(wires.meter.closed_spans(now, now + _WATCH_S))
                contact.set_input_value(not any(made <= now for made, _ in spans))
                for span in spans:
                    for at, level in zip(span, (False, True)):
                        if now < at < now + _WATCH_S:
                            self._after((at - now) * 1e9, partial(contact.set_input_value, level))
            self._after(_WATCH_S * 1e9, watch)

        watch()

    def _connect_trigger(self) -> None:
        if "trigger" not in self.wires.parts:
            return
        source, pin = self.wires.trigger, self._chip.gpio[self.wires.parts["trigger"]["pin"]]
        armed = False

        def set_level(level: bool) -> None:
            if level != pin.input_value:  # the emulator takes every call for an edge
                pin.set_input_value(level)

        def watch() -> None:
            nonlocal armed
            now = self.now
            if pin.irq_enable_mask and not armed:
                source.armed_s = now
            armed = bool(pin.irq_enable_mask)
            set_level(source.level(now, pin.pullup_enabled))
            for at, level in source.edges(pin.pullup_enabled):
                if now <= at < now + _WATCH_S:
                    self._after((at - now) * 1e9, partial(set_level, level))
            self._after(_WATCH_S * 1e9, watch)

        watch()

    def _clock_pio(self) -> None:
        """The emulator lets a state machine lose the time that the processor sleeps through, which the chip
        does not. So the meter's machine is taken off the emulator's loop, and stepped at its own rate."""
        pio = self._chip.pio[0]
        machine = pio.machines[0]

        def step() -> None:
            pio.stopped = True
            if machine.enabled:
                pio.advance(machine.clock_div_int)
            alarm.schedule(_CYCLE_NS * machine.clock_div_int if machine.enabled else 1e6)

        alarm = self._chip.clock.create_alarm(step)
        step()

    def _connect_spi(self) -> None:
        """The transducers' machine is stepped at its own rate too, from when it is given work until it has none."""
        from rp2040py.gpio_pin import GPIOPinState

        if "sck" not in (part := self.wires.parts.get("transducers", {})):
            return
        pio, bus, miso = self._chip.pio[1], self.wires.bus, self._chip.gpio[part["miso"]]
        stepping = False

        def step() -> None:
            nonlocal stepping
            machine = next((it for it in pio.machines if it.enabled and not it.waiting), None)
            stepping = machine is not None
            if machine:
                cycles = machine.clock_div_int + machine.clock_div_frac / 256
                pio.advance(math.ceil(cycles))
                if (level := bus.data()) != miso.input_value:
                    miso.set_input_value(level)
                alarm.schedule(_CYCLE_NS * cycles)

        def write(offset: int, value: int, atomic: int) -> None:
            nonlocal stepping
            pio.write_uint32_atomic(offset, value, atomic)
            pio.stopped = True
            if not stepping:
                stepping = True
                alarm.schedule(_CYCLE_NS)

        alarm = self._chip.clock.create_alarm(step)
        self._chip.peripherals[_PIO1] = SimpleNamespace(read_uint32=pio.read_uint32, write_uint32_atomic=write)
        self._chip.gpio[part["sck"]].add_listener(lambda state, _: bus.clock(state == GPIOPinState.HIGH, self.now))

    def _connect_i2c(self) -> None:
        if "i2c" not in self.wires.parts:
            return
        i2c = self._chip.i2c[self.wires.parts["i2c"]["bus"]]
        written, unread = bytearray(), deque[int]()
        target: Chip | None = None

        def deliver() -> None:
            if target and written:
                target.write(bytes(written), self.now)
            written.clear()

        def on_connect(address: int, reading: int) -> None:
            nonlocal target
            deliver()
            target = self.wires.i2c.get(address)
            unread.clear()
            unread.extend(target.read(32, self.now) if target and reading else b"")
            acknowledged = bool(unread) if reading else target is not None
            self._after(_I2C_BYTE_NS, lambda: i2c.complete_connect(acknowledged))

        def on_write(byte: int) -> None:
            written.append(byte)
            self._after(_I2C_BYTE_NS, lambda: i2c.complete_write(True))

        def on_read(_: bool) -> None:
            self._after(_I2C_BYTE_NS, lambda: i2c.complete_read(unread.popleft() if unread else 0xFF))

        def on_stop() -> None:
            deliver()
            i2c.complete_stop()

        i2c.on_connect, i2c.on_write_byte, i2c.on_read_byte, i2c.on_stop = on_connect, on_write, on_read, on_stop
