"""The rules that a board's pins must keep. They are the same on the Pico and the Pico 2."""

from typing import TYPE_CHECKING, Literal

from picogauge_core.transducer import MAX_CHANNELS, MIN_CHANNELS, RANGES_PA, SPANS, channel_count, channel_names

if TYPE_CHECKING:
    from picogauge_core.board_file import BoardFile, TransducerWiring

HEADER_PINS = (*range(23), 26, 27, 28)
VSYS_PIN = 29
PULL_UP_OHM = 10_000  # on the meter's input, where a board names none
I2C_CHIPS: dict[Literal["barometer", "clock", "display"], str] = {
    "barometer": "BMP280",
    "clock": "DS3231",
    "display": "SSD1306",
}
# RP2040 datasheet, GPIO function table: SPI repeats every 16 pins and I²C every 4.
_SPI_OFFSET: dict[Literal["miso", "sck", "mosi"], int] = {"miso": 0, "sck": 2, "mosi": 3}
_I2C_OFFSET: dict[Literal["sda", "scl"], int] = {"sda": 0, "scl": 1}
_ONE_PIN_PARTS: tuple[Literal["buzzer", "meter", "trigger", "battery"], ...] = ("buzzer", "meter", "trigger", "battery")
_I2C_TRANSDUCERS = {"ms4525": "MS4525DO", "sdp810": "SDP810"}
_I2C_ADDRESSES = range(0x08, 0x78)
_SDP_ADDRESSES = (0x25, 0x26)  # of the SDP810 and the SDP811
_SWITCH_ADDRESSES, _SWITCH_BRANCHES = range(0x70, 0x78), range(8)
_MS4525_RANGES, _MS4525_TRANSFERS = ("001PD", "005PD", "015PD"), ("A", "B")


def channels(board: "BoardFile") -> list[str]:
    """The names of its transducers, in order."""
    return channel_names(channel_count(board["parts"].get("transducers", {})))


def pins(board: "BoardFile") -> list[tuple[int, str, str]]:
    """(GPIO, part, signal) for every pin that the board uses."""
    parts, used = board["parts"], []
    if parts.get("transducers", {}).get("type") == "hsc":
        spi = parts["transducers"]
        used += [(spi[signal], "transducers", signal.upper()) for signal in _SPI_OFFSET]
        used += [(pin, "transducers", f"SS {hole}") for pin, hole in zip(spi["cs"], channels(board))]
    if "i2c" in parts:
        used += [(parts["i2c"][signal], "i2c", signal.upper()) for signal in _I2C_OFFSET]
    if "keypad" in parts:
        for side in ("rows", "columns"):
            used += [(pin, "keypad", f"{side[:-1]} {i}") for i, pin in enumerate(parts["keypad"][side], 1)]
    return used + [(parts[name]["pin"], name, name) for name in _ONE_PIN_PARTS if name in parts]


def spare_pins(board: "BoardFile") -> list[int]:
    return sorted(set(HEADER_PINS) - {pin for pin, _, _ in pins(board)})


def converter_inputs(part: "TransducerWiring") -> list[tuple[int, int]]:
    """The address and input of each analogue transducer, and then of their supply if it is measured."""
    return [*part.get("channels", ()), *([part["supply"]] if "supply" in part else [])]


def addresses(board: "BoardFile") -> list[tuple[int, str]]:
    parts = board["parts"]
    part = parts.get("transducers", {})
    chips = [(parts[name]["address"], chip) for name, chip in I2C_CHIPS.items() if name in parts]
    chips += [(address, "ADS1115") for address in sorted({address for address, _ in converter_inputs(part)})]
    if "switch" in part:
        chips.append((part["switch"], "TCA9548A"))
    if part.get("type") in _I2C_TRANSDUCERS:  # behind a switch too, for an open branch is part of the bus
        chips.append((part["address"], _I2C_TRANSDUCERS[part["type"]]))
    return chips


