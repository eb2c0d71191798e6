"""Seeded logs of a service with skewed, noisy fields, and perhaps one planted cause of trouble."""

import random

from support import NOW

from logview.event import rfc3339

CAUSES = ("node", "build", "tenant", "message")
_ROUTINE = ("request served in {} steps", "cache hit for key k{}", "session {} renewed", "queued")
_FAILURES = ("upstream timed out after {} tries", "could not reach store", "request aborted")


def _skewed(rng, prefix, count):
    names = [f"{prefix}{number}" for number in range(count)]
    rng.shuffle(names)
    weights = [1 / rank for rank in range(1, count + 1)]
    return names, lambda: rng.choices(names, weights)[0]


def stamp(second):
    return rfc3339(NOW + int((second - 86_400) * 1e9))[:23] + "Z"


def incident(seed, cause="", count=1500):
    """Its records, the query that a person would start from, and the finding that explains it."""
    rng = random.Random(seed)
    sizes = {"node": 12, "build": 5, "tenant": 40, "route": 25, "agent": 8, "customer": 900}
    fields = {name: _skewed(rng, f"{name}-", size) for name, size in sizes.items()}
    culprit = rng.choice(fields[cause][0][1:8]) if cause in fields else ""
    failing = rng.choice((0.3, 0.5, 1))
    start, end = count // 2, count // 2 + count // 5
    found = []
    for second in range(count):
        record = {"time": stamp(second), **{name: pick() for name, (_, pick) in fields.items()}}
        is_hit = bool(culprit) and record[cause] == culprit
        fails = rng.random() < (failing if is_hit and cause != "tenant" else 0.02)
        is_slow = is_hit and cause == "tenant" and rng.random() < 0.6
        is_new = cause == "message" and start <= second < end and rng.random() < 0.08
        message = rng.choice(_FAILURES if fails else _ROUTINE).format(rng.randrange(999))
        record |= {
            "level": "error" if fails else "info",
            "msg": "lease lost, electing a leader" if is_new else message,
            "status": rng.choice((500, 502, 503) if fails else (200, 200, 200, 204, 404)),
            "duration_ms": round(rng.lognormvariate(4, 0.9) * (15 if is_slow else 1), 1),
            "bytes": rng.randrange(300) if fails else int(rng.lognormvariate(7, 1.5)),
            "zone": f"zone-{int(record['node'][5:]) % 3}",
            "address": f"10.0.0.{record['node'][5:]}",
            "request_id": f"{rng.getrandbits(64):016x}",
            "sequence": second * 3,
        }
        found.append(record)
    if cause in ("message", ""):
        query = f"time>={stamp(start)} time<{stamp(end)}"
        return found, query, ("_pattern", "lease lost, electing a leader")
    return found, "duration>400ms" if cause == "tenant" else "level>=error", (cause, culprit)
