"""Finds the header of a line in a layout that nobody named: its stamp, level and other columns.

A header is a run of cells: bracketed groups, numbers, names. It ends where prose begins, and
nothing after that is taken for a stamp or a level.
"""

import re
from dataclasses import dataclass, field
from functools import cache

from logview.levels import ABBREVIATIONS
from logview.parse.patterns import lazy
from logview.parse.times.stamps import any_stamp, with_plain_spaces

Span = tuple[int, int]
Cell = re.Match[str]

REACH = 512  # no header is longer, which keeps the work bounded on any line
_MOST_BEFORE_STAMP = 5
_MOST_BEFORE_LEVEL = 8

_LEVEL_WORDS = {
    *("trace", "verbose", "debug", "info", "information", "notice", "warn", "warning", "err"),
    *("error", "severe", "crit", "critical", "alert", "emerg", "emergency", "fatal", "panic"),
    *("dpanic", "finer", "finest", "debug1", "debug2", "debug3"),
    *ABBREVIATIONS,
}
_ONLY_IN_CAPITALS = {"CONFIG", "FINE", "SUCCESS", "FAILURE"}
_NEVER_PROSE = {"info", "warn", "debug"}
_OFTEN_PROSE = {"note", "alert", "notice", "success", "failure", "config", "fine", "trace", "fail"}

GAP = lazy(r"(?>(?:[ \t|\],;]|:(?!:)|-{1,3}(?=[ \t]|$))*)")
BOX = r"\[(?>(?:[^\[\]]|\[[^\[\]]*+\])*)\]"
_QUOTED_CELL = r'"[^"]*+"(?=[,;]")'
_CELL = lazy(
    rf"{BOX}|{_QUOTED_CELL}|pid \d++(?=:)|\([^()]*+\)|<[^<>]*+>|\{{[\w-]*+\}}|[^\s|\[\]]++"
)
_FACILITY = r"kern|user|mail|daemon|auth|authpriv|syslog|cron|local[0-7]"
_LEVEL = lazy(
    r"[\[(<*] *+(?P<boxed>[A-Za-z]++\d?)(?::\d++(?=\]))? *+[\])>*]"
    r'|"(?P<quoted>[A-Za-z]{4,}+)"(?=[,;\t])'
    r"|\[(?P<owner>[\w .#-]++)[:/](?P<owned>[A-Za-z]{4,}+)\]"
    rf"|(?P<facility>{_FACILITY})\.(?P<severity>[a-z]++)(?= )"
    r"|(?:level|lvl|severity)=\"?(?P<keyed>[A-Za-z]++)\"?"
    r"|(?:(?P<channel>[\w.-]+)[.:](?=[A-Z]{4,}:))?(?P<bare>[A-Za-z]++\d?)(?=[\s:|\[\]/!,]|$)[/!]?"
)
_SET_APART = lazy(r":| : |\t| {2}| ?[|\[\]]| - |/[\w.-]+:|(?<=\")[,;]\"")
_PROSE_GOES_ON = lazy(r" [a-z']+(?:[.,!]?$| [^ :])|$")
_WORD = lazy(r"[^\W\d_]+(?:'\w+)?[.,:;!?]*|\S*:|[\"'{].*")
_FILLER = lazy(r"an?|the|no|not|got|has|had|is|was|in|on|of|to|with|saw|sent|set|\w+ed")
_MAY_HOLD_STAMP = lazy(r"\d[:.]\d\d?[:.]\d|\d{6}|\d:\d\d")
_EPOCH = r"1\d{9}(?:\.\d{1,9}|(?:\d{3}){0,3})(?![.:-]?\w)"
_TIME_OF_DAY = lazy(r"\[?(?P<clock>[0-2]\d:[0-5]\d:[0-5]\d(?:[.,]\d+)?(?: [AP]M)?)")
# Marks that open a header and are no cell of it: [INFO 2024-…], [#|2024-…, ####<Mar …, *Mar …
_OPENING = lazy(r"\[(?= ?[A-Z]+ +\d)|\[#(?=\|)|####(?=<)|\*(?=[A-Z][a-z][a-z] )")
_NUMBER_BEFORE_DATE = lazy(r"\d{1,10}(?=,\d{1,4}[-/]|:\d{8}:)")
_LETTER_COLUMN = lazy(r"(?<=  )[VDIWEF] |[VDIWEF]/[\w.-]++[:(]")
_NUMBER = lazy(r"[-#]?\d+")


