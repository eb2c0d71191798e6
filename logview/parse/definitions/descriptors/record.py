"""A record string, such as nginx's log_format, compiled to a pattern."""

import re
from collections.abc import Mapping
from typing import cast

from logview.parse.definitions.descriptors.classes import Classes, Descriptor
from logview.parse.definitions.descriptors.placeholders import Placeholder, Syntax
from logview.parse.definitions.folders import BUILT_IN
from logview.parse.definitions.grok.patterns import Grok
from logview.parse.definitions.mistakes import Mistake, shortened
from logview.parse.definitions.regexes.expression import Expression
from logview.parse.definitions.regexes.pattern import Captures, Pattern, Step, joined
from logview.parse.definitions.regexes.translation import field_regex

_QUOTED = r'[^"\\]*+(?>(?:\\.[^"\\]*+)*)'
_WORDS = r"\S*(?:(?<=,) \S+)*(?: +\S+)*?"  # as few as will do, but a list goes on after a comma
_IN_WORDS = ":/.,-_?=@"  # so these may also stand inside the value before them
_LITERAL = re.compile(r" +|\\[^a-su-zA-Z0-9]|.", re.DOTALL)
_GAP = re.compile(r"(?<![\\%]) +|% ")
_DEEPEST, _MOST_PLACEHOLDERS = 8, 500


class Records:
    """Compiles one record string, and those that its placeholders recurse into."""

    def __init__(self, classes: Classes, grok: Grok, overrides: Mapping[str, str] = {}) -> None:
        self._classes, self._grok = classes, grok
        self._overrides = overrides  # by field: a strftime format to use for its regex
        self._captures = Captures()
        self._within: list[tuple[str, str]] = []
        self._placeholders = 0

    def pattern(self, descriptor: Descriptor, record: str) -> Pattern:
        syntax = Syntax(descriptor)
        record = syntax.rewritten(record).removesuffix("\\n").strip(" \r\n")
        if "\n" in record:
            raise Mistake(
                "it has a line break: give the first line, and indented ones will join it"
            )
        if descriptor["omits_empty"].value:
            steps = self._optional_words(descriptor, syntax, record)
        else:
            steps = self._steps(descriptor, list(syntax.split(record)), "")
        if not self._placeholders:
            raise Mistake("it has no placeholder that its class knows")
        return Pattern(
            [Step("^", ""), *steps, Step(r"\s*$", "the end of the line")], self._captures
        )

    def _optional_words(self, descriptor: Descriptor, syntax: Syntax, record: str) -> list[Step]:
        """Apache's error log leaves out the whole word of a placeholder that has no value."""
        steps = []
        for word in filter(None, _GAP.split(record)):
            pieces = list(syntax.split(word))
            regex = " *+" + joined(self._steps(descriptor, pieces, " "))
            optional = any(isinstance(p, Placeholder) and p.has("optional") for p in pieces)
            steps.append(Step(f"(?:{regex})?" if optional else regex, word))
        return steps

    def _steps(
        self, descriptor: Descriptor, pieces: list[str | Placeholder], beyond: str
    ) -> list[Step]:
        """`beyond` is the literal text that follows the last piece."""
        texts = cast(list[str], pieces[::2])
        placeholders = cast(list[Placeholder], pieces[1::2])
        steps = [Step(_literal(texts[0]), f"'{shortened(texts[0])}'", True)] if texts[0] else []
        padding = " *" if descriptor["padded"].value else ""
        for index, placeholder in enumerate(placeholders):
            before, after = texts[index : index + 2]
            following = placeholders[index + 1 :]
            limit = after or (None if following else beyond)
            regex = self._regex(placeholder, before, limit, descriptor["separator"].text(" "))
            left = "" if before.endswith(" ") else padding
            right = "" if after.startswith(" ") else padding
            field = placeholder.field
            label = f"{placeholder.text} ({field})" if field not in placeholder.text else ""
            steps.append(Step(left + regex + right, label or placeholder.text))
            if after:
                regex = _literal(after)
                if after.endswith(" ") and [p.field for p in following] == ["message"]:
                    regex = regex.removesuffix(" +") + "(?: +|$)"  # the message may be empty
                steps.append(Step(regex, f"'{shortened(after)}' after {placeholder.text}", True))
        return steps

    def _regex(self, placeholder: Placeholder, before: str, after: str | None, gap: str) -> str:
        self._placeholders += 1
        if self._placeholders > _MOST_PLACEHOLDERS:
            raise Mistake(f"more than {_MOST_PLACEHOLDERS} placeholders")
        field, type = placeholder.field, placeholder.get("type")
        if field in self._overrides and not self._within:
            name = placeholder.rules["id"]._replace(value="strftime")
            regex = self._recurse(self._classes.named(name), self._overrides[field], after)
            return self._captures.around(regex, field)
        is_quoted = before.endswith('"') and (after or "").startswith(('"', '\\"'))
        keys = ("if_quoted", "rx", "grok", "class")[not is_quoted :]
        key = next((key for key in keys if placeholder.get(key)), "")
        if not key:
            return self._captures.around(_up_to(after, gap, placeholder.has("spaces")), field, type)
        rule, source = placeholder.rules[key], placeholder.get(key)
        with rule.blamed():
            if key == "class":
                inner = self._classes.named(rule._replace(value=source))
                record = placeholder.get("record") or inner["record"].text()
                return self._captures.around(self._recurse(inner, record, after), field, type)
            if key == "grok":
                steps = self._grok.steps(grok_reference(source, field), self._captures)
                return self._captures.around(joined(steps), field, type, source.strip("%{}"))
            if not rule.file.startswith(BUILT_IN):
                check_regex(source)
            return field_regex(source, self._captures, field, type)

    def _recurse(self, descriptor: Descriptor, record: str, after: str | None) -> str:
        here = (descriptor.layers[0].file, record)
        if here in self._within or len(self._within) >= _DEEPEST:
            raise Mistake(f"a cycle: '{shortened(record)}' expands into itself")
        self._within.append(here)
        syntax = Syntax(descriptor)
        steps = self._steps(descriptor, list(syntax.split(syntax.rewritten(record))), after or "")
        self._within.pop()
        return joined(steps)