def check(board: "BoardFile") -> list[str]:
    """What is wrong with a board; empty if nothing is."""
    parts, problems = board["parts"], []
    if board["version"] != 1 or not board["name"]:
        problems.append("a board needs a name, and format version 1")
    taken: dict[int, str] = {}
    for pin, part, signal in pins(board):
        if pin in taken:
            problems.append(f"GP{pin} serves both {taken[pin]} and {signal}")
        taken[pin] = signal
        if part == "battery" and pin not in (26, 27, 28, VSYS_PIN):
            problems.append(f"GP{pin} has no ADC, so it cannot sense the battery")
        elif part != "battery" and pin not in HEADER_PINS:
            problems.append(f"GP{pin} ({signal}) is not on the Pico's header")
    for wire, offset in _I2C_OFFSET.items() if "i2c" in parts else ():
        if parts["i2c"][wire] % 4 != 2 * parts["i2c"]["bus"] + offset:
            problems.append(f"GP{parts['i2c'][wire]} cannot be {wire.upper()} of I2C{parts['i2c']['bus']}")
    chips = addresses(board)
    if chips and "i2c" not in parts:
        problems.append("there are I2C parts and no i2c bus")
    if len(dict(chips)) < len(chips):
        problems.append("two I2C parts share an address")
    if "display" in parts and parts["display"].get("chip", "SSD1306") not in ("SSD1306", "SH1106"):
        problems.append("the display's chip is SSD1306 or SH1106")
    if "keypad" in parts and (len(parts["keypad"]["rows"]), len(parts["keypad"]["columns"])) != (4, 4):
        problems.append("the keypad needs four rows and four columns")
    if "transducers" in parts:
        problems += _check_transducers(parts["transducers"])
    return problems


def _check_transducers(part: "TransducerWiring") -> list[str]:
    checks = {"hsc": _check_hsc, "ads1115": _check_ads1115, "ms4525": _check_ms4525, "sdp810": _check_sdp810}
    if part["type"] not in checks:
        return [f"the transducers' type is one of {', '.join(checks)}"]
    count, problems = channel_count(part), []
    if count != 1 and not MIN_CHANNELS <= count <= MAX_CHANNELS:
        problems.append(f"a board has 1 transducer, or {MIN_CHANNELS} to {MAX_CHANNELS}, not {count}")
    return problems + checks[part["type"]](part)


def _check_hsc(part: "TransducerWiring") -> list[str]:
    problems = [
        f"GP{part[signal]} cannot be {signal.upper()} of SPI{part['spi']}"
        for signal, offset in _SPI_OFFSET.items()
        if (part[signal] % 4, part[signal] // 8 % 2) != (offset, part["spi"])
    ]
    if part["range"] not in RANGES_PA or part["transfer"] not in SPANS:
        problems.append("the transducers need a known range and a transfer function")
    return problems


def _check_ads1115(part: "TransducerWiring") -> list[str]:
    inputs = {(address, channel) for address, channel in converter_inputs(part) if channel in range(4)}
    sound = "channels" in part and len(inputs) == len(converter_inputs(part))
    return [] if sound and min(part["pa_per_v"], part["range_pa"], part["zero_v"]) > 0 else ["bad ADS1115 channels"]


def _check_ms4525(part: "TransducerWiring") -> list[str]:
    problems, branches = [], part.get("branches", [])
    if part["range"] not in _MS4525_RANGES or part["transfer"] not in _MS4525_TRANSFERS:
        problems.append(f"an MS4525DO's range is one of {', '.join(_MS4525_RANGES)}, and its transfer is A or B")
    if part["address"] not in _I2C_ADDRESSES:
        problems.append("an MS4525DO needs its I2C address, which is 40 (0x28) for interface type I")
    if ("switch" in part) != ("branches" in part) or "cs" in part or "channels" in part:
        problems.append("several MS4525DOs need both a switch and its branches, and one alone needs neither")
    elif "switch" in part and part["switch"] not in _SWITCH_ADDRESSES:
        problems.append("a TCA9548A's address is from 112 to 119 (0x70 to 0x77)")
    if len(set(branches) & set(_SWITCH_BRANCHES)) < len(branches):
        problems.append("each MS4525DO needs a branch of its own, from 0 to 7")
    return problems


def _check_sdp810(part: "TransducerWiring") -> list[str]:
    problems = []
    if part.keys() & {"cs", "channels", "switch", "branches"}:
        problems.append("an SDP810 passes air, so it cannot serve a probe's holes; a board has one, and no switch")
    if part["address"] not in _SDP_ADDRESSES:
        problems.append("an SDP810's address is 37 (0x25), and an SDP811's is 38")
    return problems
