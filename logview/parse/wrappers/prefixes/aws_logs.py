"""The time and the log stream that `aws logs tail` puts before each event."""

from logview.parse.formats.layout import DIGITS, Layout
from logview.parse.wrappers.prefixes.timestamps import DATE_AND_CLOCK
from logview.parse.wrappers.wrapper import ENVELOPE, TextWrapper

AWS_LOGS = TextWrapper(
    Layout(
        "aws-logs",
        [
            # Milliseconds written as microseconds, and no fraction at a whole second.
            (
                rf"(?P<time>{DATE_AND_CLOCK}(?:\.\d{{3}}000)?\+00:00) ",
                "a time such as 2024-03-15T12:34:56.789000+00:00",
            ),
            (
                r"(?![\w.-]++ [\w./-]++(?:\[\d++\])?: )"  # a host and a program, as in syslog
                r"(?=[\w./$\[\]-]{1,400}?[\da-f]{8}|(?<=000\+00:00 )[a-z]\w*+[-/]\w)"
                r"(?P<stream>\w[\w./$\[\]-]*+)(?: |$)",
                "a log stream's name",
            ),
        ],
        "2024-03-15T12:34:56.789000+00:00 ecs/shop/5f0c2a9e41d7 cache is cold",
        DIGITS,
        attrs={"stream": "aws.log.stream"},
    ),
    ENVELOPE._replace(time_attr="event.ingested"),
    channel=("stream",),
)
