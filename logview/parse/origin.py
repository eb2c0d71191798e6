"""What the place a stream comes from says about its events."""

import os
from dataclasses import dataclass

import orjson

from logview.parse.patterns import lazy

_SERVICE_FOLDER = lazy(r"(?:^|/)logs?/([^/]+)/")
_DOCKER_LOG = lazy(r"([0-9a-f]{12,64})-json\.log")
_LARGEST_CONFIG = 4_000_000


@dataclass(frozen=True)
class Origin:
    source: str = "text"
    container: str = ""  # the service, unless the record names one
    folder: str = ""  # the service, when not even a host is named
    attrs: tuple[tuple[str, str], ...] = ()  # for events that lack them
    path: str = ""  # the local file, whose last write dates a clock without a date
    last_write: int | None = None  # stands in where there is no such file


def origin_of(source: str, path: str = "", host: str = "", service: str = "") -> Origin:
    attrs = {"source.host": host, "host.name": host} if host else {}
    if docker := _DOCKER_LOG.match(os.path.basename(path)):
        attrs["container.id"] = docker[1]
        name, image = ("", "") if host else _container(os.path.dirname(path))
        service = service or name
        if image:
            attrs["container.image"] = image
    folders = _SERVICE_FOLDER.findall(path)
    folder = folders[-1] if folders else ""
    return Origin(source, service, folder, tuple(attrs.items()), "" if host else path)


def _container(folder: str) -> tuple[str, str]:
    """The name and image that Docker keeps beside a container's log."""
    try:
        with open(os.path.join(folder, "config.v2.json"), "rb") as file:
            config = orjson.loads(file.read(_LARGEST_CONFIG))
        image = (config.get("Config") or {}).get("Image")
        return str(config.get("Name") or "").lstrip("/"), str(image or "")
    except (OSError, ValueError, AttributeError):
        return "", ""  # a log that was copied away from its container has only its id
