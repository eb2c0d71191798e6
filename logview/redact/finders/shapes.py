"""Secrets that are known by their shape, with no key beside them."""

import re
from collections.abc import Iterator

from logview.parse.patterns import lazy
from logview.redact.cues import Cues, folded
from logview.redact.decoding import Edit
from logview.redact.finders.extents import pem_end
from logview.redact.names import MASK

_PREFIXES = {  # of the providers' tokens, by the cue that they begin with
    "ghp_": "ghp_",  # GitHub
    "gho_": "gho_",
    "ghu_": "ghu_",
    "ghs_": "ghs_",
    "ghr_": "ghr_",
    "github_pat_": "github_pat_",
    "glpat-": "glpat-",  # GitLab
    "glrt-": "glrt-",
    "gldt-": "gldt-",
    "glptt-": "glptt-",
    "atatt": "ATATT",  # Atlassian
    "dapi": r"dapi(?=[\da-f]{32})",  # Databricks
    "tskey-": "tskey-",  # Tailscale
    "lin_api_": "lin_api_",  # Linear
    "gsk_": r"gsk_(?=[A-Za-z\d]{30})",  # Groq
    "sq0": "sq0(?:atp|csp)-",  # Square
    "nrak-": "NRAK-",  # New Relic
    "pmak-": "PMAK-",  # Postman
    "sntry": "sntry[su]_",  # Sentry
    "rubygems_": r"rubygems_(?=[\da-f]{48})",
    "xox": "xox[a-z]-",  # Slack
    "xapp-": "xapp-",
    "sk_": "sk_(?:live|test)_",  # Stripe
    "rk_live_": "rk_live_",
    "whsec_": "whsec_",
    "sk-": r"sk-(?=[\w-]{0,64}?[A-Za-z\d]{16})",  # OpenAI, Anthropic
    "aiza": "AIza",  # Google
    "ya29.": r"ya29\.",
    "gocspx-": "GOCSPX-",
    "sg.": r"SG\.",  # SendGrid
    "npm_": r"npm_(?=[A-Za-z\d]{30})",
    "pypi-": "pypi-Ag",
    "hf_": r"hf_(?=[A-Za-z\d]{30})",  # Hugging Face
    "dop_v1_": "dop_v1_",  # DigitalOcean
    "dckr_pat_": "dckr_pat_",  # Docker
    "shp": "shp(?:at|ss|ca|pa)_",  # Shopify
    "hvs.": r"hvs\.",  # Vault
    "glsa_": "glsa_",  # Grafana
    "glc_": "glc_ey",
    "age-secret-": "AGE-SECRET-KEY-",
}
_OPTIONS = {  # that take a password, by program
    **dict.fromkeys(("mysql", "mariadb"), r"""-p(?:\\*+["'](?=[^\s,\]]))?"""),
    "sshpass": "-p{gap}?",
    "redis-cli": "-a{gap}",
    **{f"{tool} login": "-p{gap}" for tool in ("docker", "podman", "registry", "az", "oc")},
    "mongo": "-p{gap}",
    **dict.fromkeys(("sqlcmd", "ipmitool", "mosquitto_"), "-P{gap}"),
    **dict.fromkeys(("ldapsearch", "ldapadd", "ldapmodify"), "-w{gap}"),
    "smbclient": r"-U{gap}?[\w./@\\-]++%",
    "openssl enc": "-k{gap}",
    **dict.fromkeys(("snmpwalk", "snmpget"), "-[cAX]{gap}"),
}
_APART = r"(?<![^\W_])"
_GAP = r"""(?:\\*+["']?,? ?\\*+["']?(?<![\w-]))"""  # between arguments, in a line or in a list
_ARGUMENT = (
    r"""(?!\d++:\d|/\w++/)(?P<secret>(?<=")[^"\\\n]++|(?<=')[^'\n]++|[^\s"'\\,\]-][^\s"'\\]*+)"""
)
_AWS_KEY = rf"{_APART}(?P<secret>A[KS]IA[A-Z\d]{{16}})\b"
_SCRAMBLED = r"(?=[\w.%~/-]{0,64}?[a-z\d][A-Z])(?=[\w.%~/-]{0,64}?\d)[\w.%~/-]{19,}\w"
_PATH = r"(?P<secret>[\w/@-]{12,}+)"
_SQL_STRING = r"""\\*+(["'])(?P<secret>(?>(?:\1\1|\\+[^"'\\]|(?!\1)[^\\\n])+))"""
_PEM = "-----begin "
_CARD_CUES = ("0" * 14, "0000 0000 0000 ", "0000-0000-0000-", "0000 000000 ", "0000-000000-")
_CARD = (
    r"(?<![\w.-])(?P<secret>(?=4|5[1-5]|2[2-7]|35|6[0245])\d{4}([ -]?)\d{4}\2\d{4}\2\d{4}"
    r"|3[47]\d\d([ -]?)\d{6}\3\d{5}|3[068]\d\d([ -]?)\d{6}\4\d{4})(?!\w|[.-]\w)"
)

