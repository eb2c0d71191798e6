"""The fields of Elastic Common Schema: what each holds, and its name in OpenTelemetry."""

from functools import lru_cache
from ipaddress import ip_address
from typing import Any

TO_OTEL = {
    "agent.name": "telemetry.sdk.name",
    "agent.type": "telemetry.sdk.language",
    "agent.version": "telemetry.sdk.version",
    "client.ip": "net.peer.ip",
    "source.ip": "net.peer.ip",
    "cloud.availability_zone": "cloud.zone",
    "cloud.image.id": "host.image.name",
    "service.node.name": "service.instance.id",
}
# Where a record has both addresses, the client is the peer.
SECOND_ADDRESS = "net.host.ip"
FROM_OTEL = {
    **{name: field for field, name in reversed(TO_OTEL.items())},
    SECOND_ADDRESS: "source.ip",
}
LABELS = ("labels.", "container.labels.")

_RESOURCE = {
    *("agent.ephemeral_id", "agent.id", "agent.name", "agent.type", "agent.version"),
    *("cloud.account.id", "cloud.availability_zone", "cloud.zone", "cloud.image.id"),
    *("cloud.instance.id", "cloud.instance.name", "cloud.machine.type"),
    *("cloud.provider", "cloud.region"),
    *("container.id", "container.image", "container.image.name", "container.image.tag"),
    *("container.name", "container.runtime"),
    *("host.architecture", "host.domain", "host.hostname", "host.id", "host.image.name"),
    *("host.ip", "host.mac", "host.name", "host.type"),
    *("service.ephemeral_id", "service.id", "service.instance.id", "service.node.name"),
    *("service.type", "service.version"),
}


def is_resource(name: str) -> bool:
    """Whether a field describes the source of the log, not the one event."""
    return name in _RESOURCE or name.startswith(("k8s.", "telemetry.sdk."))


# Each of the schema's objects, and its field that a plain value under the object's name means.
_OBJECTS = {
    **dict.fromkeys(("client", "server", "source", "destination"), "address"),
    **dict.fromkeys(
        (
            *("agent", "container", "container.image", "group", "host", "host.os", "network"),
            *("observer", "orchestrator", "organization", "package", "process", "process.thread"),
            *("process.parent", "rule", "service", "service.node", "user", "client.user"),
        ),
        "name",
    ),
    **dict.fromkeys(("device", "span", "trace", "transaction", "cloud.account"), "id"),
    **dict.fromkeys(("file", "log.file"), "path"),
    **dict.fromkeys(("url", "user_agent"), "original"),
    **dict.fromkeys(("http.request.body", "http.response.body"), "content"),
    "cloud": "provider",
    "error": "message",
    "event": "action",
    **dict.fromkeys(
        (
            *("data_stream", "dll", "dns", "ecs", "email", "faas", "http", "http.request"),
            *("http.response", "labels", "log", "log.origin", "log.origin.file", "log.syslog"),
            *("registry", "related", "threat", "tls", "vulnerability", "client.geo", "source.geo"),
        ),
        "",
    ),
}
_NUMBERS = {
    *("http.response.status_code", "http.response.bytes", "http.request.bytes", "process.pid"),
    *("event.duration", "event.severity", "client.port", "server.port", "source.port"),
    *("destination.port", "url.port", "file.size"),
}
_ADDRESSES = {"client.ip", "server.ip", "source.ip", "destination.ip", "host.ip"}
# Fields that hold a value, and so have none beneath them.
VALUES = {
    *("@timestamp", "message", "tags", "log.level", "log.logger", "error.stack_trace", "url.path"),
    *("url.query", "http.request.method", *_NUMBERS, *_ADDRESSES),
    *(f"{name}.{field}" for name, field in _OBJECTS.items() if field),
}


def name_for(key: str, value: Any) -> str:
    """The field that can hold this value of an attr. Empty if none can."""
    items = value if type(value) is list else [value]
    has_objects = any(isinstance(item, dict | list) for item in items)
    if "" in key.split(".") or (has_objects and key in VALUES):
        return ""
    if key in _OBJECTS and not has_objects:
        return _OBJECTS[key] and f"{key}.{_OBJECTS[key]}"
    if key in _NUMBERS and not all(type(item) in (int, float) for item in items):
        return ""
    if key in _ADDRESSES and not all(_is_address(str(item)) for item in items):
        return "" if key == "host.ip" else key.replace(".ip", ".address")
    return key


@lru_cache(maxsize=4096)
def _is_address(text: str) -> bool:
    try:
        ip_address(text)
    except ValueError:
        return False
    return True
