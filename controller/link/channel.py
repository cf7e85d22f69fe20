"""Requests and their answers, in both directions, over two pipes.

The pipes have no name, so no other user can open them, and that makes pickle safe to use. A thread
at each pipe does the pickling and the waiting, so the event loop never blocks, whatever the other
process does. Pickle works in pieces of 64 kB. A pause between them spreads the work on a large plan
over many frames, at both ends.

Answers wake their askers in the order in which they were sent.
"""

import asyncio
import logging
import math
import pickle
import queue
import threading
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from itertools import count
from typing import IO, Any, NamedTuple, TypeVar

from controller.errors import RefusalError
from controller.link.messages import Request

log = logging.getLogger(__name__)

T = TypeVar("T")
Handler = Callable[[Request[Any]], Awaitable[Any]]

_MOST_UNSENT = 4096
"""Half of these places are kept for questions, so that a burst of log lines cannot fail one."""
_PAUSE_SECONDS = 0.002


class LinkError(Exception):
    """The other process has gone, or does not answer."""


class _Question(NamedTuple):
    number: int | None
    """None if no answer is wanted."""
    request: Request[Any]


class _Answer(NamedTuple):
    number: int
    result: object
    error: Exception | None = None


class _Paced:
    """A pipe, for one message."""

    def __init__(self, pipe: IO[bytes]) -> None:
        self._pipe, self._begun = pipe, False

    def write(self, piece: bytes) -> None:
        if self._begun:
            time.sleep(_PAUSE_SECONDS)
        self._begun = True
        self._pipe.write(piece)


class Channel:
    """It owns the pipes, and closes them. Only `tell` may be called from another thread."""

    def __init__(self, reading: IO[bytes], writing: IO[bytes], handler: Handler) -> None:
        self._loop = asyncio.get_running_loop()
        self.closed: asyncio.Future[None] = self._loop.create_future()
        self._handler = handler
        self._numbers = count()
        self._waiting: dict[int, asyncio.Future[Any]] = {}
        self._answering: set[asyncio.Task[None]] = set()
        self._unsent: queue.SimpleQueue[_Question | _Answer | None] = queue.SimpleQueue()
        for name, work, pipe in (("in", self._read, reading), ("out", self._write, writing)):
            threading.Thread(target=work, args=[pipe], name=f"link {name}", daemon=True).start()

    async def ask(self, request: Request[T]) -> T:
        """Raises the other side's `RefusalError`, or `LinkError`."""
        number = next(self._numbers)
        if not self._send(_Question(number, request), _MOST_UNSENT):
            raise LinkError
        answer: asyncio.Future[T] = self._loop.create_future()
        self._waiting[number] = answer
        try:
            async with asyncio.timeout(request.patience):
                return await answer
        except TimeoutError:
            raise LinkError from None
        finally:
            del self._waiting[number]

    def tell(self, request: Request[None]) -> None:
        """Without an answer. It is dropped if the other side is not reading."""
        self._send(_Question(None, request), _MOST_UNSENT / 2)

    def close(self) -> None:
        """What is queued is still sent."""
        if not self.closed.done():
            self.closed.set_result(None)
            self._unsent.put(None)
        for answer in self._waiting.values():
            if not answer.done():
                answer.set_exception(LinkError())

    def _send(self, message: _Question | _Answer, most_unsent: float) -> bool:
        if room := not self.closed.done() and self._unsent.qsize() < most_unsent:
            self._unsent.put(message)
        return room

    def _take(self, message: _Question | _Answer) -> None:
        if isinstance(message, _Question):
            # A plan that came after the end would reopen sockets, or mislead the next manager.
            if self.closed.done() and message.number is not None:
                return
            task = asyncio.create_task(self._answer(*message))
            self._answering.add(task)
            task.add_done_callback(self._answering.discard)
        elif (answer := self._waiting.get(message.number)) and not answer.done():
            if message.error:
                answer.set_exception(message.error)
            else:
                answer.set_result(message.result)

    async def _answer(self, number: int | None, request: Request[Any]) -> None:
        result, error = None, None
        try:
            result = await self._handler(request)
        except RefusalError as refusal:
            error = type(refusal)(*refusal.args)  # Without the traceback and all that it holds.
        except Exception:
            log.exception("%s failed. This is a bug; please report it.", type(request).__name__)
            error = RefusalError("Internal error; see the log.")
        if number is not None:
            # Never dropped: its asker might wait for ever.
            self._send(_Answer(number, result, error), math.inf)

    def _read(self, pipe: IO[bytes]) -> None:
        # A process that is killed in mid-message leaves something that may fail in any way.
        with suppress(Exception), pipe:
            while True:
                self._loop.call_soon_threadsafe(self._take, pickle.load(pipe))
        self._close_soon()

    def _write(self, pipe: IO[bytes]) -> None:
        try:
            with pipe:
                while message := self._unsent.get():
                    pickle.dump(message, _Paced(pipe), pickle.HIGHEST_PROTOCOL)
                    del message
                    pipe.flush()
        except OSError:
            pass
        except Exception:
            log.exception("a message could not be sent. This is a bug; please report it.")
        self._close_soon()

    def _close_soon(self) -> None:
        with suppress(RuntimeError):  # The event loop has ended.
            self._loop.call_soon_threadsafe(self.close)
