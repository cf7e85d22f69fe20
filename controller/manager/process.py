"""A manager's life: from the engine's first request until the link closes."""

import logging
import os
from typing import IO

from controller.link.channel import Channel
from controller.link.messages import Log
from controller.manager.app import Application


class _ToEngine(logging.Handler):
    """So that there is one log, in one order."""

    def __init__(self, engine: Channel) -> None:
        super().__init__()
        self._engine = engine

    def emit(self, record: logging.LogRecord) -> None:
        self._engine.tell(Log(record.name, record.levelno, self.format(record)))


async def serve_engine(reading: IO[bytes], writing: IO[bytes]) -> None:
    application = Application(reading, writing)
    logging.getLogger().setLevel(logging.INFO)
    logging.getLogger().addHandler(_ToEngine(application.engine))
    # It logs a traceback for each malformed request. Our handlers' errors have their own log.
    logging.getLogger("aiohttp.server").disabled = True
    await application.run()
    # Without waiting for a thread that may be reading a large venue.
    os._exit(0)
