"""The lines that containerd and CRI-O write under /var/log/pods."""

from logview.parse.formats.layout import DIGITS, Layout
from logview.parse.wrappers.prefixes.timestamps import A_TIME, TIME
from logview.parse.wrappers.wrapper import TextWrapper

WHOLE = r"\d[^ \n]*+ std(?:out|err) F "  # a line that is surely no unfinished piece

CRI = TextWrapper(
    Layout(
        "cri",
        [
            (f"{TIME} ", A_TIME),
            (r"(?P<stream>stdout|stderr) ", "stdout or stderr"),
            (r"(?:F|(?P<partial>P))(?: |$)", "F or P"),
        ],
        "2024-03-15T12:34:56.123456789Z stderr F cache is cold",
        DIGITS,
        attrs={"stream": "container.stream"},
    ),
    channel=("stream",),
)
