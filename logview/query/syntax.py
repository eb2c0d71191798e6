"""From a query's text to its terms."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from logview import levels
from logview.errors import UsageError
from logview.parse.patterns import lazy
from logview.parse.times.clock import Clock
from logview.query import field_terms as fields
from logview.query.fields import NUMERIC_FIELDS, PATTERN_FIELD, TIME_FIELDS
from logview.query.misspellings import meant_by
from logview.query.terms import (
    All,
    Between,
    Either,
    Not,
    QueryError,
    Regex,
    Term,
    Text,
    compile_pattern,
)
from logview.query.times import read_moment

QUOTED = r'"(?>(?:[^"\\]|\\.)*)"'
_REGEX = lazy(r"/((?>(?:[^/\\]|\\.)+))/(?=[\s)]|$)")
_FIELD = lazy(
    rf"(?P<name>[^\W\d][\w.@-]*|@[\w.]+|{QUOTED})(?P<sign>>=|<=|!=|[:=<>~])(?P<value>.*)", re.S
)
_CHOICE = lazy(rf"({QUOTED})(?:,|$)|([^,]+)", re.S)
_DEEPEST = 50


class Token(NamedTuple):
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def place(self) -> str:
        return f"'{self.text}' at column {self.start + 1}"


def tokenize(text: str) -> list[Token]:
    tokens, position = [], 0
    while position < len(text):
        char, after = text[position], text[position + 1 : position + 2]
        negates = char == "-" and after not in ("", "-", ")") and not after.isspace()
        if char.isspace():
            position += 1
            continue
        if char in "()" or negates:
            end = position + 1
        elif regex := _REGEX.match(text, position):
            end = regex.end()
        else:
            end = _word_end(text, position)
        tokens.append(Token(text[position:end], position))
        position = end
    return tokens


def _word_end(text: str, start: int) -> int:
    """A word runs to a space, or to a `)` that it did not open. Quotes hold both."""
    depth, position = 0, start
    while position < len(text) and not text[position].isspace():
        char = text[position]
        if char == '"' and (position == start or text[position - 1] in ":=<>~,"):
            closed = re.compile(QUOTED, re.S).match(text, position)
            if closed is None:
                raise QueryError(f"the quote at column {position + 1} is never closed")
            position = closed.end()
            continue
        if char == ")" and not depth:
            break
        depth += (char == "(") - (char == ")")
        position += 2 if char == "\\" and text[position + 1 : position + 2] in ("(", ")") else 1
    return position


def _is_quoted(text: str) -> bool:
    return re.fullmatch(QUOTED, text, re.S) is not None


def unquote(text: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", text[1:-1]) if _is_quoted(text) else text


def quote(value: str) -> str:
    """A value as a query must spell it to mean exactly that."""
    if re.fullmatch(r"[\w./@+][\w./@:+-]*", value):
        return value
    return in_quotes(value)


def in_quotes(value: str) -> str:
    return '"' + re.sub(r'(["\\])', r"\\\1", value) + '"'


def split_field(word: str) -> tuple[str, str, str] | None:
    """The name, the sign and the value as written, if the word is a field's term."""
    match = _FIELD.fullmatch(word)
    return (unquote(match["name"]), match["sign"], match["value"]) if match else None


def choices_of(value: str) -> tuple[fields.Choice, ...]:
    found = _CHOICE.findall(value)
    return tuple(
        fields.Choice(unquote(quoted) if quoted else bare, bool(quoted)) for quoted, bare in found
    )


