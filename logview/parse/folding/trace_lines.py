"""What the lines of stack traces look like, each by itself."""

import re

from logview.parse.patterns import as_group, lazy

FRAME = lazy(
    r"""\s++(?:at\ \S|eval\ at\ |File\ "|from\ \S+:\d|\.\.\.\ \d+\ (?:more|common)
           |\S+\.(?:go|s):\d|\d+:\ +(?:0x|[\w<]+::)|(?:\S+\ \(\S+\)\ )?\S+\.rb:\d+:in\ )
       |>\ File\ "
       |(?:!\ )?at\ [\w$]++\.[\w$.<>/]++\(  # Java's, in a log that drops or replaces the indent
       |[\w./-]++(?:(?<=\.rb)|\ \([\d.]++\)\ [\w./-]++):\d++:in\ [`'][^']*+'$  # Ruby's
       |\#\d++\ ++0x[\da-f]{6}|\d++\.\ [^@]{1,500}+@\ 0x  # native code's
       |[\w./+-]++\([^()]*+\)\ ?\[0x[\da-f]++\]$
       |\s*+\#\d++\ ++(?:[/\[{]|[A-Z]:\\|[^(]{1,300}\((?:file:|dart:|package:|\d+\)))""",
    re.VERBOSE,
)
TRACEBACK = lazy(r"Traceback\ \(most\ recent\ call\ last\):")
# These start a trace by themselves.
OPENING = lazy(
    TRACEBACK.pattern
    + r"""|\s*+\+\ Exception\ Group\ Traceback
       |panic:\ |goroutine\ \d+\ (?:gp=\S+\ m=\S+\ (?:mp=\S+\ )?)?\[
       |thread\ '[^']{0,200}'\ (?:\(\d+\)\ )?panicked\ at|Exception\ in\ thread\ """,
    re.VERBOSE,
)
# These start one when frames come within a few lines.
EXCEPTION = lazy(
    r"""\s*+(?:!\ |Uncaught\ |Unhandled\ exception\.\ )?(?>(?:[\w$]++(?:\.|::|\\))*)[\w$]*?
            (?:Exception|Error|Throwable)(?:\ \[\w+\])?(?::|\ \(|$)
       |Unhandled\ [Ee]xception|fatal\ error:\ |(?:PHP\ )?Fatal\ error:|exception\ '
       |\S{1,300}(?:\.[cm]?[jt]s|node:\S{1,80}):\d+$""",
    re.VERBOSE,
)
# These join one exception to the next.
PYTHON_CHAIN = lazy("During handling of the above|The above exception was")
CHAIN = lazy(f"Caused by:|Wrapped by:|! Causing:|Nested exception|{PYTHON_CHAIN.pattern}")
# These go on with a trace, and start none.
LINK = lazy(
    CHAIN.pattern.replace(" ", r"\ ")
    + r"""|Suppressed:|---\ End\ of|--->|(?:PHP\ |Original\ |Driver\ )?[Ss]tack\ ?[Tt]race(?:back)?:
       |Error\ has\ been\ observed|!\ \.\.\.\ \d|Next\ [\w\\]+:
       |created\ by\ |\[signal[ ]
       |goroutine\ \d+\ |exit\ status\ \d+$|stack\ backtrace:|runtime\ stack:|PHP\ +\d+\.[ ]
       |note:\ (?:run\ with|Some\ details)|\[stacktrace\]|\[previous\ exception\]|"\}\ ?$
       |\.\.\.\d*\ ?(?:additional\ )?frames\ elided|panic:\ .*\[recovered
       |Node\.js\ v\d|\}$|<asynchronous\ suspension>
       |\[(?:SQL|parameters):\ |\(Background\ on\ this\ error|(?:DETAIL|HINT|LINE\ \d+):[ ]""",
    re.VERBOSE,
)
GO_CALL = lazy(r"[\w/-]++\.\S+\((?>(?:[{ ]*+(?:0x[\da-f]++\??|\.\.\.)[},]*+)+)\)")
_GO_PLACE = lazy(r"\s++\S+\.(?:go|s):\d")
# Python's last line, whatever the exception's name ends in.
CLASS_NAME = lazy(r"(?:(?>(?:\w++\.)+)[A-Z]\w*+|[A-Z][a-z]++[A-Z]\w*+)(?:: |$)")
# A word and the space before another, as no line of a trace starts. Most messages do.
SENTENCE = (
    r"(?!Caused |During |The ab|created by|exit st|[Ss]tack |runtime st|Exception |Un[hc]a|[Ff]atal"
    r"|Next |Wrapped by|Nested ex|Original St|Driver st|Error has|at [\w$]++\.)"
    r"[A-Za-z][a-z0-9]*+ (?=[A-Za-z/])"
)
# Any of the above, an indented or empty line, or a place in Go or Ruby.
IN_TRACE = lazy(
    rf"(?!{SENTENCE})(?:\s|$|[\w/-]++\.[\w./-]*+(?:\(.*\)$|:\d++:in )|{CLASS_NAME.pattern}|"
    + "|".join(map(as_group, (FRAME, LINK, OPENING, EXCEPTION)))
    + ")"
)

QUALIFIED_EXCEPTION = r"(?>(?:[a-z]\w*+\.)+)\w+(?:Exception|Error)(?::|$)"
# No other text looks like these.
SURE_TRACE_LINE = (
    r'\s++(?:at [\w$.<>/]++ ?\(|File ")|Traceback \(most|Exception in thread |panic: '
    rf"|{QUALIFIED_EXCEPTION}|[A-Z][a-z]\w*Error: "
)


def names_exception(text: str) -> bool:
    return bool(EXCEPTION.match(text))


def may_open_trace(text: str) -> bool:
    """Whether a line could start a trace although no frame comes right below it."""
    return bool(OPENING.match(text)) or names_exception(text)


def names_function(text: str, below: str) -> bool:
    """Go names a function on one line and its file on the next."""
    return bool(_GO_PLACE.match(below)) and not may_open_trace(text)
