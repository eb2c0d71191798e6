"""A .grok file as a format: which of its patterns are for whole lines."""

import re
from collections.abc import Callable

from logview.errors import UsageError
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


def file_format(file: File, own: Definitions, grok: Grok, note: Callable[[str], None]) -> Format:
    """A bad pattern is noted and left out, as long as there is a good one."""
    patterns, faults = [], []
    for entry in line_patterns(own) or list(own.values())[-1:]:
        try:
            with entry.blamed():
                pattern = grok.pattern(entry.text(), anchored=True)
                TextFormat(file.stem, [pattern], FieldMapping())  # which checks its types
            patterns.append(pattern)
        except UsageError as error:
            faults.append(error)
    if not patterns:
        raise faults[0] if faults else Entry(file.path, "", None).error("it has no pattern")
    for fault in faults:
        note(str(fault))
    return TextFormat(file.stem, patterns, FieldMapping())
