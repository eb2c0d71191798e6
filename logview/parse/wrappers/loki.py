"""A Loki entry, as the Loki source hands it on: its labels and metadata, around its line."""

from logview.parse.format import Role
from logview.parse.wrappers.wrapper import JsonWrapper

# No label has such a name: it holds no dot, and Loki keeps those with two underscores to itself.
TIME, LEVEL, SERVICE, LINE = "loki.timestamp", "loki.level", "loki.service", "__line__"

LOKI = JsonWrapper(
    "loki",
    '{"pod":"web-7","loki.timestamp":1710506096000000007,"loki.service":"shop","__line__":"ready"}',
    signature="an entry from Loki",
    has_keys=lambda keys: TIME in keys and LINE in keys,
    time=(TIME,),
    level=(LEVEL,),
    message=(LINE,),
    service=(SERVICE,),
    role=Role(is_whole=True, is_added=True, time_attr=TIME),
)
