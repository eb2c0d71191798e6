"""CBOR as input and as output."""

import json
import random

import cbor2
import pytest
from support import event

from logview.event import CBOR_MARK
from logview.output.event_json import as_record
from logview.output.writers import writer_for
from logview.parse.framing.cbor import decode


def test_the_output_is_the_json_record_in_canonical_form():
    attrs = {"é": 1.5, "zz": 0.1, "k" * 30: 2**70, "b": [-25, None, {"y": 1, "x": 65536}]}
    found = event(json.dumps({"msg": "m", **attrs}))
    data = writer_for("cbor").write(found)
    assert cbor2.loads(data) == as_record(found)
    assert decode(data).uncanonical == []


def test_a_gateway_record_is_the_same_event_in_either_encoding():
    record = {"ts": "2024-03-15T12:34:56.000000007Z", "severity": 20, "code": "AG-OK"}
    record |= {"message": "é\n", "labels": {"service": "edge", "env": "qa"}}
    text = json.dumps(record, ensure_ascii=False)
    found = event(CBOR_MARK + cbor2.dumps(record).hex().encode())
    assert as_record(found) == as_record(event(text))
    assert (found.format, found.level, found.service) == ("gateway", "debug", "edge")


@pytest.mark.parametrize(
    ("digits", "notation", "as_json"),
    [
        ("a2 07 42 0aff 61 74 c1 05", """{7: h'0aff', "t": 1(5)}""", '{"7": "0aff", "t": 5}'),
        ("9f f7 f0 f9fc00 7f 6161 6162 ff ff", '[undefined, simple(16), -Infinity, "ab"]', '[null, null, -Infinity, "ab"]'),
        ("c3 49 020000000000000000", str(-1 - 2**65), str(-1 - 2**65)),
    ],
)  # fmt: skip
def test_diagnostic_notation_shows_what_json_cannot(digits, notation, as_json):
    assert decode(bytes.fromhex(digits))[:2] == (notation, as_json)


@pytest.mark.parametrize(
    "digits", ["", "a1", "0101", "1c", "ff", "1f", "5f01ff", "81" * 300 + "00"]
)
def test_a_malformed_item_is_refused(digits):
    with pytest.raises(ValueError):
        decode(bytes.fromhex(digits))


def test_damaged_items_still_give_an_event():
    chance, item = (
        random.Random(2),
        cbor2.dumps({"ts": 1.5, "message": "abc", "l": [1, {"a": b"x"}]}),
    )
    for _ in range(500):
        damaged = bytearray(item)
        damaged[chance.randrange(len(item))] = chance.randrange(256)
        assert event(CBOR_MARK + damaged.hex().encode()).raw
