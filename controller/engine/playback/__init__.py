"""Playing and recording shows without ever waiting for a disk."""
