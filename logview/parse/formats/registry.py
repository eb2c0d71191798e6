"""The built-in formats, in the order in which they are tried."""

from logview.parse.format import Format
from logview.parse.formats.apps import java, klog, logfmt, ltsv, prometheus, python, runtimes
from logview.parse.formats.general import general
from logview.parse.formats.json import (
    client,
    ecs,
    gateway,
    hec,
    loggers,
    otel,
    otlp,
    servers,
    signalfx,
)
from logview.parse.formats.json.dialect import Dialect
from logview.parse.formats.servers import (
    access,
    app_servers,
    cef,
    databases,
    haproxy,
    kernel,
    proxies,
    systems,
    w3c,
    web_errors,
)
from logview.parse.wrappers import registry as wrappers
from logview.parse.wrappers.json_values import INSIGHTS_ROW, JSON_STRING
from logview.parse.wrappers.shipper import ShippedJson

DIALECTS: tuple[Dialect, ...] = (
    *wrappers.JSON,
    otlp.OTLP,
    signalfx.SIGNALFX,
    otel.OTEL,
    hec.HEC,
    client.CLIENT,
    gateway.GATEWAY,
    loggers.BUNYAN,
    loggers.PINO,
    loggers.SERILOG,
    loggers.MONOLOG,
    loggers.LOGURU,
    servers.MONGODB,
    servers.POSTGRESQL,
    servers.KIBANA,
    servers.TRAEFIK,
    servers.CADDY,
    servers.NEXTCLOUD,
    ecs.ECS,
    loggers.ZAP,
    loggers.SLOG,
    loggers.STRUCTLOG,
)

JSON = ShippedJson(DIALECTS)

FORMATS: tuple[Format, ...] = (
    INSIGHTS_ROW,
    JSON,
    JSON_STRING,
    *wrappers.TEXT,
    access.ACCESS,
    python.DASHED,
    python.SPACED,
    python.BASIC,
    w3c.W3C,
    java.LEVEL_FIRST,
    java.THREAD_FIRST,
    java.SPRING_BOOT,
    java.SPARK,
    java.UTIL_LOGGING,
    web_errors.NGINX,
    web_errors.APACHE,
    databases.POSTGRESQL,
    databases.POSTGRESQL_CSV,
    databases.MYSQL,
    databases.MYSQL_SLOW,
    databases.MYSQL_SLOW_TIME,
    databases.REDIS,
    databases.MONGODB,
    klog.KLOG,
    runtimes.RUBY,
    runtimes.PHP,
    runtimes.ERLANG,
    runtimes.ERLANG_CRASH_LOG,
    kernel.DMESG,
    kernel.AUDIT,
    haproxy.HAPROXY,
    proxies.SQUID,
    proxies.LOAD_BALANCER,
    app_servers.UWSGI,
    app_servers.GIN,
    cef.CEF,
    systems.CISCO,
    systems.MACOS,
    ltsv.LTSV,
    *wrappers.LOOSE,
    access.VARIANT,
    access.BROKEN,
    logfmt.LOGFMT,
    prometheus.PROMETHEUS,
    prometheus.QUOTED_NAME,
    prometheus.ASSIGNMENT,
    general.GENERAL,
)
