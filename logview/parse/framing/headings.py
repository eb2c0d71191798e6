"""The lines of a table that are no rows: its title, its header and empty rows."""

from itertools import dropwhile

from logview.parse.framing.part import Part
from logview.parse.framing.tables import TITLE_LINES, Table


def with_headings(parts: list[Part], table: Table) -> list[Part]:
    """A header and its title belong to the row below, and an empty row to the row above."""
    kept: list[Part] = []
    start = None  # where in `kept` the lines begin that wait for a row
    for part in parts:
        if table.is_header(part.text):
            if part.first < TITLE_LINES and not any(map(_is_record, kept)):
                start = 0
            elif start is None:
                start = len(kept)
        elif part.blank or table.is_filler(part.text):
            if start is None and not part.blank and kept and kept[-1].firm:
                kept[-1].raws += part.raws
                kept[-1].stop = part.stop
                continue
        elif start is not None:
            _put_above(part, list(dropwhile(lambda above: above.blank, kept[start:])))
            del kept[start:]
            start = None
        kept.append(part)
    return kept


def _is_record(part: Part) -> bool:
    return bool(part.layers or part.heading) or part.is_stamped_or_json


def _put_above(row: Part, heading: list[Part]) -> None:
    row.raws[:0] = (raw for part in heading for raw in part.raws)
    row.warnings += tuple(warning for part in heading for warning in part.warnings)
    row.heading, row.first = row.first - heading[0].first, heading[0].first
