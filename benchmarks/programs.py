"""Records as programs write them. Messages vary in their words and ids, not only in digits."""

import json
import random
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

SERVICES = ("auth", "billing", "catalog", "gateway", "mailer", "orders", "search", "worker")
AGENT = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/120.0 Safari/537.36"
STATUSES = {"error": 502, "warn": 404, "info": 200}
_VERBS = (
    "loaded", "saved", "queued", "served", "refreshed", "checked", "opened", "closed", "renewed",
    "dropped", "merged", "copied", "signed", "fetched", "locked", "released", "indexed",
    "skipped", "accepted", "rejected", "Sending", "Retrying", "Starting",
)  # fmt: skip
_NOUNS = (
    "cart", "invoice", "profile", "report", "image", "order", "session", "token", "lease",
    "shard", "replica", "segment", "snapshot", "coupon", "parcel", "refund", "receipt", "account",
    "device", "region", "bucket", "topic", "cursor", "ticket", "schema", "quota",
)  # fmt: skip
_SYLLABLES = (
    "ka", "lo", "mi", "ren", "tus", "va", "zor", "pel", "din", "sha", "quo", "bri", "fen", "gul",
    "yam", "tor",
)  # fmt: skip
_SENTENCES = (
    "{verb} {noun} {id} for {name} in {number} ms",
    "{verb} {noun} of {name} from 10.2.{octet}.{octet}:{number}",
    "{noun} {name} was {verb} after {octet} tries",
    "{verb} /srv/{name}/{noun}/{id}.dat ({number} bytes)",
    "could not find the {noun} '{name}', so {verb} another",
    "{verb} {noun} user={name} ref={id}",
)
_FRAMES = (
    "com.shop.cart.Basket.total(Basket.java:{})",
    "com.shop.web.Checkout.post(Checkout.java:{})",
    "com.shop.web.Router.dispatch(Router.java:{})",
    "java.base/java.util.concurrent.FutureTask.run(FutureTask.java:{})",
    "java.base/java.lang.Thread.run(Thread.java:{})",
)


class Record(NamedTuple):
    at: datetime
    level: str
    service: str
    rng: random.Random

    def name(self) -> str:
        return "".join(self.rng.choices(_SYLLABLES, k=3))

    def id(self, digits: int = 12) -> str:
        return f"{self.rng.getrandbits(4 * digits):0{digits}x}"

    def noun(self) -> str:
        return self.rng.choice(_NOUNS)

    def number(self, limit: int) -> int:
        return self.rng.randrange(1, limit)

    def message(self) -> str:
        return self.rng.choice(_SENTENCES).format(
            verb=self.rng.choice(_VERBS),
            noun=self.noun(),
            id=self.id(),
            name=self.name(),
            number=self.number(9000),
            octet=self.number(255),
        )

    def iso(self, digits: int = 3) -> str:
        fraction = f"{self.at.microsecond // 1000:03}{self.number(10**6):06}"
        return f"{self.at:%Y-%m-%dT%H:%M:%S}.{fraction[:digits]}Z"

    def local(self, point: str = ".") -> str:
        return f"{self.at:%Y-%m-%d %H:%M:%S}{point}{self.at.microsecond // 1000:03}"

    def java_class(self) -> str:
        return f"com.shop.{self.service}.{self.noun().title()}Service"


class Program(NamedTuple):
    write: Callable[[Record], str]
    header: str = ""


def compact(record: object) -> str:
    return json.dumps(record, separators=(",", ":"))


def _json(r: Record) -> str:
    """A few sets of keys, as different calls of one logger give."""
    extras = (
        {},
        {"trace_id": r.id(32), "duration_ms": r.number(900)},
        {"user": {"name": r.name(), "id": r.number(10**6)}, "retry": False},
        {"queue": r.noun(), "depth": r.number(500), "tags": [r.noun(), r.noun()]},
        {"caller": f"{r.service}/{r.noun()}.go:{r.number(400)}"},
    )
    usual = {"time": r.iso(), "level": r.level, "service": r.service, "msg": r.message()}
    return compact({**usual, **r.rng.choice(extras)})


def _python(r: Record) -> str:
    level = {"warn": "WARNING"}.get(r.level, r.level.upper())
    return f"{r.local(',')} - {r.service}.{r.noun()} - {level} - {r.message()}"


def _in_docker(write: Callable[[Record], str]) -> Callable[[Record], str]:
    return lambda r: compact({"log": write(r) + "\n", "stream": "stdout", "time": r.iso(9)})


def _cri(r: Record) -> str:
    return f"{r.iso(9)} {'stdout' if r.level == 'info' else 'stderr'} F {_json(r)}"


