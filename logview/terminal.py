"""Running the viewer on a real terminal, and leaving it as it was found, whatever happens."""

import asyncio
import contextlib
import gc
import os
import select
import signal
import sys
import termios
import threading
import traceback
from collections.abc import Callable, Sequence
from types import FrameType

from logview import __version__
from logview.store.browser import Browser

_PATIENCE = 0.6  # seconds that the screen has to close itself
_YOUNG_OBJECTS = 4000  # painting makes cycles, and collecting many at once holds up a key
_RESET = (
    b"\x1b[?1000l\x1b[?1003l\x1b[?1006l\x1b[?1004l\x1b[?2004l\x1b[<u\x1b[?7h\x1b[?1049l\x1b[?25h"
)


def run_viewer(browser: Browser, columns: Sequence[str], local_time: bool = False) -> int:
    try:
        gc.disable()  # imports make nothing to collect
        from logview.app import Viewer

        app = Viewer(browser, columns, local_time)
        gc.freeze()
        gc.set_threshold(_YOUNG_OBJECTS)
        gc.enable()
        errors = _take_terminal()
        signals = asyncio.run(_run(app.run_async, app.exit, browser.close))
        os.dup2(errors, 2)
    finally:
        browser.close()
    for name in sorted(browser.unfinished):
        print(f"logview: {name} is incomplete: saving did not finish", file=sys.stderr)
    for words in browser.last_words:
        print(f"logview: {words}", file=sys.stderr)
    if app.failure:
        print(crash_report(app.failure), file=sys.stderr)
        return 70
    return 128 + signals[0] if signals else 0


def _take_terminal() -> int:
    """Textual reads keys from 0 and draws on 2, either of which may be redirected."""
    if not os.isatty(0):
        os.dup2(os.open(os.ttyname(1), os.O_RDWR | os.O_NOCTTY) if _may_open(1) else 1, 0)
    errors = os.dup(2)
    os.dup2(1, 2)
    return errors


def _may_open(terminal: int) -> bool:
    return os.access(os.ttyname(terminal), os.R_OK | os.W_OK)  # not after su


async def _run(
    run: Callable[..., object], leave: Callable[[], None], close: Callable[[], None]
) -> list[int]:
    """Returns the signals that ended it."""
    loop, modes, signals = asyncio.get_running_loop(), termios.tcgetattr(0), list[int]()

    def force() -> None:
        close()
        with contextlib.suppress(OSError, termios.error):  # the terminal may be what went away
            termios.tcsetattr(0, termios.TCSANOW, modes)
            if select.select([], [1], [], 0)[1]:
                os.write(1, _RESET)
        os._exit(128 + signals[0])

    def on_signal(number: int, _: FrameType | None) -> None:
        signals.append(number)
        timer = threading.Timer(0 if number == signal.SIGHUP else _PATIENCE, force)
        timer.daemon = True
        timer.start()
        if not loop.is_closed():
            loop.call_soon_threadsafe(leave)

    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        signal.signal(number, on_signal)
    loop.call_later(1, gc.freeze)  # the screen's own objects stay, and would lengthen each pause
    threading.Thread(target=_watch_for_hangup, daemon=True).start()
    await run()  # type: ignore[misc]
    return signals


def _watch_for_hangup() -> None:
    """Not every way of losing a terminal sends the signal."""
    poller = select.poll()
    poller.register(0, 0)
    if any(events & select.POLLHUP for _, events in poller.poll()):
        os.kill(os.getpid(), signal.SIGHUP)


def crash_report(error: BaseException) -> str:
    """Where it failed. Messages and variables are left out, as they may hold log lines."""
    frames = "".join(traceback.format_tb(error.__traceback__))
    return (
        f"logview {__version__} failed with {type(error).__name__}. Please report this:\n{frames}"
    )
