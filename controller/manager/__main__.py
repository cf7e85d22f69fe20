"""The manager's process. Its standard input and output are the link to the engine."""

import ctypes
import os
import signal
import sys

from controller import memory

_NICENESS = 5
_PR_SET_PDEATHSIG = 1


def _step_back(engine: int) -> None:
    """First of all, because threads take their priority from the one that starts them."""
    if sys.platform == "win32":
        import psutil

        # There, Ctrl-C reaches both processes, and it is for the engine to act.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        # Whoever reloads by name, with `pkill -HUP`, may reach us too.
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
        # We are not in the terminal's foreground, where a write to it could stop us.
        signal.signal(signal.SIGTTOU, signal.SIG_IGN)
        os.nice(_NICENESS)
    if sys.platform == "linux":
        # A closed link ends us everywhere, but not while we are stopped or stuck.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != engine:  # It was killed before we could ask for that.
            sys.exit()


def main() -> None:
    _step_back(engine=int(sys.argv[1]))
    reading, writing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A stray print must not get into the link.

    with memory.loading_for_good():
        from controller.manager.process import serve_engine
        from controller.process import run_loop

    run_loop(serve_engine(reading, writing))


if __name__ == "__main__":
    main()
