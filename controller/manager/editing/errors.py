"""Why an edit was not made. Each message says what to do."""


class EditError(Exception):
    pass


class StaleError(EditError):
    def __init__(self) -> None:
        super().__init__(
            "Someone else has changed the venue file. Load it again, then repeat your change."
        )


class NoSuchTableError(EditError):
    pass
