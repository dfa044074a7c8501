"""The UF2 files that a Pico's boot ROM takes, and what the program in one says of itself.

Sources: boot/uf2.h and pico/binary_info/{defs,structure}.h in the Pico SDK, and elf2uf2.cpp in picotool.
"""

import struct
from dataclasses import dataclass

FLASH = 0x10000000
PAGE_BYTES, SECTOR_BYTES = 256, 4096
RP2040, ABSOLUTE, RP2350_ARM, RP2350_RISCV = 0xE48BFF56, 0xE48BFF57, 0xE48BFF59, 0xE48BFF5A
NAME, VERSION, BOARD = 0x02031C86, 0x11A9BC3A, 0xB63CFFBB  # ids in the binary information
# Two marks, flags, address, size, number, count, family, data, and a last mark.
_BLOCK = struct.Struct("<8I476sI")
_MARKS = (0x0A324655, 0x9E5D5157, 0x0AB16F30)
_HAS_FAMILY = 0x2000
_FLASH_BYTES = 16 << 20
_INFO_MARKS = struct.pack("<I", 0x7188EBF2), 0xE71AA390
_STRING, _BLOCK_DEVICE, _WRITABLE = 6, 7, 2


@dataclass
class Uf2:
    family: int
    pages: dict[int, bytes]  # by address
    lead: bytes = b""  # the block that the SDK puts first on an RP2350, for its erratum E10

    @classmethod
    def parse(cls, data: bytes) -> "Uf2":
        """Raises ValueError, with the reason, unless it is one whole program for flash."""
        if not data or len(data) % _BLOCK.size:
            raise ValueError("it is not a whole .uf2 file")
        blocks = list(_BLOCK.iter_unpack(data))
        if any((*block[:2], block[-1]) != _MARKS for block in blocks):
            raise ValueError("it is not a .uf2 file")
        led = len(blocks) > 1 and blocks[0][7] == ABSOLUTE != blocks[1][7]
        blocks, pages = blocks[led:], {}
        for index, (_, _, flags, address, size, number, count, family, payload, _) in enumerate(blocks):
            if (number, count, family) != (index, len(blocks), blocks[0][7]):
                raise ValueError("it is cut short, or holds more than one program")
            if (flags, size, address % PAGE_BYTES) != (_HAS_FAMILY, PAGE_BYTES, 0) or not (
                FLASH <= address < FLASH + _FLASH_BYTES
            ):
                raise ValueError("it is not a program for a Pico's flash")
            pages[address] = payload[:PAGE_BYTES]
        return cls(blocks[0][7], pages, data[: _BLOCK.size * led])

    def put(self, address: int, content: bytes) -> None:
        self.pages |= {address + at: content[at : at + PAGE_BYTES] for at in range(0, len(content), PAGE_BYTES)}

    def to_bytes(self) -> bytes:
        """Every sector is sent whole. An RP2040 erases once for each 16 blocks, whatever their addresses (its
        erratum E14; virtual_disk.c in its boot ROM), so a part-filled sector would spoil all that follow it.
        The erratum's own text was not available."""
        sectors = sorted({address - address % SECTOR_BYTES for address in self.pages})
        addresses = [sector + at for sector in sectors for at in range(0, SECTOR_BYTES, PAGE_BYTES)]
        blank, count = b"\xff" * PAGE_BYTES, len(addresses)
        return self.lead + b"".join(
            _BLOCK.pack(
                *_MARKS[:2], _HAS_FAMILY, at, PAGE_BYTES, i, count, self.family, self.pages.get(at, blank), _MARKS[2]
            )
            for i, at in enumerate(addresses)
        )

    def _read(self, address: int, count: int) -> bytes:
        """Zeros where the file has nothing."""
        first = address - address % PAGE_BYTES
        pages = (self.pages.get(at, bytes(PAGE_BYTES)) for at in range(first, address + count, PAGE_BYTES))
        return b"".join(pages)[address - first :][:count]

    def information(self) -> tuple[dict[int, str], list[tuple[int, int]]]:
        """The program's texts by their ids, and the address and size of each file system that it writes to."""
        texts: dict[int, str] = {}
        drives: list[tuple[int, int]] = []
        head = self._read(FLASH, 2 * SECTOR_BYTES)
        _, start, end, _, last = struct.unpack_from("<5I", head, max(0, head.find(_INFO_MARKS[0], 0, SECTOR_BYTES)))
        if last != _INFO_MARKS[1] or end - start not in range(0, 16 * SECTOR_BYTES, 4):
            return texts, drives
        for (entry,) in struct.iter_unpack("<I", self._read(start, end - start)):
            kind, tag, first, second, size, _, flags = struct.unpack("<H2s4IH", self._read(entry, 22))
            if (kind, tag) == (_STRING, b"RP"):
                texts[first] = self._read(second, 80).partition(b"\0")[0].decode(errors="replace")
            elif (kind, tag) == (_BLOCK_DEVICE, b"MP") and flags & _WRITABLE:
                drives.append((second, size))
        return texts, drives
