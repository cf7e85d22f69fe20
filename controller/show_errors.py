"""Why something was not played, recorded or stored. Each message says what to do."""


class ShowError(Exception):
    """The request or the file is unusable, unless a subclass says otherwise."""


class NoSuchShowError(ShowError):
    pass


class ConflictError(ShowError):
    """Not as things stand: the name is taken, the show is in use, or there is no input."""


class NoRoomError(ShowError):
    """The file is too large, or the disk is too full or cannot be written."""
