import random
import re

from misleading import misleading_log

from logview.parse.formats.registry import FORMATS
from logview.parse.openings import Opening, Openings

PATTERNS = [
    r"(?=\d\d)[^a-z]{3,}+x|(?i:abc)+\d",
    r"(a)?(?(1)b|\[)\w*?:",
    r"(?>\S+ ){2,4}\s*$",
    r"(\w)\1|[\xe9-\xff]|.{39}.{2}",
    r"(?x) \d {4} - | \W+ \b",
]


def test_a_pattern_that_fits_a_line_is_never_ruled_out():
    own = (Opening(source, flags) for source in PATTERNS for flags in (0, re.ASCII))
    patterns = [(o, re.compile(*o)) for o in (*own, *(f.opening for f in FORMATS)) if o]
    lines, rng = "\n".join(misleading_log(1, copies=2)).split("\n"), random.Random(1)
    for line in lines:
        openings = Openings([line, *rng.sample(lines, len(line) % 2)])
        for opening, pattern in patterns:
            assert not pattern.match(line) or openings.may_match(opening), (line, opening)


def test_most_formats_are_ruled_out_for_an_unnamed_layout():
    openings = Openings(["2024-03-15 12:34:56,789 - INFO  [Worker:2:Lease@121] - locked"])
    assert sum(openings.may_match(f.opening) for f in FORMATS if f.opening) < len(FORMATS) / 4
