"""The logs of operating systems that do not speak plain syslog: Cisco's and Apple's."""

from logview.levels import FATAL, INFO
from logview.parse.formats.layout import DIGITS, MESSAGE, Layout
from logview.parse.times.months import MONTH

CISCO = Layout(
    "cisco",
    [
        (r"(?:<\d{1,3}>)?(?:\d++: )?", "a priority and a sequence number"),
        (
            rf"(?:[*.]?(?P<time>{MONTH} [ \d]?\d (?:\d{{4}} )?[\d:.]{{7,17}}\d(?: [A-Z]{{3,4}})?))?"
            r"(?:: )?",
            "a time such as Mar 15 12:34:56.789",
        ),
        (
            r"%(?P<code>(?P<service>[A-Z][A-Z\d_]*+)-(?:[A-Za-z]\w*+-)?(?P<level>[0-7])-\w++): ?",
            "a facility, a severity and a mnemonic, such as %LINK-3-UPDOWN:",
        ),
        MESSAGE,
    ],
    "*Mar 15 12:34:56.789: %LINK-3-UPDOWN: port 7 is down",
    starts=f"<*.:%JFMASOND{DIGITS}",
    free_text=False,
    resembles=r".{0,60}%[A-Z]",
    attrs={"code": "event.code"},
)

MACOS = Layout(
    "macos",
    [
        (
            r"(?P<time>\d{4}-\d\d-\d\d [\d:.]{15}[+-]\d{4}) ",
            "a time such as 2024-03-15 12:34:56.789012+0100",
        ),
        (r"(?P<thread>0x[\da-f]++) ++", "a thread in hexadecimal"),
        (r"(?P<level>[A-Z][a-z]++) ++0x[\da-f]++ ++", "a type and an activity"),
        (r"(?P<pid>\d++) ++(?:\d++ ++)?", "a process id"),
        (r"(?P<service>[^:]{1,100}+): ?", "a process and a colon"),
        MESSAGE,
    ],
    "2024-03-15 12:34:56.789012+0100 0x4d2  Error  0x0  811  0  backupd: disk is gone",
    starts=DIGITS,
    levels={"Default": INFO, "Activity": INFO, "Fault": FATAL},
)
