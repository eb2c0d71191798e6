"""What cannot be a service. A wrong one is worse than none, since people filter by it."""

from logview.levels import LEVEL_WORDS
from logview.parse.fields.http import METHODS
from logview.parse.times.zones import ZONE_NAME

CODE = r"[A-Z][A-Z\d_-]*\d\d[A-Z]?"  # of a message, as in ORA-00600
CLASS = r"[a-z]\w*+(?:\.[a-z]\w*+)*\.[A-Z]\S*+|\w++(?:::[\w~]++)+"  # or a module of Rust or Perl
SOURCE_FILE = "py|go|java|scala|kt|[cm]?js|ts|rb|rs|php|cs|c|cc|cpp|cxx|h|hpp|erl|exs?|lua|pl|pm"
# Words that only a sentence has, and the labels that messages put before a value.
SENTENCE_WORD = (
    r"(?i:an?|the|this|that|no|not|got|has|had|have|is|are|was|were|be|in|on|of|to|at|by|as|or|and"
    r"|if|it|we|for|from|with|saw|sent|set|see|can|cannot|could|will|until|since|after|before"
    r"|(?!named|embed|shared|managed|sched\b)[a-z]{2,}[a-df-z]ed"
    r"|(?:start|runn|load|us|send|read|writ|creat|connect|wait|process|try|retry|gett|sett)ing"
    r"|status|state|result|reason|response|cause|code|value|name|type|id|user|url|path|file|message"
    r"|msg|time|date|duration|total|count|version|usage|exception|done|ok|null|nil|none|true|false"
    r"|unknown|detail|hint|statement|stdout|stderr|pid|tid"
    r"|port|address|mode|size|timeout|phase|step|attempt)"
)
_FILE_OR_HOST = (
    rf"[\w./-]*\.(?:{SOURCE_FILE}|ya?ml|json|xml|toml|conf|cfg|ini|properties|txt|csv|html?|jar"
    r"|war|so|dll|sock|pid|gz|zip|pem|crt|lock|tmp|png|jpe?g|pdf|mp\d|parquet|xlsx?|tar|bak"
    r"|com|org|de|local|lan|internal|example)|www\.[\w.-]*|localhost|(?:eth|wlan|en[ops])\d\w*"
)
_ID = (
    r"(?=[a-fA-F]*+\d)[\da-fA-F.-]{4,}+|(?:[\w-]*-)?\dx[\da-f]+|[\w/-]*\d{3}[\w/-]*"
    r"|[\w.-]*[-#]\d++|[\w.-]*@[\w.-]*|\w*[a-z]I[dD]|anonymous"
)
_ERRNO = r"E(?:RR_|CONN|NO|ACCES|PERM|ADDR|PIPE|TIMED|EXIST|INVAL|HOST|NET|AGAIN)[A-Z_]*"
_LEVEL = f"(?i:{'|'.join(sorted(LEVEL_WORDS - {'config', 'log'}))})"
_HEADING = "SYSTEM|AUDIT|EVENT|SQL|TODO|TCP|UDP|TLS|SSL|HTTPS?|CPU|RAM|OS|JVM"  # of a message

NO_SERVICE = (
    rf"(?:{METHODS}|{ZONE_NAME}|[AP]M|\w|[\w.$]*(?:Error|Exception|Warning|\.)|{CODE}|{_ERRNO}|{_ID}"
    rf"|{_FILE_OR_HOST}|{SENTENCE_WORD}|{_LEVEL}|{_HEADING})"
)
