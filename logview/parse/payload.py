"""An event's own text, for those who must read the record again as it was written."""

from itertools import takewhile

from logview.event import Event
from logview.parse.framing.part import Part
from logview.parse.framing.parts import read_parts
from logview.parse.reader import Reader


def parts_of(event: Event) -> list[Part]:
    """Its lines out of their envelopes, with split ones joined. A syslog header stays on."""
    parts = read_parts(event.raw.split("\n"), Reader().context)
    for part in parts:
        if part.is_in_record:
            envelopes = list(takewhile(lambda layer: not layer.role.is_record, part.layers))
            part.text = envelopes[-1].text if envelopes else "\n".join(part.raws)
    return parts
