"""The names that definitions in the wild give to the facts that logview knows."""

import re

from logview import levels

EVENT_FIELDS = {
    "timestamp": (
        *("timestamp", "@timestamp", "datetime", "ts", "time_local", "time_iso8601", "asctime"),
        *("timestamp8601", "syslog_timestamp", "syslog5424_ts", "time", "date"),
    ),
    "level": (
        *("level", "severity", "loglevel", "lvl", "log.level", "log_level", "levelname"),
        *("syslog5424_pri", "syslog_pri", "log.syslog.priority"),
    ),
    "service": (
        *("service", "service.name", "service_name", "app", "application", "logger", "log.logger"),
        *("program", "syslog_program", "syslog5424_app", "process.name"),
    ),
    "message": (
        *("message", "msg", "text", "body", "logmessage", "log_message"),
        *("syslog_message", "syslog5424_msg"),
    ),
}
SHORT_LEVELS = {
    **levels.ABBREVIATIONS,
    "war": levels.WARN,
    "er": levels.ERROR,
    "cri": levels.FATAL,
}
PRIORITIES = frozenset({"pri", "syslog5424_pri", "syslog_pri", "log.syslog.priority"})

# A grok pattern can tell what a field is, whatever the field is called.
TELLING_PATTERNS = {
    "timestamp": re.compile(r"\w*(?:TIMESTAMP|DATESTAMP|HTTPDATE|ERROR_DATE)\w*"),
    "level": re.compile("LOGLEVEL"),
}
# A field with such a name may be the time, if no other is and its value is a whole stamp.
TIME_WORDS = re.compile(r"(?i)time|date|stamp")
DATE_ORDERS = {"DATE_EU": "%d/%m/%Y", "DATE_US": "%m/%d/%Y"}
TIME_PARTS = {
    "date": "tm_date",
    "time": "tm_time",
    "year": "tm_year",
    "month": "tm_mon",
    "day": "tm_mday",
    "monthday": "tm_mday",
    "hour": "tm_hour",
    "minute": "tm_min",
    "second": "tm_sec",
    "timezone": "tm_tz",
    "tz": "tm_tz",
}

REQUEST_LINE, METHOD = "http.request.line", "http.request.method"
TARGET, PATH = "url.original", "url.path"

_ANY, _DIGITS = re.compile(".+"), re.compile("[0-9]{1,20}")
Synonyms = dict[str, tuple[re.Pattern[str], tuple[str, ...]]]

# Each canonical attr, what a value must look like to be it, and its other names.
SYNONYMS: Synonyms = {
    "client.ip": (
        _ANY,
        ("remote_addr", "remote_host", "clientip", "client_ip", "c_ip", "request.client_ip"),
    ),
    "user.name": (_ANY, ("remote_user", "cs_username")),
    "host.name": (_ANY, ("hostname", "logsource", "syslog_hostname", "syslog5424_host")),
    "process.pid": (_DIGITS, ("pid", "syslog_pid", "syslog5424_proc")),
    "thread.id": (_DIGITS, ("tid", "thread_id")),
    "thread.name": (_ANY, ()),
    "code.filepath": (_ANY, ("src_file", "srcfile")),
    "code.lineno": (_DIGITS, ("lineno", "src_line", "srcline")),
    "code.function": (_ANY, ("funcName",)),
    "syslog.msgid": (_ANY, ("syslog5424_msgid",)),
    "trace.id": (_ANY, ()),
    "span.id": (_ANY, ()),
}
# A `status` or a `method` is HTTP's only in a record that has a request.
HTTP_SYNONYMS: Synonyms = {
    REQUEST_LINE: (re.compile(r"[A-Z]+ \S.*"), ("request_line", "request")),
    METHOD: (
        re.compile("GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE"),
        ("request_method", "verb", "http_method", "cs_method", "request.method", "method"),
    ),
    TARGET: (
        re.compile(r"/\S*"),
        ("request_uri", "request_path", "http_url", "request.uri", "request", "uri"),
    ),
    PATH: (_ANY, ("cs_uri_stem",)),
    "url.query": (_ANY, ("request_query", "cs_uri_query")),
    "http.version": (_ANY, ("request_protocol", "httpversion", "http_version", "cs_version")),
    "http.response.status_code": (
        re.compile("[1-5][0-9][0-9]"),
        ("status", "response", "status_code", "sc_status", "http_status", "response_code"),
    ),
    "http.response.bytes": (
        _DIGITS,
        ("body_bytes_sent", "bytes_sent", "sc_bytes", "http.response.body.bytes", "bytes"),
    ),
    "http.request.body.bytes": (_DIGITS, ()),
    "http.request.referrer": (_ANY, ("http_referer", "referer", "referrer", "cs_referer")),
    "user_agent.original": (_ANY, ("http_user_agent", "user_agent", "cs_user_agent", "agent")),
}
REQUEST_NAMES = frozenset(
    name
    for fact in (REQUEST_LINE, METHOD, TARGET, PATH)
    for name in (fact, *HTTP_SYNONYMS[fact][1])
)
CANONICAL = frozenset((*SYNONYMS, *HTTP_SYNONYMS))
