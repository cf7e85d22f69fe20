"""How large shows may be. docs/shows.md states each of these."""

MB = 1_000_000

FILE_BYTES = 2000 * MB
KEEP_FREE = 200 * MB
"""Of the disk, so that the venue file can always be saved."""
SHOWS = 1000
SECONDS = 24 * 3600
UNIVERSES = 65_536
PICTURE_PIXELS = 64_000_000
"""Of an image or video that is converted."""
QUEUE_BYTES = 32 * MB
"""Of frames that wait to be written, or that have been read ahead."""
