"""Fields that some layouts put beyond the header: a logger, a level, a stamp."""

from logview.event import Event
from logview.levels import LEVELS, of_word
from logview.parse.fields import exchange
from logview.parse.fields.lifts import Lift
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.formats.general.columns import Span
from logview.parse.formats.general.stamp import stamps_in
from logview.parse.patterns import lazy
from logview.parse.times.stamps import with_plain_spaces

_LONGEST_PROSE = 1000
_LATE_CUE = r"=[^\s=]*+ [a-z]\w*+\.[a-z]\w*+\.|\}: \w++::|=[^\s=]*+ \w++::"
_CLOSING_CUE = r"\([a-z]\w*+\.[a-z]|\| [a-z]\w*+\.[a-z]|\(\w++::|\| \w++::"
_CLASS = r"[a-z]\w*+(?>(?:\.[a-z]\w*+)+)\.[A-Z][\w.$]*+|\w++(?>(?:::\w++)+)"
# Behind the pairs of a request's context, or behind spans such as request{id=7}:
_LATE_LOGGER = lazy(
    r"(?:(?>(?:[\w.]++=[^\s=]*+ ){1,8})|(?>(?:[\w:]++\{[^{}]*+\}:){1,8}) (?=\w++::))"
    rf"(?P<name>{_CLASS})(?<!Exception)(?<!Error)(?: ++-| *+:) "
)
_CLOSING_LOGGER = lazy(
    r" (?:(?P<bar>\| )|\()"
    rf"(?P<name>{_CLASS}|(?:org|com|io|net)\.[a-z]++\.[\w.-]++|[a-z.]++(?<=\.logger))"
    r"(?<!Exception)(?<!Error)(?(bar) \| [^|]{1,200}+|(?::\S{1,200})?\))$"  # and its thread
)
_CELL = r'[;|\t,][ "]?(?P<cell>DEBUG|INFO|WARN(?:ING)?|ERROR|CRITICAL|FATAL)(?: ?[;|\t]|",")'
_PAIR = r"""(?:level|lvl|severity)=["']?(?P<value>[A-Za-z]{3,})"""
_MNEMONIC = r"%(?:%\d\d)?[A-Z][A-Z_-]{1,40}[-/](?P<digit>[0-7])[-/]\w"  # as network gear writes
_CODE = r"[A-Z]{3,5}\d{4}(?P<letter>[IWE])[: ]"  # as IBM's programs write, in ANR2034W
_LEVEL = lazy(rf"{_CELL}|{_MNEMONIC}|(?<!\S)(?:{_PAIR}|{_CODE})")
_LEVEL_CUE = "DEBUG|INFO|WARN|ERROR|CRITICAL|FATAL|%[%A-Z]|level=|lvl=|severity=|I[: ]|W[: ]|E[: ]"

_STAMP_CUE = "|".join(rf"{word} \S[^:]{{5,30}}:\d" for word in ("at", "on", "@", "ed:"))
PROSE_CUE = f"{_STAMP_CUE}|{exchange.CUE}"  # without it, a line with no header is plain text
_INTRODUCES = lazy(r"(?: at| on|@|(?i:started|stopped|ended|finished|opened|closed):) +$")
_ANOTHER_TIME = lazy(
    r"(?i)\b(?:will|next|last|previous|expir|schedul|valid|until|due|ends|starts|begins|built"
    r"|compiled|creat|modif|issued|retry|where\b|values\b)|Error:|Exception|^#"
)
_MAY_HOLD_STAMP = lazy(_STAMP_CUE)


def _logger(event: Event, text: str, start: int, context: Context) -> None:
    if "." in event.service:
        return
    may_close = text[-1] == ")" or " | " in text
    if found := _LATE_LOGGER.match(text) or (may_close and _CLOSING_LOGGER.search(text)):
        event.service = found["name"]
        span = start + found.start("name"), start + found.end("name")
        note(context, "service", "the logger's name, set apart within the message", span)


def _level_cell(event: Event, text: str, start: int, context: Context) -> None:
    found = None if event.level else _LEVEL.search(text)
    if found and (group := found.lastgroup) and (level := of_word(found[group])) in LEVELS:
        event.level = level
        span = start + found.start(group), start + found.end(group)
        note(context, "level", "a level set apart within the message", span)


LOGGER_IN_MESSAGE = Lift(_logger, {"service": f"{_LATE_CUE}|{_CLOSING_CUE}"})
LEVEL_CELL = Lift(_level_cell, {"level": _LEVEL_CUE})


def stamp_in_prose(line: str) -> Span | None:
    """The one stamp of a sentence that says when it was written, as in `Started at …`."""
    if len(line) > _LONGEST_PROSE or not _MAY_HOLD_STAMP.search(line):
        return None
    line = with_plain_spaces(line)
    stamps = [stamp for stamp in stamps_in(line) if not stamp.lastgroup]
    if len(stamps) != 1:
        return None
    stamp = stamps[0]
    before = line[: stamp.start()]
    return stamp.span() if _INTRODUCES.search(before) and not _ANOTHER_TIME.search(before) else None
