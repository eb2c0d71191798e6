"""A secret is in no field of its event, and so in no output."""

import json
import pickle
import random

import cbor2
import pytest
from planted import CARRIERS, PAIRS, PLANTED, STAMP, cri, docker, otlp, plant
from support import event, events, logview, reader

from logview.event import CBOR_MARK, Event
from logview.output.explanation import explanation_text
from logview.output.writers import OUTPUTS, writer_for
from logview.redact.redactor import Redactor

SECRETS = Redactor(secrets=True, privacy_mask=False)
PRIVACY = Redactor(secrets=False, privacy_mask=True)


def redacted(text, redactor=SECRETS):
    return event(text, filters=(redactor,))


def everything_shown(text):
    source = reader(filters=(SECRETS,))
    found = events(text, filters=(SECRETS,))
    shown = [repr(each) + explanation_text(each, source) for each in found]
    outputs = (name for name in OUTPUTS if not name.startswith("gateway"))  # for its records alone
    written = (writer_for(name).write(each) for name in outputs for each in found)
    return "".join(shown) + b"".join(written).decode(errors="replace")


@pytest.mark.parametrize("carrier", range(len(CARRIERS)))
def test_a_planted_secret_is_in_no_output(carrier):
    leaks = [
        pair for pair in PAIRS if PLANTED[:4] in everything_shown(CARRIERS[carrier](plant(pair)))
    ]
    assert not leaks


@pytest.mark.parametrize("carrier", range(len(CARRIERS)))
def test_redacting_twice_changes_nothing_more(carrier):
    for pair in PAIRS:
        for once in events(CARRIERS[carrier](plant(pair)), filters=(SECRETS,)):
            twice = pickle.loads(pickle.dumps(once))
            SECRETS(twice)
            assert twice == once


@pytest.mark.parametrize("envelope", [docker, cri])
@pytest.mark.parametrize("pair", PAIRS)
def test_a_line_may_be_split_anywhere(envelope, pair):
    line = f"got {plant(pair)} today\n"
    for cut in range(1, len(line) - 1):
        found = redacted(envelope(line[:cut], line[cut:]))
        assert PLANTED[:3] not in repr(found) and PLANTED[-3:] not in repr(found), cut
        assert found.raw.count(STAMP) == 2


def test_a_record_may_be_cut_anywhere():
    line = json.dumps({"a": "x?token=Zq7", "session": {"b": ["Zq7"]}, "msg": '{"secret":"Zq7"}'})
    for cut in range(1, len(line)):
        assert "Z" not in repr(redacted(line[:cut])), cut


def test_random_records_keep_all_but_their_secrets():
    chance = random.Random(8)

    def text():
        return "".join(chance.choices("ab \"'\\/{}[],;:=&é\n%", k=chance.randint(1, 8)))

    def value(depth):
        if not depth or chance.random() < 0.4:
            return (plain := chance.choice([text(), 7, None, True])), plain
        written, wanted = {}, {}
        for key in chance.sample(["a", "b", "Token", "x-api-key", "tokens"], 3):
            written[key], wanted[key] = value(depth - 1)
            if key in ("Token", "x-api-key"):
                wanted[key] = "***"
        return chance.choice([(written, wanted), ([written], [wanted])])

    for _ in range(400):
        written, wanted = ({"n": each} for each in value(3))
        for _ in range(chance.randint(0, 2)):
            written, wanted = ({"inner": json.dumps(each)} for each in (written, wanted))
        assert redacted(json.dumps(written)).raw == json.dumps(wanted)


def test_fields_agree_with_the_masked_line():
    line = '{"msg":"m","user":"admin","password":"admin","session":{"id":1},"h":{"cookie":"a=1"}}'
    found = redacted(line)
    assert found.attrs == {
        "user": "admin",
        "password": "***",
        "session": "***",
        "h.cookie": "a=***",
    }
    assert found.attrs == event(found.raw).attrs


def test_a_key_that_was_read_as_the_logger_still_masks_its_value():
    assert redacted("2024-03-15 12:34:56 DEBUG Cookie: a=1; b=12").message.endswith("a=***; b=***")
    assert "DEBUG" not in redacted("2024-03-15 12:34:56 DEBUG password: DEBUG").message


def test_a_column_that_the_format_calls_secret_is_masked_in_raw():
    found = Event(raw="12:07:07 07 ann a=b", attrs={"token": "07", "cs(Cookie)": "a=b"})
    SECRETS(found)
    assert (found.raw, found.attrs) == (
        "12:07:07 *** ann a=***",
        {"token": "***", "cs(Cookie)": "a=***"},
    )


