"""The rules for each field of a gateway record, whichever way it was encoded."""

import ipaddress
import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from logview.lint import schema
from logview.lint.contents import of_contents
from logview.lint.finding import Finding, error, shown, warning
from logview.parse.formats.json.dialect import Record
from logview.parse.formats.json.gateway import SEVERITIES

_TS = re.compile(r"(\d{4}-\d\d-\d\d)T(\d\d):(\d\d):(\d\d)\.\d{9}Z", re.ASCII)
_CODE = re.compile(r"AG-(?:OK|[A-Z]{3}-[0-9]{4})")
_HEX = re.compile(r"[0-9a-fA-F]+")
_METHOD = re.compile(r"[\w!#$%&'*+.^`|~-]+", re.ASCII)
_UNIQUE = re.compile(r"[0-9a-fA-F-]{32,36}|[0-9a-fA-F]{16}|(?:\d{1,3}\.){3}\d{1,3}(?::\d+)?")
_PLUGIN_KEY = re.compile(r"plg_[^_]+_.+", re.DOTALL)
_TYPE_NAMES = {str: "a string", int: "an integer", bool: "a boolean", dict: "an object"}


def _typed(record: Record, name: str) -> Any:
    """The field's value, unless the rules for types and emptiness have it to report."""
    value = record.get(name)
    return value if type(value) is schema.TYPES[name] and value != "" else None


def _fields(record: Record) -> Iterator[Finding]:
    for name in schema.REQUIRED:
        if name not in record:
            yield error("required", f"{name} is missing")
    for name, value in record.items():
        wanted = schema.TYPES.get(name)
        if wanted is None:
            yield error("unknown-field", f"{shown(name)} is not in the format; use extras")
        elif value is not None and type(value) is not wanted:
            yield error("type", f"{name} must be {_TYPE_NAMES[wanted]}")


def _time(record: Record) -> Iterator[Finding]:
    if (stamp := _typed(record, "ts")) is None:
        return
    if not (parts := _TS.fullmatch(stamp)):
        yield error("ts", "ts must be RFC 3339 in UTC, with nine digits after the point and Z")
    elif not _is_real(parts):
        yield error("ts", "ts is not a real date and time")


def _is_real(parts: re.Match[str]) -> bool:
    try:
        date.fromisoformat(parts[1])
    except ValueError:
        return False
    return parts[2] < "24" and parts[3] < "60" and parts[4] <= "60"


def _values(record: Record) -> Iterator[Finding]:
    for name, choices in schema.CHOICES.items():
        if _typed(record, name) not in (None, *choices):
            yield error("value", f"{name} must be one of {', '.join(choices)}")
    for name, (least, most) in schema.RANGES.items():
        value = _typed(record, name)
        if value is not None and (value < least or (most and value > most)):
            allowed = f"from {least} to {most}" if most else f"at least {least}"
            yield error("value", f"{name} must be {allowed}")
    if (method := _typed(record, "method")) and not _METHOD.fullmatch(method):
        yield error("value", "method must be an HTTP method, which is one word")
    if (address := _typed(record, "client_ip")) and not _is_address(address):
        yield error("value", "client_ip must be an IP address")
    if (code := _typed(record, "code")) and not _CODE.fullmatch(code):
        yield error("code", "code must be AG-OK, or AG-, three capitals, - and four digits")


def _is_address(text: str) -> bool:
    try:
        ipaddress.ip_interface(text)
    except ValueError:
        return False
    return True


def _ids(record: Record) -> Iterator[Finding]:
    for name, lengths in schema.ID_DIGITS.items():
        if (value := _typed(record, name)) is None:
            continue
        if len(value) not in lengths or not _HEX.fullmatch(value):
            yield error("id", f"{name} must be {' or '.join(map(str, lengths))} hex digits")
        elif value != value.lower() or not value.strip("0"):
            yield warning("id", f"W3C Trace Context wants {name} in lower case, and not all zeros")


def _level(record: Record) -> Iterator[Finding]:
    level, severity, status = (_typed(record, name) for name in ("level", "severity", "status"))
    wanted = SEVERITIES.get(level)
    if wanted is None:
        if severity not in (None, *SEVERITIES.values()):
            yield error("severity", "severity must be 10, 20, 30, 40 or 50")
        return
    if severity not in (None, wanted):
        yield error("severity", f"level {level} goes with severity {wanted}")
    if status is None or status < 400 or level == "ERROR":
        return
    if status == 500:
        yield error("status-level", f"status 500 is an internal failure: ERROR, not {level}")
    elif level != "WARN":
        yield error("status-level", f"a status from 400 up needs WARN or ERROR, not {level}")
    elif status > 500:
        yield warning("status-level", "a status over 500 needs ERROR if the failure is internal")


def _labels(record: Record) -> Iterator[Finding]:
    labels = _typed(record, "labels") or {}
    if len(labels) > schema.MOST_LABELS:
        yield error("labels", f"labels has {len(labels)} keys; the most is {schema.MOST_LABELS}")
    for key, value in labels.items():
        name = f"labels.{shown(key)}"
        if value is not None and type(value) is not str:
            yield error("labels", f"{name} must be a string")
        elif key.lower() in schema.HIGH_CARDINALITY:
            yield error("labels", f"{name} has too high a cardinality for a label")
        elif value and key != "version" and _UNIQUE.fullmatch(value):
            yield warning("labels", f"{name} looks like an id or address, of high cardinality")


def _extras(record: Record) -> Iterator[Finding]:
    for key in _typed(record, "extras") or ():
        name = f"extras.{shown(key)}"
        if key.startswith("compat_"):
            yield warning("extras", f"{name} is a compat_ key, meant only for a migration")
        elif not key.startswith("plg_"):
            yield error("extras", f"{name} must start with plg_")
        elif not _PLUGIN_KEY.fullmatch(key):
            yield warning("extras", f"{name} should name its plugin, as in plg_NAME_KEY")


RULES = (_fields, _time, _values, _ids, _level, _labels, _extras, of_contents)
