"""The JSON logs of well-known servers."""

from logview.event import Event
from logview.levels import canonical, rank
from logview.parse.fields.coerce import set_duration
from logview.parse.fields.http import STATUS, set_level_by_status
from logview.parse.fields.setters import note, set_level
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect
from logview.parse.formats.servers.databases import MONGODB_LEVELS, POSTGRESQL_LEVELS


def _finish_caddy(event: Event, context: Context) -> None:
    if type(event.attrs.get("duration")) in (int, float):
        set_duration(event, "duration", context, "s")


CADDY = Dialect(
    "caddy",
    '{"level":"info","ts":1710506096.789,"logger":"http.log.access","msg":"handled request",'
    '"request":{"method":"GET","uri":"/"},"duration":0.004,"size":612,"status":200}',
    signature="a JSON object with ts, logger, request, status and duration",
    has_keys=lambda keys: {"ts", "logger", "request", "status", "duration"} <= keys,
    rename={
        "status": STATUS,
        "size": "http.response.bytes",
        "request.method": "http.request.method",
        "request.remote_ip": "client.ip",
        "request.host": "url.domain",
    },
    finish=_finish_caddy,
)

MONGODB = Dialect(
    "mongodb",
    '{"t":{"$date":"2024-03-15T12:34:56.789+00:00"},"s":"W","c":"STORAGE","id":1,'
    '"ctx":"conn4","msg":"cache is full"}',
    signature="a JSON object with t, s, c and msg",
    has_keys=lambda keys: {"t", "s", "c", "msg"} <= keys,
    time=("t.$date",),
    level=("s",),
    rename={"c": "mongodb.component", "ctx": "thread.name"},
    levels=MONGODB_LEVELS,
)

POSTGRESQL = Dialect(
    "postgresql",
    '{"timestamp":"2024-03-15 12:34:56.789 UTC","pid":512,"session_id":"65f4.200",'
    '"error_severity":"LOG","message":"checkpoint starting"}',
    signature="a JSON object with session_id and error_severity",
    has_keys=lambda keys: {"session_id", "error_severity"} <= keys,
    level=("error_severity",),
    rename={"pid": "process.pid", "user": "user.name", "dbname": "db.name"},
    levels=POSTGRESQL_LEVELS,
)


def _finish_kibana(event: Event, context: Context) -> None:
    tags = event.attrs.get("tags")
    words = [tag for tag in tags if type(tag) is str] if type(tags) is list else []
    if not event.level and (named := [word for word in words if rank(canonical(word))]):
        set_level(event, named[0], context)
        note(context, "level", "one of the tags", "tags")
    if not event.level:
        set_level_by_status(event, context)


KIBANA = Dialect(
    "kibana",
    '{"type":"log","@timestamp":"2024-03-15T12:34:56Z","tags":["warning","plugins"],"pid":7,'
    '"message":"plugin is disabled"}',
    signature="a JSON object with type, @timestamp, tags and pid",
    has_keys=lambda keys: {"type", "@timestamp", "tags", "pid"} <= keys,
    rename={"pid": "process.pid", "statusCode": STATUS, "res.statusCode": STATUS},
    finish=_finish_kibana,
)


def _finish_traefik(event: Event, context: Context) -> None:
    if "Duration" in event.attrs:
        set_duration(event, "Duration", context, "ns")
    request = (event.attrs.get(name) for name in ("http.request.method", "RequestPath"))
    if not event.message:
        event.message = " ".join(part for part in request if type(part) is str)
        note(context, "message", "the method and the path")
    set_level_by_status(event, context)


TRAEFIK = Dialect(
    "traefik",
    '{"ClientHost":"203.0.113.9","DownstreamStatus":502,"Duration":4100000,'
    '"RequestMethod":"GET","RequestPath":"/cart","StartUTC":"2024-03-15T12:34:56.789Z"}',
    signature="a JSON object with DownstreamStatus and RequestMethod",
    has_keys=lambda keys: {"DownstreamStatus", "RequestMethod"} <= keys,
    time=("StartUTC",),
    service=("ServiceName",),
    rename={
        "DownstreamStatus": STATUS,
        "RequestMethod": "http.request.method",
        "ClientHost": "client.ip",
    },
    finish=_finish_traefik,
)
