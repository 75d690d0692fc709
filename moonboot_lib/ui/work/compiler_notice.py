"""Saying why the very first start is slow."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from numba.core import event

_lock = threading.Lock()
_waiting: set[threading.Thread] = set()


@contextmanager
def if_compiling(notify: Callable[[], object]) -> Iterator[None]:
    """Call `notify` once if Numba compiles meanwhile. Loading from its cache does not count.

    Compiling may start on any thread, and only a thread with this visitor's context can write to
    their page. So one is made ready here, and started from there.
    """
    messenger = threading.Thread(target=notify)
    with suppress(ImportError):  # a Streamlit without this private part shows no notice
        from streamlit.runtime.scriptrunner import add_script_run_ctx

        add_script_run_ctx(messenger)
        with _lock:
            _waiting.add(messenger)
    try:
        yield
    finally:
        with _lock:
            _waiting.discard(messenger)


class _Listener(event.Listener):  # type: ignore[misc]
    def on_start(self, _: event.Event) -> None:
        with _lock:
            while _waiting:
                messenger = _waiting.pop()
                messenger.start()
                messenger.join()

    def on_end(self, _: event.Event) -> None:
        """The notice stays until the work that needed the compiler is done."""


event.register("numba:compile", _Listener())
