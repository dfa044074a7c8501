"""A board.json: which parts an instrument has, and where they are wired."""

from collections.abc import Sequence
from typing import TypedDict

from typing_extensions import NotRequired

class TransducerWiring(TypedDict, total=False):
    type: str
    # hsc
    spi: int
    sck: int
    miso: int
    mosi: int
    cs: list[int]
    # hsc and ms4525
    range: str
    transfer: str
    # ms4525 and sdp810
    address: int
    # ms4525, if there are several
    switch: int  # the address of the TCA9548A
    branches: list[int]  # its channel for each hole
    # ads1115
    channels: list[tuple[int, int]]  # the address and input of each hole
    zero_v: float
    pa_per_v: float
    range_pa: float
    supply: tuple[int, int]  # the address and input that see half of the transducers' 5 V

class BusWiring(TypedDict):
    bus: int
    sda: int
    scl: int

class ChipWiring(TypedDict):
    address: int
    chip: NotRequired[str]  # a display's, if its status misleads

class KeypadWiring(TypedDict):
    rows: list[int]
    columns: list[int]

class PinWiring(TypedDict):
    pin: int
    pull_up_ohm: NotRequired[float]  # a meter's

class Parts(TypedDict, total=False):
    transducers: TransducerWiring
    i2c: BusWiring
    barometer: ChipWiring
    clock: ChipWiring
    display: ChipWiring
    keypad: KeypadWiring
    buzzer: PinWiring
    meter: PinWiring
    trigger: PinWiring
    battery: PinWiring

class Purchase(TypedDict):
    part: str
    count: int
    note: str

class BoardFile(TypedDict):
    version: int
    name: str
    parts: Parts
    title: NotRequired[str]  # an instrument's copy has neither of these
    list: NotRequired[Sequence[Purchase]]
