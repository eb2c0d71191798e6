"""An event's own text, for those who must read the record again as it was written."""

from logview.event import Event
from logview.parse.framing.part import Part
from logview.parse.framing.parts import read_parts
from logview.parse.reader import Reader


def parts_of(event: Event) -> list[Part]:
    """Its lines out of their envelopes, with split ones joined and no colour codes."""
    return read_parts(event.raw.split("\n"), Reader().context)
