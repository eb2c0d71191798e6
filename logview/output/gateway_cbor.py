"""Gateway records as a sequence of canonical CBOR items."""

import cbor2

from logview.event import Event
from logview.output.gateway import canonical


def write(event: Event) -> bytes:
    return cbor2.dumps(canonical(event), canonical=True)
