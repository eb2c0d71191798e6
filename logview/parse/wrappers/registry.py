"""The built-in wrappers. A new one is a file in this folder and a line here."""

from logview.parse.format import Format
from logview.parse.wrappers import cri, docker, journald, loki, syslog, syslog_variants
from logview.parse.wrappers.prefixes import (
    any_header,
    aws_logs,
    compose,
    grep,
    kubectl,
    stern,
    timestamps,
    unlisted,
)
from logview.parse.wrappers.wrapper import JsonWrapper, TextWrapper

# Tried on a JSON object before the dialects.
JSON: tuple[JsonWrapper, ...] = (docker.DOCKER, journald.JOURNALD, loki.LOKI)

# Tried before the text formats.
TEXT: tuple[TextWrapper, ...] = (
    syslog.RFC5424,
    syslog.RFC3164,
    cri.CRI,
    timestamps.TIMESTAMPS,
    kubectl.KUBECTL,
    compose.COMPOSE,
    stern.STERN,
    grep.GREP,
    aws_logs.AWS_LOGS,
    syslog.RSYSLOG,
)

# Of each that splits long lines, the start of a line that ends its text.
WHOLE = f"(?:{docker.WHOLE}|{cri.WHOLE})"

# These fit much, so the formats with a strict layout come first.
LOOSE: tuple[Format, ...] = (*syslog_variants.VARIANTS, unlisted.PREFIX, any_header.ANY_HEADER)
