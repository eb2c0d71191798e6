"""Finding each secret key that has a value in text, however the pair is written."""

import re
from collections.abc import Iterator

from logview.redact.decoding import SOFT_BREAK, Edit
from logview.redact.finders.extents import QUOTE, string_end
from logview.redact.finders.shapes import shape_edits
from logview.redact.finders.urls import userinfo_edits
from logview.redact.finders.values import Values, string_edits
from logview.redact.names import Key, Keys

_Q = QUOTE.pattern
_VALUE = rf"[Vv]alue{_Q}\s*+:\s*+(?:\{{\s*+{_Q}(?:string|bytes)_?[Vv]alue{_Q}\s*+:\s*+)?"
_INDEX = r"\]?(?:\[\d*+\])?"
_JOINT = re.compile(
    rf"(?P<listed>{_Q})\s*+,\s*+{_Q}{_VALUE}"  # {"name": "token", "value": …}, as in OTLP
    # <add key="token" value="…"/>, {Name:TOKEN,Value:…}, and the same in two lines of YAML
    rf"|(?P<beside>(?:{_Q})?[\s,]{{1,80}}+(?:Parameter)?[Vv]alue(?:=|: ?))"
    rf"|(?P<named>(?:{_Q}|</(?:name|key)>\s*+<(?:value|string))>)(?=[^<]{{1,8192}}+</)"
    rf"|(?P<part>{_Q}(?:{SOFT_BREAK}{{2,4}}|\n\n))"  # of a multipart form
    rf"|(?P<serialized>{_Q};s:\d++:)"  # by PHP
    rf"|{_INDEX}(?P<quoted>{_Q})\]?\s*+(?:=>|:=?|=(?!=))\s*+"
    rf"|(?P<paired>{_Q})(?:,\s*+| a\d++=)(?=b?{_Q}(?!--))"  # ("token", "…"), and auditd's arguments
    rf"|{_INDEX}(?:(?P<equals>=>?[ \t]*+(?![\w.-]++=(?!=|\s|$))|=)"
    r"|[ \t]++(?:=>?|:=)[ \t]*+)(?!=)"
    r"|(?P<colon>\]?[ \t]*+:(?!:|//)[ \t]*+(?:!!\w++ )?)"
    r"|(?P<element>(?: [\w:.-]++=[^<>]{1,256}+(?<!/))?>"
    r"(?:(?P<cdata><!\[CDATA\[)|(?=[^<]{1,8192}+</)))"
    r"|(?P<sql> [EN]?)(?=')"
    r"|(?P<option>,? ++)(?![-<|>&])"
)
_CDATA = re.compile(r"(?>(?:(?!\]\]>).)*)")
_BLOCK = re.compile(  # of YAML: `|` or `>`, and the lines below that are indented alike
    rf"[|>][+-]?[\n{SOFT_BREAK}]++( ++)(?P<text>[^\n{SOFT_BREAK}\"\\]++"
    rf"(?>(?:[\n{SOFT_BREAK}]++\1[^\n{SOFT_BREAK}\"\\]++)*))"
)
_VALUE_FIRST = re.compile(rf"{_VALUE}({_Q})")
_NAME_SECOND = re.compile(rf"""\s*+\}}?\s*+,\s*+{_Q}(?i:key|name){_Q}\s*+:\s*+{_Q}([^"'\\]++)""")

# These are matched against the text just before a key.
_LOOK_BACK = 80
_OPTION = re.compile(r"""(?:^|[\s\[("'=])--?(?!no-|ask-)(?:\w[\w.-]*)?$""")
_PATH = re.compile(r"/[\w.-]*$")
_IN_A_VALUE = re.compile(r"[/=][\w.-]*$")
_QUERY = re.compile(r"[?&][^\s=]*$")
_TAG = re.compile(r"<[\w:.-]*$")
_IN_SEQUENCE = re.compile(rf"([(\[,])\s*b?{_Q}[\w-]*$")
_AS_NAME = re.compile(rf"""(?i:key|name){_Q}\s*:\s*{_Q}[^"']*$""")
_AS_ATTRIBUTE = re.compile(rf"(?i:key|name)(?:[=>]|: ?)(?:{_Q})?[\w.\[-]*$")
_IN_PACKAGE = re.compile(r"\w\.(?:[A-Z]\w*)?$")
_LINE_START = re.compile(rf"[\n{SOFT_BREAK}][ \t]*(?:[<>] )?[\w-]*$")


