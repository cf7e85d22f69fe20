"""One board's thread: it keeps the board open and shows it the newest frame."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence

from outputs.backoff import HEALTHY_FRAMES, Backoff
from outputs.blanking import blank_unused
from outputs.board import Board, BoardSpec, Configurable, Driver, Frame, Identifiable, Port
from outputs.pacing import Pacer
from outputs.stats import Stats
from outputs.uptime import UptimeLog
from outputs.wakeup import Wakeup

POLL_SECONDS = 1.0
"""How often a board is asked how it is, which also tells it that the host is alive."""


class Writer:
    def __init__(
        self,
        spec: BoardSpec,
        driver: Driver,
        clock: Callable[[], float] = time.monotonic,
        wake_queue: "deque[Wakeup] | None" = None,
    ) -> None:
        self.spec = spec
        self.stats = Stats(board_counters=dict.fromkeys(driver.counters, 0))
        self.tried = threading.Event()
        """Set once the first attempt to open the board has ended, either way."""
        self.wakeup = Wakeup(wake_queue)
        self._driver = driver
        self._clock = clock
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name=f"board {spec.name}", daemon=True)
        self._pacer = Pacer(spec, driver, clock, self._stopping)
        self._backoff = Backoff()
        self._uptime = UptimeLog(spec, self.stats, clock)

        # What other threads ask for.
        self._mailbox: tuple[Frame, float] | None = None
        self._mailbox_lock = threading.Lock()
        self._latest: Frame | None = None
        self._identify_until = -math.inf
        self._blank_on_stop = False

        self._board: Board | None = None
        self._board_spec = spec
        """What the open board is set up for, which follows `spec` with the next frame."""
        self._sent: Frame | None = None

    @property
    def load_seconds(self) -> float:
        return self._pacer.load_seconds

    @property
    def line_seconds(self) -> float:
        return self._pacer.line_seconds

    def start(self) -> None:
        self._thread.start()

    def submit(self, frame: Frame, show_at: float = -math.inf, wake: bool = True) -> None:
        """Leave a frame to be loaded now and shown no earlier than `show_at`. Never blocks."""
        with self._mailbox_lock:
            if self._mailbox:
                self.stats.skipped += 1
                self._pacer.note_skip()
            self._mailbox = (frame, show_at)
            self._latest = frame
        if wake:
            self.wakeup.wake()

    def change(self, spec: BoardSpec) -> None:
        """Other ports or settings for the same board, which frames from now on must fit."""
        with self._mailbox_lock:
            if spec.ports != self.spec.ports:
                self._latest = self._mailbox = None
            if spec != self.spec:
                self.spec = spec
                self._pacer.configure(spec)
                self.wakeup.wake()

    def identify(self, seconds: int) -> None:
        """Blink the board's status LED, if it has one; 0 stops. Never blocks.

        The board is told at its next poll, so no rate of calls can cost it a frame.
        """
        self._identify_until = self._clock() + seconds

    def stop(self, blank: bool = False) -> None:
        """Ask the thread to let go of the board, leaving its LEDs as they are unless `blank`."""
        self._blank_on_stop = blank
        self._stopping.set()
        self.wakeup.wake()

    def join(self, timeout: float) -> None:
        if self._thread.is_alive():
            self._thread.join(timeout)

    def wire(self, port_number: int) -> bytes:
        """The latest frame's bytes on a port's line; black before any."""
        board, frame = self._board, self._latest
        for port, line in self.spec.lines(frame.data if frame else b""):
            if port.number == port_number:
                decoded = board.wire(port_number) if board else None
                return decoded if decoded and len(decoded) == port.length else line or port.black
        raise KeyError(f'board "{self.spec.name}" has no chain on port {port_number}')

    def _run(self) -> None:
        while not self._stopping.is_set():
            try:
                self._open_and_serve()
            # A driver's bug takes its own board down and no more, and is retried like any fault.
            except Exception as error:
                self._uptime.down(self.spec, error)
                self.tried.set()
                self._stopping.wait(self._backoff.next_pause())
        self.stats.up, self.stats.problem = False, "stopped"

    def _open_and_serve(self) -> None:
        self._board_spec, self._sent = self.spec, None
        self._board = board = self._driver.open(self._board_spec)
        try:
            self._serve(board)
            if self._blank_on_stop:
                self._blank_unused(board, ports=())
        except Exception:
            self.stats.errors += 1
            raise
        finally:
            board.close()

    def _serve(self, board: Board) -> None:
        stats, clock, pacer = self.stats, self._clock, self._pacer
        earlier_bytes, healthy_at = stats.bytes_written, stats.frames + HEALTHY_FRAMES
        # A board counts as up only once it has taken the picture, so that one which opens but
        # fails every write stays down instead of flapping.
        self._send(board)
        stats.board_counters = board.poll()
        self._uptime.up(self.spec)
        self.tried.set()
        poll_at = clock() + POLL_SECONDS
        told_until = -math.inf
        while not self._stopping.is_set():
            if self.spec is not self._board_spec:
                spec = self.spec
                self._blank_unused(board, spec.ports)
                if not isinstance(board, Configurable):
                    return
                board.configure(spec)
                self._board_spec, self._sent = spec, None
                self._send(board)
            stats.bytes_written = earlier_bytes + board.bytes_written
            now = clock()
            if now >= poll_at:
                stats.board_counters = board.poll()
                poll_at = now + POLL_SECONDS
                healthy_at = 0
                self._uptime.catch_up(self.spec)
                if (until := self._identify_until) != told_until:
                    told_until = until
                    if isinstance(board, Identifiable):
                        board.identify(max(0, math.ceil(until - clock())))
            if stats.frames >= healthy_at:
                self._backoff.reset()
            resend_at = pacer.shown_at + pacer.resend_seconds if self._sent else math.inf
            self.wakeup.wait(max(0.0, min(poll_at, resend_at) - now))
            if self._mailbox or clock() >= resend_at:
                self._send(board)

    def _send(self, board: Board) -> None:
        """Show the frame in the mailbox, or else the last one again."""
        stats, pacer = self.stats, self._pacer
        started = pacer.wait_to_load()
        with self._mailbox_lock:
            if self.spec is not self._board_spec:
                return
            frame, mail, self._mailbox = self._latest, self._mailbox, None
        if frame is None:
            return
        board.load(frame)
        self._sent = frame
        took = self._clock() - started
        pacer.wait_to_show(mail[1] if mail else -math.inf)
        board.show()
        pacer.note_shown(took)
        if mail and frame.arrived is not None:
            stats.latency.observe(pacer.shown_at - frame.arrived)
        stats.write_time.observe(took)
        stats.frames += 1

    def _blank_unused(self, board: Board, ports: Sequence[Port]) -> None:
        if self._sent is None:
            return
        frame = blank_unused(self._sent, self._board_spec, ports)
        if frame.data != self._sent.data:
            self._pacer.wait_for_lines()
            board.load(frame)
            board.show()
            self._pacer.shown_at = self._clock()
