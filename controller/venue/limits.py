"""How large a venue may be. Each is checked before the memory or time is spent."""

FILE_BYTES = 1_000_000
NESTING = 16
BOARDS = 1_024
CHAINS = 8_192
CHAIN_PIXELS = 100_000
PIXELS = 2_000_000
CURVES = 64
CURVE_BYTES = 4_000_000
SHOWS = 16
SEQUENCE_CHANNELS = 2**24
"""In a frame of a sequence: as far as a sparse range can start."""
ZONES = 256
COORDINATE = 1_000_000
WINDOWS = 256
SUN_OFFSET_HOURS = 12
YEARS = range(1970, 2200)
FAULTS = 500
NAME_LENGTH = 64
