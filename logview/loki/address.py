"""Where a Loki is and how to be let in: from a source's name, and from logcli's environment."""

import os
from base64 import b64encode
from dataclasses import dataclass, field
from urllib.parse import SplitResult, unquote, urlsplit

from logview.errors import UsageError

_SCHEMES = {"loki": "http", "loki+https": "https"}
_USUAL_PORT = 3100
_PUSH_PATH = "/loki/api/v1/push"  # other programs are given it, so it gets pasted
_FORM = """'loki://HOST[:PORT]/{label="value"}'"""


@dataclass(frozen=True)
class Address:
    url: str  # this and `name` hold no credentials
    name: str
    headers: dict[str, str] = field(repr=False)
    secrets: tuple[str, ...] = field(repr=False)

    def without_secrets(self, text: str) -> str:
        """A server may quote what it was sent."""
        for secret in self.secrets:
            text = text.replace(secret, "***")
        return text


def read_address(spec: str) -> tuple[Address, str]:
    """The address, and the selector after it if there is one. No message quotes `spec`."""
    place, selector = _split(spec)
    if place in ("loki", "loki:"):
        url = _from_environment()
    else:
        url = _parsed(place, f"a Loki address has the form {_FORM}")
        if url.scheme not in _SCHEMES:
            raise UsageError(f"a Loki address has the form {_FORM}, or loki+https://…")
        port = f":{_USUAL_PORT}" if url.scheme == "loki" and url.port is None else ""
        url = url._replace(scheme=_SCHEMES[url.scheme], netloc=url.netloc + port)
    server = url.netloc.rpartition("@")[2] + url.path.rstrip("/").removesuffix(_PUSH_PATH)
    scheme = "loki+https" if url.scheme == "https" else "loki"
    return Address(f"{url.scheme}://{server}", f"{scheme}://{server}", *_access(url)), selector


def _split(spec: str) -> tuple[str, str]:
    if "{" not in spec and (start := spec.upper().find("%7B")) >= 0:
        spec = spec[:start] + unquote(spec[start:])
    place, brace, rest = spec.partition("{")
    if brace and "//" in place and not place.endswith("/"):  # the brace may be a password's
        raise UsageError(f"a selector comes after a slash, as in {_FORM}")
    try:
        rest.encode()
    except UnicodeEncodeError:
        raise UsageError("the Loki selector is not UTF-8") from None
    return place, (brace + rest).strip()


def _from_environment() -> SplitResult:
    text = os.environ.get("LOKI_ADDR", "").strip()
    if not text:
        raise UsageError(f"LOKI_ADDR is not set: set it, or name the server as in {_FORM}")
    complaint = "LOKI_ADDR must have the form http://HOST:PORT or https://HOST"
    url = _parsed(text if "://" in text else f"http://{text}", complaint)
    if url.scheme not in _SCHEMES.values():
        raise UsageError(complaint)
    return url


def _parsed(text: str, complaint: str) -> SplitResult:
    """A password with a bare slash in it would pass for a path, so a path may hold no @."""
    try:
        url = urlsplit(text)
        is_sound = url.hostname and url.port != 0 and text.isprintable()
    except ValueError:
        is_sound = False
    if not is_sound or url.query or url.fragment or "@" in url.path or "=" in url.path:
        raise UsageError(complaint)
    return url


def _access(url: SplitResult) -> tuple[dict[str, str], tuple[str, ...]]:
    """The headers, and the secrets in them. Credentials in the address outrank the variables."""
    tenant = _header_value(os.environ.get("LOKI_ORG_ID", ""), "LOKI_ORG_ID")
    headers = {"X-Scope-OrgID": tenant} if tenant else {}
    user = unquote(url.username or "") or os.environ.get("LOKI_USERNAME", "")
    password = unquote(url.password or "") or os.environ.get("LOKI_PASSWORD", "")
    token = "" if url.username or url.password else _token()
    if token and (user or password):
        raise UsageError("set LOKI_USERNAME and LOKI_PASSWORD, or a bearer token, but not both")
    if token:
        return {**headers, "Authorization": f"Bearer {token}"}, (token,)
    if not (user or password):
        return headers, ()
    pair = b64encode(os.fsencode(f"{user}:{password}")).decode()
    return {**headers, "Authorization": f"Basic {pair}"}, (pair, password or user)


def _token() -> str:
    token, path = os.environ.get("LOKI_BEARER_TOKEN", ""), os.environ.get("LOKI_BEARER_TOKEN_FILE")
    if path and not token:
        try:
            with open(path, encoding="ascii", errors="replace") as file:
                token = file.read(65_536)
        except OSError as error:
            raise UsageError(f"LOKI_BEARER_TOKEN_FILE cannot be read: {error.strerror}") from None
    return _header_value(token, "the bearer token")


def _header_value(text: str, what: str) -> str:
    text = text.strip()
    if not (text.isascii() and text.isprintable()):
        raise UsageError(f"{what} must be one line of ASCII")
    return text
