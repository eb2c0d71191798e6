"""Any short prefix before something that is surely a record: a process manager's, say."""

import re
from functools import lru_cache
from typing import NamedTuple

from logview.event import Event
from logview.parse.fields.setters import note, set_time
from logview.parse.folding.trace_lines import SURE_TRACE_LINE
from logview.parse.format import Context, Format, Miss, Wrapped
from logview.parse.patterns import lazy
from logview.parse.wrappers.layers import inside
from logview.parse.wrappers.sure import RECORD_START, is_sure
from logview.parse.wrappers.wrapper import ENVELOPE

_TIME = r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d++)?(?:Z| ?[+-]\d\d:?\d\d| UTC)?"
# A line with a level of its own is a record, and whatever follows is its message.
_LEVEL = (
    r"(?:(?i:trace|debug|info|notice|warn|warning|err|error|severe|crit|critical|fatal|panic)"
    r"|[VDIWEF]|DBG|INF|WRN|LOG)(?![\w./@-])"
)
_NAME = rf"(?!{_LEVEL})[\w./@#-]{{1,200}}+"
_BOX = rf"\[(?>(?: *+{_NAME}[:|]?){{1,4}}) *+\]"
_PIECE = rf" *+(?:{_BOX}:?|{_NAME}(?: *+[|>]|:|(?=[ \t])))[ \t]?"
_CLOCK = lazy(r"\d:\d\d")
_DATE = lazy(r"(?<!\S)(?:\d{10}|\d{2,4}[-/.]\d\d[-/.]\d\d)")
_PLAIN_WORD = lazy(r"(?<!\S)[A-Za-z]++(?![^\s:])")
_POD_AND_CONTAINER = lazy(
    r"(?:[a-z][\w-]*+ )?(?P<pod>[a-z][\w.]*+-[\w.-]++) (?P<name>[a-z][\w-]*+)"
)
_ONE_NAME = lazy(r"(?:[\d:]{8} |\d++\|)?\[?(?P<name>[A-Za-z][\w.-]*+) *+[\]|]")
_ROLE = ENVELOPE._replace(time_attr="event.ingested")


class _Names(NamedTuple):
    """What the words of a prefix show."""

    service: str = ""
    is_marked: bool = False  # a bar, a colon or a bracket sets it apart from the line
    mixes_programs: bool = False  # it is written as tools that mix programs' lines write it


class Prefix(Format):
    name = "prefix"
    example = 'worker.2 | {"level":"warn","msg":"cache is cold"}'
    cue = lazy(
        rf"(?>(?:\[?(?P<time>{_TIME})\]?(?: *+\||:|(?=\s))[ \t]?)?)"
        rf"(?P<names>(?:{_PIECE}){{0,5}}?)(?<=.)"
        rf"(?= *+(?:{RECORD_START})|(?P<trace>{SURE_TRACE_LINE}))",
        re.ASCII,
    )

    def parse(self, line: str, context: Context) -> Wrapped | None:
        match = self.cue.match(line)
        if match is None or (names := _judge(match["names"].strip())) is None:
            return None
        layer = self._layer(match, names, context)
        if match["trace"] is not None:
            return layer if names.mixes_programs else None
        inner = inside(layer, context)
        if not is_sure(inner, layer.text):
            return None
        fits = _fits(match, names, inner) if isinstance(inner, Event) else True
        return layer if fits else None

    def miss(self, line: str, context: Context) -> Miss:
        return Miss(0, "a short prefix, then a whole record")

    def _layer(self, match: re.Match[str], names: _Names, context: Context) -> Wrapped:
        outer, stamp = Event(self.name, service=names.service), match["time"]
        if stamp:
            note(context, "timestamp", "", match.span("time"))
            set_time(outer, stamp, context)
        if words := match["names"].strip(" \t|:>"):
            outer.attrs["context"] = words
        text, prefix = match.string[match.end() :], "" if stamp else match[0]
        return Wrapped(outer, text, _ROLE, stamp, words, prefix=prefix)


@lru_cache(maxsize=1024)
def _judge(names: str) -> _Names | None:
    """None if the words are prose, a header with a date, or the start of an exception."""
    if not names:
        return _Names(is_marked=True)
    if _DATE.search(names):
        return None
    if pod := _POD_AND_CONTAINER.fullmatch(names):
        return _Names(pod["name"] if pod["name"] in pod["pod"] else "", True, True)
    mark = names[-1] if names[-1] in "|:>]" else ""
    words = _PLAIN_WORD.findall(names)
    if len(words) > (2 if mark == "|" else 1) or names.endswith(("Error:", "Exception:")):
        return None
    one = _ONE_NAME.fullmatch(names)
    is_word = not mark and bool(words) and names.endswith(words[-1])
    if is_word and names != words[0]:
        return None
    return _Names(one["name"] if one else "", bool(mark), mark == "|")


def _fits(match: re.Match[str], names: _Names, inner: Event) -> bool:
    """Whether the prefix is no part of the record's own header, and hides nothing."""
    words, is_stamped = match["names"].strip(), inner.time_source == "parsed"
    if inner.format in ("general", "access"):  # both may begin with columns of their own
        is_column = inner.format == "general" and words[:1] in ("[", "#") and not match["time"]
        return names.is_marked and not is_column
    if words.isalpha():  # "sending {…}"
        return is_stamped and not match["time"]
    return is_stamped or not _CLOCK.search(words)


PREFIX = Prefix()
