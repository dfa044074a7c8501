"""Our new file systems, read and then changed by littlefs itself."""

import random

import pytest
from littlefs import LittleFS, UserContext

from picogauge.instrument.littlefs_image import holding

BLOCK, PAGE, SIZE = 4096, 256, 848 * 1024  # a Pico W's
# Either side of the longest inline file, and of the ends of the first blocks, whose pointers take 0, 4 and 8 bytes.
LENGTHS = [0, 1, 512, 513, 4095, 4096, 4097, 8188, 8189, 12276, 12277, 150_000]


def mounted(data):
    """With the sizes of MicroPython's VfsLfs2."""
    context = UserContext(len(data))
    context.buffer[:] = data
    sizes = {"block_size": BLOCK, "block_count": len(data) // BLOCK, "prog_size": PAGE, "read_size": 32}
    system = LittleFS(context, mount=False, cache_size=1024, **sizes)
    system.mount()
    return system


def write(system, files):
    for path, content in files.items():
        system.makedirs(path.rpartition("/")[0] or "/", exist_ok=True)
        with system.open(path, "wb") as file:
            file.write(content)


def paths(system):
    return [f"{folder}/{name}".lstrip("/") for folder, _, names in system.walk("/") for name in names]


def contents(system):
    def read(path):
        with system.open(path, "rb") as file:
            return file.read()

    return {path: read(path) for path in paths(system)}


def some_files(seed):
    """Folders of several blocks, with names that start with one another."""
    chance = random.Random(seed)
    files = {f"long/{length}.bin": chance.randbytes(length) for length in LENGTHS}
    for _ in range(150):
        folder = chance.choice(["", "a.d/", "a.d/b.d/", "ab.d/c.d/d.d/"])
        name = "".join(chance.choices("abŁ", k=chance.randint(1, 4)))
        files[folder + name] = chance.randbytes(chance.choice([3, 40, 500, 500, 600]))
    return files


@pytest.mark.parametrize("seed", range(3))
def test_littlefs_reads_every_file_and_would_have_put_them_in_the_same_order(seed):
    files = some_files(seed)
    ours, its_own = mounted(holding(files, SIZE, BLOCK, PAGE)), LittleFS(block_size=BLOCK, block_count=400)
    write(its_own, files)
    assert contents(ours) == files
    assert paths(ours) == paths(its_own)


def test_littlefs_changes_it_and_fills_it_without_harming_a_file():
    files = some_files(0)
    system = mounted(holding(files, SIZE, BLOCK, PAGE))
    for path in [path for path in files if path.startswith("a.d/b.d/")]:
        system.remove(path)
        del files[path]
    system.remove("a.d/b.d")
    with system.open("long/8188.bin", "ab") as file:
        file.write(b"more")
    files["long/8188.bin"] += b"more"
    for turn in range(4):  # enough to use each free block, and so any that is wrongly taken for free
        added = {"journals/1": bytes([turn]) * 150_000, "a": b"new", f"a.d/{turn}": b"small"}
        write(system, added)
        files |= added
    assert contents(mounted(bytes(system.context.buffer))) == files


def test_what_does_not_fit_is_refused():
    assert contents(mounted(holding({"a": bytes(BLOCK)}, 3 * BLOCK, BLOCK, PAGE))) == {"a": bytes(BLOCK)}
    with pytest.raises(ValueError, match="only 12 kB"):
        holding({"a": bytes(BLOCK + 1)}, 3 * BLOCK, BLOCK, PAGE)
    with pytest.raises(ValueError, match="the name"):
        holding({"a" * 256: b""}, SIZE, BLOCK, PAGE)
