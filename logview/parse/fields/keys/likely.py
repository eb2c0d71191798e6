"""The keys that loggers use for an event's fields, beyond the usual aliases.

A key is known by its name, in any letter case and punctuation, or guessed by its last words.
A guessed key stays in attrs, since the guess may be wrong.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from logview.parse.fields.coerce import words_of
from logview.parse.patterns import lazy

_LONGEST = 60
_KNOWN_PARENT = lazy(r"^(?:@?fields|(?:\w+_)?record|log|jsonPayload)\.")
_PUNCTUATION = lazy(r"[\W_]+")
# Objects that hold the record's own fields, as opposed to those of a user or an order.
_OWN_PARENTS = lazy(
    r"(?i)^(?:[@_]?(?:\w*(?:data|record|payload|log|event|entry|header|request)|properties|fields"
    r"|meta|id|attributes|context|message|msg|body|details?|system|transaction|req|audit|syslog"
    r"|_source|renderinginfo)\.)*"
)


class Names(NamedTuple):
    known: tuple[str, ...]  # in lower case without punctuation, the best first
    guessed: tuple[re.Pattern[str], ...] = ()  # patterns of a key's words, the best first


_UNIT = r"(?: (?:utc|gmt|local|iso|unix|epoch|ms|millis|us|micros|ns|nanos?|sec|seconds|\d+|str))*"
_NOW = (
    r"(?:event|log(?:ged)?|record(?:ed)?|occurr\w+|generated"
    r"|emitted|written|received|start(?:ed)?|request)"
)
_NOT_NOW = (
    r"(?!.*\b(?:expir|last|next|birth|due|valid|until|modif|delet|schedul|boot|up\b|prev|old))"
)

TIME = Names(
    (
        *("timestamp", "time", "ts", "datetime", "t", "tdate", "timemillis", "timems"),
        *("timestampms", "timestampmillis", "timestampnanos", "timeunixnano", "unixtime"),
        *("unixtimestamp", "epochmillis", "epochtime", "epoch", "eventtime", "eventtimestamp"),
        *("logtime", "logdate", "logtimestamp", "asctime", "isotime", "timeiso8601", "timeutc"),
        *("utctime", "timelocal", "localtime", "timegenerated", "timecreated"),
        *("instantepochsecond", "timestampseconds", "startutc", "starttime"),
        *("requestreceivedtimestamp", "loggedat", "occurredat", "when", "date", "eventdate"),
        *("calendartime", "msec", "created", "createdat", "creationtime", "published"),
        *("datetimedate", "tsdate", "timestampdate", "lasttimestamp"),
    ),
    (
        lazy(rf"(?:time ?stamp|time|ts|date(?: and)? ?time|date)(?: tv)?{_UNIT}"),
        lazy(rf"{_NOT_NOW}(?:\w+ )*{_NOW} (?:time ?stamp|time|ts|date ?time|date|at|on){_UNIT}"),
        lazy(rf"time ?(?:stamp)? (?:{_NOW}|created)(?: system time)?{_UNIT}|start|rt|utc|at"),
        lazy(rf"{_NOT_NOW}(?:\w+ )+(?:time ?stamp|date ?time|time|ts){_UNIT}"),
        lazy(rf"{_NOT_NOW}(?:\w+timestamp|created|(?!updated)\w+ed (?:at|on|date))"),
    ),
)
LEVEL = Names(
    (
        *("level", "levelname", "loglevel", "lvl", "severity", "severitytext", "severitylabel"),
        *("errorseverity", "sev", "priority", "l", "lv"),
    ),
    (
        lazy(r"(?:\w+ )?(?:level|severity|lvl)(?: display)?(?: name| text| label| str\w*| value)?"),
        lazy(r"tags|at|status|(?:entry |log |message |event )?type|kind|category"),
    ),
)
MESSAGE = Names(
    (
        *("message", "msg", "renderedmessage", "shortmessage", "logmessage", "textpayload"),
        *("messagetemplate", "event", "m"),
    ),
    (
        lazy(r"(?:formatted |display |event |full )?(?:message|msg)(?: text)?|text"),
        lazy(r"content|description|desc|summary|(?:error|err|status) (?:message|msg)"),
        lazy(r"event name|operation name"),
    ),
)
SERVICE = Names(
    ("service", "servicename", "appname", "application", "logger", "loggername", "component"),
    (lazy(r"(?:service|logger|provider) name|program|source context"),),
)
# These name so many things that only a value such as `Shop.Cart` or `shop::cart` is a logger.
LOGGER = Names((), (lazy(r"category(?: name)?|target|module|source|class(?: name)?|channel"),))


def known(keys: Iterable[str], names: Names) -> tuple[str, ...]:
    found = {plain(key): key for key in keys if len(key) <= _LONGEST}
    return tuple(found[name] for name in names.known if name in found)


def guessed(keys: Iterable[str], names: Names) -> tuple[str, ...]:
    return matching({key: _own_words(key) for key in keys if len(key) <= _LONGEST}, names.guessed)


def matching(words: dict[str, str], patterns: tuple[re.Pattern[str], ...]) -> tuple[str, ...]:
    """The keys whose words fit a pattern, in the order of the patterns."""
    ranks = {key: _rank(text, patterns) for key, text in words.items()}
    return tuple(sorted(filter(ranks.__getitem__, ranks), key=ranks.__getitem__))


@lru_cache(maxsize=32_768)
def _rank(words: str, patterns: tuple[re.Pattern[str], ...]) -> int:
    return next((rank for rank, each in enumerate(patterns, 1) if each.fullmatch(words)), 0)


@lru_cache(maxsize=4096)
def plain(key: str) -> str:
    return _PUNCTUATION.sub("", _KNOWN_PARENT.sub("", key)).lower()


@lru_cache(maxsize=4096)
def _own_words(key: str) -> str:
    """Nothing for a key inside some other thing, such as `user.created_at`."""
    name = _OWN_PARENTS.sub("", key)
    parent, dot, _ = name.partition(".")
    is_foreign = dot and not parent.lower().startswith(("time", "ts", "date", "level", "severity"))
    return "" if is_foreign else words_of(name)
