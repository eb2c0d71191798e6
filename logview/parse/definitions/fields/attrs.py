"""Putting one captured value into an event, and saying beforehand which fields that may change."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from logview.event import WARNINGS, Event
from logview.parse.definitions.fields.conversion import WARNING_CUES, convert
from logview.parse.definitions.fields.vocabulary import METHOD, PATH, REQUEST_LINE, TARGET
from logview.parse.fields import coerce, http
from logview.parse.fields.http import unescaped
from logview.parse.fields.lifts import ALWAYS
from logview.parse.fields.setters import note
from logview.parse.format import Context

DURATION = "duration_ms"
_TIDYING: dict[str, Callable[[str], str]] = {
    "url.query": lambda text: text.removeprefix("?"),
    "http.version": lambda text: text.removeprefix("HTTP/"),
    **dict.fromkeys(("user.name", "http.request.referrer", "user_agent.original"), unescaped),
}
_SEVERAL_AMOUNTS = re.compile(r"[\d.-]++(?>(?:(?:, | : )[\d.-]++)+)")  # one for each upstream tried


class Rule(NamedTuple):
    """As a Lift, but for a captured field. What an earlier rule has set, it leaves.

    With several keys, `apply` is given a dict of those that have a value.
    """

    key: str | tuple[str, ...]
    apply: Callable[[Event, Any, Context], None]
    sets: Mapping[str, str]
    is_plain_stamp: bool = False  # it does no more than the clock, for a text that the clock reads


def attr_rule(key: str, name: str, type: str = "", shape: re.Pattern[str] | None = None) -> Rule:
    """The field `key` as the attr `name`, if its value has that shape."""
    is_integer = name in coerce.INTEGER_FIELDS
    if is_integer and type != "hex":
        type = ""
    tidy = _TIDYING.get(name)
    derive, derived = _CONSEQUENCES.get(name, (None, ()))

    def apply(event: Event, value: Any, context: Context) -> None:
        if shape and isinstance(value, str):  # grok's quoted strings keep their quotes
            value = value.removeprefix('"').removesuffix('"')
        if name in event.attrs or (name != key and value in (None, "-")):
            return
        if shape and not shape.fullmatch(str(value)):
            return
        if context.notes:
            trace(name, key, context)
        event.attrs[name] = tidy(value) if tidy and isinstance(value, str) else value
        if type:
            convert(event, name, type, context)
        if is_integer:
            if not isinstance(event.attrs[name], int):
                coerce.coerce_integer(event, name, context)
        elif isinstance(value, str) and value in coerce.BOOLEANS and not type:
            convert(event, name, "bool", context)
        if derive:
            derive(event, context)

    cue = WARNING_CUES.get(type or ("int" if is_integer else ""))
    warns = {} if cue is None else {WARNINGS: cue}
    return Rule(key, apply, dict.fromkeys((name, *derived), ALWAYS) | warns)


def duration_rule(stored: Rule, key: str, unit: str) -> Rule:
    """A rule that stores the field `key`, and also derives the duration from it."""

    def apply(event: Event, value: Any, context: Context) -> None:
        is_first = DURATION not in event.attrs
        stored.apply(event, value, context)
        if is_first and not _SEVERAL_AMOUNTS.fullmatch(str(value)):
            coerce.set_duration(event, key, context, unit)

    return Rule(key, apply, {**stored.sets, DURATION: ALWAYS, WARNINGS: ALWAYS})


def request_rule(key: str) -> Rule:
    """With no request line, the method and the target in attrs make the message."""

    def apply(event: Event, value: Any, context: Context) -> None:
        attrs = event.attrs
        words = (attrs.get(METHOD), attrs.get(TARGET) or attrs.get(PATH))
        if not event.message and all(words):
            event.message = " ".join(map(str, words))
            note(context, "message", "the request")

    return Rule(key, apply, {"message": ALWAYS})


def trace(name: str, key: str, context: Context) -> None:
    """Note that `name` is the captured field `key`."""
    if (notes := context.notes) and name != key:
        notes.rule(name, f"from {key}")
        if key in notes.places:
            notes.places[name] = notes.places[key]


def _read_request_line(event: Event, context: Context) -> None:
    if isinstance(request := event.attrs[REQUEST_LINE], str):
        del event.attrs[REQUEST_LINE]
        http.read_request(event, request, context)
        if not event.message:
            event.message = request
            note(context, "message", "the request")


def _read_target(event: Event, context: Context) -> None:
    if isinstance(target := event.attrs[TARGET], str) and target.startswith("/"):
        path, _, query = target.partition("?")
        event.attrs.setdefault(PATH, path)
        if query:
            event.attrs.setdefault("url.query", query)


def _read_status(event: Event, context: Context) -> None:
    if not event.level:
        http.set_level_by_status(event, context)


def _read_warnings(event: Event, context: Context) -> None:
    coerce.adopt_warnings(event)


# What follows from an attr, and the other fields that it bears on.
_CONSEQUENCES: dict[str, tuple[Callable[[Event, Context], None] | None, tuple[str, ...]]] = {
    REQUEST_LINE: (_read_request_line, ("message", *http.REQUEST.sets)),
    TARGET: (_read_target, ("message", PATH, "url.query")),
    METHOD: (None, ("message",)),
    PATH: (None, ("message",)),
    http.STATUS: (_read_status, ("level",)),
    WARNINGS: (_read_warnings, ()),
}
