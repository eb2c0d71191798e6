"""Any short prefix before something that is surely a record: a process manager's, say."""

import re
from functools import lru_cache
from typing import NamedTuple

from logview.event import Event
from logview.parse.fields.setters import note, set_time
from logview.parse.folding.trace_lines import SURE_TRACE_LINE
from logview.parse.format import Context, Format, Miss, Wrapped
from logview.parse.patterns import lazy
from logview.parse.times.months import ANY_WEEKDAY
from logview.parse.wrappers.sure import RECORD_START, core_of, is_sure
from logview.parse.wrappers.wrapper import ENVELOPE

_TIME = r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:[.,]\d++)?(?:Z| ?[+-]\d\d:?\d\d| UTC)?"
# A line with a level of its own is a record, and whatever follows is its message.
LEVEL = (
    r"(?:(?i:trace|debug|info|notice|warn|warning|err|error|severe|crit|critical|fatal|panic)"
    r"|[VDIWEF]|DBG|INF|WRN|LOG)(?![\w./@-])"
)
_NAME = rf"(?!{LEVEL})[\w./@#-]{{1,200}}+"
_LABELS = r'\{(?>(?:\w++="[^"]*+",? ?)*)\}'
_BOX = rf"(?:\[(?>(?: *+{_NAME}[:|]?){{1,4}}) *+\]|{_LABELS})"
_SENTENCE = r"[A-Za-z]++ [a-z]++ (?!\|)(?:[a-z]++[ .,]|$)"
_PIECE = rf"(?> *+(?!{_SENTENCE})(?:{_BOX}:?|{_NAME}(?: *+[|>]|:|(?=[ \t])))[ \t]?)"
_OWN_HEADER = (  # a stamp, then a level or a sentence
    r"\[?\d[\d:.,/TZ+ -]{12,}+[ |\]]*+(?:\[[^\]]*+\] ++)?"
    r"(?:\[?(?:INFO|WARN|DEBUG|ERROR|[VDIWE])[ \]]|[A-Za-z][a-z]++ (?:[a-z]++[ .,](?!\|)|/))"
)
_CLOCK = lazy(r"\d:\d\d")
# A date, an epoch number or TAI64N; or the weekday or year that a stamp starts with.
_OF_A_STAMP = lazy(
    rf"(?<!\S)(?:\d{{10}}|\d{{2,4}}[-/.]\d\d[-/.]\d\d|@4000|(?:{ANY_WEEKDAY},?|(?:19|20)\d\d)$)"
)
_PLAIN_WORD = lazy(r"(?<!\S)(?!OUT$|std(?:out|err)$)[A-Za-z]++(?![^\s:])")
_REPLICA = lazy(r".*-(?:\d++|[a-z\d]{5})")
_POD_AND_CONTAINER = lazy(
    r"(?:[a-z][\w-]*+ )?(?P<pod>[a-z][\w.]*+-[\w.-]++) (?P<name>[a-z][\w-]*+)"
)
_MOST_WORDS = 4
_FIRST_OF_TWO = lazy(
    rf"(?:(?!(?: *+[^| ]++ ){{{_MOST_WORDS}}})[^|]++\| "
    r"|[a-z][\w.]*+-[\w.-]++ [a-z][\w.-]*+ (?!\|))(?= *+\S)"
)
_ONE_NAME = lazy(r"(?:[\d:]{8} |\d++\|)?\[?(?P<name>[A-Za-z][\w.-]*+) *+[\]|]")
ROLE = ENVELOPE._replace(time_attr="event.ingested")


class Names(NamedTuple):
    """What the words of a prefix show."""

    is_prefix: bool = False  # they are not prose, a header with a date, or an exception's start
    service: str = ""
    is_marked: bool = False  # a bar, a colon or a bracket sets it apart from the line
    mixes_programs: bool = False  # it is written as tools that mix programs' lines write it
    words: str = ""
    context: str = ""  # the words, less their marks
    beyond: str = ""  # a second prefix, which goes with the text


