"""The general reader, for a program's own layout: a header of any shape, then a message."""

import re

from logview.event import Event
from logview.levels import ABBREVIATIONS, canonical
from logview.parse.fields.http import lift_exchange
from logview.parse.fields.pairs import lift_pairs
from logview.parse.fields.setters import note, quoted, set_time
from logview.parse.format import Context, Format, Miss
from logview.parse.formats.general.header import BOX, REACH, Header, Span, after_gap, find_header
from logview.parse.formats.layout import DIGITS, Layout, lift_embedded_json
from logview.parse.patterns import lazy
from logview.parse.times.stamps import MONTH

_NAME = r"[A-Za-z_][\w.$/@-]*+(?>(?:::\w++)*)"
_PLACE = r"([\w./-]+\.(?:py|go|java|scala|kt|[cm]?js|ts|rb|rs|php|cs|c|cc|cpp|h)):(\d{1,9})"
_COLUMN = lazy(
    rf"(?P<box>{BOX}|<[\d.]++>)|(?P<place>{_PLACE})(?=[\s:\]|])|(?P<number>\d++)(?= --- |\|)"
    rf"|(?P<name>(?:/(?=\S++(?<=\]:)))?{_NAME})"
    r"(?:\( *+\w++\)|(?::[\w<>]++)?:\d++(?=\]| - ))?(?:(?P<pid>\[\d++(?::[\da-f]++)?\]):?(?= |$)"
    r"|(?P<mark> *+:(?=\s|$)| ++-(?= )| *+\||\t(?!\{)|\]| {3}))?"
)
_CODE_PLACE = lazy(_PLACE)
_PROCESS = lazy(r"(?:#|pid[ =:]?)?(?!0\d)(\d{1,10})(?:[:#](\d{1,15}))?")
_LOGGER = lazy(_NAME)
_QUALIFIED = lazy(r"[a-z]\w*+(?>(?:\.[a-z]\w*+)+)\.[A-Z][\w.$]*+|\w++(?>(?:::\w++)+)")
_THREAD = lazy(r"main|.*(?i:thread|worker|pool|exec|process).*|.*[-#]\d+")
_SYSLOG_TAG = lazy(rf"(?:\S++ ++){{0,2}}?{MONTH} [ \d]?\d \d\d:\d\d:\d\d \S++ ")
_HOST_BEFORE_TAG = lazy(r"(?![A-Z][a-z]++ )\w[\w.-]*+ (?=[\w./-]++\[\d++\]: )")
_MOST_AFTER_LEVEL = 6


class General(Format):
    name = "general"
    example = "[15 Mar 2024 12:34:56 CET] [811] WARN billing.cards: retrying attempt=2"

    def parse(self, line: str, context: Context) -> Event | None:
        is_comment = line.startswith("#") and not line.startswith("####<")
        header = None if is_comment else find_header(line)
        if header is None:
            return None
        event = Event(self.name)
        if header.stamp:
            note(context, "timestamp", "", header.stamp)
            set_time(event, line[slice(*header.stamp)], context)
        if header.time_of_day:
            _keep(event, context, "time", line, header.time_of_day, "a time with no date")
        if header.level:
            word = line[slice(*header.level)]
            event.level = ABBREVIATIONS.get(word.lower()) or canonical(word)
            note(context, "level", f"{quoted(word)} in a level's position", header.level)
        logger = _take_columns(line[:REACH], header) or _closing_logger(line)
        if logger:
            event.service = line[slice(*logger)]
            note(context, "service", "the logger's name", logger)
        _name_cells(event, context, line, header)
        start = after_gap(line, header.end)
        event.message = line[start:]
        note(context, "message", "", (start, len(line)))
        lift_exchange(event, context, start)
        lift_embedded_json(event, context)
        lift_pairs(event, context, event.message, start)
        return event

    def miss(self, line: str, context: Context) -> Miss:
        return Miss(0, "a stamp or a level before any prose")


def _take_columns(line: str, header: Header) -> Span | None:
    """Extend the header over the columns after it, and give the logger's place if it is one.

    A group in brackets often opens the message, so it counts only if a surer column follows.
    """
    if header.stamp and not header.level:
        is_epoch = line[slice(*header.stamp)].isdigit()
        _skip_to_tag(line, header, _SYSLOG_TAG if is_epoch else _HOST_BEFORE_TAG)
    logger: Span | None = None
    unsure: list[Span] = []
    end = header.end
    for _ in range(_MOST_AFTER_LEVEL):
        start = after_gap(line, end)
        column = _COLUMN.match(line, start)
        if column is None:
            break
        is_attached, end = start == end or line[start - 1] == "]", column.end()
        if column["name"]:
            if logger or not _is_logger(column, header):
                break
            logger = column.span("name")
            unsure += [column.span("pid")] if column["pid"] else []
        else:
            unsure.append(column.span())
            if column["box"] and not (is_attached or _is_sure_box(column)):
                continue
        header.cells += unsure
        header.end, unsure = end, []
        if logger and (column["mark"] or column[0]).endswith((":", "-")):
            break
    return logger


