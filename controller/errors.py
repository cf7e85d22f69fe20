"""Refusals, whose messages say what is wrong and what to do. They pass between the processes."""


class RefusalError(Exception):
    pass


class StartError(RefusalError):
    """The controller cannot start, or cannot go on with another venue."""


class NoSuchZoneError(RefusalError):
    @classmethod
    def named(cls, name: str) -> "NoSuchZoneError":
        return cls(f'There is no zone "{name}". `pixelgate zone list` names them.')


class ShowError(RefusalError):
    """The request or the show's file is unusable, unless a subclass says otherwise."""


class NoSuchShowError(ShowError):
    pass


class ConflictError(ShowError):
    """Not as things stand: the name is taken, the show is in use, or there is no input."""


class NoRoomError(ShowError):
    """The file is too large, or the disk is too full or cannot be written."""