class Parser:
    def __init__(self, text: str, clock: Clock, named: Mapping[str, str]) -> None:
        self._text, self._clock, self._named = text, clock, named
        self._tokens = tokenize(text)[::-1]
        self._depth = 0

    def parse(self) -> Term:
        term = self._either() if self._tokens else All()
        if self._tokens:
            raise QueryError(f"{self._tokens[-1].place} closes nothing")
        return term

    def _peek(self) -> str:
        return self._tokens[-1].text.lower() if self._tokens else ""

    def _either(self, after: Token | None = None) -> Term:
        terms = [self._all(after)]
        while self._peek() == "or":
            terms.append(self._all(self._tokens.pop()))
        return terms[0] if len(terms) == 1 else Either(tuple(terms))

    def _all(self, after: Token | None) -> Term:
        terms = [self._one(after)]
        while self._peek() not in ("", ")", "or"):
            terms.append(self._one(self._tokens.pop() if self._peek() == "and" else None))
        return terms[0] if len(terms) == 1 else All(tuple(terms))

    def _one(self, after: Token | None) -> Term:
        if self._peek() in ("", ")", "or", "and"):
            if after:
                raise QueryError(f"{after.place} needs a term after it")
            token = self._tokens[-1]
            raise QueryError(f"{token.place} needs a term before it; quote it to search for it")
        token = self._tokens.pop()
        self._depth += 1
        if self._depth > _DEEPEST:
            raise QueryError(f"the query nests more than {_DEEPEST} deep")
        is_minus = token.text == "-" and self._tokens and self._tokens[-1].start == token.end
        if token.text.lower() == "not" or (is_minus and self._peek() != ")"):
            term: Term = Not(self._one(token))
        elif token.text == "(":
            term = self._either(token)
            if not self._tokens:
                raise QueryError(f"{token.place} is never closed")
            self._tokens.pop()
        else:
            term = self._word(token)
        self._depth -= 1
        return term

    def _word(self, token: Token) -> Term:
        word = token.text
        if regex := _REGEX.fullmatch(word):
            return Regex(compile_pattern(regex[1]))
        if word.startswith("@") and word[1:] in self._named:
            others = {name: text for name, text in self._named.items() if name != word[1:]}
            return Parser(self._named[word[1:]], self._clock, others).parse()
        parts = split_field(word)
        if meant := meant_by(word, self._named if parts is None else ()):
            raise QueryError(f"{token.place}: write {meant}, or quote it to search for it")
        if parts is None:
            return Text(unquote(word))
        name, sign, value = parts
        if not value.strip(","):
            if sign in ":=" and name not in ("level", "service", "has"):
                return Text(word)
            raise QueryError(f"{token.place} needs a value")
        return self._field(name, sign, value)

    def _field(self, name: str, sign: str, value: str) -> Term:
        if name == "has" and sign == ":":
            return Either(tuple(fields.Has(choice.text) for choice in choices_of(value)))
        if name == PATTERN_FIELD and sign in ":=":
            return fields.OfPattern(tuple(choice.text for choice in choices_of(value)))
        if sign == "~":
            return fields.Matches(name, Regex(compile_pattern(unquote(value))))
        if sign in fields.ORDERS:
            return self._comparison(name, sign, unquote(value))
        equals = fields.Equals(name, sign, choices_of(value))
        if name in TIME_FIELDS and sign != "!=":
            return equals.otherwise
        return fields.Differs(name, equals) if sign == "!=" else equals

    def _comparison(self, name: str, sign: str, value: str) -> Term:
        if name in TIME_FIELDS:
            try:
                moment = read_moment(value, self._clock)
            except UsageError as error:
                raise QueryError(str(error)) from None
            strict = "=" not in sign
            return (
                Between(earliest=moment + strict)
                if ">" in sign
                else Between(latest=moment - strict)
            )
        if name == "level":
            if not (rank := levels.rank(levels.canonical(value))):
                known = ", ".join(levels.RANK_NAMES[1:])
                raise QueryError(f"'{value}' is not a level: use one of {known}")
            return fields.Compares(name, sign, rank)
        number = fields.number_of(name, value)
        if number is None and name in NUMERIC_FIELDS:
            raise QueryError(f"{name}{sign} needs a number, not '{value}'")
        return fields.Compares(name, sign, value if number is None else number)


def both(*queries: str) -> str:
    """The query that asks for all of these."""
    texts = [text.strip() for text in queries if text.strip()]
    if len(texts) == 1:
        return texts[0]
    return " ".join(f"({text})" if _has_bare_or(text) else text for text in texts)


def _has_bare_or(text: str) -> bool:
    depth = 0
    for token in tokenize(text):
        depth += (token.text == "(") - (token.text == ")")
        if not depth and token.text.lower() == "or":
            return True
    return False
