"""A new littlefs file system that holds given files, in the format of littlefs's SPEC.md, version 2.1.

Only a new one is ever written, which takes little of that format. The library that can also change one,
littlefs-python, needs a C compiler on any Python that is newer than its wheels. The tests hold this against it.
"""

import struct
import zlib

DISK_VERSION = 0x00020001  # in MicroPython's lib/littlefs/lfs2.h, from 1.25 to 1.29
# The types of tag.
_FILE, _FOLDER, _SUPERBLOCK = 0x001, 0x002, 0x0FF
_FOLDER_AT, _INLINE, _SKIP_LIST = 0x200, 0x201, 0x202
_CRC, _NEXT_FOLDER, _SAME_FOLDER = 0x500, 0x600, 0x601
_NO_ID = 0x3FF
_TAG_BYTES = _CRC_BYTES = 4
# littlefs's own defaults, which MicroPython keeps.
_MAX_NAME_BYTES, _MAX_FILE_BYTES, _MAX_ATTRIBUTE_BYTES = 255, 0x7FFFFFFF, 1022
_INLINE_BYTES = 512  # a file of up to an eighth of a 4 kB block is kept in its folder's block
_ALL_ONES = 0xFFFFFFFF
_ERASED = b"\xff"

Tree = dict[bytes, "bytes | Tree"]
Pair = tuple[int, int]  # a folder's two blocks. littlefs writes each in turn, so the second starts erased
Entry = list[tuple[int, bytes]]  # a name and where its content is, each as a tag's type and its data
_ROOT: Pair = (0, 1)


def _tree(files: dict[str, bytes]) -> Tree:
    root: Tree = {}
    for path, content in files.items():
        *folders, name = names = path.strip("/").encode().split(b"/")
        if not all(0 < len(one) <= _MAX_NAME_BYTES for one in names):
            raise ValueError(f"its file system cannot take the name {path!r}")
        here = root
        for folder in folders:
            inner = here.setdefault(folder, {})
            assert isinstance(inner, dict)
            here = inner
        here[name] = content
    return root


def _order(name: bytes) -> bytes:
    """A search stops at the first later name, and littlefs puts a name after any that starts with it."""
    return name + b"\xff"


def _words(*numbers: int) -> bytes:
    return struct.pack(f"<{len(numbers)}I", *numbers)


class _Disk:
    def __init__(self, size: int, block_bytes: int, page_bytes: int) -> None:
        self.data = bytearray(_ERASED * size)
        self.block_bytes, self.page_bytes, self.blocks = block_bytes, page_bytes, size // block_bytes
        self._used = len(_ROOT)
        self._last_folder: Pair | None = None  # all folders are on one list, by which littlefs finds the free blocks

    def _take(self) -> int:
        if self._used >= self.blocks:
            raise ValueError(f"its file system cannot take the files, for it has only {len(self.data) // 1024} kB")
        self._used += 1
        return self._used - 1

    def _put(self, block: int, content: bytes) -> None:
        start = block * self.block_bytes
        self.data[start : start + len(content)] = content

    def _file(self, content: bytes) -> tuple[int, bytes]:
        """Block n of a long file starts by pointing back by each power of two that divides n."""
        if len(content) <= _INLINE_BYTES:
            return _INLINE, content
        blocks: list[int] = []
        written = 0
        while written < len(content):
            n = len(blocks)
            pointers = _words(*(blocks[n - 2**k] for k in range(n.bit_length()) if n % 2**k == 0))
            room = self.block_bytes - len(pointers)
            blocks.append(self._take())
            self._put(blocks[-1], pointers + content[written : written + room])
            written += room
        return _SKIP_LIST, _words(blocks[-1], len(content))

    def _commit(self, pair: Pair, entries: list[Entry], tail: tuple[int, Pair] | None) -> None:
        """A revision count, the tags with their data, and a checksum that is padded to a whole page."""
        log, previous = bytearray(_words(1)), _ALL_ONES

        def add(kind: int, number: int, length: int, data: bytes = b"") -> None:
            nonlocal previous
            tag = kind << 20 | number << 10 | length
            log.extend(struct.pack(">I", tag ^ previous) + data)
            previous = tag

        for number, entry in enumerate(entries):
            for kind, data in entry:
                add(kind, number, len(data), data)
        if tail:
            link = _words(*tail[1])
            add(tail[0], _NO_ID, len(link), link)
        padding = -(len(log) + _TAG_BYTES + _CRC_BYTES) % self.page_bytes
        add(_CRC, _NO_ID, _CRC_BYTES + padding)
        self._put(pair[0], bytes(log) + _words(zlib.crc32(log) ^ _ALL_ONES))

    def _shared_out(self, entries: list[Entry]) -> list[list[Entry]]:
        """No block is over half full, as when littlefs splits one itself."""
        shares: list[list[Entry]] = [[]]
        filled = 0
        for entry in entries:
            size = sum(_TAG_BYTES + len(data) for _, data in entry)
            if filled + size > self.block_bytes // 2:
                shares.append([])
                filled = 0
            shares[-1].append(entry)
            filled += size
        return shares

    def folder(self, tree: Tree, pair: Pair, first: list[Entry]) -> None:
        """What it holds is written before it, so the root comes last, and heads the list of folders."""
        entries = list(first)
        for name in sorted(tree, key=_order):
            content = tree[name]
            if isinstance(content, dict):
                inner = self._take(), self._take()
                self.folder(content, inner, [])
                entries.append([(_FOLDER, name), (_FOLDER_AT, _words(*inner))])
            else:
                entries.append([(_FILE, name), self._file(content)])
        *earlier, last = self._shared_out(entries)
        here = pair
        for share in earlier:
            following = self._take(), self._take()
            self._commit(here, share, (_SAME_FOLDER, following))
            here = following
        self._commit(here, last, (_NEXT_FOLDER, self._last_folder) if self._last_folder else None)
        self._last_folder = pair


def holding(files: dict[str, bytes], size: int, block_bytes: int, page_bytes: int) -> bytes:
    """All `size` bytes of the flash. Raises ValueError if the files, which are given by their paths, do not fit."""
    disk = _Disk(size, block_bytes, page_bytes)
    limits = _words(DISK_VERSION, block_bytes, disk.blocks, _MAX_NAME_BYTES, _MAX_FILE_BYTES, _MAX_ATTRIBUTE_BYTES)
    disk.folder(_tree(files), _ROOT, [[(_SUPERBLOCK, b"littlefs"), (_INLINE, limits)]])
    return bytes(disk.data)
