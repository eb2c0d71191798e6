"""What a piece of a header looks like: prose, a process, a thread, a place in code, a logger."""

from functools import lru_cache

from logview.levels import LEVEL_WORDS
from logview.parse.fields import services
from logview.parse.fields.http import METHODS
from logview.parse.patterns import lazy

_remembered = lru_cache(maxsize=4096)  # shapes differ, but most of their words do not

_SENTENCE = lazy(services.SENTENCE_WORD)
_NO_SERVICE = lazy(services.NO_SERVICE)
_PLAIN_WORD = lazy(r"[^\W\d_][^\W\d_A-Z]*+(?:'\w+)?[.,;!?]*")

CODE = lazy(services.CODE)
METHOD = lazy(METHODS)
PROCESS = lazy(r"(?:#|(?i:pid)[ =:]?)?(\d{1,10})(?:[:#](\d{1,15}))?")
PLACE = lazy(
    rf"(?:(?P<before>[A-Za-z_]\w*+)@)?(?P<file>[\w./@+-]+\.(?:{services.SOURCE_FILE}))"
    r"(?::(?P<within>[A-Za-z_]\w*+))?[:(.] ?(?P<line>\d{1,9})\)?"
    r"(?:(?: in |:| - )(?P<after>[\w.<>]++)(?:\(\))?)?"
)
# A logger may have its thread before it, and a function, a line or a process behind it.
LOGGER = lazy(
    r"(?P<thread>.*:(?=[\w.$]++@\d++$))?"
    r"(?P<name>/?[A-Za-z_](?>(?:\.\[[^\]]*+\]|[\w.$/-]|@(?!\d++$)|<\w++>)*)(?>(?:::[A-Za-z_~]\w*+)*))"
    r"(?:\([\w .:]*+\)|(?::[\w<>]++)? *+: ?\d++|[#@]\w++)?"
)
_CLASS = lazy(services.CLASS)
_DOTTED = lazy(r"[A-Za-z_][\w$-]*+(?:\.[A-Za-z_][\w$-]*+)+")
_THREAD = lazy(
    r"main|Finalizer|.*(?i:thread).*|\S*(?i:worker|pool|exec|process)\S*"
    r"|.*(?i:worker|process|handler).*\d|[A-Za-z].+[-#]\d+|\w+:\d\d?"
)
_BARE_THREAD = lazy(r"main|(?:Main)?(?:Thread|Process)\S*|[A-Za-z][\w.-]*[-#]\d+")


@_remembered
def is_plain_word(text: str) -> bool:
    """Whether it could be prose, as opposed to a name, a code or a number."""
    return bool(_PLAIN_WORD.fullmatch(text)) and not text.isupper()


@_remembered
def is_sentence_word(text: str) -> bool:
    return bool(_SENTENCE.fullmatch(text.rstrip(".,;!?"))) and is_plain_word(text)


def is_class(name: str) -> bool:
    return bool(_CLASS.fullmatch(name))


def is_level(word: str) -> bool:
    return word.lower() in LEVEL_WORDS


def is_dotted(name: str) -> bool:
    return bool(_DOTTED.fullmatch(name))


@_remembered
def is_thread(text: str, is_boxed: bool) -> bool:
    """Words such as `pool` mean a thread in brackets, and a component outside them."""
    if not (_THREAD if is_boxed else _BARE_THREAD).fullmatch(text) or CODE.fullmatch(text):
        return False
    return not (is_class(text) or (is_dotted(text) and text[-1].isalpha()))


@_remembered
def may_be_service(name: str) -> bool:
    return not _NO_SERVICE.fullmatch(name)
