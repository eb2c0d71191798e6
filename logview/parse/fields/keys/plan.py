"""What one set of keys calls for. It is worked out once, from their names alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from logview.event import WARNINGS
from logview.parse.fields import coerce, http
from logview.parse.fields.keys import likely, request
from logview.parse.fields.keys.moment import Moment, moment_at

TIME = ("@timestamp", "timestamp", "time", "ts", "datetime")
LEVEL = ("level", "severity", "loglevel", "lvl", "log.level")
MESSAGE = ("message", "msg", "text", "body")
SERVICE = ("service", "service.name", "service_name", "app", "application", "logger")
_MAY_HOLD_JSON = ("message", "msg", "log", "body")
_MOST_GUESSES = 4
_MOST_JUDGED = 500  # keys whose words are looked at: a record with more is a table of data


@dataclass(kw_only=True, eq=False, repr=False)
class Keys:
    """What a logger's keys mean. Its own, as dotted paths, come before the common aliases."""

    time: tuple[str, ...] = ()
    level: tuple[str, ...] = ()
    message: tuple[str, ...] = ()
    service: tuple[str, ...] = ()
    rename: Mapping[str, str] = field(default_factory=dict)  # to canonical attr names
    keep: tuple[str, ...] = ()  # keys that stay in attrs even when a field takes their value


class Plan(NamedTuple):
    """Each field lists the keys that may give it, the best first."""

    keys: tuple[str, ...]
    time: tuple[Moment, ...]
    level: tuple[str, ...]
    likely_level: tuple[str, ...]  # these count only if their value is a level's name
    message: tuple[str, ...]
    service: tuple[str, ...]
    likely_service: tuple[str, ...]  # these count only if their value is a class or a module
    guessed: frozenset[str]  # of all those, the keys whose meaning is only a guess
    kept: tuple[str, ...]
    holders: tuple[str, ...]  # keys whose text may be JSON
    renames: tuple[tuple[str, str], ...]
    coercions: coerce.Coercions
    request: request.RequestKeys | None

    @property
    def plain_time(self) -> Moment | None:
        """None where the time is a guess, or has its zone or fraction in another key."""
        first = self.time[0] if self.time else None
        if first is None or first.key in self.guessed or first.zone or first.fraction:
            return None
        return first._replace(is_sure=first.is_sure and len(self.time) == 1)

    def keys_for(self, name: str) -> tuple[str, ...]:
        """The only keys whose values bear on a field: one of the event's, or an attr.

        What JSON in a holder gives is left out, as are warnings about the time.
        """
        fields = self._field_keys()
        if name in fields:
            return tuple(dict.fromkeys(fields[name]))
        renamed = {new: old for old, new in self.renames}
        found = [name]
        if name == WARNINGS:
            found += [*self.coercions.integers, self.coercions.duration]
        elif name == "duration_ms":
            found.append(self.coercions.duration)
        elif name in request.ATTRS:
            found += self.request.keys_for(name) if self.request else fields["message"]
        for rivals in fields.values():  # a key stays in attrs if another one gives its field
            found += rivals if name in rivals else ()
        wanted = {*found, *(renamed[key] for key in found if key in renamed)}
        return tuple(key for key in self.keys if key in wanted)

    def _field_keys(self) -> dict[str, tuple[str, ...]]:
        levels = (*self.level, *self.likely_level)
        message = (*self.message, *(self.request.keys_for(http.METHOD) if self.request else ()))
        if self.request:
            levels += (*self.request.status, *(key for key in self.keys if key == http.STATUS))
        return {
            "timestamp": tuple(key for moment in self.time for key in moment.keys),
            "level": levels or self.message,
            "message": message,
            "service": (*self.service, *self.likely_service),
        }


def make_plan(keys: tuple[str, ...], own: Keys) -> Plan:
    present, judged, guessed = set(keys), keys[:_MOST_JUDGED], set[str]()

    def among(*aliases: str) -> tuple[str, ...]:
        return tuple(key for key in dict.fromkeys(aliases) if key in present)

    def other(names: likely.Names) -> tuple[str, ...]:
        known = likely.known(keys, names)
        guesses = [key for key in likely.guessed(judged, names) if key not in known][:_MOST_GUESSES]
        guessed.update(guesses)
        return (*known, *guesses)

    aliases, level = among(*own.time, *TIME), among(*own.level, *LEVEL)
    time = tuple(moment_at(key, bool(aliases), judged) for key in aliases or other(likely.TIME))
    likely_level = () if level else other(likely.LEVEL)
    # Beside an alias, other keys stand in only where its value is of no use.
    spare_time = [k for k in likely.known(judged, likely.TIME) if aliases and k not in aliases]
    spare_level = [k for k in likely.known(judged, likely.LEVEL) if level and k not in level]
    time += tuple(moment_at(key, False, judged) for key in spare_time)
    likely_level += tuple(spare_level)
    guessed.update(spare_time, spare_level)
    message = among(*own.message, *MESSAGE) or other(likely.MESSAGE)
    service = among(*own.service, *SERVICE) or other(likely.SERVICE)
    likely_service = () if service else other(likely.LOGGER)
    renames = {k: new for k, new in own.rename.items() if k in present and new not in present}
    taken = {*(moment.key for moment in time), *level, *likely_level, *message, *service} - guessed
    return Plan(
        keys,
        time,
        level,
        likely_level,
        message,
        service,
        likely_service,
        frozenset(guessed),
        among(*own.keep, *guessed),
        among(*_MAY_HOLD_JSON),
        tuple(renames.items()),
        coerce.coercions_for(renames.get(key, key) for key in keys if key not in taken),
        request.request_keys(judged, own.rename),
    )
