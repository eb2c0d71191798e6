"""Lines of `key=value` pairs, between spaces or commas. Their keys mean what they would in JSON."""

import re

from logview.event import Event
from logview.levels import ABBREVIATIONS
from logview.parse import jsontext
from logview.parse.fields.pairs import QUOTED, place_by_key, unquote
from logview.parse.fields.setters import warn_of_break
from logview.parse.format import Context, Format, Miss
from logview.parse.formats.json.dialect import Dialect
from logview.parse.patterns import lazy

KEY = r"[A-Za-z_@][\w.@/-]*+"
# Without quotes, a value ends at a space, unless it is a stamp or the message.
_BARE = rf"(?<=\bmsg=)\S*+(?>(?: ++(?!{KEY}=)\S++)*)|(?:[\d/-]{{10}} (?=\d\d:\d\d))?\S*+"
_TOKEN = lazy(
    rf'\s*+(?:(?P<key>{KEY})=(?:"(?P<quoted>{QUOTED})(?P<closed>")?'
    rf"|'(?P<single>(?>(?:[^'\\]|\\.)*))'(?!\S)|(?P<bare>{_BARE}))|\S++)",
    re.DOTALL,
)
_FIRST_KEY = lazy(rf"{KEY}=")
KEYS = Dialect("logfmt", levels={word: ABBREVIATIONS[word] for word in ("dbug", "eror")})
TELLING_KEYS = ("level", "lvl", "msg", "time", "ts")


class Logfmt(Format):
    name = "logfmt"
    example = 'ts=2024-03-15T12:34:56Z level=warn msg="disk is low" free=3'
    free_text = False
    cue = lazy(r"[A-Za-z_@](?>(?:[\w.@/-]++|[^\x01-\x7f])*)=[^=]*+=", re.ASCII)

    def parse(self, line: str, context: Context) -> Event | None:
        tokens = tokens_of(line)
        if (attrs := values_of(tokens)) is None:
            return None
        has_message = "msg" in attrs  # before the event takes it
        event = KEYS.from_attrs(attrs, context)
        if context.notes:
            spans = {token["key"]: _value_span(token) for token in tokens if token["key"]}
            place_by_key(event, spans, context)
        if not (event.message or has_message):
            event.message = line
        if tokens[-1]["quoted"] is not None and not tokens[-1]["closed"]:
            warn_of_break(event, context, "cut short", len(line), "a closing quote")
        return event

    def miss(self, line: str, context: Context) -> Miss:
        column = 0
        for token in _TOKEN.finditer(line.rstrip()):
            if not token["key"]:
                return Miss(token.end() - len(token[0].lstrip()), "a key=value pair")
            column = token.end()
        return Miss(column, "a second key=value pair")


def tokens_of(line: str) -> list[re.Match[str]]:
    return list(_TOKEN.finditer(line.rstrip())) if _FIRST_KEY.match(line) else []


def values_of(tokens: list[re.Match[str]]) -> dict[str, str] | None:
    """None if these are no record. Bare words may stand among its pairs if its keys are telling."""
    keys = {token["key"] for token in tokens}
    if len(keys - {None}) < 2 or (None in keys and keys.isdisjoint(TELLING_KEYS)):
        return None
    values, first = dict[str, str](), tokens[0]
    comma = "," if first.string.startswith(", ", first.end() - bool(first["bare"])) else ""
    for token in tokens:
        if token["key"]:
            jsontext.put(values, token["key"], _value(token, comma))
    return values


def _value(pair: re.Match[str], separator: str) -> str:
    if pair["single"]:
        return pair["single"].replace("\\'", "'")
    return pair["bare"].removesuffix(separator) if pair["bare"] else unquote(pair["quoted"] or "")


def _value_span(pair: re.Match[str]) -> tuple[int, int]:
    return max(map(pair.span, ("bare", "quoted", "single")))


LOGFMT = Logfmt()
