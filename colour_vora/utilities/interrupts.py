"""Keep Ctrl-C working while a library has its own handler for it."""

import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

_Result = TypeVar("_Result")


def interruptibly(work: Callable[[], _Result]) -> _Result:
    """
    Return the result of ``work``, and give any Ctrl-C meanwhile to Python's handler.

    The work runs in a thread. A main thread that waits for a signal gets it ahead of
    any handler, so this one waits. Where a system cannot do that, it is a plain call.
    """
    handler = signal.getsignal(signal.SIGINT)
    wait = getattr(signal, "sigtimedwait", None)
    main = threading.current_thread() is threading.main_thread()
    if not (wait and main and callable(handler)):
        return work()
    future: Future[_Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    began = time.monotonic()
    blocked = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        threading.Thread(target=run, daemon=True).start()
        while not future.done():
            # Each wait is short beside the work so far, so that little time is lost.
            if wait({signal.SIGINT}, 2e-4 + (time.monotonic() - began) / 50):
                handler(signal.SIGINT, None)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
    return future.result()
