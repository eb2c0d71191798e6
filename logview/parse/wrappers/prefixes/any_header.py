"""A stamped header with no level, in any layout, whose whole message is a JSON record."""

import re

from logview.parse.format import Context, Format, Miss, Wrapped
from logview.parse.formats.general.general import GENERAL
from logview.parse.patterns import lazy
from logview.parse.wrappers.prefixes.unlisted import LEVEL, ROLE, Prefix
from logview.parse.wrappers.sure import core_of, is_sure

_MESSAGE = "x"  # stands in for the JSON, to see whether the header reaches up to it


class AnyHeader(Format):
    name = Prefix.name
    example = '15/Mar/2024:12:34:56 +0000 app[web.1]: {"level":"warn","msg":"cache is cold"}'
    signs = '{"', '{ "'
    cue = lazy(
        rf'(?=[^{{]{{8,300}}+\{{ ?")(?>(?:[^\w{{]++|(?!{LEVEL})\w++)*)(?<=\s)(?=\{{)', re.ASCII
    )

    def parse(self, line: str, context: Context) -> Wrapped | None:
        match = self.cue.match(line)
        outer = GENERAL.parse(match[0] + _MESSAGE, context) if match else None
        if not (match and outer) or outer.message != _MESSAGE or outer.level:
            return None
        outer.format = self.name
        layer = Wrapped(outer, line[match.end() :], ROLE, channel=outer.service)
        return layer if is_sure(*core_of(layer, context)) else None

    def miss(self, line: str, context: Context) -> Miss:
        return Miss(0, "a header with no level, then a JSON record")


ANY_HEADER = AnyHeader()