@pytest.mark.parametrize(
    "line",
    [
        "token=9876543",
        "#Fields: date time cs-method cs(Cookie)\n2024-03-15 12:34:56 GET a=9876543;+b=9876543",
        '{"@t":"2024-03-15T12:34:56Z","@mt":"tried {Password}","Password":"9876543 !"}',
        'Mar 15 12:34:56 lb haproxy[1]: 192.0.2.7:9 [15/Mar/2024:12:34:56.655] in pool/a 1/0/3/6/10 200 27 id=9876543 - ---- 1/1/1/1/0 0/0 "GET / HTTP/1.1"',
    ],
)
def test_formats_that_part_a_value_from_its_key(line):
    assert "9876543" not in everything_shown(line)


def test_a_journal_message_in_bytes_is_masked_in_those_bytes():
    line = json.dumps(
        {"MESSAGE": list(b"\x1b[1mup token=k9"), "__REALTIME_TIMESTAMP": "1710506096000000"}
    )
    assert bytes(json.loads(redacted(line).raw)["MESSAGE"]) == b"\x1b[1mup token=***"


def test_otlp_attributes_are_masked_by_their_keys():
    pairs = [{"key": "db.password", "value": {"stringValue": PLANTED}}]
    pairs += [{"value": {"intValue": "987654"}, "key": "token"}]
    line = otlp(pairs, {"timeUnixNano": "1", "attributes": pairs})
    assert PLANTED not in everything_shown(line) and "987654" not in everything_shown(line)
    assert event(redacted(line).raw).attrs == {"db.password": "***", "token": "***"}


def test_a_key_in_pem_form_is_masked_across_lines():
    text = f"2024-03-15 12:34:56 INFO using private_key=-----BEGIN KEY-----\n  {PLANTED}\n  -----END KEY----- now"
    assert redacted(text).message == "using private_key=*** now"


def test_the_bytes_of_a_cbor_record_go_with_its_secret():
    found = redacted(CBOR_MARK + cbor2.dumps({"token": b"\x01\x02", "n": 1}).hex().encode())
    assert (found.raw, found.cbor) == ('{"token": "***", "n": 1}', None)


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ('{"client_ip":"192.0.2.77","upstream_ip":"10.0.0.9:80"}', '{"client_ip":"192.0.2.0","upstream_ip":"10.0.0.9:80"}'),
        ('{"msg":"hi 192.0.2.7.","client":{"ip":"192.0.2.7"}}', '{"msg":"hi 192.0.2.0.","client":{"ip":"192.0.2.0"}}'),
        ('{"remote_addr":"[2001:DB8:1:2345::9]:443"}', '{"remote_addr":"[2001:db8:1:2300::]:443"}'),
        ('{"ip":"::ffff:192.0.2.7","host":{"ip":"10.0.0.9"}}', '{"ip":"::ffff:192.0.2.0","host":{"ip":"10.0.0.9"}}'),
        ('{"msg":"cut","client_ip":"192.0.2.7', '{"msg":"cut","client_ip":"192.0.2.0'),
        ("X-Forwarded-For: 192.0.2.7, 198.51.100.8 v1.2.3.4", "X-Forwarded-For: 192.0.2.0, 198.51.100.0 v1.2.3.4"),
        ("X-Forwarded-For: unknown, 192.0.2.7, unknown, 198.51.100.8", "X-Forwarded-For: unknown, 192.0.2.0, unknown, 198.51.100.0"),
        ('{"httpRemoteAddr":"192.0.2.7","resourceIp":"10.0.0.9"}', '{"httpRemoteAddr":"192.0.2.0","resourceIp":"10.0.0.9"}'),
        ("got realClientIp=192.0.2.7 now", "got realClientIp=192.0.2.0 now"),
        ("refused ann from 192.0.2.7 port 22 on 10.0.0.9", "refused ann from 192.0.2.0 port 22 on 10.0.0.9"),
        ('192.0.2.7 - - [15/Mar/2024:12:34:56 +0000] "GET /" 200 1', '192.0.2.0 - - [15/Mar/2024:12:34:56 +0000] "GET /" 200 1'),
        ("client=host token=abc at 12:34:56", "client=host token=abc at 12:34:56"),
    ],
)  # fmt: skip
def test_the_privacy_mask_shortens_clients_only(line, wanted):
    found, again = redacted(line, PRIVACY), event(wanted)
    assert (found.raw, found.message) == (wanted, again.message)
    assert found.attrs == again.attrs


def test_damaged_cbor_is_masked_whole():
    item = cbor2.dumps({"msg": "a", "password": "hunter2hunter2", "last": "its value is cut"})
    done = logview("--redact", "-o", "raw", input=item + item[:-4])
    assert done.stdout.splitlines()[-1] == b"h'***'"


@pytest.mark.parametrize(
    "line",
    [
        "level:info\tpassword:@\tmsg:in",
        "CEF:0|Acme|gate|1|2|in|3|password=@ act=allow",
        "Mar 15 12:34:56 web CEF:0|Acme|gate|1|2|in|3|act=allow password=@",
    ],
)
def test_a_bare_value_with_spaces_is_masked_whole(line):
    text = line.replace("@", f"open {PLANTED} sesame")
    assert redacted(text).raw == line.replace("@", "***")
    assert PLANTED not in everything_shown(text)
