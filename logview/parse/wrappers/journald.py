"""The systemd journal as `journalctl -o json` prints it."""

from logview.event import Event
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect
from logview.parse.wrappers.syslog import read_carried


def _finish(event: Event, context: Context) -> None:
    # A message with control characters or bad UTF-8 comes as an array of its bytes.
    data = event.attrs.get("MESSAGE")
    if type(data) is list and all(type(byte) is int and 0 <= byte < 256 for byte in data):
        event.message = bytes(event.attrs.pop("MESSAGE")).decode(errors="replace")
        note(context, "message", "decoded from its bytes", "MESSAGE")
    read_carried(event, context)


JOURNALD = Dialect(
    "journald",
    '{"__REALTIME_TIMESTAMP":"1710506096789000","PRIORITY":"3","SYSLOG_IDENTIFIER":"backup",'
    '"_PID":"811","MESSAGE":"no space left"}',
    signature="a JSON object with __REALTIME_TIMESTAMP",
    has_keys=lambda keys: "__REALTIME_TIMESTAMP" in keys,
    time=("__REALTIME_TIMESTAMP",),
    level=("PRIORITY",),
    message=("MESSAGE",),
    service=("SYSLOG_IDENTIFIER", "_COMM", "_SYSTEMD_UNIT"),
    rename={
        "_PID": "process.pid",
        "_HOSTNAME": "host.name",
        "CODE_FILE": "code.filepath",
        "CODE_LINE": "code.lineno",
        "CODE_FUNC": "code.function",
    },
    finish=_finish,
)
