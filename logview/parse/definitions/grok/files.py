"""A .grok file as a format: which of its patterns are for whole lines."""

import re

from logview.parse.definitions.documents import Entry
from logview.parse.definitions.fields.mapping import FieldMapping
from logview.parse.definitions.folders import File
from logview.parse.definitions.formats import TextFormat
from logview.parse.definitions.grok.patterns import Definitions, Grok, references
from logview.parse.format import Format

_CAPTURE = re.compile(r"%\{\w+:|\(\?P?<[^=!]")


def line_patterns(own: Definitions) -> list[Entry]:
    """Those with no name, and those that no other uses and that capture several fields."""
    used = {name for entry in own.values() for name in references(entry.text())}
    return [
        entry
        for name, entry in own.items()
        if not name.isidentifier() or (name not in used and len(_CAPTURE.findall(entry.text())) > 1)
    ]


def file_format(file: File, own: Definitions, grok: Grok) -> Format:
    patterns = []
    for entry in line_patterns(own) or list(own.values())[-1:]:
        with entry.blamed():
            patterns.append(grok.pattern(entry.text(), anchored=True))
    whole = Entry(file.path, "", None)
    if not patterns:
        raise whole.error("it has no pattern")
    with whole.blamed():
        return TextFormat(file.stem, patterns, FieldMapping())
