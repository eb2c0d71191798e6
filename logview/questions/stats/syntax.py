"""From the text of a statistic to its question: `AGGREGATES by FIELDS every LENGTH`."""

import re
from collections.abc import Sequence

from logview.errors import UsageError
from logview.parse.patterns import lazy
from logview.parse.times.stamps import DAY
from logview.query import editing
from logview.query.completion import fitting
from logview.query.fields import TIME_FIELDS
from logview.query.syntax import QUOTED, Token, unquote
from logview.query.times import read_length
from logview.questions.stats.statistic import Aggregate, Statistic

FUNCTIONS = ("count", "sum", "avg", "min", "max", "distinct", "median")
EXAMPLE = "count, p95(duration) by path every 5m"
_LONGEST_SLICE = 366 * DAY
_KEYWORDS = ("by", "every")
_TOKEN = lazy(rf"{QUOTED}|[(),]|[^\s(),]+")
_PERCENTILE = lazy(r"p(100|\d\d?(?:\.\d+)?)")
_KNOWN = f"{', '.join(FUNCTIONS)}, or a percentile such as p95 or p99.9"


class Mistake(UsageError):
    def __init__(self, message: str, token: Token) -> None:
        super().__init__(f"{token.place} {message}" if token.text else message)
        self.token = token


def parse(text: str) -> Statistic:
    return _Parser(text).parse()


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._end = text, Token("", len(text))
        self._tokens = [Token(match[0], match.start()) for match in _TOKEN.finditer(text)][::-1]
        self._columns: set[str] = set()

    def parse(self) -> Statistic:
        aggregates = [Aggregate("count", "count")] if self._peek() in _KEYWORDS else []
        self._columns.update(aggregate.name for aggregate in aggregates)
        by: list[str] = []
        step = 0
        while not aggregates or self._skip(","):
            aggregates.append(self._aggregate())
        while self._tokens:
            if not by and self._skip("by"):
                while not by or self._skip(","):
                    by.append(self._group())
            elif not step and self._skip("every"):
                step = self._length()
            else:
                raise Mistake(f"is out of place: write as in '{EXAMPLE}'", self._next())
        return Statistic(tuple(aggregates), tuple(by), step)

    def _peek(self) -> str:
        return self._tokens[-1].text.lower() if self._tokens else ""

    def _next(self) -> Token:
        return self._tokens.pop() if self._tokens else self._end

    def _skip(self, text: str) -> bool:
        return self._peek() == text and bool(self._tokens.pop())

    def _word(self, wanted: str) -> Token:
        token = self._next()
        if not token.text:
            raise Mistake(f"{wanted} is missing at the end", token)
        if token.text in ("(", ")", ","):
            raise Mistake(f"stands where {wanted} should", token)
        if token.text.startswith('"') and not re.fullmatch(QUOTED, token.text):
            raise Mistake("opens a quote that is never closed", token)
        return token

    def _aggregate(self) -> Aggregate:
        word = self._word("an aggregate, such as count or avg(duration),")
        function, field = word.text.lower(), ""
        percentile = _PERCENTILE.fullmatch("p50" if function == "median" else function)
        if not (percentile or function in FUNCTIONS):
            raise Mistake(f"is not an aggregate: use {_KNOWN}", word)
        if self._skip("("):
            field = "" if self._peek() == ")" or self._skip("*") else self._field()
            if (closing := self._next()).text != ")":
                raise Mistake(
                    "stands where ')' should" if closing.text else "')' is missing", closing
                )
            word = Token(self._text[word.start : closing.end], word.start)
        if not field and function != "count":
            raise Mistake(f"needs a field, as in {function}(duration)", word)
        if field in TIME_FIELDS and function not in ("min", "max"):
            raise Mistake("makes no sense of times: use min or max", word)
        self._claim(word.text, word)
        if percentile:
            return Aggregate(word.text, "percentile", field, float(percentile[1]))
        return Aggregate(word.text, function, field)

    def _field(self) -> str:
        return unquote(self._word("a field").text)

    def _group(self) -> str:
        token = self._tokens[-1] if self._tokens else self._end
        if self._peek() == "every":
            raise Mistake("stands where a field should", token)
        if (field := self._field()) in TIME_FIELDS:
            raise Mistake("is no field to group by: write 'every 5m'", token)
        self._claim(field, token)
        return field

    def _length(self) -> int:
        token = self._word("a length of time, such as 5m,")
        while self._tokens and self._peek() not in _KEYWORDS:
            token = Token(self._text[token.start : self._next().end], token.start)
        if not (length := read_length("1" * token.text.isalpha() + token.text)):
            raise Mistake("is not a length of time, such as 30s, 5m, 1h or 1d", token)
        if length > _LONGEST_SLICE:
            raise Mistake("is too long: a slice is a year at most", token)
        return length

    def _claim(self, column: str, token: Token) -> None:
        if column in self._columns:
            raise Mistake("is there twice", token)
        self._columns.add(column)


def complete(before: str, fields: Sequence[str], numeric: Sequence[str]) -> tuple[int, list[str]]:
    """Where the text to replace starts in what is before the caret, and its replacements."""
    typed = re.split(r"[\s(),]", before)[-1]
    start = len(before) - len(typed)
    words = _TOKEN.findall(before[:start].lower())
    last = words[-1] if words else ","
    clause = next((word for word in reversed(words) if word in _KEYWORDS), "")
    if last == "(":
        names = fields if words[-2:-1] in (["distinct"], ["count"]) else numeric
        options = [f"{editing.field(name)})" for name in names]
    elif last == "every":
        options = ["1m", "5m", "1h", "1d", "10s"]
    elif last not in (",", "by"):
        options = [f"{word} " for word in _KEYWORDS if word not in words]
    elif clause:
        options = list(map(editing.field, fields))
    else:
        options = ["count", *(f"{name}(" for name in (*FUNCTIONS[1:], "p95", "p99"))]
    return start, fitting(options, typed)
