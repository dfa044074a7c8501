"""The stream's frame: 64 bytes, little-endian. See docs/protocol.md.

It is exactly one USB packet. A port that has any room then has room for a whole frame, so writing one
never waits for a host that has stopped reading.
"""

BYTES = 64
SYNC = 0xA55A
LAYOUT = (
    ("sync", "H"),
    ("flags", "H"),
    ("sequence", "I"),
    ("ticks_us", "I"),
    ("counts", "5H"),
    ("temperature", "h"),
    ("ref_and_shift", "I"),
    ("pitch", "h"),
    ("yaw", "h"),
    ("mach", "i"),
    ("speed", "i"),
    ("total", "i"),
    ("static", "i"),
    ("variances", "3i"),
    ("solved", "H"),
    ("checksum", "H"),
)
# For six or seven holes. Two variances make room for the counts: each is its low 11 bits, shifted up by its top 5.
WIDE_SYNC = 0xA55B
WIDE_LAYOUT = LAYOUT[:-3] + (("more_counts", "2H"), ("angle_variances", "2H"), ("speed_variance", "i")) + LAYOUT[-2:]
TICKS_PERIOD_US = 1 << 30
# Steps in one count, °C, degree, unit of Mach, m/s and Pa.
PER_COUNT, PER_CELSIUS, PER_DEGREE, PER_MACH, PER_M_S, PER_PA = 2, 16, 256, 1 << 26, 1 << 18, 16
STEPS = PER_DEGREE, PER_DEGREE, PER_MACH, PER_M_S, PER_PA, PER_PA  # of the six results, from pitch to static
CHECKSUM_FACTOR = 31  # over the first 31 halfwords: sum = (31 × sum + halfword) mod 65536
