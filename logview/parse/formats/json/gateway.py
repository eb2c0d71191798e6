"""Gateway records, which come as JSON Lines or as CBOR."""

from collections.abc import Set

from logview.parse.formats.json.dialect import Dialect, Members

SEVERITIES = {"TRACE": 10, "DEBUG": 20, "INFO": 30, "WARN": 40, "ERROR": 50}

_MARKS = {"severity", "code", "component", "labels"}


def _has_keys(keys: Set[str]) -> bool:
    return "ts" in keys and ("code" in keys or len(keys & _MARKS) > 1)


def _has_values(record: Members) -> bool:
    code, severity = record.get("code"), record.get("severity")
    return (type(code) is str and code.startswith("AG-")) or severity in SEVERITIES.values()


GATEWAY = Dialect(
    "gateway",
    '{"ts":"2024-03-15T12:34:56.000000007Z","level":"WARN","severity":40,"code":"AG-RTE-1004",'
    '"message":"no route","labels":{"service":"edge"}}',
    signature="a JSON object with ts, and a severity from 10 to 50 or a code such as AG-OK",
    has_keys=_has_keys,
    has_values=_has_values,
    time=("ts",),
    service=("labels.service",),
    keep=("labels.service",),
    levels={number: word.lower() for word, number in SEVERITIES.items()},
)