@dataclass
class Header:
    end: int = 0
    stamp: Span | None = None
    time_of_day: Span | None = None  # a clock with no date, which cannot place the event
    level: Span | None = None
    cells: list[Span] = field(default_factory=list)  # the columns that are none of those


@cache
def _stamp() -> re.Pattern[str]:
    stamp = rf"(?P<stamp>{any_stamp()}(?![A-Za-z0-9])|(?P<epoch>{_EPOCH}))"
    return re.compile(rf"(?:(?P<box>\[ ?)|[(<\"'])?{stamp}(?:[)>\"'](?![^\s:,]))?", re.ASCII)


def after_gap(line: str, position: int) -> int:
    gap = GAP.match(line, position)
    return gap.end() if gap else position


def find_header(line: str) -> Header | None:
    line = with_plain_spaces(line[:REACH])
    if _MAY_HOLD_STAMP.search(line, 0, 200) and (header := _stamped_header(line)):
        return header
    first = line.partition(" ")[0]
    if first.isalpha() and first.lower() not in _LEVEL_WORDS:
        return None  # most prose ends here
    header = Header()
    if clock := _TIME_OF_DAY.match(line):
        header.time_of_day, header.end = clock.span("clock"), clock.end()
    return header if _take_level(line, header) else None


def _stamped_header(line: str) -> Header | None:
    header, words = Header(), 0
    opening = _OPENING.match(line)
    position = after_gap(line, opening.end() if opening else 0)
    while not (stamp := _stamp().match(line, position)):
        cell = _NUMBER_BEFORE_DATE.match(line, position) or _CELL.match(line, position)
        if cell is None or len(header.cells) == _MOST_BEFORE_STAMP:
            return None
        may_be_level = not header.level and all(
            _is_boxed_or_number(line[start:end]) for start, end in header.cells
        )
        level = _level_at(line, position, True, True) if may_be_level else None
        if level:
            header.level, cell = level.span(level.lastgroup or 0), level
        else:
            header.cells.append(cell.span())
            words += _is_word(cell[0])
        position = after_gap(line, cell.end())
    header.stamp, header.end = stamp.span("stamp"), stamp.end()
    # After a word, a stamp may be part of a sentence. A level behind it shows that it is not.
    has_witness = not header.level and _take_level(line, header) and words <= 1
    if stamp["epoch"]:
        return header if has_witness or _is_epoch_column(line, stamp, words) else None
    return header if has_witness or not words or _is_column(line, stamp, words) else None


def _is_column(line: str, stamp: re.Match[str], words: int) -> bool:
    """Whether a stamp stands in a row of values, one of which happens to be a word."""
    before, after = line[: stamp.start()].split(), line[stamp.end() :].split()[:3]
    if before[-1].endswith("|") and after and after[0].startswith("|"):
        return True
    if words > 1 or len(after) < 3 or any(map(_is_word, after)):
        return False
    return not any(_FILLER.fullmatch(cell) or cell.istitle() or cell[-1] == ":" for cell in before)


def _is_epoch_column(line: str, stamp: re.Match[str], words: int) -> bool:
    """Ten digits are as often an id or an amount, so their neighbours must be columns too."""
    after = _CELL.match(line, after_gap(line, stamp.end()))
    if after is None:
        return False
    if words:
        return bool(_NUMBER.fullmatch(line.partition(" ")[0]) and _NUMBER.fullmatch(after[0]))
    is_marked = stamp["box"] or "." in stamp["epoch"] or line[stamp.end()] != " "
    return bool(is_marked) or not _is_word(after[0])


def _is_word(cell: str) -> bool:
    """Whether a cell could be prose, as opposed to a name, a code or a number."""
    return bool(_WORD.fullmatch(cell)) and not (cell.isalpha() and cell.isupper())


