"""-o gateway and -o gateway-cbor."""

import json

import cbor2
import pytest
from support import event, logview

from logview.errors import Unwritable
from logview.output import gateway

HEAD = '{"ts":"2024-03-15T12:34:56.000000007Z","level":"WARN","severity":40'
VALID = (
    HEAD
    + ',"code":"AG-RTE-1004","message":"é true","query":"a=1","status":404,"duration_ms":12,"retry":false,"labels":{"service":"edge","env":"prod"},"extras":{"plg_a_b":{"n":1.5,"t":"true"}}}'
)


def written(line):
    return gateway.write(event(line)).decode().removesuffix("\n")


def test_a_valid_record_is_written_as_it_was():
    assert written(VALID) == VALID


def test_a_record_is_taken_out_of_its_envelope():
    assert written(f"2024-03-15T12:34:57.000000000Z stdout F {VALID}") == VALID


def test_the_form_of_a_record_is_mended():
    loose = '{"query": "a=\\tb", "policy": "", "host": null, "message": " hi ", "level": "warning", "ts": "2024-03-15T13:34:56.5+01:00"}'
    assert (
        written(loose)
        == '{"ts":"2024-03-15T12:34:56.500000000Z","level":"WARN","severity":40,"message":"hi","query":"a=%09b"}'
    )


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("2024-03-15 12:34:56 ERROR plain text", "no gateway record"),
        ('{"ts":"2024-03-15T12:34:56Z"}', "level is missing"),
        ('{"ts":"2024-03-15T12:34:56","level":"INFO"}', "ts must be"),
        (HEAD.replace("40", "30") + "}", "goes with severity 40"),
        (HEAD + ',"user":"bob"}', "user is not in the format"),
        (HEAD + ',"message":"a\\nb"}', "line break"),
        (HEAD + ',"message":"a","message":"b"}', "more than once"),
        (HEAD + ',"extras":{"plg_a_b":NaN}}', "NaN"),
        (HEAD + ',"query":"token=' + 'abc123"}', "--redact"),
    ],
)
def test_nothing_is_invented_or_dropped_to_make_a_record(line, reason):
    with pytest.raises(Unwritable, match=reason):
        written(line)


@pytest.mark.parametrize("output", ["gateway", "gateway-cbor"])
def test_what_is_written_passes_the_linter_and_the_rest_is_reported(output):
    lines = [VALID, "prose", HEAD + ',"query":"a=\\t&token=' + 'abc123"}']
    done = logview("-o", output, "--redact", input="\n".join(lines).encode())
    assert done.returncode == 2
    assert b"stdin:2" in done.stderr
    linted = logview("--lint", "gateway", input=done.stdout)
    assert (linted.returncode, linted.stdout) == (0, b"")
    assert logview("-o", "gateway", input=done.stdout).stdout.count(b"\n") == 2


def test_cbor_holds_the_same_keys_and_types():
    data = logview("-o", "gateway-cbor", input=VALID.encode()).stdout
    assert data == cbor2.dumps(json.loads(VALID), canonical=True)
