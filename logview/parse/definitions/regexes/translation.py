"""A regex as people write it, turned into steps whose groups fit into a larger pattern."""

import re
from collections.abc import Callable

from logview.parse.definitions.mistakes import Mistake, shortened
from logview.parse.definitions.regexes.pattern import Captures, Step, joined
from logview.parse.definitions.regexes.sets import plain_set
from logview.parse.definitions.regexes.tokens import GROK_TOKEN, OPENING, TOKEN

Token = re.Match[str]
Resolver = Callable[[Token], list[Step]]  # the steps of a %{reference}

_ESCAPE = re.compile(r"\\x\{(?P<code>[0-9A-Fa-f]{1,6})\}|\\.", re.DOTALL)
_BRACKETED = re.compile(r"\[([^\[\]]+)\]")


def field_name(text: str) -> str:
    """`[a][b]` is a.b."""
    return ".".join(_BRACKETED.findall(text)) if text.startswith("[") else text


def translate(source: str, captures: Captures, resolve: Resolver | None = None) -> list[Step]:
    """With `resolve`, the source is a grok pattern."""
    return _Translation(source, captures, resolve).steps()


def field_regex(source: str, captures: Captures, field: str, type: str) -> str:
    """The regex of one field, whose value is its unnamed group or else all of it."""
    translation = _Translation(source, captures, None, (field, type))
    regex = joined(translation.steps())
    return regex if translation.value_depth is not None else captures.around(regex, field, type)


class _Translation:
    def __init__(
        self,
        source: str,
        captures: Captures,
        resolve: Resolver | None,
        value: tuple[str, str] | None = None,
    ) -> None:
        self._source, self._captures, self._resolve, self._value = source, captures, resolve, value
        self._tokens = list((GROK_TOKEN if resolve else TOKEN).finditer(source))
        self._groups: list[tuple[str, str]] = []  # as it is written, and as it is now called
        self._refers_back = any(token["number"] for token in self._tokens)
        self.value_depth: int | None = None

    def steps(self) -> list[Step]:
        pieces = self._pieces()
        steps = [step for piece in pieces for step in self._steps_of(piece)]
        loose = [t for piece in pieces for t, depth in piece if not depth]
        if any(token.lastgroup in ("bar", "flags") for token in loose):
            # These reach over the whole regex, and must reach no further.
            is_verbose = any("x" in (token["flags"] or "") for token in loose)
            end = "\n)" if is_verbose else ")"
            return [Step(f"(?:{joined(steps)}{end}", f"/{shortened(self._source)}/")]
        return steps

    def _pieces(self) -> list[list[tuple[Token, int]]]:
        """Tokens with their depths, cut before and after each outermost group."""
        pieces: list[list[tuple[Token, int]]] = []
        depth, in_text = 0, False
        for token in self._tokens:
            kind = token.lastgroup
            if not depth and not (kind == "repeat" and pieces):
                is_text = kind not in (*OPENING, "reference")
                if not (is_text and in_text):
                    pieces.append([])
                in_text = is_text
            pieces[-1].append((token, depth))
            depth += (kind in OPENING) - (kind == "close")
            if depth < 0:
                raise Mistake(f"bad regex: the ) at character {token.end()} closes nothing")
        if depth:
            raise Mistake(f"bad regex: the ( at character {pieces[-1][0][0].start() + 1} is open")
        return pieces

    def _steps_of(self, piece: list[tuple[Token, int]]) -> list[Step]:
        first, last = piece[0][0], piece[-1][0]
        if first is last and first["reference"] and self._resolve:
            return self._resolve(first)
        text = shortened(self._source[first.start() : last.end()])
        captured = len(self._captures)
        regex = "".join(self._translated(token, depth) for token, depth in piece)
        if first.lastgroup in OPENING and regex.startswith("(?P<") and self._captures[captured:]:
            own = self._captures[captured]
            self._captures[captured] = own._replace(regex=own.regex or regex)
        is_text = first.lastgroup not in (*OPENING, "reference") and text != "^"
        return [Step(regex, text if first["named"] or first["reference"] else f"/{text}/", is_text)]

    def _translated(self, token: Token, depth: int) -> str:
        match token.lastgroup:
            case "reference" if self._resolve:
                return f"(?:{joined(self._resolve(token))})"
            case "reference":
                return re.escape(token[0])
            case "verbatim":
                return re.escape(token["text"])
            case "comment":
                return "(?#)"  # in Python a backslash would hide its end
            case "escape":
                return _ESCAPE.sub(lambda m: self._escape(m, False), token[0])
            case "set":
                text = _ESCAPE.sub(lambda m: self._escape(m, True), token[0])
                return plain_set(text, nests=bool(self._resolve))
            case "named":
                name, _, type = token["name"].partition(":")
                return self._group(name, field_name(name), type)
            case "unnamed" if self._value and self.value_depth in (None, depth):
                self.value_depth = depth
                return self._group("", *self._value)
            case "unnamed":
                return self._group("", "", "") if self._refers_back else "(?:"
            case "backreference":
                return f"(?P={self._referred_to(token)})"
        return token[0]

    def _group(self, written: str, field: str, type: str) -> str:
        group = self._captures.add(field, type)
        self._groups.append((written, group))
        return f"(?P<{group}>"

    def _referred_to(self, token: Token) -> str:
        target = token["target"] or token["number"]
        for number, (written, group) in enumerate(self._groups, 1):
            if target in (written, str(number)):
                return group
        return target  # a field that a %{reference} captured, or else the compiler will object

    def _escape(self, escape: Token, in_set: bool) -> str:
        if escape["code"]:
            return f"\\U{escape['code']:0>8}"
        if escape[0] == r"\h":  # a hexadecimal digit to Logstash, a blank to PCRE
            members = "0-9A-Fa-f" if self._resolve else r" \t"
            return members if in_set else f"[{members}]"
        return {r"\e": r"\x1b", r"\z": r"\Z"}.get(escape[0], escape[0])
