"""The pieces that a regular expression is made of, in PCRE's and Oniguruma's spellings."""

import re

_MEMBER = r"\[:\^?\w+:\]|\\."
_FLAT_SET = rf"\[\^?+\]?+(?>(?:{_MEMBER}|[^\]\\])*)\]"
INNER_SET = rf"\[\^?+(?>(?:{_MEMBER}|[^\[\]\\])+)\]"
NESTED_SET = rf"\[\^?+\]?+(?>(?:{_MEMBER}|{INNER_SET}|[^\[\]\\])+)\]"
_TOKEN = r"""
      (?P<reference>%\{(?P<pattern>[A-Za-z_]\w*)(?::(?P<field>[^:{}]*)(?::(?P<type>[^{}]*))?)?\})
    | (?P<verbatim>\\Q(?P<text>.*?)(?:\\E|\Z))
    | (?P<backreference>\\k[<'{](?P<target>[^>'}]+)[>'}] | \\(?P<number>[1-9]))
    | (?P<escape>\\[xpP]\{[^}]*\} | \\.)
    | (?P<set>SET)
    | (?P<comment>\(\?\#[^)]*\))
    | (?P<flags>\(\?[a-z-]+\))
    | (?P<named>\(\?(?:P?<(?![=!])|')(?P<name>[^>']+)[>'])
    | (?P<unnamed>\((?![?*]))
    | (?P<open>\()
    | (?P<close>\))
    | (?P<repeat>[*+?] | \{\d*(?:,\d*)?\})
    | (?P<bar>\|)
    | (?P<other>.)
    """
TOKEN = re.compile(_TOKEN.replace("SET", _FLAT_SET), re.VERBOSE | re.DOTALL)
# To Oniguruma, and so in grok, a set may hold others. To PCRE a [ within one is a character.
GROK_TOKEN = re.compile(_TOKEN.replace("SET", f"{NESTED_SET}|{_FLAT_SET}"), re.VERBOSE | re.DOTALL)
OPENING = ("named", "unnamed", "open")
