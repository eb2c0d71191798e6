"""The keys that loggers use for an event's fields, beyond the usual aliases.

Names are compared in lower case without punctuation, so `timeMillis` is `time_millis`.
"""

from collections.abc import Iterable
from functools import lru_cache

from logview.parse.patterns import lazy

TIME = (
    *("timestamp", "time", "ts", "datetime", "t", "tdate", "timemillis", "timems", "timestampms"),
    *("timestampmillis", "timestampnanos", "timeunixnano", "unixtime", "unixtimestamp"),
    *("epochmillis", "epochtime", "epoch", "eventtime", "eventtimestamp", "logtime", "logdate"),
    *("logtimestamp", "asctime", "isotime", "timeiso8601", "timeutc", "utctime", "timelocal"),
    *("localtime", "timegenerated", "timecreated", "instantepochsecond", "timestampseconds"),
    *("startutc", "starttime", "requestreceivedtimestamp", "loggedat", "occurredat", "when"),
    *("date", "eventdate", "calendartime", "msec", "created", "createdat"),
    *("creationtime", "published", "datetimedate"),
)
LEVEL = (
    *("level", "levelname", "loglevel", "lvl", "severity", "severitytext", "severitylabel"),
    *("errorseverity", "sev", "priority", "l", "lv"),
)
MESSAGE = (
    *("message", "msg", "renderedmessage", "shortmessage", "logmessage", "textpayload"),
    *("messagetemplate", "event", "m"),
)
SERVICE = ("service", "servicename", "appname", "application", "logger", "loggername", "component")

_WRAPPER = lazy(r"^(?:@?fields|(?:\w+_)?record|log|jsonPayload)\.")
_PUNCTUATION = lazy(r"[\W_]+")
_LONGEST = 40


def among(keys: Iterable[str], names: tuple[str, ...]) -> tuple[str, ...]:
    """The keys that go by one of these names, in the order of the names."""
    found = {_plain(key): key for key in keys if len(key) <= _LONGEST}
    return tuple(found[name] for name in names if name in found)


@lru_cache(maxsize=4096)
def _plain(key: str) -> str:
    return _PUNCTUATION.sub("", _WRAPPER.sub("", key)).lower()
