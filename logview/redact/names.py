"""Which names stand for secrets. A name is judged by its words, and mostly by its last."""

import re
import string
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from logview.redact import value_kinds
from logview.redact.cues import Cues, folded

MASK = "***"

# Each secret name holds one of these, so only text that does is looked at.
_STEMS = (
    *("pass", "pw", "secret", "token", "key", "sess", "cookie", "auth", "cred", "jwt", "sig"),
    *("psk", "otp", "cvv", "cvc", "bearer", "salt"),
)
# However the words before them are joined on, as in PGPASSWORD.
_SECRET_ENDINGS = (
    *("password", "passwords", "passwd", "passphrase", "passcode", "secret", "token", "jwt"),
    *("authorization", "setcookie", "cookie", "cookies", "sessionid", "sessid", "session"),
    *("basicauth", "amzsignature", "googsignature", "hubsignature", "authcode"),
    *("authorizationcode", "secretid", "accesssignature", "requirepass", "masterauth"),
    *("passwort", "basicauthuserinfo"),
    *(
        f"{kind}{word}"
        for kind in ("db", "pg", "sql", "user", "admin", "root", "store", "key", "ssh", "bind")
        for word in ("pass", "pwd", "pw")
    ),
    *(
        f"{kind}key"
        for kind in (
            *("api", "access", "secret", "private", "priv", "signing", "encryption", "master"),
            *("account", "shared", "auth", "license", "subscription", "session", "client"),
            *("app", "application", "consumer", "hmac", "aes", "crypto", "ssh", "tls", "ssl"),
            *("jwt", "admin", "deploy", "unseal", "decryption", "pass", "security"),
        )
    ),
)
_SECRET_WORDS = {"psk", "otp", "totp", "cvv", "cvc", "bearer"}
_CREDENTIALS = {"credential", "credentials", "creds", "secrets"}
_IN_VARIABLES = {"key", "salt"}  # as in STRIPE_KEY
_SETTINGS = ("password", "passphrase", "pass", "pw", "key", "auth")
_DOUBTFUL_WORDS = {"key", "keys", "sig", "signature", "tokens"}
_TELLING_WORDS = {"pass", "token", "key"}
_STRONG_WORDS = {"password", "passwd", "secret", "apikey"}
_PLAIN_ENDINGS = (
    *("possession", "obsession", "firstpass", "secondpass", "renderpass", "proxypass"),
    *(
        f"{kind}key"
        for kind in (
            *("cache", "primary", "foreign", "sort", "partition", "routing", "idempotency"),
            *("public", "pub", "host", "object", "row", "group", "dedup", "lock", "shard"),
        )
    ),
)
# These leave a name what it was: `password_confirmation` is a password.
_FORMS = {
    *("confirmation", "confirm", "repeat", "again", "old", "new", "current", "value", "string"),
    *("hash", "plain", "plaintext", "raw", "base", "b", "hex", "pem", "encrypted", "header"),
    *("digest", "prod", "production", "staging", "dev", "test", "live"),
}
# These make it a fact about a secret: `token_id` is no token.
_FACTS = {
    *("id", "ids", "name", "file", "path", "dir", "url", "uri", "endpoint", "type", "ref", "arn"),
    *("version", "algorithm", "alg", "fingerprint", "prefix", "at", "time", "expiry", "expires"),
    *("namespace", "policy", "provider", "encoder", "encryption"),
}

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[^\W\d_A-Za-z]+")
_LONGEST = 80  # characters of a name that are read on either side of its stem
_NAME_CHARACTERS = string.ascii_letters + string.digits + "_.-"
_REST_OF_NAME = re.compile(rf"[\w.-]{{0,{_LONGEST}}}(?<![._-])")
_FIRST_WORD = re.compile(r"(?i:api|access|secret|private|license|master|encryption) $")
_NAME_END = re.compile(r"[\])]?(?:\[\d*\])?$")  # as in user[token][] or cs(Cookie)


class Key(NamedTuple):
    """A secret name, from the word that makes it so."""

    start: int
    end: int
    name: str  # that word, in lower case
    is_header: bool = False
    values: re.Pattern[str] | None = None  # if only some of its values are secrets
    is_a_setting: bool = False  # no word of prose, such as `secret` or `session`

    @property
    def is_cookie(self) -> bool:
        return self.name in ("cookie", "cookies", "setcookie")

    @property
    def is_credentials(self) -> bool:
        return self.name == "authorization"

    @property
    def is_doubtful(self) -> bool:
        """Such a name is mostly no secret's, so it counts only right before a telling value."""
        return self.values in value_kinds.TELLING

    def value_after_gap(self, text: str) -> int | None:
        """Where its value starts if only white space parts them, as in `requirepass k9Zq7x`."""
        gap = value_kinds.AFTER_A_GAP.match(text, self.end) if self.is_a_setting else None
        return gap.end() if gap else None

    def covers(self, text: str, start: int = 0) -> bool:
        """Whether the value at `start` is a secret."""
        return self.values is None or bool(self.values.match(text, start))


