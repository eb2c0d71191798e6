"""What a value must look like to be a secret, where its name alone leaves doubt."""

import re

from logview.parse.patterns import lazy

_OPENING = r"""[\\"'\[ ]{0,12}+"""
NO_PATH_OR_COUNT = re.compile(
    rf"{_OPENING}(?!~?/|[A-Za-z]:\\|\w+://|(?<=- PASS: )"
    rf"|(?i:\d{{1,3}}|true|false|yes|no|ok)(?![^\s,;)}}\"'\\]))"
)
NO_WORD = re.compile(rf"{_OPENING}(?![A-Za-z][a-z-]*+(?![^\s,;.)}}\"'\\])|~?/)")
_CHARACTER = r"[\w+/%=-]"
RANDOM = re.compile(
    rf"{_OPENING}(?!/)(?={_CHARACTER}{{16}})(?={_CHARACTER}{{0,64}}?\d[A-Za-z])"
    rf"(?={_CHARACTER}{{0,64}}?[a-z\d][A-Z]|[0-9a-f]{{32}}\b)"
)
_SIGN = r"[\w!@#$%^*+?-]"
# Letters with a digit or a symbol among them, unlike a word, a path, a time or an amount.
_MIXED = (
    rf"(?={_SIGN}{{6}})(?!\d{{4}}-\d\d-)(?={_SIGN}{{0,64}}?(?:[A-Za-z][\d!@#$%^*]{_SIGN}|[a-z]\d))"
)
LIKE_A_PASSWORD = lazy(rf"{_OPENING}{_MIXED}|{RANDOM.pattern}")
_USER = r"[A-Za-z][\w.@-]{0,64}+:"
_BOTH_CASES = rf"(?={_SIGN}{{8}})(?=\w{{0,64}}?[a-z][A-Z\d])(?=[^\sA-Z]{{0,64}}+[A-Z]){_MIXED}"
LIKE_A_LOGIN = lazy(
    rf"""{_OPENING}{_USER}{_MIXED}|\(\\*+["']|{RANDOM.pattern}"""
    # Before a bare colon, `auth` is mostly a logger's name.
    rf"""|(?<!auth:)(?<!auth: ){_OPENING}(?:{_USER}[^\s:/"'\\]|{_BOTH_CASES})"""
)
AFTER_A_GAP = lazy(rf"""[ \t]++(?:\| ++)?(?=\\*+["'][^\s,:;}}\])]|{_MIXED}{_SIGN}++(?![=:(/]))""")
TELLING = (RANDOM, LIKE_A_PASSWORD, LIKE_A_LOGIN)  # they say more than the name does