class Prefix(Format):
    name = "prefix"
    example = 'worker.2 | {"level":"warn","msg":"cache is cold"}'
    cue: re.Pattern[str] = lazy(
        rf"(?!{_OWN_HEADER})"
        rf"(?>(?:\[?(?P<time>{_TIME})\]?(?: *+\||:|(?=\s))[ \t]?)?)"
        rf"(?P<names>(?:{_PIECE}){{0,8}}?)(?<=.)"
        r"(?!(?<=\d\d:\d\d:)\d\d )"  # it does not end within a clock
        rf"(?= *+(?:{RECORD_START})|(?P<trace>{SURE_TRACE_LINE}))",
        re.ASCII,
    )

    def parse(self, line: str, context: Context) -> Wrapped | None:
        match = self.cue.match(line)
        if match is None or not (names := read_names(match["names"])).is_prefix:
            return None
        layer = _layer(match, names, context)
        if match["trace"] is not None:
            return layer if names.mixes_programs else None
        inner, text = core_of(layer, context)
        if isinstance(inner, Wrapped):  # a bare date passes for a syslog header
            is_fit = names.is_marked or inner.outer.format != "rfc3164" or bool(inner.outer.service)
        else:
            is_fit = isinstance(inner, Event) and fits(names, bool(match["time"]), inner)
        return layer if is_fit and is_sure(inner, text) else None

    def miss(self, line: str, context: Context) -> Miss:
        return Miss(0, "a short prefix, then a whole record")


def _layer(match: re.Match[str], names: Names, context: Context) -> Wrapped:
    outer, line, stamp = Event(Prefix.name, service=names.service), match.string, match["time"]
    if stamp:
        note(context, "timestamp", "", match.span("time"))
        set_time(outer, stamp, context)
    if names.context:
        outer.attrs["context"] = names.context
    end = match.end() - len(names.beyond)
    return Wrapped(
        outer, line[end:], ROLE, stamp, names.context, prefix="" if stamp else line[:end]
    )


def prefix_of(line: str) -> str:
    """What the lines below would start with, were this one a prefixed record."""
    match = Prefix.cue.match(line)
    if match is None or match["time"] or not (names := read_names(match["names"])).is_prefix:
        return ""
    return line[: match.end() - len(names.beyond)].rstrip()


@lru_cache(maxsize=1024)
def read_names(text: str) -> Names:
    own = first[0] if (first := _FIRST_OF_TWO.match(text)) else text
    words = own.strip()
    return _judge(words)._replace(words=words, context=own.strip(" \t|:>"), beyond=text[len(own) :])


def _judge(names: str) -> Names:
    if not names:
        return Names(True, is_marked=True)
    if len(names.split()) > _MOST_WORDS or _OF_A_STAMP.search(names):
        return Names()
    if pod := _POD_AND_CONTAINER.fullmatch(names):
        is_plain = pod["name"] in pod["pod"] or _REPLICA.fullmatch(pod["pod"])
        return Names(True, pod["name"] if is_plain else "", True, True)
    mark = names[-1] if names[-1] in "|:>]}" else ""
    words = _PLAIN_WORD.findall(names)
    if len(words) > (2 if mark == "|" else 1) or names.endswith(("Error:", "Exception:")):
        return Names()
    one = _ONE_NAME.fullmatch(names)
    is_word = not mark and bool(words) and names.endswith(words[-1])
    if is_word and names != words[0]:
        return Names()
    return Names(True, one["name"] if one else "", bool(mark), mark == "|")


def fits(names: Names, has_stamp: bool, inner: Event) -> bool:
    """Whether the prefix is no part of the record's own header, and hides nothing."""
    is_stamped, words = inner.time_source == "parsed", names.words
    if inner.format in ("general", "access"):  # both may begin with columns of their own
        is_column = inner.format == "general" and words[:1] in ("[", "#") and not has_stamp
        return names.is_marked and not is_column
    if words.isalpha():  # "sending {…}"
        return is_stamped and not has_stamp
    return is_stamped or not _CLOCK.search(words)


PREFIX = Prefix()