def secret_edits(text: str, keys: Keys, *, has_lines: bool, adds_quotes: bool) -> list[Edit]:
    """With `has_lines`, the text starts where a line does. For `adds_quotes`, see Values."""
    userinfo = sorted(userinfo_edits(text)) if "://" in text or "@" in text else []
    values, position, passed = Values(text, adds_quotes), 0, 0
    for key in keys.find(text):
        while passed < len(userinfo) and userinfo[passed].end <= key.start:
            passed += 1
        if key.start < position or (passed < len(userinfo) and userinfo[passed].start <= key.start):
            continue  # within what is masked already
        joint = _JOINT.match(text, key.end)
        before = text[max(0, key.start - _LOOK_BACK) : key.start]
        if has_lines and key.start < _LOOK_BACK:
            before = "\n" + before
        if joint and key.covers(text, joint.end()) and _is_a_pair(key, joint, before):
            position = _mask_value(values, key, joint, before)
        elif (start := key.value_after_gap(text)) and not _IN_A_VALUE.search(before):
            position = values.any(key, start)
    keyless = shape_edits(text, adds_quotes)
    return [*userinfo, *values.edits, *_values_before_names(text, keys), *keyless]


def _is_a_pair(key: Key, joint: re.Match[str], before: str) -> bool:
    """Tells a key and its value from a word in prose, a path or a list of names."""
    if joint["option"] or joint["sql"]:
        return _is_option(before) or bool(joint["sql"] and key.name == "password")
    if joint["paired"]:
        opening = _IN_SEQUENCE.search(before)
        return _is_option(before) or bool(opening and (key.is_header or opening[1] == "("))
    if joint["listed"]:
        return bool(_AS_NAME.search(before))
    if joint["beside"] or joint["named"] or joint["part"]:
        return bool(_AS_ATTRIBUTE.search(before))
    if joint["element"]:
        return bool(_TAG.search(before))
    if joint["colon"]:
        # Programs and loggers are often named so, and stand before a colon.
        is_a_name = key.name == "session" and before.endswith(("-", ".", "_"))
        if joint["colon"].startswith("  ") and joint.string[key.start].isupper():
            is_a_name |= bool(_IN_PACKAGE.search(before))  # a Java class in a padded column
        return not (is_a_name or _PATH.search(before))
    return True


def _is_option(before: str) -> bool:
    return "-" in before and bool(_OPTION.search(before))


def _mask_value(values: Values, key: Key, joint: re.Match[str], before: str) -> int:
    start = joint.end()
    if joint["cdata"] and (content := _CDATA.match(joint.string, start)):
        return values.string(key, start, content.end())
    if joint["element"] or joint["named"]:
        return values.string(key, start, joint.string.index("<", start))
    if joint["colon"] and (block := _BLOCK.match(joint.string, start)):
        return values.string(key, *block.span("text"))
    return values.any(
        key,
        start,
        key_quote=joint["listed"] or joint["quoted"] or joint["paired"] or "",
        in_query=bool(joint["equals"] and _QUERY.search(before)),
        takes_line=bool(joint["colon"] and _LINE_START.search(before)),
    )


def _values_before_names(text: str, keys: Keys) -> Iterator[Edit]:
    position = 0
    while value := _VALUE_FIRST.search(text, position):
        end, position = string_end(text, value.end(), value[1])
        name = _NAME_SECOND.match(text, position)
        if name and (key := keys.ending(name[1])) and key.covers(text, value.end()):
            yield from string_edits(text, value.end(), end, key)
