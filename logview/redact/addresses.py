"""Client addresses, cut to their /24 or /56 network."""

import ipaddress
import re
from collections.abc import Iterator, Set
from functools import lru_cache
from typing import Any

from logview.redact.decoding import Edit

_V4 = r"(?:\d{1,3}\.){3}\d{1,3}"
_ADDRESS = re.compile(
    rf"(?=[0-9a-fA-F:])(?<![\w.])(?:(?:[0-9a-fA-F]{{0,4}}:){{2,8}}(?:{_V4}|[0-9a-fA-F]{{1,4}})?(?!\w|\.\d)"
    rf"|{_V4}(?!\w|\.\d))",
    re.ASCII,
)
_CLIENT = (
    r"(?:client|remote|peer|source|src|real|connecting|caller|c|user)[-_. ]?"
    r"(?:ip(?:[-_.]?address)?|addr(?:ess)?|host)|client|remote|peer|rhost|src"
    r"|forwarded(?:[-_.]?for)?|xff"
)
_WORD_START = r"(?:(?<![a-z])|(?-i:(?<=[a-z])(?=[A-Z])))"
_CLIENT_NAME = re.compile(rf"(?:{_WORD_START}(?:{_CLIENT})|(?:^|\.)ip(?:_?address)?)\)?$", re.I)
_SERVER_NAME = re.compile(
    r"(?:^|\.)(?:host|server|destination|upstream|observer|local|node|pod)\.ip(?:_?address)?$", re.I
)
_LEAD_IN = re.compile(
    rf"""(?:{_WORD_START}(?:{_CLIENT}|from|for(?==))|(?<![\w.-])ip)"""
    r"""(?:[\s"'\\:=\[/{,]|stringValue|value|unknown,){1,40}$""",
    re.I,
)
_LIST_GAP = re.compile(r"""\]?(?::\d+)?["'\\]*,[ +]?(?:unknown,[ +]?)*["'\\\[]*""")
_ACCESS_FIELDS = re.compile(r" \S+ \S+ \[")
_LOOK_BACK = 72


@lru_cache(maxsize=4096)
def network_of(text: str) -> str | None:
    """The first address of the network; None if `text` is no address."""
    try:
        address = ipaddress.ip_address(text)
    except ValueError:
        return None
    if isinstance(address, ipaddress.IPv4Address):
        return text.rpartition(".")[0] + ".0"
    if mapped := address.ipv4_mapped:
        return f"::ffff:{network_of(str(mapped))}"
    return str(ipaddress.IPv6Address(int(address) >> 72 << 72))


@lru_cache(maxsize=4096)
def _role(name_end: str) -> str:
    if _SERVER_NAME.search(name_end):
        return "server"
    return "client" if _CLIENT_NAME.search(name_end) else ""


def _addresses(text: str) -> Iterator[tuple[int, str, str]]:
    """Where each stands, how it is written, and its network."""
    position = 0
    while found := _ADDRESS.search(text, position):
        # Java writes an IPv6 address and its port without brackets.
        for written in (found[0], found[0].rpartition(":")[0]):
            if network := network_of(written):
                yield found.start(), written, network
                position = found.start() + len(written)
                break
        else:
            position = found.start() + 1


def named_addresses(attrs: dict[str, Any]) -> tuple[set[str], set[str]]:
    """The addresses that their names call a client's, and those they call a server's."""
    found: dict[str, set[str]] = {"client": set(), "server": set()}
    for name, value in attrs.items():
        if role := _role(name[-_LOOK_BACK:]):
            found[role].update(written for _, written, _ in _addresses(str(value)))
    return found["client"], found["server"]


def clients_in_text(text: str) -> set[str]:
    """Addresses that the words before them call a client's, and those in a list after one."""
    clients, last_end = set(), None
    for start, written, _ in _addresses(text):
        end = start + len(written)
        if (
            (last_end is not None and _LIST_GAP.fullmatch(text, last_end, start))
            or _ACCESS_FIELDS.match(text, end, end + 200)
            or _LEAD_IN.search(text[max(0, start - _LOOK_BACK) : start])
        ):
            clients.add(written)
            last_end = end
        else:
            last_end = None
    return clients


def address_edits(text: str, clients: Set[str]) -> list[Edit]:
    return [
        Edit(start, start + len(written), network)
        for start, written, network in _addresses(text)
        if written in clients
    ]