class Keys:
    """`db_password` and `SECRET_KEY_BASE` are secret, but not `tokens_used` or `cache_key`."""

    def __init__(self, extra: tuple[str, ...]) -> None:
        self._extra = [words for key in extra if (words := re.findall(r"[^\W_]+", key.lower()))]
        self.own_stems = {words[-1] for words in self._extra}
        self.stems = {*_STEMS, *self.own_stems}
        self._cues = Cues(self.stems)
        self._judged = lru_cache(maxsize=4096)(self._judge)
        self._cached = lru_cache(maxsize=4096)(self._in_name)

    def find(self, text: str) -> Iterator[Key]:
        end = 0
        for position, _ in self._cues.places(folded(text)):
            if position >= end and (key := self.around(text, position)):
                end = key.end
                yield key

    def around(self, text: str, position: int) -> Key | None:
        """The key, if the name that has a stem at this position is one."""
        rest = _REST_OF_NAME.match(text, position)
        before, end = text[max(0, position - _LONGEST) : position], rest.end() if rest else position
        start = position - len(before) + len(before.rstrip(_NAME_CHARACTERS))
        if spaced := text[start:end].lower() == "key" and _FIRST_WORD.search(before):
            start -= len(spaced[0])
        key = self._judged(text[start:end])
        return key and Key(start + key.start, end, *key[2:])

    def ending(self, name: str) -> Key | None:
        """The key that makes this name secret."""
        return self._of_name(name)[0]

    def enclosing(self, name: str) -> Key | None:
        """The first key that ends an earlier part of a dotted name."""
        return self._of_name(name)[1]

    def of_member(self, name: str, members: Mapping[str, Any]) -> Key | None:
        """As `ending`, but `value` goes by the name beside it: {"name": "token", "value": …}."""
        key = self.ending(name)
        if not key and name.endswith(("value", "Value")) and name[-6:-5] in ("", "."):
            names = (members.get(name[:-5] + last) for last in ("name", "key", "Name", "Key"))
            key = next((self.ending(each) for each in names if type(each) is str), None)
        return key if key and key.covers(str(members[name])) else None

    def _of_name(self, name: str) -> tuple[Key | None, Key | None]:
        return (self._cached if len(name) <= 2 * _LONGEST else self._in_name)(name)

    def _in_name(self, name: str) -> tuple[Key | None, Key | None]:
        last = (key for key in self.find(name) if _NAME_END.match(name, key.end))
        parents = (name[: dot.start()] for dot in re.finditer(r"\.", name[: 4 * _LONGEST]))
        inner = (key for each in parents for key in self.find(each) if key.end == len(each))
        own, outer = (next((k for k in keys if not k.is_doubtful), None) for keys in (last, inner))
        return own, outer

    def _judge(self, name: str) -> Key | None:
        if (start := self._start_of_extra(name)) is not None:
            return Key(start, len(name), "")
        found = list(_WORD.finditer(name))
        while len(found) > 1 and found[-1][0].lower() in _FORMS:
            found.pop()
        words = [word[0].lower() for word in found]
        if not words or (joined := "".join(words)).endswith(_PLAIN_ENDINGS):
            return None
        last = words[-1]
        ending = next(filter(joined.endswith, _SECRET_ENDINGS), "")
        key = Key(found[-1].start(), len(name), ending or last, words[0] == "x")
        if ending or last in _SECRET_WORDS:
            is_compound = "_" in name and last in ("secret", "token")
            return key._replace(
                is_header=key.is_header or key.is_cookie or key.is_credentials,
                is_a_setting=is_compound or ending.endswith(_SETTINGS),
            )
        values = _secret_values(words, is_variable=name.isupper() and "_" in name)
        return key._replace(values=values) if values else None

    def _start_of_extra(self, name: str) -> int | None:
        """Where one of the user's own keys begins, if the name ends in it."""
        for words in self._extra:
            spelling = "[-_. ]?".join(map(re.escape, words))
            if found := re.search(rf"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?i:{spelling})$", name):
                return found.start()
        return None


def _secret_values(words: list[str], is_variable: bool) -> re.Pattern[str] | None:
    """Which values are secrets under a name that does not settle it. None if none is."""
    last = words[-1]
    if last in ("pass", "pw") or last.endswith("pwd") or (is_variable and last in _IN_VARIABLES):
        return value_kinds.NO_PATH_OR_COUNT
    if last in _CREDENTIALS or "".join(words).endswith("apikeys"):
        return value_kinds.NO_WORD
    if last == "auth":
        return value_kinds.LIKE_A_LOGIN
    if last in _FACTS:
        return None
    if not _STRONG_WORDS.isdisjoint(words):
        return value_kinds.LIKE_A_PASSWORD
    tells = last in _DOUBTFUL_WORDS or not _TELLING_WORDS.isdisjoint(words)
    return value_kinds.RANDOM if tells else None


@lru_cache(maxsize=8)
def keys_with(extra: tuple[str, ...]) -> Keys:
    return Keys(extra)
