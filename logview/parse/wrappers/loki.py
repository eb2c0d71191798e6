"""A Loki entry, as the Loki source hands it on: its labels and metadata, around its line."""

from logview.parse.format import Role
from logview.parse.wrappers.wrapper import JsonWrapper

# No label has such a name, for Loki keeps those with two underscores to itself.
TIME, LEVEL, SERVICE, LINE = "__loki__", "__level__", "__service__", "__line__"

LOKI = JsonWrapper(
    "loki",
    '{"pod":"shop-7d9f","__loki__":1710506096000000007,"__service__":"shop","__line__":"ready"}',
    signature="an entry from Loki",
    has_keys=lambda keys: TIME in keys and LINE in keys,
    time=(TIME,),
    level=(LEVEL,),
    message=(LINE,),
    service=(SERVICE,),
    role=Role(is_whole=True, is_added=True, time_attr="loki.timestamp"),
)