def check_regex(source: str) -> None:
    Expression.checked(field_regex(source, Captures(), "", ""))


def grok_reference(source: str, field: str) -> str:
    """A field's `grok` is a pattern or just the name of one. Its id does the capturing."""
    return f"%{{{source}}}" if source.isidentifier() else source.replace(f":{field}}}", "}")


def _literal(text: str) -> str:
    """Text as it stands, or as a config file would read its escapes."""

    def regex(piece: re.Match[str]) -> str:
        if piece[0].startswith(" "):
            return " +"
        if piece[0] == "\\t":
            return r"(?:\t|\\t)"
        return rf"\\?{re.escape(piece[0][1])}" if len(piece[0]) == 2 else re.escape(piece[0])

    return _LITERAL.sub(regex, text)


def _up_to(after: str | None, separator: str, has_spaces: bool) -> str:
    """A value of no known shape ends where the text after it begins. None: another follows."""
    if after is None:
        return r"[^\s?]*"
    after = after.replace("\\t", "\t").replace('\\"', '"')
    if after.startswith('"'):
        return _QUOTED
    if after.startswith(" ") and not (has_spaces and after.strip()):
        return _WORDS if has_spaces else r"\S*"
    if not after:
        ends = re.escape(separator[:1].strip(" ")) or r"\s"
        return ".*" if has_spaces else f"[^{ends}]*"
    first = re.escape(after[0])
    run = f"[^{first}]*+"
    if len(after) > 1:
        run += f"(?>(?:(?!{_literal(after)}){first}{run})*)"
    return rf"{run}|\S*" if after[0] in _IN_WORDS or after[0].isalnum() else run
