"""Where a stack trace starts and ends."""

import re
from collections.abc import Callable
from itertools import takewhile

from logview.parse.framing.parts import Part
from logview.parse.patterns import lazy

# Gives the index of the next non-blank part that could go on from the one at an index.
Following = Callable[[int], int | None]

_FRAME = lazy(
    r"""\s++(?:at\ \S|eval\ at\ |File\ "|from\ \S+:\d|\.\.\.\ \d+\ (?:more|common)
           |\S+\.(?:go|s):\d|\d+:\ +(?:0x|[\w<]+::)|(?:\S+\ \(\S+\)\ )?\S+\.rb:\d+:in\ )
       |\s*+\#\d++\ ++(?:[/\[{]|[A-Z]:\\|[^(]{1,300}\((?:file:|dart:|package:|\d+\)))""",
    re.VERBOSE,
)
# These start a trace by themselves.
_OPENING = lazy(
    r"""Traceback\ \(most\ recent\ call\ last\):|\s*+\+\ Exception\ Group\ Traceback
       |panic:\ |goroutine\ \d+\ (?:gp=\S+\ m=\S+\ (?:mp=\S+\ )?)?\[
       |thread\ '[^']{0,200}'\ (?:\(\d+\)\ )?panicked\ at|Exception\ in\ thread\ """,
    re.VERBOSE,
)
# These start one when frames come within a few lines.
_EXCEPTION = lazy(
    r"""\s*+(?:Uncaught\ |Unhandled\ exception\.\ )?(?>(?:[\w$]++(?:\.|::|\\))*)[\w$]*?
            (?:Exception|Error|Throwable)(?:\ \[\w+\])?(?::|\ \(|$)
       |Unhandled\ [Ee]xception|fatal\ error:\ |(?:PHP\ )?Fatal\ error:|exception\ '
       |\S{1,300}(?:\.[cm]?[jt]s|node:\S{1,80}):\d+$""",
    re.VERBOSE,
)
_LINK = lazy(
    r"""Caused\ by:|Suppressed:|---\ End\ of|--->|(?:PHP\ )?Stack\ trace:|Next\ [\w\\]+:
       |During\ handling\ of\ the\ above|The\ above\ exception\ was|created\ by\ |\[signal[ ]
       |goroutine\ \d+\ |exit\ status\ \d+$|stack\ backtrace:|runtime\ stack:|PHP\ +\d+\.[ ]
       |note:\ (?:run\ with|Some\ details)|\[stacktrace\]|\[previous\ exception\]|"\}\ ?$
       |\.\.\.\d*\ ?(?:additional\ )?frames\ elided|panic:\ .*\[recovered
       |Node\.js\ v\d|\}$|<asynchronous\ suspension>""",
    re.VERBOSE,
)
_GO_CALL = lazy(r"[\w/-]++\.\S+\((?>(?:[{ ]*+(?:0x[\da-f]++\??|\.\.\.)[},]*+)+)\)")
_HEADER_LINES = 4


def trace_stop(parts: list[Part], start: int, following: Following) -> int | None:
    """One past the last part of the trace that starts at `start`; None if none starts there."""
    body = _body_start(parts, start, following)
    if body is None:
        return None
    last = body
    in_python = parts[body].text.lstrip().startswith(("Traceback", 'File "'))
    while (index := following(last)) is not None:
        text, above = parts[index].text, parts[last].text
        if text.startswith("Traceback (most"):
            if not above.startswith(("During handling", "The above exception", "Exception in")):
                break
            in_python = True
        elif text[0].isspace() or _FRAME.match(text) or _LINK.match(text):
            pass
        elif in_python and index == last + 1:
            in_python = False  # the exception, which Python prints last
        elif not (
            _is_panic_message(above)
            or _is_function_line(parts, index, following)
            or _is_cause_message(parts, last, index, following)
        ):
            break
        last = index
    return last + 1


def may_open_trace(text: str) -> bool:
    """Whether a line could start a trace although no frame comes right below it."""
    return bool(_OPENING.match(text) or _EXCEPTION.match(text[:400]))


def _body_start(parts: list[Part], start: int, following: Following) -> int | None:
    text = parts[start].text
    if _OPENING.match(text) or _FRAME.match(text):
        return start
    if parts[start].firm:
        return None
    if _EXCEPTION.match(text[:400]):
        reach = _HEADER_LINES
    else:
        reach = 1 if parts[start].parsed is None and not text[0].isspace() else 0
    index: int | None = start
    for _ in range(reach + (reach > 1)):
        index = None if index is None else following(index)
        if index is None or parts[index].text.startswith("Traceback (most"):
            return None
        if _FRAME.match(parts[index].text) or (reach > 1 and _OPENING.match(parts[index].text)):
            return index
    return None


def _is_panic_message(above: str) -> bool:
    return above.startswith("thread '") and above.endswith(":")


def _is_cause_message(parts: list[Part], last: int, index: int, following: Following) -> bool:
    """A cause's message may run over several lines before its frames come."""
    recent = (part.text for part in parts[max(0, last - _HEADER_LINES + 1) : last + 1][::-1])
    above = takewhile(lambda text: not _FRAME.match(text), recent)
    causes = (n for n, text in enumerate(above) if text.lstrip().startswith("Caused by:"))
    taken = next(causes, None)
    if index != last + 1 or taken is None:
        return False
    for _ in range(_HEADER_LINES - taken):  # all the way to the frame, or none of it
        below = following(index)
        if below is not None and _FRAME.match(parts[below].text):
            return True
        if below != index + 1 or parts[below].text.startswith("Traceback (most"):
            break
        index += 1
    return False


def _is_function_line(parts: list[Part], index: int, following: Following) -> bool:
    """Go names a function on one line and its file on the next."""
    below = following(index)
    text = parts[index].text
    if _GO_CALL.fullmatch(text[:400]):
        return True
    if below != index + 1 or _EXCEPTION.match(text[:400]) or _OPENING.match(text):
        return False
    return bool(re.match(r"\s++\S+\.(?:go|s):\d", parts[below].text))
