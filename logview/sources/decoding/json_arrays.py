"""JSON arrays of any layout and size as one element a line. They are measured, not decoded."""

import re

import orjson

from logview.event import MAX_LINE_BYTES
from logview.sources.decoding.json_lines import ElementLines
from logview.sources.decoding.json_wrappers import (
    WINDOW,
    balanced,
    evidence,
    holds_records,
    other_array,
    pattern,
)

_IN_STRING = rb'(?>(?:[^"\\\n]+|\\.|\\(?=\n))*)'
_IN_GAP = rb'[^][{}"]*'
# Outside strings, JSON has only the letters of numbers, true, false, null, NaN and Infinity.
_UP_TO_PROSE = rb'(?>(?:[][{}\s,:\d+.EINaefilnrstuy-]+|"%b["\\]?)*).' % _IN_STRING
_MOST_TITLE_LINES = 3
_TITLE = re.compile(rb"[^\d[{]")  # a comment, a fence, a prompt or a warning
_BETWEEN = re.compile(rb"[\s,]*")


class ArrayLines:
    """Text passes through unless it opens with such an array, or with a title and then one."""

    def __init__(self) -> None:
        self.has_arrays: bool | None = None  # until it is known
        self._title_lines = 0
        self._has_paused = False
        self._data, self._position = b"", 0
        self._lines = ElementLines()
        self._containers = bytearray()  # that are open around the elements
        self._holds_records = False  # the innermost of them
        self._element, self._depth = bytearray(), 0
        self._is_in_string = self._is_in_text = False
        self._other_element: re.Pattern[bytes] | None = None  # in an array that holds no objects

    def settle(self) -> None:
        """Stop waiting for what would tell more."""
        self._has_paused = True

    def feed(self, data: bytes, final: bool = False) -> bytes:
        if self.has_arrays is False:
            return data
        self._data, self._position = self._data[self._position :] + data, 0
        has_paused, self._has_paused = self._has_paused, False
        is_due = final or (has_paused and b'"' in self._data)
        while self._position < len(self._data) and self._step(is_due):
            pass
        if final and self._depth:
            self._element += self._data[self._position :]
            self._end_element(is_whole=False)
        if (final or has_paused) and self.has_arrays:
            self._lines.flush(final)
        elif final:
            self._lines.add_text(b"")
        return self._lines.take()

    def _step(self, is_due: bool) -> bool:
        """False if it needs more input."""
        if self._depth:
            return self._read_element()
        if self._other_element:
            return self._read_other_element(self._other_element, is_due)
        return self._read_gap() if self._containers else self._read_outside(is_due)

    def _read_outside(self, is_due: bool) -> bool:
        data = self._data
        if not self._is_in_text:
            self._lines.add_gap(self._take(_BETWEEN))
            if self._position == len(data):
                return False
            other = other_array(data, self._position)
            is_document = bool(other) or holds_records(data, self._position, is_due)
            if is_document is None:
                return False
            if self.has_arrays is None and not self._judge_start(is_document):
                self._lines.add_text(data[self._position :])
                self._data, self._position = b"", 0
                return False
            if other:
                return self._open_other_array(*other)
            if is_document and not _is_short_array(data, self._position):
                self._lines.start_document()
                return self._read_gap()
        end = data.find(b"\n", self._position) + 1
        self._lines.add_text(data[self._position : end or None])
        self._position, self._is_in_text = end or len(data), not end
        return True

    def _judge_start(self, is_document: bool) -> bool:
        """Whether arrays may still come."""
        self._title_lines += 1
        is_indented = self._lines.gap.strip(b"\r\n")
        may_be_title = not is_indented and _TITLE.match(self._data, self._position)
        if is_document or not may_be_title or self._title_lines > _MOST_TITLE_LINES:
            self.has_arrays = is_document
        return self.has_arrays is not False

    def _read_gap(self) -> bool:
        was_in_string = self._is_in_string
        text, mark = self._up_to_bracket(_IN_GAP)
        if not was_in_string and (line := _line_of_prose(text)) is not None:
            self._lines.add_gap(text[:line])
            return self._give_up(text[line:] + mark)
        if mark == b"{" and self._containers[-1:] == b"[":
            self._lines.add_gap(text)
            self._element, self._depth = bytearray(mark), 1
            return True
        self._lines.add_gap(text + mark)
        if mark in (b"[", b"{"):
            self._holds_records = not self._containers
            self._containers += mark
        elif mark:
            self._containers.pop()
            self._holds_records = self._containers == b"["
        return bool(mark)

    def _read_element(self) -> bool:
        text, mark = self._up_to_bracket(balanced())
        self._element += text + mark
        self._depth += (mark == b"{") - (mark == b"}")
        if self._lines.is_spilling or len(self._element) > MAX_LINE_BYTES:
            self._lines.spill(bytes(self._element), is_all=not self._depth)
            self._element.clear()
        elif not self._depth:
            self._end_element(is_whole=True)
        elif not mark and _line_of_prose(bytes(self._element)):
            return self._give_up(bytes(self._element))
        return bool(mark)

    def _open_other_array(self, opening: bytes, element: re.Pattern[bytes]) -> bool:
        self._lines.start_document()
        self._lines.add_gap(opening)
        self._containers += b"{[" if opening[:1] == b"{" else b"["
        self._position, self._other_element = self._position + len(opening), element
        return True

    def _read_other_element(self, element: re.Pattern[bytes], is_due: bool) -> bool:
        self._lines.add_gap(self._take(_BETWEEN))
        data, start = self._data, self._position
        if found := element.match(data, start, start + MAX_LINE_BYTES):
            self._lines.add_element(found[0])
            self._position = found.end()
        elif data[start : start + 1] in b'["' and not is_due and len(data) < start + MAX_LINE_BYTES:
            return False
        else:
            self._other_element = None
        return True

    def _give_up(self, text: bytes) -> bool:
        """The document was cut, and other lines follow it."""
        self._lines.add_text(text)
        self._containers.clear()
        self._depth, self._is_in_string, self._is_in_text = 0, False, not text.endswith(b"\n")
        return True

    def _end_element(self, is_whole: bool) -> None:
        element, lines = bytes(self._element), self._lines
        self._holds_records = self._holds_records or bool(evidence(lines.gap, element))
        indent = b"\n" + lines.gap.rpartition(b"\n")[2]
        if not is_whole and (lines.is_spilling or indent + b"{" in element):  # it swallowed others
            lines.spill(element, is_all=True)
        elif self._holds_records or not is_whole:
            lines.add_element(element)
        else:
            lines.add_gap(element)

    def _up_to_bracket(self, skipped: bytes) -> tuple[bytes, bytes]:
        """The text before the next bracket outside strings, and that bracket if it has come."""
        data, start, mark = self._data, self._position, b'"'
        while mark == b'"':
            if self._is_in_string:
                self._take(pattern(_IN_STRING))
                if data[self._position : self._position + 1] not in (b'"', b"\n"):
                    return data[start : self._position], b""
                self._position += 1
            self._take(pattern(skipped))
            mark = data[self._position : self._position + 1]
            self._position, self._is_in_string = self._position + len(mark), mark == b'"'
        return data[start : self._position - len(mark)], mark

    def _take(self, run: re.Pattern[bytes]) -> bytes:
        found = run.match(self._data, self._position)
        assert found  # each of these can match nothing
        self._position = found.end()
        return found[0]


def opens_with_array(start: bytes) -> bool:
    lines = ArrayLines()
    lines.feed(start, final=True)
    return bool(lines.has_arrays)


def _line_of_prose(text: bytes) -> int | None:
    """Where the first line starts that has words outside strings, which JSON has not."""
    found = text.strip(b", \r\n") and pattern(_UP_TO_PROSE).match(text)
    return text.rfind(b"\n", 0, found.end()) + 1 if found else None


def _is_short_array(data: bytes, start: int) -> bool:
    """The parser reads such a line as a batch, and its records keep the line's number."""
    end = data.find(b"\n", start, start + WINDOW)
    line = data[start : start + WINDOW if end < 0 else end]
    try:
        return line[:1] == b"[" and all(type(each) is dict for each in orjson.loads(line))
    except ValueError:
        return False
