"""A board's wiring diagram and parts list, from its board.json.

The HSC's pins are second-hand, from one builder's notes on a working SSC part in the same DIP package, and so are the
SDP810's. The MPXV7002's are from the datasheet of the MPXV7007, of the same family. The MS4525DO's are from TE's.
That an HSC is for dry gases, and what its liquid option allows, is from Honeywell's datasheet and its installation
sheet 50044171, issue 5. That `N` in the order code means dry gases is quoted from the datasheet in a public driver.
"""

from itertools import groupby
from typing import TYPE_CHECKING

from ..building import boards
from .pages import render

if TYPE_CHECKING:
    from picogauge_core.board_file import BoardFile, TransducerWiring

PITCH = 22  # from one wire to the next
# The header's pin for each GPIO, from the Pico's datasheet: every fifth pin or so is ground.
_HEADER = [1, 2, 4, 5, 6, 7, 9, 10, 11, 12, 14, 15, 16, 17, 19, 20, 21, 22, 24, 25, 26, 27, 29, 0, 0, 0, 31, 32, 34]


def _plumbing(names: list[str]) -> str:
    if len(names) == 1:
        return "Port 1 to the pitot tube's total; port 2 to its static."
    return "Port 1 to the probe; port 2 to the shared reference tube."


def _analogue_notes(part: "TransducerWiring", names: list[str]) -> list[str]:
    sources = [f"Transducer {name}, by 18k over 36k" for name in names] + ["VBUS, by 24k over 24k"]
    notes = ["Each transducer on VBUS (5 V) and GND"]
    for source, (address, channel) in zip(sources, boards.converter_inputs(part)):
        notes.append(f"{source}, to A{channel} of 0x{address:02X}")
    return notes


def _ms4525_notes(part: "TransducerWiring", names: list[str]) -> list[str]:
    notes = ["An MS4525DO's pins: 1 GND, 2 3V3, 3 SDA, 4 SCL."]
    if "switch" in part:
        notes.append("The MS4525DOs join the TCA9548A, and not the Pico:")
        for name, branch in zip(names, part["branches"]):
            notes.append(f"Transducer {name}: SDA to SD{branch}, SCL to SC{branch}")
        notes.append("4.7 kΩ to 3V3 from each of those lines. RESET to 3V3.")
    return [*notes, _plumbing(names), "Port 1 is the lower barb, on the side of pin 1."]


def _sdp810_notes(part: "TransducerWiring", names: list[str]) -> list[str]:
    return ["The SDP810's pins: 1 SCL, 2 3V3, 3 GND, 4 SDA.", "Port High to the pitot tube's total; Low to its static."]


# By the type of the transducers, for those that are read over I²C.
_I2C_NOTES = {"ads1115": _analogue_notes, "ms4525": _ms4525_notes, "sdp810": _sdp810_notes}


def _notes(board: "BoardFile", part: str) -> list[str]:
    transducers, names = board["parts"].get("transducers", {}), boards.channels(board)
    if part == "i2c":
        notes = ["I²C parts, each on 3V3 and GND"]
        notes += [f"{chip} at 0x{address:02X}" for address, chip in boards.addresses(board)]
        if transducers.get("type") in _I2C_NOTES:
            notes += _I2C_NOTES[transducers["type"]](transducers, names)
        return notes
    return {
        "transducers": [
            f"{len(names)} × Honeywell HSC {transducers.get('range')}, each on 3V3 and GND",
            "SCK and MISO go to all; SS to one each.",
            "MOSI is reserved: leave it open.",
            "Each part's pins: 1 GND, 2 3V3, 3 MISO, 4 SCK, 5 SS.",
            _plumbing(names),
        ],
        "keypad": ["4 × 4 keypad"],
        "buzzer": ["Active buzzer; its other lead to GND"],
        "trigger": [
            "Trigger input, if wanted: through 1 kΩ, with its GND.",
            "3.3 V only. A 5 V signal needs a divider.",
        ],
        "battery": [
            "Battery + through a Schottky diode to VSYS (pin 39)",
            "The Pico divides VSYS onto this pin itself.",
        ],
        "meter": [""] * 6,
    }[part]


def diagram(board: "BoardFile") -> str:
    groups, y = [], 70
    for part, pins in groupby(boards.pins(board), lambda pin: pin[1]):
        wires = [
            (f"GP{n}" + (f" (pin {_HEADER[n]})" if n < len(_HEADER) else " (inside)"), signal) for n, _, signal in pins
        ]
        notes = _notes(board, part)
        height = PITCH * max(len(wires), len(notes)) + 10
        groups.append({"part": part, "y": y, "height": height, "wires": wires, "notes": notes})
        y += height + 14
    ohms = board["parts"].get("meter", {"pin": 0}).get("pull_up_ohm", boards.PULL_UP_OHM)
    pull_up = f"{ohms / 1000:g} kΩ" if ohms >= 1000 else f"{ohms:g} Ω"
    title = board.get("title", board["name"])
    return render("wiring.svg", title=title, groups=groups, bottom=y, pitch=PITCH, pull_up=pull_up) + "\n"


def parts_list(board: "BoardFile") -> str:
    rows = [f"| {item['count']} | {item['part']} | {item['note']} |" for item in board.get("list", ())]
    head = [
        f"# {board.get('title', board['name'])}",
        "",
        f"Made from `board.json` by `picogauge board {board['name']} -o FOLDER`.",
        "",
    ]
    return "\n".join([*head, "| count | part | note |", "|---|---|---|", *rows, "", "![Wiring](wiring.svg)", ""])
