"""A record means the same in every wrapper, and in any two of them."""

import csv
import io
import json
import random
from typing import NamedTuple

import pytest
import samples
from support import event, events

TIME = "2024-03-15T13:00:00.123456789Z"


def each_line(prefix):
    return lambda text: "\n".join(prefix + line for line in text.split("\n"))


def docker(text):
    records = ({"log": f"{line}\n", "stream": "stdout", "time": TIME} for line in text.split("\n"))
    return "\n".join(map(json.dumps, records))


def in_json(key, **fields):
    return lambda text: json.dumps({**fields, key: text})


def table(separator):
    def wrap(text):
        written = io.StringIO()
        rows = [("_time", "index", "_raw"), (TIME, "main", text)]
        csv.writer(written, delimiter=separator, lineterminator="\n").writerows(rows)
        return written.getvalue()

    return wrap


class Wrapper(NamedTuple):
    wrap: object
    takes: str  # any text, a record of one line, one with a level or a stamp, or a sure record


WRAPPERS = {
    "docker": Wrapper(docker, "any"),
    "cri": Wrapper(each_line(f"{TIME} stdout F "), "any"),
    "compose": Wrapper(each_line("shop-1  | "), "any"),
    "kubectl": Wrapper(each_line("[pod/shop-0/web] "), "any"),
    "stern": Wrapper(each_line("shop-7d9f5c6b84-q2w8x web "), "any"),
    "grep": Wrapper(each_line("logs/shop.log.1:"), "any"),
    "aws logs": Wrapper(each_line("2024-03-15T13:00:00.123000+00:00 ecs/web/5f0c2a9e "), "any"),
    "timestamps": Wrapper(each_line(f"{TIME} "), "any"),
    "rfc3164": Wrapper(each_line("Mar 15 13:00:00 web1 shop[70]: "), "line"),
    "rfc5424": Wrapper(each_line(f"<14>1 {TIME} web1 shop 70 - - "), "line"),
    "journald": Wrapper(in_json("MESSAGE", __REALTIME_TIMESTAMP="1710507600000000"), "record"),
    "shipper": Wrapper(in_json("log", date=1710507600.5, tag="kube"), "record"),
    "cloudwatch": Wrapper(in_json("message", timestamp=1710507600000, eventId="7"), "record"),
    "hec": Wrapper(in_json("event", time=1710507600, sourcetype="shop"), "record"),
    "csv": Wrapper(table(","), "record"),
    "tsv": Wrapper(table("\t"), "record"),
    "foreman": Wrapper(each_line("13:00:00 web.1 | "), "sure"),
    "stateful pod": Wrapper(each_line("shop-0 shop "), "sure"),
}
# Comments, an object of several lines and a line in pieces are put together only at the top.
RECORDS = [
    text
    for text in samples.RECORDS
    if not text.startswith(("#", "{\n")) and "two halves" not in text and "two parts" not in text
]


def can_hold(wrapper, text):
    alone = event(text)
    is_record = bool(alone.level) and not alone.metric
    return {
        "any": True,
        "line": "\n" not in text and not alone.metric,
        "record": is_record,
        "sure": "\n" not in text and alone.time_source == "parsed" and is_record,
    }[wrapper.takes]


def differences(wrapped, text):
    alone, found = event(text), events(wrapped)
    wanted = {"level": alone.level or found[0].level, "message": alone.message, **alone.attrs}
    got = {"level": found[0].level, "message": found[0].message, **found[0].attrs}
    wrong = {key: (got.get(key), value) for key, value in wanted.items() if got.get(key) != value}
    return {"events": len(found)} if found[1:] else wrong


@pytest.mark.parametrize("name", WRAPPERS)
def test_every_sample_means_the_same_in_a_wrapper(name):
    wrapper = WRAPPERS[name]
    texts = [text for text in RECORDS if can_hold(wrapper, text)]
    assert len(texts) > 50
    found = {text: differences(wrapper.wrap(text), text) for text in texts}
    assert {text: wrong for text, wrong in found.items() if wrong} == {}


@pytest.mark.parametrize("name", WRAPPERS)
def test_a_sample_means_the_same_in_two_wrappers(name):
    rng, outer, found = random.Random(name), WRAPPERS[name], {}
    for inner in (each for other, each in WRAPPERS.items() if other not in ("csv", "tsv")):
        for text in rng.sample(RECORDS, 16):
            once = inner.wrap(text)
            if can_hold(inner, text) and can_hold(outer, text) and can_hold(outer, once):
                found[twice] = differences(twice := outer.wrap(once), text)
    assert len(found) > 50
    assert {text: wrong for text, wrong in found.items() if wrong} == {}


def test_a_prefix_does_not_end_within_its_clock():
    found = event(f'13:00:07 web.1 | {{"time":"{TIME}","level":"warn","msg":"cache is cold"}}')
    assert (found.service, found.attrs) == ("web.1", {"context": "13:00:07 web.1"})
