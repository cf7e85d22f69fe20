"""A show's file, whatever its kind."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from controller.errors import ShowError
from controller.shows.channels import ChannelMap, Target
from controller.shows.frame import FormatError, ShowFrame
from controller.shows.fseq import MAGICS, Sequence
from controller.shows.own_format import OwnFile
from controller.venue.show_names import Kind

_NOWHERE = Target()
_ROUNDING = 1e-9


class ShowFile:
    """The content tells the kind. Raises `FormatError`, and so may `frames`."""

    def __init__(self, file: BinaryIO) -> None:
        self._reader = reader = Sequence(file) if file.read(4) in MAGICS else OwnFile(file)
        self.kind: Kind = reader.kind if isinstance(reader, OwnFile) else "sequence"
        self.seconds = reader.seconds

    def frames(
        self, target: Callable[[], Target] = lambda: _NOWHERE, since: float = 0.0
    ) -> Iterator[ShowFrame]:
        """From the frame that is showing at `since`, or from the last if the show is over by then.

        `target` is asked at every frame, as the venue may change meanwhile.
        """
        reader = self._reader
        if isinstance(reader, OwnFile):
            yield from reader.frames(since, target().universes)
            return
        channels = None
        first = int(max(0.0, min(since + _ROUNDING, self.seconds - reader.step / 2)) / reader.step)
        for number, frame in enumerate(reader.frames(first), first):
            if channels is None or channels.target is not target():
                channels = ChannelMap(target(), reader.ranges)
            yield channels.levels(number * reader.step, frame)


@contextmanager
def opened(path: Path, name: str) -> Iterator[ShowFile]:
    """Whatever goes wrong with the file becomes a `ShowError` that names the show."""
    try:
        with path.open("rb") as file:
            yield ShowFile(file)
    except FormatError as error:
        raise error.about(name) from None
    except OSError as error:
        raise ShowError(
            f'The show "{name}" cannot be read: {error.strerror}. Check the file and its disk.'
        ) from None
