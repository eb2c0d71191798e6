"""Where a stack trace starts and ends."""

from itertools import islice, takewhile

from logview.parse.folding.below import Below
from logview.parse.folding.trace_lines import (
    CHAIN,
    CLASS_NAME,
    FRAME,
    GO_CALL,
    LINK,
    OPENING,
    names_exception,
    names_function,
)

TRACE_REACH = 12  # lines of other text across which a trace is seen to go on
HEADING_LINES = 5  # between an exception's name and its first frame
ANY_TRACEBACK = "Traceback (most"


def trace_stop(below: Below, start: int) -> int | None:
    """One past the last part of the trace that starts at `start`; None if none starts there."""
    last = body_start(below, start)
    if last is None:
        return None
    above = below.text(last)
    in_python = above.lstrip("> \t").startswith(("Traceback", 'File "'))
    for index in below.after(last):
        text = below.text(index)
        if text.startswith(ANY_TRACEBACK):
            if not above.startswith(("During handling", "The above exception", "Exception in")):
                break
            in_python = True
        elif text[0].isspace() or FRAME.match(text) or LINK.match(text):
            pass
        elif in_python and (index == last + 1 or names_exception(text) or CLASS_NAME.match(text)):
            in_python = False  # the exception, which Python prints last
        elif not (
            _announces_message(above)
            or _is_function_line(below, index)
            or _is_exception_message(below, start, last, index)
        ):
            break
        last, above = index, text
    return None if last == start and below.parts[start].is_stamped_or_json else last + 1


def body_start(below: Below, start: int) -> int | None:
    """The first line that is surely a trace's, if a trace starts at `start`."""
    text, part = below.text(start), below.parts[start]
    if OPENING.match(text):
        return start
    if part.is_stamped_or_json:
        return None
    if FRAME.match(text):
        return start
    is_exception = names_exception(text)
    reach = HEADING_LINES if is_exception else part.parsed is None and not text[0].isspace()
    for index in islice(below.after(start), reach):
        text = below.text(index)
        if text.startswith(ANY_TRACEBACK):
            break
        if FRAME.match(text) or (is_exception and OPENING.match(text)):
            return index
    return None


def _announces_message(above: str) -> bool:
    """As Rust does for a panic."""
    is_panic = above.startswith("thread '") and OPENING.match(above)
    return bool(is_panic or above.startswith("Nested exception")) and above.endswith(":")


def _is_exception_message(below: Below, start: int, last: int, index: int) -> bool:
    """An exception's message may run over several lines before its frames or the next one come."""
    for since in range(last, max(start, last - TRACE_REACH) - 1, -1):
        text = below.text(since)
        if FRAME.match(text):
            break
        if text.lstrip().startswith(("Caused by:", "Wrapped by:")):
            return _reaches_frame(below, index, since + TRACE_REACH)
    else:
        return False
    ahead = takewhile(lambda later: later <= since + TRACE_REACH, below.after(index))
    for text in map(below.text, ahead):
        if CHAIN.match(text):
            return True
        if FRAME.match(text) or OPENING.match(text):
            break
    return False


def _reaches_frame(below: Below, index: int, limit: int) -> bool:
    """All the way to the frame, or none of it. After a blank line, an exception is another's."""
    if not below.text(index - 1).strip() and names_exception(below.text(index)):
        return False
    for later in takewhile(lambda later: later <= limit, below.after(index)):
        text = below.text(later)
        if FRAME.match(text) or CHAIN.match(text):
            return True
        if text.startswith(ANY_TRACEBACK) or (later != index + 1 and names_exception(text)):
            break
        index = later
    return False


def _is_function_line(below: Below, index: int) -> bool:
    text = below.text(index)
    if GO_CALL.fullmatch(text[:400]):
        return True
    return below.following(index) == index + 1 and names_function(text, below.text(index + 1))
