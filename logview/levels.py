"""Level words and numbers: their canonical names and their ranks."""

DEBUG, INFO, WARN, ERROR, FATAL = "debug", "info", "warn", "error", "fatal"
LEVELS = (DEBUG, INFO, WARN, ERROR, FATAL)

_WORDS = {
    **{level: level for level in LEVELS},
    "information": INFO,
    "informational": INFO,
    "notice": INFO,
    "warning": WARN,
    "err": ERROR,
    "critical": FATAL,
    "emergency": FATAL,
    "alert": FATAL,
}
SYSLOG = (FATAL, FATAL, FATAL, ERROR, WARN, INFO, INFO, DEBUG)
_NUMBERS = {
    **dict(enumerate(SYSLOG)),
    10: DEBUG,
    20: INFO,
    30: INFO,
    40: WARN,
    50: ERROR,
    60: FATAL,
}
_NAMES = {**_WORDS, **{str(number): level for number, level in _NUMBERS.items()}}

# Words outside the five keep their spelling, yet sort and take colour like one of them.
_RANKED = (
    ("trace", "finest", "finer", "verbose", "silly"),
    (DEBUG, "fine", "config", "dbg"),
    (INFO, "note", "success", "inf"),
    (WARN, "wrn"),
    (ERROR, "severe", "failure"),
    (FATAL, "crit", "emerg", "panic", "dpanic"),
)
_RANKS = {word: rank for rank, words in enumerate(_RANKED, 1) for word in words}
# The short forms that text layouts use to keep their level column narrow.
ABBREVIATIONS = {
    word: level
    for level, words in {
        "trace": "trc trce trac tra vrb verb v t",
        DEBUG: "dbg dbug debu debg deb d",
        INFO: "inf note noti notc ntc log i n",
        WARN: "wrn war warnung w",
        ERROR: "erro eror fail fehler e",
        FATAL: "ftl fata fat crt f c",
    }.items()
    for word in words.split()
} | {f"log{number}": level for number, level in enumerate(SYSLOG)}
LETTERS = {level[0].upper(): level for level in LEVELS}
# Every word that can be a level where a text layout puts one.
LEVEL_WORDS = frozenset({*_WORDS, *_RANKS, *ABBREVIATIONS, *(f"debug{n}" for n in range(1, 6))})
NAMES = LEVEL_WORDS | _NAMES.keys()  # and the numbers
RANK_NAMES = ("", *(words[0] for words in _RANKED))


def canonical(value: str | int) -> str:
    word = str(value).strip().lower()
    return _NAMES.get(word, word)


def of_word(word: str) -> str:
    """The level of one of `LEVEL_WORDS`."""
    return ABBREVIATIONS.get(word.lower()) or canonical(word)


def rank(level: str) -> int:
    """From 1 for trace to 6 for fatal; 0 for no level or an unknown word."""
    return _RANKS.get(level, 0)


def of_status(status: float) -> str:
    return ERROR if status >= 500 else WARN if status >= 400 else INFO
