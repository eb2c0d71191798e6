"""Seeded logs for the tests of the layers above the parser."""

import json
import random
from datetime import UTC, datetime, timedelta

from samples import RECORDS

START = datetime(2024, 3, 15, 12, tzinfo=UTC)
SERVICES = ("auth", "billing", "search")
QUERIES = (
    *("", "error", "ERR", "e", "level>=warn", "level:info,debug", "-level:error", "level!=info"),
    *(
        "has:_parse_warn",
        "-has:level",
        "service:b*",
        "service~^[a-m]",
        "format:json",
        "status>=400",
    ),
    *("status:200", "pid:4721", "host:web1", "method:get", "path:/*", "user:ann", "duration>10"),
    *("http.response.bytes>=9", "process.pid<100", "user.name>a", "lane>3"),
    *("status>=500", "status<404", "status:5xx,201", "-status:404", "status:5*", "status:5000"),
    *('"at "', "/\\d{3}/", "ошибка", "straße", "a=b", "-timeout", "message:*e*", "ip:203.*"),
    *("time>=2024-03-15T12:34:56", "time<2024-03-15T12:34:57 or level:fatal", "line>40"),
    *("type:metric", "-(level>=warn or json) o", "source:app.log", "time_source:previous"),
)


def record(n, **fields):
    """Event n of an orderly log: one a second, every tenth an error and every fourth a warning."""
    level = "error" if n % 10 == 7 else "warn" if n % 4 == 1 else "info"
    at = (START + timedelta(seconds=n)).isoformat().replace("+00:00", "Z")
    usual = {"time": at, "level": level, "service": SERVICES[n % 3], "msg": f"event #{n}."}
    return json.dumps({**usual, **fields}) + "\n"


def orderly(count, start=0, step=1):
    return "".join(record(n) for n in range(start, start + count * step, step))


def medley(seed, count):
    """Records of every format in a random order, with runs of lines that have no stamp."""
    rng = random.Random(seed)
    extras = [
        "plain words",
        "",
        "Ошибка in der STRASSE",
        '{"msg":"\\u043e\\u0448\\u0438\\u0431\\u043a\\u0430"}',
    ]
    pool = [*RECORDS, *extras * 3]
    texts = []
    while len(texts) < count:
        texts += [rng.choice(pool).rstrip("\n")] * (70 if rng.random() < 0.01 else 1)
    return ("\n".join(texts) + "\n").encode(errors="surrogateescape")
