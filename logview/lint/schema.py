"""The fields of a gateway record: their order, types and allowed values."""

from logview.parse.formats.json.gateway import SEVERITIES

TYPES: dict[str, type] = {
    "ts": str,
    "level": str,
    "severity": int,
    **dict.fromkeys(("code", "message", "component", "phase", "trace_id", "span_id"), str),
    **dict.fromkeys(("route_id", "route_pattern", "action", "method", "scheme", "host"), str),
    "port": int,
    "path": str,
    "query": str,
    **dict.fromkeys(("status", "duration_ms", "bytes_rx", "bytes_tx"), int),
    "client_ip": str,
    "client_port": int,
    **dict.fromkeys(("user_agent", "upstream", "upstream_ip"), str),
    "attempt": int,
    "retry": bool,
    "policy": str,
    "secure": bool,
    "labels": dict,
    "extras": dict,
}
PLACES = {name: place for place, name in enumerate(TYPES)}
REQUIRED = ("ts", "level", "severity")

CHOICES = {
    "level": tuple(SEVERITIES),
    "component": (
        *("listener", "http", "router", "filters", "proxy"),
        *("static", "tls", "admin", "runtime"),
    ),
    "phase": (
        *("parse", "match", "pre", "action", "post", "write"),
        *("upstream_connect", "upstream_io", "compress", "sendfile"),
    ),
    "action": ("fixed", "echo", "static", "proxy"),
    "scheme": ("http", "https"),
}
RANGES = {
    "port": (0, 65535),
    "client_port": (0, 65535),
    "status": (100, 599),
    "duration_ms": (0, None),
    "bytes_rx": (0, None),
    "bytes_tx": (0, None),
    "attempt": (1, None),
}
ID_DIGITS = {"trace_id": (16, 32), "span_id": (16,)}

MOST_LABELS = 10
HIGH_CARDINALITY = {
    *("ts", "message", "trace_id", "span_id", "path", "query", "url", "duration_ms"),
    *("bytes_rx", "bytes_tx", "client_ip", "client_port", "user_agent", "upstream_ip"),
    *("ip", "request_id", "user_id", "session_id"),
}