def _take_level(line: str, header: Header) -> bool:
    """Look for a level among the cells that come next, and make them part of the header."""
    cells: list[Cell] = []
    position, timed = after_gap(line, header.end), bool(header.stamp or header.time_of_day)
    while len(cells) <= _MOST_BEFORE_LEVEL:
        is_first = all(_is_boxed_or_number(cell[0]) for cell in cells)
        if level := _level_at(line, position, is_first, timed):
            if not (is_first or _stands_before_level(line, cells, level)):
                return False
            header.cells += [cell.span() for cell in cells]
            header.cells += [level.span(name) for name in ("owner", "channel") if level[name]]
            header.level, header.end = level.span(level.lastgroup or 0), level.end()
            return True
        cell = _CELL.match(line, position)
        if cell is None or not (timed or _is_boxed_or_number(cell[0])):
            return False
        cells.append(cell)
        position = after_gap(line, cell.end())
    return False


def _is_boxed_or_number(cell: str) -> bool:
    return cell[0] in "[<" or cell == "{}" or bool(_NUMBER.fullmatch(cell))


def _stands_before_level(line: str, cells: list[Cell], level: re.Match[str]) -> bool:
    """Whether these cells are columns, and not a sentence that comes to mention a level."""
    loose = [cell[0] for cell in cells if not _SET_APART.match(line, cell.end())]
    words = [cell for cell in loose if _is_word(cell)]
    if level["bare"] and level["bare"].lower() in _OFTEN_PROSE - {"notice", "trace"}:
        return not loose or (level["bare"] in _ONLY_IN_CAPITALS and len(cells) > 3)
    if len(cells) > 1 and len(loose) == len(cells) and all(cell.isalpha() for cell in loose):
        return bool(level["boxed"]) and len(cells) == 2 and not _FILLER.fullmatch(loose[-1])
    if len(cells) == 1 and level["boxed"] and line.startswith(": ", level.end()):
        return True
    if cells[-1][0][-1].isdigit() and level[0].isupper() and line.startswith(" [", level.end()):
        return not any(map(_FILLER.fullmatch, words))  # a thread's name may have spaces
    return len(words) <= 1 and not any(
        _FILLER.fullmatch(word) or (word.istitle() and word.isalpha()) for word in words
    )


def _follows_a_column(line: str, start: int, end: int) -> bool:
    if line.endswith((": ", "] "), 0, start):  # prose has these too, so a colon must close it
        return line.startswith((": ", " : "), end)
    is_padded = line.endswith("  ", 0, start) and line.startswith("  ", end)
    return is_padded or line.endswith(("|", "\t", "| ", "- "), 0, start)


def _level_at(line: str, position: int, is_first: bool, timed: bool) -> re.Match[str] | None:
    """The level that stands here. Its own spelling, or what follows, must show it to be one."""
    match = _LEVEL.match(line, position)
    if match is None:
        return None
    word, end = match[match.lastgroup or 0], match.end(match.lastgroup or 0)
    lower = word.lower()
    if lower not in _LEVEL_WORDS and word not in _ONLY_IN_CAPITALS:
        return None
    if len(word) == 1:
        is_placed = is_first or bool(_LETTER_COLUMN.match(line, position))
        is_level = timed and is_placed and word.isupper() and line[end : end + 1] != ":"
        is_level = is_level and (bool(match["boxed"]) or not _PROSE_GOES_ON.match(line, end))
    elif not match["bare"]:
        is_level = is_first or not match["owned"]  # after a word, [docs/error] may be a path
        is_level = is_level and (timed or not match["quoted"])
    elif word.isupper():
        is_level = timed or lower not in _OFTEN_PROSE or lower in ("trace", "notice")
    elif _SET_APART.match(line, end):
        is_level = (is_first or _follows_a_column(line, position, end)) and (
            timed or lower not in _OFTEN_PROSE or (word.islower() and lower != "note")
        )
    else:
        is_level = timed and is_first and word.islower()
        is_level = is_level and (word in _NEVER_PROSE or not _PROSE_GOES_ON.match(line, end))
    return match if is_level else None