def _journald(r: Record) -> str:
    micros = round(r.at.timestamp() * 10**6)
    return compact(
        {
            "__CURSOR": f"s={r.id(32)};i={r.id(6)};t={micros:x}",
            "__REALTIME_TIMESTAMP": str(micros),
            "__MONOTONIC_TIMESTAMP": str(micros % 10**11),
            "PRIORITY": {"error": "3", "warn": "4", "info": "6"}[r.level],
            "SYSLOG_IDENTIFIER": r.service,
            "_PID": str(r.number(30000)),
            "_UID": "33",
            "_HOSTNAME": "web1",
            "_TRANSPORT": "journal",
            "_SYSTEMD_UNIT": f"{r.service}.service",
            "MESSAGE": r.message(),
        }
    )


def _logfmt(r: Record) -> str:
    extras = ("", f" user={r.name()} took={r.number(900)}ms", f" {r.noun()}_id={r.id()}")
    return (
        f"ts={r.iso()} level={r.level} caller={r.noun()}.go:{r.number(400)} "
        f'component={r.service} msg="{r.message()}"{r.rng.choice(extras)}'
    )


def _log4j(r: Record) -> str:
    line = (
        f"{r.local(',')} {r.level.upper():5} [pool-2-thread-{r.number(20)}] "
        f"{r.java_class()} - {r.message()}"
    )
    if r.level != "error":
        return line
    frames = [f"\tat {r.rng.choice(_FRAMES).format(r.number(900))}" for _ in range(r.number(20))]
    return "\n".join([line, f"java.lang.IllegalStateException: {r.message()}", *frames])


def _postgresql(r: Record) -> str:
    level = {"info": "LOG", "warn": "WARNING", "error": "ERROR"}[r.level]
    head = f"{r.local()} UTC [{r.number(30000)}] {r.service}@shop {level}:  "
    if r.number(11) > 3:
        return head + r.message()
    gap = r.rng.choice((" ", " ", "\n\t"))
    return (
        f"{head}duration: {r.number(900)}.{r.number(999):03} ms  statement: SELECT {r.noun()}_id"
        f"{gap}FROM {r.noun()}s{gap}WHERE owner = '{r.name()}' LIMIT {r.number(99)}"
    )


def _nginx_errors(r: Record) -> str:
    return (
        f"{r.at:%Y/%m/%d %H:%M:%S} [{r.level}] 31#31: *{r.number(10**6)} {r.message()}, "
        f"client: 203.0.113.{r.number(255)}, server: shop.example, "
        f'request: "GET /{r.noun()}/{r.name()} HTTP/1.1", host: "shop.example"'
    )


def _iis(r: Record) -> str:
    return (
        f"{r.at:%Y-%m-%d %H:%M:%S} 10.0.0.5 GET /{r.noun()}/{r.name()} id={r.id()} 443 - "
        f"203.0.113.{r.number(255)} {AGENT.replace(' ', '+')} - {STATUSES[r.level]} 0 0 "
        f"{r.number(900)}"
    )


def _csv(r: Record) -> str:
    return f'"{r.iso()}","web{r.number(5)}","{r.service}","{r.level}","{r.message()}"'


def _klog(r: Record) -> str:
    return (
        f"{r.level[0].upper()}{r.at:%m%d %H:%M:%S.%f}       1 {r.noun()}.go:{r.number(900)}] "
        f"{r.message()}"
    )


def _dashes_and_thread(r: Record) -> str:
    return (
        f"{r.local(',')} - {r.level.upper():5} [Worker:{r.number(9)}:{r.noun().title()}Handler"
        f"@{r.number(900)}] - {r.message()}"
    )


def _brackets(r: Record) -> str:
    return (
        f"[{r.iso()}][{r.level.upper():5}][o.s.{r.service}.Node] [node-{r.number(4)}] {r.message()}"
    )


def _bars_and_id(r: Record) -> str:
    return f"{r.local()} | {r.level.upper():5} | {r.id(16)} | {r.service} | {r.message()}"


PROGRAMS = {
    "Docker, JSON inside": Program(_in_docker(_json)),
    "Docker, text inside": Program(_in_docker(_python)),
    "CRI": Program(_cri),
    "journald JSON": Program(_journald),
    "JSON, five sets of keys": Program(_json),
    "logfmt": Program(_logfmt),
    "Python": Program(_python),
    "log4j with traces": Program(_log4j),
    "klog": Program(_klog),
    "PostgreSQL with statements": Program(_postgresql),
    "nginx errors": Program(_nginx_errors),
    "IIS": Program(
        _iis,
        "#Software: Microsoft Internet Information Services 10.0\n#Fields: date time s-ip "
        "cs-method cs-uri-stem cs-uri-query s-port cs-username c-ip cs(User-Agent) cs(Referer) "
        "sc-status sc-substatus sc-win32-status time-taken\n",
    ),
    "CSV export": Program(_csv, "Date,Host,Service,Level,Message\n"),
    "unnamed, with dashes": Program(_dashes_and_thread),
    "unnamed, with brackets": Program(_brackets),
    "unnamed, with bars and ids": Program(_bars_and_id),
}
