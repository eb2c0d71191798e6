"""A grok pattern proposed for a line, from the lines like it."""

import re
from collections import Counter
from collections.abc import Sequence

from logview.parse.definitions.grok.patterns import Grok
from logview.parse.definitions.proposal.values import ONLY_ONCE
from logview.parse.definitions.proposal.walk import Field, leading_fields, separator
from logview.parse.framing.lines import without_terminal_codes

_MOST_LINES, _LONGEST = 200, 900
_NO_MARKS = re.compile(r"[\w .+/-]+")  # what a field's value may hold, or not
_RUN = re.compile(r"(?P<digits>\d+)|(?P<letters>[^\W\d]+)|(?P<blanks> +)|.")
_RUNS = {"digits": r"\d+", "letters": r"[^\W\d]+", "blanks": " +"}


def propose(line: str, others: Sequence[str] = ()) -> str:
    """A grok pattern that fits `line` and those of the others that are like it; or else nothing."""
    line, *rest = (without_terminal_codes(each) for each in (line, *others))
    try:
        alike = _alike(line, rest)
        for lines in ([line, *alike[:: len(alike) // _MOST_LINES + 1]], [line]):
            grok = _grok_for([each[:_LONGEST].rstrip() for each in lines])
            if grok and all(map(Grok().pattern(grok).find, lines)):
                return grok
    except TimeoutError:
        return ""  # a line that is so slow to match would not be read by the pattern either
    return ""


def _alike(line: str, others: list[str]) -> list[str]:
    """Those with a stamp of the same shape, and the same marks up to the stamp and the level."""
    line = line[:_LONGEST].rstrip()
    fields = leading_fields([line])
    anchors = [field for field in fields if field.name in ONLY_ONCE] or fields[:1]
    if not anchors:
        return []
    head = line[: len(line) - len(separator(list(anchors[-1].rests), is_last=True)[1][0])]
    marks = _NO_MARKS.sub("", head)
    stamp = next((field.text for field in anchors if field.name not in ("level", "field")), "")
    shape = _RUN.sub(lambda run: _RUNS.get(run.lastgroup or "") or re.escape(run[0]), stamp)
    has_shape = re.compile(rf"(?<![^\W_]){shape}").search
    return [
        other
        for other in dict.fromkeys(others)
        if other != line and other[:1].isspace() == line[:1].isspace()
        if _NO_MARKS.sub("", start := other[: 2 * len(head) + 40]).startswith(marks)
        and has_shape(start)
    ]


def _grok_for(lines: list[str]) -> str:
    if not (fields := leading_fields(lines)):
        return ""
    last, rests = separator(list(fields[-1].rests), is_last=True)
    if any(rests):
        fields.append(Field("message", "%{GREEDYDATA:NAME}", before=last))
    else:
        wordy = [field for field in fields if field.name == "field" and " " in field.text.strip()]
        message = max(wordy, key=lambda field: len(field.text), default=None)
        fields = [each._replace(name="message") if each is message else each for each in fields]
        fields.append(Field("", r"\s*$", before=last))
    totals, counts, grok = Counter(field.name for field in fields), Counter[str](), "^"
    for field in fields:
        counts[field.name] += 1
        name = f"{field.name}{counts[field.name]}" if totals[field.name] > 1 else field.name
        grok += field.before + field.grok.replace("NAME", name)
    return grok
