"""The stamp that `docker logs` and `kubectl logs` add with --timestamps."""

from logview.parse.formats.layout import DIGITS, Layout
from logview.parse.wrappers.wrapper import TextWrapper

DATE_AND_CLOCK = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d"
_ZONE = r"(?:Z|[+-]\d\d:\d\d)"
TIME = rf"(?P<time>{DATE_AND_CLOCK}(?:\.\d++)?{_ZONE})"
# Both write all nine digits, which few programs do.
NANO_TIME = rf"(?P<time>{DATE_AND_CLOCK}\.\d{{9}}{_ZONE})(?: (?!std(?:out|err) [FP]\b)|$)"
A_TIME = "a time such as 2024-03-15T12:34:56.123456789Z"
# These belong with the stamp before them: a padded or lower-case level, or a syslog header.
_REST_OF_A_HEADER = (
    r" (?:INFO|WARN) |(?:debug|info|warn) |[a-z][\w.-]*+ [\w./-]++"
    r"(?:\[\d++\]: | (?:\d++|-) [\w-]++ (?:- |\[\S++ \w++=))"
)

TIMESTAMPS = TextWrapper(
    Layout(
        "timestamps",
        [
            (NANO_TIME, A_TIME),
            (f"(?!{_REST_OF_A_HEADER})", "a line that is whole without the time"),
        ],
        "2024-03-15T12:34:56.123456789Z cache is cold",
        DIGITS,
    )
)
