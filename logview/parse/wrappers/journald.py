"""The systemd journal as `journalctl -o json` prints it."""

from typing import Any

from logview.parse.fields.setters import warn
from logview.parse.format import Context, Wrapped
from logview.parse.formats.json.dialect import Record
from logview.parse.wrappers.wrapper import HEADER, JsonWrapper

_TOO_LONG = "journald: MESSAGE is null: journalctl leaves out a long field unless it is given --all"


class _Journald(JsonWrapper):
    def from_record(self, record: Record, context: Context) -> Wrapped:
        if list in map(type, record.values()):
            record = self._with_plain_values(record)
        layer = super().from_record(record, context)
        if record.get("MESSAGE", "") is None:
            expected, remedy = "the message's text", "run journalctl -o json --all"
            warn(layer.outer, context, _TOO_LONG, at="MESSAGE", expected=expected, remedy=remedy)
        return layer

    def _with_plain_values(self, record: Record) -> Record:
        """A field that is no plain text comes as its bytes, and a repeated one as its values."""
        plain = {}
        for key, value in record.items():
            value = plain[key] = _decoded(value)
            if type(value) is not list or not value:
                continue
            values = plain[key] = list(map(_decoded, value))
            if key in self.message and all(type(each) is str for each in values):
                plain[key] = "\n".join(values)
            elif key in (*self.time, *self.level, *self.service, *self.rename):
                plain[key] = values[0]
                if any(each != values[0] for each in values):
                    plain[f"{key}.all"] = values
        return plain


def _decoded(value: Any) -> Any:
    is_bytes = type(value) is list and all(type(b) is int and 0 <= b < 256 for b in value)
    return bytes(value).decode(errors="replace") if is_bytes else value


JOURNALD = _Journald(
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
    role=HEADER,
    channel=("_HOSTNAME", "SYSLOG_IDENTIFIER", "_PID"),
)