def _closing_logger(line: str) -> Span | None:
    """Some layouts name the class last, in parentheses."""
    start, end = line.rfind(" (") + 2, len(line) - 1
    return (start, end) if line[-1] == ")" and _QUALIFIED.fullmatch(line, start, end) else None


def _skip_to_tag(line: str, header: Header, before_tag: re.Pattern[str]) -> None:
    """A host may precede the program's name, or after a collector's stamp the sender's header."""
    start = after_gap(line, header.end)
    if columns := before_tag.match(line, start):
        header.cells.append((start, columns.end() - 1))
        header.end = columns.end()


def _is_logger(column: re.Match[str], header: Header) -> bool:
    name, mark = column["name"], column["mark"]
    line = column.string
    if name.endswith(("Error", "Exception", ".")) or not line[column.end() :].strip():
        return bool(column["pid"])
    if mark in (":", " -"):  # "Failed: …" is prose, except to those who write a level as a letter
        is_lettered = header.level is not None and header.level[1] - header.level[0] == 1
        return (
            is_lettered
            or line[column.start() - 1] == "/"
            or not (name.isalpha() and name.istitle())
        )
    if mark or column["pid"]:
        return True
    following = line[column.end() : column.end() + 2]
    is_qualified = _QUALIFIED.fullmatch(name) or ("." in name and following == " [")
    return bool(is_qualified) and following[0] == " "


def _is_sure_box(column: re.Match[str]) -> bool:
    inside = column[0][1:-1].strip()
    return (
        column[0][0] == "<"
        or not inside
        or column.string.startswith(" - ", column.end())
        or any(sure.fullmatch(inside) for sure in (_PROCESS, _QUALIFIED, _CODE_PLACE))
    )


def _name_cells(event: Event, context: Context, line: str, header: Header) -> None:
    """Give each column the field that its shape suggests. The rest are kept as `context`."""
    rest = []
    for start, end in header.cells:
        is_boxed = line[start] in "[(<{"
        text = line[start:end].strip("[](){}<> " if "[" not in line[start + 1 : end] else "")
        text = text.rstrip(":,")
        start = line.find(text, start)
        span = start, start + len(text)
        leads = not is_boxed and header.stamp is not None and start < header.stamp[0]
        if (process := _PROCESS.fullmatch(text)) and not leads and "thread.id" not in event.attrs:
            for number in filter(None, process.groups()):
                name = "thread.id" if "process.pid" in event.attrs else "process.pid"
                event.attrs[name] = int(number)
                note(context, name, "a number in the header", span)
        elif place := _CODE_PLACE.fullmatch(text):
            event.attrs.update({"code.filepath": place[1], "code.lineno": int(place[2])})
        elif is_boxed and _is_thread(text) and "thread.name" not in event.attrs:
            _keep(event, context, "thread.name", line, span, "named like a thread")
        elif not (event.service or leads) and _LOGGER.fullmatch(text) and _may_name(text, is_boxed):
            event.service = text
            note(context, "service", "a name in the header", span)
        elif text:
            rest.append(text)
    if rest:
        event.attrs["context"] = " ".join(rest)
        note(context, "context", "the header's other columns")


def _is_thread(text: str) -> bool:
    return bool(_THREAD.fullmatch(text)) and not _QUALIFIED.fullmatch(text)


def _may_name(text: str, is_boxed: bool) -> bool:
    """A bare cell with digits is more likely a node or an id than a component."""
    return is_boxed or "." in text or not any(map(str.isdigit, text))


def _keep(event: Event, context: Context, name: str, line: str, span: Span, rule: str) -> None:
    event.attrs[name] = line[slice(*span)]
    note(context, name, rule, span)


GENERAL = General()

# The commonest of such lines, read the quick way: a stamp, a level, and words with no fields.
PLAIN = Layout(
    General.name,
    [
        (
            r"(?P<time>\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:[,.]\d{1,6})?Z?) ++",
            "a time such as 2024-03-15 12:34:56",
        ),
        (
            r"(?:- )?\[?(?P<level>DEBUG|INFO|WARNING|WARN|ERROR|CRITICAL|FATAL)\]? ++(?:- )?",
            "a level",
        ),
        (r'(?P<message>[A-Za-z]++ \w[^={"]*+)(?<!\))$', "a message"),
    ],
    "2024-03-15 12:34:56 INFO cache is warm",
    starts=DIGITS,
)
