"""The filter that masks an event in place."""

import re
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass

from logview.event import Event
from logview.redact.addresses import address_edits, clients_in_text, named_addresses
from logview.redact.decoding import View, apply, has_escapes, unescaped, unwrapped
from logview.redact.fields import change_fields
from logview.redact.in_event import mask_secrets
from logview.redact.in_text import Masker
from logview.redact.names import keys_with
from logview.redact.suspects import has_secret_name, suspects

_HEX = re.compile(r"h'[0-9a-f]++'")


@dataclass(frozen=True)
class Redactor:
    secrets: bool
    privacy_mask: bool
    extra_keys: tuple[str, ...] = ()

    def __call__(self, event: Event) -> None:
        if event.parsed_from:  # which is a raw of its own, for the explanation
            twin = Event(message=event.message, attrs=dict(event.attrs), raw=event.parsed_from)
            self(twin)
            event.parsed_from = twin.raw
        if any(warning.startswith("cbor:") for warning in event.warnings):
            # Damaged bytes are shown in hexadecimal, where no key can be found.
            event.raw, event.message = (_HEX.sub("h'***'", t) for t in (event.raw, event.message))
        if self.secrets:
            mask_secrets(event, keys_with(self.extra_keys))
        if self.privacy_mask:
            _shorten_clients(event)
        event.cbor = None  # the bytes would say what raw no longer does

    @property
    def adds_words(self) -> bool:
        """Masking only takes words out, but a shortened address ends in a zero of its own."""
        return self.privacy_mask

    def suspects(self, lines: Sequence[str], names: Iterable[str] = ()) -> list[int]:
        """The indexes of the lines that it may change. Any other gives the same event without it.

        `names` are those of the attrs that the lines do not spell, such as a table's columns.
        """
        keys = keys_with(self.extra_keys)
        if self.privacy_mask or has_secret_name(tuple(names), keys):
            return list(range(len(lines)))
        return suspects(lines, keys)

    def text(self, text: str) -> str:
        """For text outside any event, such as a note or a command line."""
        if self.secrets:
            text = Masker(keys_with(self.extra_keys)).text(text)
        if self.privacy_mask:
            view = unescaped(text)
            text = _shortened(text, [view], clients_in_text(view.text))
        return text


def _shorten_clients(event: Event) -> None:
    """An address that is a client's in one place is shortened in every place."""
    views = [unescaped(part) for part in unwrapped(event.raw)]
    named, servers = named_addresses(event.attrs | (event.metric.tags if event.metric else {}))
    clients = named | ({each for view in views for each in clients_in_text(view.text)} - servers)
    if not clients:
        return

    def shorten(text: str) -> str:
        may_hold_one = text.count(".") > 2 or text.count(":") > 1 or has_escapes(text)
        return _shortened(text, [unescaped(text)], clients) if may_hold_one else text

    event.raw = _shortened(event.raw, views, clients)
    change_fields(event, shorten)


def _shortened(text: str, views: list[View], clients: Set[str]) -> str:
    edits = ((view, edit) for view in views for edit in address_edits(view.text, clients))
    return apply(text, [written for view, edit in edits for written in view.written(edit)])
