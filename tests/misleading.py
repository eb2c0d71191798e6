"""Logs made to mislead the bulk reader, and the comparison that holds it to the parser."""

import csv
import io
import json
import os
import random
import re
from operator import attrgetter

from samples import RECORDS
from support import NOW

from logview.event import WARNINGS
from logview.parse.bulk.page import Page, skim
from logview.parse.bulk.sheet import NO_STAMP
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.tables import opening_directives
from logview.query.columns import columns_of
from logview.query.fields import SHORT_NAMES, value_of

SEEDS = range(int(os.environ.get("SEEDS", 1)))
STAMP = "2024-03-15T12:34:56.123456789Z"
PIECES = [
    *' \t"\'\\{}[]()|,=:-#<>.0é\r\0\x1c\xa0',
    *("", "  ", "null", "true", "1.0", "-0.0", "[]", "{}", "99", "9" * 25, '\\"', "\\u0041", "\\n"),
    *(STAMP, " 2021-01-01 00:00:00 ", " 12:00:00 ", "Mar 15 12:34:56 ", " 1710506096 "),
    *(" ERROR ", "WARN: ", " level=warn ", " took=long ", " host.name=h7 ", " process.pid=x "),
    *(' {"host":{"name":"h"},"latency":"x"}', '{"level":"error","msg":"inner"}', '"level":7,'),
    *(' "GET /a?b HTTP/1.1" 503 ', " POST /pay 404", " (com.shop.Cart)", " status=500 ", " a=1 a=2"),
    *("\x1b[31m", "web-1  | ", "Traceback (most recent call last):", "ValueError: no", " stdout P "),
    *("\n", "\n\n", "\n\tat a.B.c(B.java:1)", "\n  more", "\n#Fields: date time cs-method\n"),
    *(" password=hunter2 ", "-----BEGIN KEY-----", "\udcff"),
]  # fmt: skip


def docker(line):
    return json.dumps({"log": line + "\n", "stream": "stdout", "time": STAMP})


def journald(line):
    header = {"__REALTIME_TIMESTAMP": "1710506096000000", "PRIORITY": "4", "_PID": "7"}
    return json.dumps({**header, "SYSLOG_IDENTIFIER": "unit", "_HOSTNAME": "h", "MESSAGE": line})


WRAPPERS = {
    "bare": lambda line: line,
    "docker": docker,
    "cri": lambda line: f"{STAMP} stderr F {line}",
    "compose": lambda line: f"web-1  | {line}",
    "indented": lambda line: f"  {line}",
    "foreman": lambda line: f"12:34:56 web.1 | {line}",
    "forwarded": lambda line: f"2024-03-15 12:34:56 [api] {line}",
    "vhost": lambda line: f"shop.example:443 {line}",
    "timestamps": lambda line: f"{STAMP} {line}",
    "syslog": lambda line: f"Mar 15 12:34:56 h app[7]: {line}",
    "rfc5424": lambda line: f'<12>1 {STAMP} h app 7 - [a@1 k="v"] {line}',
    "rfc5424 from rsyslog": lambda line: f"<12>1 {STAMP} h app 7 - -  {line}",
    "journald": journald,
    "loki": lambda line: json.dumps({"pod": "p", "loki.timestamp": 17 * 10**17, "__line__": line}),
    "shipper": lambda line: json.dumps({"@timestamp": STAMP, "message": line}),
    "fluent": lambda line: json.dumps({"date": 1710506096.5, "log": line, "k8s": {"pod": "p"}}),
    "agent": lambda line: json.dumps({"level": "info", "service": "agent", "msg": line}),
    "docker in syslog": lambda line: f"Mar 15 12:34:56 h app: {docker(line)}",
    "syslog in docker": lambda line: docker(f"<11>Mar 15 12:34:56 h app: {line}"),
}


def mutated(text, rng):
    start = rng.randrange(len(text) + 1)
    if rng.random() < 0.25:
        return re.sub(r"\d", lambda digit: rng.choice([digit[0]] * 8 + ["0", "9"]), text)
    if rng.random() < 0.3:
        return text + rng.choice(PIECES)
    return text[:start] + rng.choice(PIECES) + text[start + rng.choice((0, 0, 1, 4, 999)) :]


def encoded(lines):
    return "".join(line + "\n" for line in lines).encode(errors="surrogateescape")


def misleading_log(seed, wrap=WRAPPERS["bare"], records=RECORDS, copies=6):
    """Runs of each record, some of them changed before or after they are wrapped."""
    rng, lines = random.Random(seed), []
    for record in rng.sample(records, len(records)):
        for _ in range(copies):
            text = mutated(record, rng) if rng.random() < 0.3 else record
            wrapped = map(wrap, text.rstrip("\n").split("\n"))
            lines += (mutated(line, rng) if rng.random() < 0.05 else line for line in wrapped)
    return lines


def misleading_table(seed, header):
    rng, text = random.Random(seed), io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for _ in range(150):
        message = rng.choice(RECORDS) if rng.random() < 0.2 else "the till is open"
        cells = [STAMP, rng.choice(["warn", "info", ""]), "till", "503", message]
        writer.writerow(mutated(cell, rng) if rng.random() < 0.04 else cell for cell in cells)
    lines = text.getvalue().split("\n")
    for index in rng.sample(range(len(lines)), 3):
        lines[index:index] = rng.choice([" ", "a title", f' "{STAMP}",a,b,c,d']), header
    return [header, *(mutated(line, rng) if rng.random() < 0.05 else line for line in lines)]


def assert_bulk_agrees(data, reader, rng=None, most_names=1000):
    """Gives the share of events that were read by column."""
    rng = rng or random.Random(0)
    chunk = Chunk(data, 1, opening_directives(data), NOW)
    plain, page = reader.events(chunk), Page.of(chunk, reader)
    sheet, every = skim(chunk, reader), range(len(plain))
    own_lines = [event.raw for event in plain]
    assert page.raws(range(len(page))) == own_lines
    for found, event in zip(Page.of(chunk, reader).events(every), plain, strict=True):
        assert repr(found) == repr(event), f"{found}\n{event}"
    fields = attrgetter("level", "service", "format")
    for event, code, stamp in zip(plain, sheet.codes, sheet.stamps, strict=True):
        shortened = [text[:256] for text in fields(event)]
        assert [*sheet.kinds[code][:4]] == [*shortened, WARNINGS in event.attrs], event.raw
        assert stamp == (event.timestamp if event.time_source == "parsed" else NO_STAMP), event.raw
    attrs = sorted({name for event in plain for name in event.attrs})
    names = [
        "message",
        "status_class",
        *SHORT_NAMES,
        *rng.sample(attrs, min(most_names, len(attrs))),
    ]
    some = sorted(rng.sample(every, len(every) // 4))
    for own, rows, asked in ((page, every, names), (Page(chunk, sheet, reader), some, names[:2])):
        for name, column in zip(asked, columns_of(own, asked, rows), strict=True):
            for row, value in zip(rows, column, strict=True):
                assert repr(value) == repr(value_of(plain[row], name)), (name, own_lines[row])
    return 1 - len(page.sheet.parsed) / max(1, len(plain))
