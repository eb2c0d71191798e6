"""Requests to one Loki. Every failure is a `LokiError` of one line."""

import os
import sys
import threading
from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING, Any, TypeVar

import orjson

from logview.loki.address import Address

if TYPE_CHECKING:
    import ssl

    import httpx

T = TypeVar("T")

# httpx would import its own command line, with click, pygments and rich. It does without it.
sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]

_TO_CONNECT, _TO_ANSWER, _LONGEST_WAIT = 10.0, 15.0, 120.0  # seconds
_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 8.0
_LONGEST_QUOTE = 400
_BLOCKED = 260  # Loki's status when a tenant may not write
_THIS_MACHINE = ("localhost", "127.0.0.1", "::1")
_HINTS = {
    "no org id": "set LOKI_ORG_ID",
    "CERTIFICATE_VERIFY_FAILED": "LOKI_CA_CERT_PATH names a certificate to trust",
    "WRONG_VERSION_NUMBER": "it may not speak TLS: try loki://",
}


class LokiError(OSError):
    def __init__(self, cause: str, status: int = 0, words: str = "", may_pass: bool = False):
        hint = next((f" ({hint})" for sign, hint in _HINTS.items() if sign in cause), "")
        super().__init__(cause + hint)
        self.status, self.words = status, words  # of Loki's answer, if there was one
        self.may_pass = may_pass  # the same request may well succeed later


class Connection:
    """`report` hears of a failure that is being retried, and then "" once it has passed."""

    def __init__(
        self,
        address: Address,
        tries: float = 1,
        report: Callable[[str], None] = lambda trouble: None,
    ) -> None:
        self.address, self.tries, self._report = address, tries, report
        self.closing = threading.Event()
        self._has_answered = False
        self._wait = _TO_ANSWER

    def get(self, path: str, **parameters: str | int) -> Any:
        """The `data` of the answer, which is None where Loki leaves it out."""
        content = self._request("GET", path, params=parameters)
        try:
            answer = _load(content)
            if answer["status"] == "success":
                return answer.get("data")
        except (ValueError, TypeError, KeyError):
            raise LokiError("the answer is not Loki's: is this the right address?") from None
        raise LokiError(f"Loki says: {self._quoted(str(answer.get('error', 'error')))}")

    def push(self, body: bytes) -> None:
        self._request("POST", "push", content=body, headers={"Content-Type": "application/json"})

    def retrying(self, attempt: Callable[[], T]) -> T:
        """Backs off for as long as a failure may pass, and there are tries left."""
        pause, tries = _FIRST_PAUSE, count(1)
        while True:
            try:
                result = attempt()
            except LokiError as error:
                if not error.may_pass or next(tries) >= self.tries:
                    raise
                self._report(str(error))
                if self.closing.wait(pause):
                    raise
                pause = min(2 * pause, _LONGEST_PAUSE)
            else:
                self._report("")
                return result

    def close(self) -> None:
        if "_client" in vars(self):
            self._client.close()
            del self._client

    @cached_property
    def _client(self) -> "httpx.Client":
        import httpx

        headers = {
            "User-Agent": "logview",
            "X-Loki-Response-Encoding-Flags": "categorize-labels",
            **self.address.headers,
        }
        if httpx.URL(self.address.url).host in _THIS_MACHINE:  # compressing would only cost time
            headers["Accept-Encoding"] = "identity"
        is_https = self.address.url.startswith("https:")
        return httpx.Client(headers=headers, verify=_tls(is_https), follow_redirects=False)

    def _request(self, method: str, path: str, **details: Any) -> bytes:
        import httpx

        url = f"{self.address.url}/loki/api/v1/{path}"
        timeout = httpx.Timeout(self._wait, connect=_TO_CONNECT)
        try:
            # A response refers to itself, and would keep its content until a full collection.
            with self._client.stream(method, url, timeout=timeout, **details) as response:
                content = b"".join(response.iter_bytes())
        except httpx.ReadTimeout:
            waited, self._wait = self._wait, min(2 * self._wait, _LONGEST_WAIT)
            raise LokiError(f"no answer in {waited:g} s", may_pass=True) from None
        except (httpx.ConnectError, httpx.ConnectTimeout) as error:
            # An address that has never answered is more likely wrong than down.
            cause = f"cannot connect: {self._cause(error)}"
            raise LokiError(cause, may_pass=self._has_answered) from None
        except (httpx.NetworkError, httpx.RemoteProtocolError, httpx.TimeoutException) as error:
            raise LokiError(f"the connection broke: {self._cause(error)}", may_pass=True) from None
        except (httpx.HTTPError, httpx.InvalidURL, ImportError, ValueError) as error:
            raise LokiError(f"cannot be asked: {self._cause(error)}") from None  # as by a proxy
        self._has_answered = True
        if response.is_success and response.status_code != _BLOCKED:
            return content
        words = content.decode(errors="replace")
        raise self._refusal(response.status_code, words, response.headers)

    def _refusal(self, status: int, words: str, headers: Mapping[str, str]) -> LokiError:
        if 300 <= status < 400:
            target = self._quoted(headers.get("location", "").partition("?")[0].rpartition("@")[2])
            return LokiError(f"{status} redirects to {target}, which is not followed", status)
        words = self.address.without_secrets(words)
        cause = f"Loki says {status}: {self._quoted(words) or 'no reason'}"
        return LokiError(cause, status, words, may_pass=status == 429 or status >= 500)

    def _cause(self, error: Exception) -> str:
        text = str(error) or type(error).__name__
        return self._quoted(text.partition("] ")[2] if text.startswith("[Errno") else text)

    def _quoted(self, text: str) -> str:
        line = " ".join(self.address.without_secrets(text).split())
        return line if len(line) <= _LONGEST_QUOTE else line[:_LONGEST_QUOTE] + "…"


def _load(content: bytes) -> Any:
    try:
        return orjson.loads(content)
    except orjson.JSONDecodeError:  # a line that is not UTF-8 must not cost the whole page
        return orjson.loads(content.decode(errors="replace"))


def _tls(is_needed: bool) -> "ssl.SSLContext":
    import ssl

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if not is_needed:  # loading the system's certificates takes a while
        return context
    setting = os.environ.get
    if setting("LOKI_TLS_SKIP_VERIFY", "").lower() in ("1", "t", "true"):
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    name = "LOKI_CA_CERT_PATH"
    try:
        if authority := setting(name):
            context.load_verify_locations(authority)
        else:
            context.load_default_certs()
        if certificate := setting(name := "LOKI_CLIENT_CERT_PATH"):
            context.load_cert_chain(certificate, setting("LOKI_CLIENT_KEY_PATH") or None, "")
    except OSError as error:
        raise LokiError(f"{name} cannot be used: {error.strerror or error}") from None
    return context
