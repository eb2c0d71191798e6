"""Secrets that are known by their shape or their place, and what only resembles them."""

import base64
import json
import random

import pytest
from planted import BODY, CARD, HARMLESS, SHAPES, WRAPPERS
from support import event, events

from logview.redact.redactor import Redactor

SECRETS = Redactor(secrets=True, privacy_mask=False)


def redacted(text):
    return events(text, filters=(SECRETS,))


@pytest.mark.parametrize(("text", "secret"), SHAPES)
def test_only_the_secret_is_masked_in_any_wrapper(text, secret):
    for wrap in WRAPPERS:
        found = redacted(wrap(text.replace("<>", secret)))
        assert "\n".join(each.raw for each in found) == wrap(text.replace("<>", "***"))
        assert secret not in repr(found)


@pytest.mark.parametrize("line", HARMLESS)
def test_what_only_resembles_a_secret_stays(line):
    assert redacted(line) == events(line)


@pytest.mark.parametrize("dsn", ["ann:hunter2@(db:3306)/shop", "ann:hunter2@db:5432/shop"])
def test_an_address_without_a_scheme_loses_its_userinfo(dsn):
    assert redacted(f"open {dsn}")[0].raw == f"open {dsn.partition('@')[2]}"


@pytest.mark.parametrize(
    "text",
    [
        "env:\n  - name: DB_PASSWORD\n    value: <>\n  - name: MODE\n    value: debug",
        "db:\n  password: |\n    <>\n  user: ann",
        'Content-Disposition: form-data; name="password"\n\n<>\n--end',
    ],
)
def test_a_value_in_the_line_below_its_name_is_masked(text):
    forms = [lambda text: json.dumps({"msg": text}), *([str] if "  " in text else [])]
    for form in forms:
        (found,) = redacted(form(text.replace("<>", "hunter2")))
        assert (found.raw, "hunter2" in repr(found)) == (form(text.replace("<>", "***")), False)


def test_a_password_that_is_joined_to_its_option_leaves_the_attrs_too():
    (found,) = redacted('{"msg":"ran","args":["mysql","-uroot","-phunter2"]}')
    assert found.attrs["args"] == ["mysql", "-uroot", "-p***"]


def test_a_card_that_was_a_json_number_leaves_json():
    (found,) = redacted(f'{{"msg":"paid","card":{CARD}}}')
    assert json.loads(found.raw)["card"] == found.attrs["card"] == "***"


def test_a_name_is_judged_with_its_parents():
    (found,) = redacted('{"msg":"m","api":{"key":"hunter2"},"cache":{"key":"cart"}}')
    assert found.raw == '{"msg":"m","api":{"key":"***"},"cache":{"key":"cart"}}'


@pytest.mark.parametrize("multiline", [True, False])
@pytest.mark.parametrize(
    "wrap",
    [
        str,
        *WRAPPERS[:3],
        WRAPPERS[4],
        "web_1  | {}".format,
        "2024-03-15T12:34:56Z stdout F {}".format,
    ],
)
@pytest.mark.parametrize("size", [48, 121, 1218, 2375])
def test_no_line_of_a_private_key_survives(size, wrap, multiline):
    encoded = base64.b64encode(random.Random(size).randbytes(size)).decode()
    body = [encoded[start : start + 64] for start in range(0, len(encoded), 64)]
    label = "PRIVATE" + " KEY-----"
    lines = [f"loading -----BEGIN {label}", *body, f"-----END {label}", "loaded"]
    found = events("\n".join(map(wrap, lines)), filters=(SECRETS,), multiline=multiline)
    assert [line for line in body if line[:12] in repr(found)] == []
    assert "loaded" in found[-1].raw


def test_a_private_key_within_a_string_needs_no_name():
    label = "EC PRIVATE" + " KEY-----"
    line = json.dumps({"msg": f"got -----BEGIN {label}\n{BODY}\n-----END {label} today", "n": 1})
    assert event(line, filters=(SECRETS,)).raw == '{"msg": "got *** today", "n": 1}'


def test_a_cell_under_a_secret_column_is_masked_however_it_is_quoted():
    (found,) = redacted('time,password,n\n2024-03-15T12:00:00Z,"k9 a""b",7')
    assert (found.raw.rpartition("Z,")[2], "k9" in repr(found)) == ('"***",7', False)


@pytest.mark.parametrize("prefix", ["", "web.log:", "web-1 app "])
def test_the_pieces_of_a_line_are_joined_across_the_other_stream(prefix):
    pieces = [("got pass", "stdout"), ("oops\n", "stderr"), ("word=hunter2\n", "stdout")]
    lines = (
        prefix + json.dumps({"log": text, "stream": stream, "time": "2024-03-15T12:34:56Z"}, separators=",:")
        for text, stream in pieces
    )  # fmt: skip
    assert "hunter2" not in repr(redacted("\n".join(lines)))
