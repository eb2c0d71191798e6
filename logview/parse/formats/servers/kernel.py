"""What the Linux kernel logs: dmesg and the audit trail."""

from logview.event import Event
from logview.levels import FATAL
from logview.parse.fields.lifts import ALWAYS, Lift
from logview.parse.fields.pairs import PAIRS
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.formats.layout import MESSAGE, Layout
from logview.parse.wrappers.syslog import SEVERITIES


def _name_the_kernel(event: Event, text: str, start: int, context: Context) -> None:
    if not event.service:
        event.service = "kernel"
        note(context, "service", "dmesg shows the kernel's log")


def _read_uptime(event: Event, text: str, start: int, context: Context) -> None:
    event.attrs["uptime"] = float(text)
    note(context, "uptime", "seconds since boot, which give no date", (start, start + len(text)))


def _read_audit_pairs(event: Event, text: str, start: int, context: Context) -> None:
    # User programs' own pairs are wrapped in msg='…', and the resolved names follow a separator.
    PAIRS.apply(event, text.replace("msg='", "     ").replace("\x1d", " "), start, context)


def _put_type_first(event: Event, text: str, start: int, context: Context) -> None:
    event.message = f"{text} {event.message}".rstrip()
    note(context, "message", "the record's type and its fields")


DMESG = Layout(
    "dmesg",
    [
        (r"(?:(?:<|[a-z]++ *+:)(?P<level>\d{1,3}|[a-z]++)(?:>| *+: ))?", "a priority"),
        (r"\[ *+(?P<uptime>\d{1,9}\.\d{6})\] ?", "seconds since boot, such as [   12.345678]"),
        # `journalctl -o short-monotonic` goes on as syslog does.
        (
            r"(?:(?P<host>[\w.-]++) (?P<service>[\w.-]++)(?:\[(?P<pid>\d++)\]|(?<= kernel)): )?",
            "a host and a program",
        ),
        MESSAGE,
    ],
    "[   12.345678] eth0: link is up",
    starts="[<kud",
    levels={**SEVERITIES, "crit": FATAL, "emerg": FATAL},
    lifts=[
        ("uptime", Lift(_name_the_kernel, {"service": ALWAYS})),
        ("uptime", Lift(_read_uptime, {"uptime": ALWAYS})),
        ("message", PAIRS),
    ],
)

AUDIT = Layout(
    "auditd",
    [
        (r"(?:node=(?P<host>\S++) )?type=(?P<type>\S++) ", "type= and a record type"),
        (
            r"msg=audit\((?P<time>[^()]{10,30}):(?P<serial>\d++)\) ?:? ?",
            "msg=audit(, a time and a serial number",
        ),
        MESSAGE,
    ],
    "type=USER_LOGIN msg=audit(1710506096.789:412): pid=811 uid=0 msg='op=login res=failed'",
    starts="nt",
    free_text=False,
    attrs={"type": "audit.type", "serial": "audit.serial"},
    lifts=[
        ("message", Lift(_read_audit_pairs, PAIRS.sets)),
        ("type", Lift(_put_type_first, {"message": ALWAYS})),
    ],
)
