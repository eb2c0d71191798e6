"""Masking one event's secrets: in its raw, and in every field that was read from them."""

import re
from collections.abc import Iterable

from logview.event import WARNINGS, Event
from logview.redact.copies import (
    captured_cookies,
    is_distinctive,
    longest,
    with_bytes_changed,
    without_values,
)
from logview.redact.decoding import unescaped, unwrapped
from logview.redact.fields import all_text, change_fields, changed
from logview.redact.finders.key_lines import key_lines, without_lines
from logview.redact.in_text import WORD, Masker
from logview.redact.names import MASK, Keys
from logview.redact.suspects import has_secret_name, suspects

_MASKS_IN_A_ROW = re.compile(r"\*\*\*(?>(?:[^\w\s*]{0,3}\*\*\*)+)")
_CUT_QUOTE = re.compile(r"[^\s'=:/*]{1,200}…'")


def mask_secrets(event: Event, keys: Keys) -> None:
    if not _is_suspect(event, keys):
        return
    masker, raw, message = Masker(keys), event.raw, event.message
    event.raw = masker.text(_without_phrases(event, keys), is_raw=True)
    event.raw = with_bytes_changed(event.raw, masker.text)
    event.raw = without_lines(event.raw, lines := key_lines(message))
    masker.taken.update(lines)
    in_raw = _words(masker.taken)
    masker.taken.update(captured_cookies(event))
    event.attrs = masker.members(event.attrs, event.raw)
    if event.metric:
        event.metric.tags = masker.members(event.metric.tags, event.raw)
    masker.text(message)  # the parser may have decoded what raw's views do not
    unseen = {secret for secret in masker.taken if not in_raw.issuperset(WORD.findall(secret))}
    credentials = (secret.rpartition(" ")[2] for secret in masker.taken)  # less their scheme
    if keyless := unseen.union(filter(is_distinctive, (*masker.taken, *credentials))):
        event.raw = without_values(event.raw, list(keyless))
    if event.raw != raw:
        _mask_misread_pair(event, raw, masker)
    change_fields(event, masker.text)
    if masker.taken:
        _forget(event, masker.taken, keys)


def _is_suspect(event: Event, keys: Keys) -> bool:
    texts = [event.raw, *event.directives]
    if "\n" in event.raw:  # its lines may be pieces, and a key may be split between two
        texts += (all_text(event), *(unescaped(part).text for part in unwrapped(event.raw)))
    names = (*event.attrs, *event.metric.tags) if event.metric else tuple(event.attrs)
    return has_secret_name(names, keys) or bool(suspects(texts, keys))


def _without_phrases(event: Event, keys: Keys) -> str:
    """In CEF and LTSV a bare value runs on past a space, where the patterns would stop."""
    phrases = [
        value
        for name, value in event.attrs.items()
        if type(value) is str and " " in value.strip()
        if (key := keys.of_member(name, event.attrs)) and not key.is_cookie
        if f"{name}={value}" in event.raw or f"{name}:{value}" in event.raw
    ]
    return without_values(event.raw, phrases) if phrases else event.raw


def _words(texts: Iterable[str]) -> set[str]:
    return set(WORD.findall(" ".join(texts)))


def _mask_misread_pair(event: Event, raw: str, masker: Masker) -> None:
    """A format may take a key and its value for a metric, or for a logger and its message."""
    if event.metric and f"{event.metric.name}={MASK}" in event.raw:
        event.metric, event.message = None, event.raw
    if masker.keys.ending(event.service):
        for prefix in (f"{event.service}: ", f"{event.service}:"):
            if prefix + event.message.partition("\n")[0] in raw:
                event.message = masker.text(prefix + event.message).removeprefix(prefix)
                return


def _forget(event: Event, secrets: set[str], keys: Keys) -> None:
    """Take out of the fields each word of a secret that the masked raw no longer shows.

    A parser may have copied a secret, or a piece of one, to where no key stands beside it.
    """
    gone = _words(secrets) - _words(unescaped(part).text for part in unwrapped(event.raw))
    whole = longest(s for s in secrets if len(s) > 3 and not gone.isdisjoint(WORD.findall(s)))
    absent = [secret for secret in whole if secret not in event.raw]

    def forget(text: str) -> str:
        for secret in absent:  # also where it is joined to a word, as in -pSECRET
            text = text.replace(secret, MASK)
        if gone.isdisjoint(WORD.findall(text)):
            return text
        for secret in whole:
            text = text.replace(secret, MASK)
        text = WORD.sub(lambda word: MASK if word[0] in gone else word[0], text)
        return _MASKS_IN_A_ROW.sub(MASK, text)

    attrs, event.attrs = event.attrs, {}
    change_fields(event, forget)
    for name, value in attrs.items():
        if name == WARNINGS:  # which quote only the start of a long value
            value = [_CUT_QUOTE.sub("…'", warning) for warning in value]
        elif type(value) in (int, float) and gone.issuperset(WORD.findall(str(value))):
            value = MASK
        # A name that the parser chose is no secret for sharing one word with a secret.
        is_secret = gone.issuperset(WORD.findall(name) or [""]) and not keys.ending(name)
        event.attrs[MASK if is_secret else name] = changed(value, forget)
