"""Handle Ctrl-C, or a kernel's interrupt, in another way for a while."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def handling_interrupts(handler: Callable[..., object]) -> Iterator[None]:
    """Stand in for Python's default handler. Any other is left alone, so the outermost use wins."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    usual = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
