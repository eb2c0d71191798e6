"""The JSON logs of well-known servers."""

from logview.levels import LEVELS
from logview.parse.fields.http import STATUS
from logview.parse.formats.json.dialect import Dialect
from logview.parse.formats.servers.databases import MONGODB_LEVELS, POSTGRESQL_LEVELS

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
    duration_unit="s",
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


KIBANA = Dialect(
    "kibana",
    '{"type":"log","@timestamp":"2024-03-15T12:34:56Z","tags":["warning","plugins"],"pid":7,'
    '"message":"plugin is disabled"}',
    signature="a JSON object with type, @timestamp, tags and pid",
    has_keys=lambda keys: {"type", "@timestamp", "tags", "pid"} <= keys,
    rename={"pid": "process.pid", "statusCode": STATUS, "res.statusCode": STATUS},
)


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
    status_wins=True,
    duration_unit="ns",
)

NEXTCLOUD = Dialect(
    "nextcloud",
    '{"reqId":"a1","level":2,"time":"2024-03-15T12:34:56+00:00","remoteAddr":"203.0.113.9",'
    '"app":"files","message":"quota is nearly used"}',
    signature="a JSON object with reqId, remoteAddr, app and level",
    has_keys=lambda keys: {"reqId", "remoteAddr", "app", "level"} <= keys,
    levels=dict(enumerate(LEVELS)),
)