# Each pattern is tried where its cue stands.
_SOURCES = {
    **{
        cue: rf"{_APART}(?P<secret>{prefix}[\w-]{{14,}}+(?>(?:\.[\w-]{{8,}}+)*))"
        for cue, prefix in _PREFIXES.items()
    },
    **{
        program: rf"""{program}[\w-]{{0,8}}+(?=[ "'\\])[^\n|;&]{{0,200}}?[ "']"""
        + option.format(gap=_GAP)
        + _ARGUMENT
        for program, option in _OPTIONS.items()
    },
    **dict.fromkeys(_CARD_CUES, _CARD),
    _PEM: r"(?P<secret>-----BEGIN [A-Z\d ]{0,30}PRIVATE KEY)",
    "token ": rf"(?i:token) (?P<secret>{_SCRAMBLED})",
    "code=": rf"(?<=[?&])code=(?P<secret>{_SCRAMBLED})",  # OAuth's
    "sig=": r"(?<=[?&;])sig=(?P<secret>[\w%+/=-]++)",
    "password is": r"(?i:password) is(?: generated for \S+)?(?::| (?=[A-Za-z]*+[\d!#$%&*@])) ?"
    r"(?P<secret>[^\s\"\\]{6,}+)",
    "curl ": rf"""curl [^\n|;&]{{0,200}}?(?<=[ "'])-b{_GAP}[\w.-]++=(?P<secret>[^\n"'\\]++)""",
    "akia": _AWS_KEY,
    "asia": _AWS_KEY,
    "eyj": r"(?<![^\W_])(?P<secret>eyJ[\w-]{8,4096}+(?>(?:\.[\w-]*+(?<!\.)|\.(?=\.)){1,4})=*+)",
    "bearer": r"(?i:bearer)[ +]++"
    r"(?P<secret>(?=[\w.~+/-]{20}|[A-Za-z._-]{0,19}+\d)[\w.~+/-]{6,}+=*+)",
    "basic ": r"Basic (?P<secret>(?=\S{0,64}?[a-z\d][A-Z]\S{0,64}?[A-Z\d=])"
    r"(?>(?:[A-Za-z\d+/]{4}){2,})(?:[A-Za-z\d+/]{2}[A-Za-z\d+/=]=)?)(?![\w=])",
    "hooks.": rf"hooks\.(?:slack|zapier)\.com/\w++/{_PATH}",
    "/hooks/": r"/hooks/(?P<secret>(?=[a-z]*+\d)[a-z\d]{26}\b|\w{17}/\w{40,}+)",
    "/webhook": rf"(?:(?<=\.com/api)/webhooks/\d++|(?<=office\.com)/webhook(?:b2)?)/{_PATH}",
    "/bot": r"/bot(?P<secret>\d{6,}+:[\w-]{30,}+)",  # Telegram
    "jdbc:oracle:": r"jdbc:oracle:\w++:[\w$#]++/(?P<secret>[^\s@]{1,256}+)@",
    "identified ": rf"(?i:identified (?:with \S++ )?(?:by|as) (?:password )?){_SQL_STRING}",
    "identified by ": r"IDENTIFIED BY (?!PASSWORD|RANDOM|VALUES)(?P<secret>[\w$#]++)",  # Oracle
    "set password": rf"(?i:set password for [^\s=]{{1,200}}+ ?= ?(?:password\()?){_SQL_STRING}",
    "unseal key ": r"Unseal Key \d++: (?P<secret>[\w+/=]{16,}+)",
    "auth plain ": r"AUTH PLAIN (?P<secret>(?=[A-Z]*+[a-z\d])[A-Za-z\d+/]{8,}+=*+)",  # SMTP
    **dict.fromkeys(
        ("$0", "$y$", "$apr", "$argon"),  # a password's hash, as crypt writes it
        r"(?P<secret>\$(?:2[aby]|[156y]|apr1|argon2i?d?)\$[\w$=,]{0,40}[\w./+$]{22,}+)",
    ),
    **dict.fromkeys(
        (" -u", '"-u', "'-u", "--user", "--proxy-user"),
        rf"""(?:[ "']-u|(?<![\w-])--(?:proxy-)?user=?){_GAP}?"""
        r"""(?!\d++:)[\w.@-]{1,64}+:(?P<secret>[^\s"'\\]++)""",
    ),
}
_SHAPES = {cue: lazy(source, re.ASCII) for cue, source in _SOURCES.items()}
SHAPE_CUES = frozenset(_SHAPES)
_CUES = Cues(SHAPE_CUES)
_AFTER_AN_ID = re.compile(r"(?i:span|trace|parent)[\w.-]{0,4}\W{1,8}$")
_AFTER_A_JSON_KEY = re.compile(r'(\\*+"): ?$')


def shape_edits(text: str, adds_quotes: bool) -> Iterator[Edit]:
    """With `adds_quotes`, a number that is masked in JSON becomes a string."""
    end = 0
    for position, cue in _CUES.places(folded(text)):
        if position >= end and (found := shape_at(text, position, cue)):
            start, end = found.span("secret")
            if cue == _PEM:
                end = pem_end(text, start) or end
            key = _AFTER_A_JSON_KEY.search(_before(found)) if cue in _CARD_CUES else None
            yield Edit(start, end, f"{key[1]}{MASK}{key[1]}" if key and adds_quotes else MASK)


def shape_at(text: str, position: int, cue: str) -> re.Match[str] | None:
    found = _SHAPES[cue].match(text, position)
    if found and cue in _CARD_CUES:
        return found if _passes_luhn(found[0]) and not _AFTER_AN_ID.search(_before(found)) else None
    return found


def _before(found: re.Match[str]) -> str:
    return found.string[max(0, found.start() - 24) : found.start()]


def _passes_luhn(number: str) -> bool:
    digits = [int(digit) for digit in reversed(number) if digit.isdigit()]
    return (sum(digits[::2]) + sum(sum(divmod(2 * d, 10)) for d in digits[1::2])) % 10 == 0
