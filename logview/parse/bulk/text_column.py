"""Many texts, and patterns run down all of them at once. Each text is matched as `re` would."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache, partial
from itertools import accumulate, compress, repeat
from typing import NamedTuple

import stringzilla

from logview.parse import pcre
from logview.parse.bulk.asked import Asked
from logview.parse.bulk.lists import pick, where, where_not
from logview.parse.framing.lines import TERMINAL_CODE, without_terminal_codes
from logview.parse.patterns import lazy

Pattern = re.Pattern[str]

REST = ""  # names what follows a match, as if it were a group
START = r"\n(?!\z)"  # of a text
_ASCII = int(re.ASCII)  # an enum is slow to test
_MARK = "\0"
_UNICODE_SPACES = "\x1c\x1d\x1e\x1f"
_EACH_TEXT = START + r"(?>{}()|)([^\n]*+)"  # a flag and the rest are the last two groups


class _Subject(NamedTuple):
    """What PCRE2 is given: the texts between line ends, with the odd ones left empty."""

    text: pcre.Subject
    odd: Sequence[int] = ()  # the rows that it could misread, which are left to `re`


class TextColumn:
    def __init__(self, texts: list[str], joined: str = "", are_lines: bool = False) -> None:
        self.texts = texts
        self._are_lines = are_lines  # surely, which spares counting their line ends
        if joined:
            self.joined = joined

    def __len__(self) -> int:
        return len(self.texts)

    @cached_property
    def joined(self) -> str:
        """With a line end before and after each text."""
        return "\n".join(["", *self.texts, ""])

    @cached_property
    def _searchable(self) -> str | bytes:
        """`joined` for stringzilla, which crashes on a lone surrogate."""
        text = self.joined
        return text if pcre.is_unicode(text) else text.encode(errors="surrogatepass")

    @property
    def has_line_ends(self) -> bool:
        if not self._are_lines:
            self._are_lines = stringzilla.count(self._searchable, "\n") == len(self) + 1
        return not self._are_lines

    def pick(self, rows: Sequence[int]) -> "TextColumn":
        is_all = len(rows) == len(self)
        return self if is_all else TextColumn(pick(self.texts, rows), "", self._are_lines)

    def without_terminal_codes(self) -> "TextColumn":
        if "\x1b" not in self.joined:
            return self
        text = self.replaced(str(pcre.translated(TERMINAL_CODE.pattern, re.ASCII)), "")
        if text is None:
            return TextColumn(list(map(without_terminal_codes, self.texts)))
        return TextColumn(text.split("\n")[1:-1], text, True)

    def contains(self, part: str) -> bool:
        return bool(stringzilla.contains(self._searchable, part.encode(errors="surrogatepass")))

    def containing(self, *parts: str) -> list[int]:
        """The rows that hold any of these texts."""
        found = filter(self.contains, parts)
        return sorted({row for part in found for row in where(part in t for t in self.texts)})

    def holds(self, cue: Pattern) -> bool:
        """False only if it is found nowhere in the texts."""
        odd = pick(self.texts, self._subject(cue).odd)
        return self._may_find(cue, "{}") or any(map(cue.search, odd))

    def holding(self, cue: Pattern) -> list[int]:
        """The rows in which it is found. It must take a character at least."""
        text, odd = self._subject(cue)
        marked = _program(cue.pattern, cue.flags, r"{}[^\n]*+").substituted(_MARK, text)
        if marked is None:
            return where(map(cue.search, self.texts))
        rows = accumulate(map(str.count, marked[1:].split(_MARK)[:-1], repeat("\n")))
        return sorted([*rows, *compress(odd, map(cue.search, pick(self.texts, odd)))])

    def may_match_any(self, pattern: Pattern) -> bool:
        return bool(self._subject(pattern).odd) or self._may_find(pattern, START + "{}")

    def may_match(self, pattern: Pattern) -> Sequence[int]:
        """The rows at whose start it matches, and those that PCRE2 cannot judge in time."""
        return self._matching(pattern)[0]

    def matching(self, pattern: Pattern) -> Sequence[int]:
        rows, unsure = self._matching(pattern)
        wrong = {row for row in unsure if not pattern.match(self.texts[row])}
        return [row for row in rows if row not in wrong] if wrong else rows

    def replaced(self, source: str, template: str) -> str | None:
        """`joined` after a substitution in PCRE2's own syntax. None if that cannot be made."""
        return None if self._for_ascii.odd else self.substituted(source, template)

    def substituted(self, source: str, template: str) -> str | None:
        """The same, with the texts that PCRE2 could misread taken as empty."""
        return pcre.compiled(source).substituted(template, self._for_ascii.text)

    def each_substituted(self, source: str, template: str, failed: str) -> str:
        """The same less the last line end, with `failed` for a text on which PCRE2 gives up."""
        if (found := self.substituted(source, template)) is not None:
            return found[:-1]
        if len(self) == 1:
            return failed
        halves = self.texts[: len(self) // 2], self.texts[len(self) // 2 :]
        return "".join(TextColumn(h).each_substituted(source, template, failed) for h in halves)

    def may_hold(self, source: str) -> bool:
        """Whether that could replace anything."""
        return pcre.compiled(source).may_find(self._for_ascii.text)

    def cut(self, pattern: Pattern, groups: Sequence[str], mark: str = "") -> list[list[str]]:
        """A column of flags for the texts that it matches, and one for each group.

        A group that took no part is empty. One that did starts with the `mark`.
        """
        cells, unsure = self._cells(pattern, tuple(groups), mark)
        width = len(groups) + 1
        for row in unsure:
            if match := pattern.match(self.texts[row]):
                found = (match[name] if name else match.string[match.end() :] for name in groups)
                own = ("" if text is None else mark + text for text in found)
                cells[row * width : (row + 1) * width] = "1", *own
            else:
                cells[row * width] = ""
        return [cells[number::width] for number in range(width)]

    def openings(self, pattern: Pattern) -> str:
        """What it matches at the start of each text, one a line."""
        text, odd = self._subject(pattern)
        program = _program(pattern.pattern, pattern.flags, START + r"(?>{}|)\K[^\n]*+")
        if not odd and (found := program.substituted("", text)):
            return found[1:-1]
        grouped = lazy(f"(?P<all>{pattern.pattern})", pattern.flags)
        return "\n".join(self.cut(grouped, ["all"])[1])

    def _matching(self, pattern: Pattern) -> tuple[Sequence[int], Sequence[int]]:
        """The rows that may match, and those of them that may as well not."""
        if not self.may_match_any(pattern):
            return (), ()
        if not self._may_find(pattern, START + "(?!{})"):
            return range(len(self)), self._subject(pattern).odd
        flags, unsure = self._cells(pattern, (), "")
        return sorted({*where(flags), *unsure}) if unsure else where(flags), unsure

    def _cells(
        self, pattern: Pattern, groups: tuple[str, ...], mark: str
    ) -> tuple[list[str], Sequence[int]]:
        text, odd = self._subject(pattern)
        program = _program(pattern.pattern, pattern.flags, _EACH_TEXT, any(groups))
        found = program.is_valid and program.substituted(_template(program, groups, mark), text)
        if not found:
            return [""] * (len(self) * (len(groups) + 1)), range(len(self))
        return found.split("\n")[1:-1], odd

    def _may_find(self, pattern: Pattern, form: str) -> bool:
        program = _program(pattern.pattern, pattern.flags, form)
        return program.may_find(self._subject(pattern).text)

    def _subject(self, pattern: Pattern) -> _Subject:
        return self._for_ascii if pattern.flags & _ASCII else self._for_unicode

    @cached_property
    def _for_ascii(self) -> _Subject:
        if pcre.is_unicode(self.joined) and not (self.has_line_ends or self.contains(_MARK)):
            return _Subject(pcre.subject(self.joined))
        are_odd = (
            "\n" in text or _MARK in text or not pcre.is_unicode(text) for text in self.texts
        )
        return self._less(where(are_odd))

    @cached_property
    def _for_unicode(self) -> _Subject:
        """Beyond plain ASCII, the two know different letters, digits and spaces."""
        spaces = list(filter(self.joined.__contains__, _UNICODE_SPACES))
        if self.joined.isascii() and not spaces:
            return self._for_ascii
        odd = {*self._for_ascii.odd, *where_not(map(str.isascii, self.texts))}
        odd.update(*(where(space in text for text in self.texts) for space in spaces))
        return self._less(sorted(odd))

    def _less(self, rows: list[int]) -> _Subject:
        texts = ["", *self.texts, ""]
        for row in rows:
            texts[row + 1] = ""
        return _Subject(pcre.subject("\n".join(texts)), rows)


class Matches:
    """The texts at whose start a pattern matches, and its groups in those."""

    def __init__(self, column: TextColumn, pattern: Pattern) -> None:
        self.column, self._pattern = column, pattern
        self._asked = Asked(
            partial(column.cut, pattern),
            lambda: [*pattern.groupindex, REST],
            _history_of(pattern.pattern),
        )
        self._flags = self._asked.marks
        is_all = all(self._flags)
        self.rows: Sequence[int] = range(len(column)) if is_all else where(self._flags)
        self.others: Sequence[int] = () if is_all else where_not(self._flags)

    def __len__(self) -> int:
        return len(self.rows)

    def group(self, name: str) -> list[str]:
        """Empty where it took no part."""
        return self._matched(self._asked.column(name))

    def groups(self, names: Sequence[str]) -> list[tuple[str | None, ...]]:
        """Row by row, with None for a group that took no part."""
        columns = map(self._matched, self.column.cut(self._pattern, names, "=")[1:])
        return list(zip(*([t[1:] if t else None for t in each] for each in columns), strict=True))

    def _matched(self, cells: list[str]) -> list[str]:
        return list(compress(cells, self._flags)) if self.others else cells


@lru_cache(maxsize=1024)
def _history_of(source: str) -> Counter[str]:
    return Counter()


@lru_cache(maxsize=4096)
def _program(source: str, flags: int, form: str, has_groups: bool = False) -> pcre.Program:
    translated = pcre.translated(source, flags, has_groups)
    return pcre.compiled(form.format(translated) if translated else pcre.INVALID)


@lru_cache(maxsize=1024)
def _template(program: pcre.Program, groups: tuple[str, ...], mark: str) -> str:
    numbers = map(program.group_numbers.__getitem__, groups)
    cells = (f"\n${{{n}:+{mark}}}${n}" if mark else f"\n${n}" for n in numbers)
    return f"\n${{{program.group_numbers[REST] - 1}:+1}}{''.join(cells)}"
