"""The usual layouts of log4j, logback and java.util.logging. The general reader takes others."""

from logview.event import Event
from logview.parse.fields.exchange import IN_MESSAGE
from logview.parse.fields.lifts import ALWAYS, Lift, place
from logview.parse.fields.services import CODE
from logview.parse.fields.setters import set_time
from logview.parse.format import Context
from logview.parse.formats.layout import DIGITS, MESSAGE, Layout
from logview.parse.patterns import SPACE
from logview.parse.times.months import MONTH
from logview.parse.times.stamps import DAY

_TIME = (
    r"(?P<time>\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:[,.]\d{1,9})?(?:Z|[+-]\d\d:?\d\d)?) ++",
    "a time such as 2024-03-15 12:34:56,789",
)
_LEVEL = (r"(?P<level>TRACE|DEBUG|INFO|WARN|ERROR|FATAL) ++", "a level")
_THREAD = (r"\[ *+(?P<thread>[^\]]{0,200}?) {0,40}\] ++", "a thread in brackets")
_CLASS = r"(?P<service>(?>(?:[\w$]++\.)+)[\w$]++|[A-Z](?:[a-z\d]*+[A-Z][\w$]*+|\w++(?= )))"
_LOGGER = (
    rf"(?!{CODE}[ :]){_CLASS}(?<!Exception)(?: *+:| ++-)(?: |$)",
    "a logger, then a dash or a colon",
)

LEVEL_FIRST = Layout(
    "log4j",
    [_TIME, _LEVEL, _THREAD, _LOGGER, MESSAGE],
    "2024-03-15 12:34:56,789 WARN [main] com.shop.Cart: basket is stale",
    starts=DIGITS,
    lifts=IN_MESSAGE,
)

THREAD_FIRST = Layout(
    "logback",
    [_TIME, _THREAD, _LEVEL, _LOGGER, MESSAGE],
    "2024-03-15 12:34:56.789 [http-8080-3] ERROR com.shop.Cart - basket lost",
    starts=DIGITS,
    lifts=IN_MESSAGE,
)

SPRING_BOOT = Layout(
    "logback",
    [
        _TIME,
        _LEVEL,
        (r"(?P<pid>\d{1,10}) --- ", "a process id and ---"),
        (r"(?:\[(?P<application>[^\]]*+)\] (?=\[))?", "an application name"),
        _THREAD,
        (r"(?P<service>\S++) ++:(?: |$)", "a logger and a colon"),
        MESSAGE,
    ],
    "2024-03-15T12:34:56.789Z  INFO 811 --- [           main] c.s.ShopApplication   : started",
    starts=DIGITS,
    attrs={"application": "application"},
    lifts=IN_MESSAGE,
)


def _read_short_date(event: Event, text: str, start: int, context: Context) -> None:
    """A date that would lie in the future does not have its year first."""
    nanos = context.clock.nanos(f"20{text}")
    if nanos is not None and nanos <= context.clock.now() + DAY:
        place(context, "timestamp", text, start)
        set_time(event, f"20{text}", context)
        if context.notes and "timestamp" in context.notes.rules:
            context.notes.rules["timestamp"] += ", year first as in Spark's layout"


SPARK = Layout(
    "log4j",
    [
        (r"(?P<short>\d\d/\d\d/\d\d \d\d:\d\d:\d\d) ", "a time such as 24/03/15 12:34:56"),
        _LEVEL,
        (r"(?P<service>(?>(?:[a-z]\w*+\.)*)[A-Z][\w$.]*+): ", "a class name and a colon"),
        MESSAGE,
    ],
    "24/03/15 12:34:56 INFO scheduler.TaskSetManager: stage finished",
    starts="012",
    lifts=[("short", Lift(_read_short_date, {"timestamp": ALWAYS})), *IN_MESSAGE],
    needs_time=True,
)

UTIL_LOGGING = Layout(
    "jul",
    [
        (
            rf"(?P<time>{MONTH} \d\d?, \d{{4}} \d\d?:\d\d:\d\d[{SPACE}][AP]M) ",
            "a time such as Mar 15, 2024 1:34:56 PM",
        ),
        (r"(?P<service>[\w$]++\.[\w.$]++)", "a class"),
        (r"(?: (?P<function>[\w$<>]++))? *+$", "a method, or the end of the line"),
    ],
    "Mar 15, 2024 1:34:56 PM com.shop.Cart checkout",
    starts="JFMASOND",
)
