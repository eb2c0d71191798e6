"""The OpenTelemetry record, OTLP, ECS, Splunk HEC and SignalFx: read, written and read again."""

import base64
import json
import random

import pytest
from google.protobuf import json_format
from opentelemetry.proto.collector.logs.v1.logs_service_pb2 import ExportLogsServiceRequest
from support import event, events, reader

from logview.output.writers import OUTPUTS, writer_for
from logview.parse.explain import explain
from logview.parse.formats.registry import DIALECTS
from logview.redact.redactor import Redactor

NANOS = 1710506096000000007
TRACE, SPAN = "0123456789abcdef" * 2, "89abcdef01234567"


def written(output, text):
    return writer_for(output).write(event(text if isinstance(text, str) else json.dumps(text)))


def converted(output, text):
    return json.loads(written(output, text))


def facts(found):
    attrs = json.dumps(found.attrs, sort_keys=True)  # which tells 1 from 1.0 and from true
    return found.timestamp, found.level, found.service, found.message, attrs


def batch(*records, resource=(), scope=None):
    of_scope = {"scope": scope or {}, "logRecords": list(records)}
    return {"resourceLogs": [{"resource": {"attributes": list(resource)}, "scopeLogs": [of_scope]}]}


def pair(key, **value):
    return {"key": key, "value": value}


def accepted(line):
    """The request as the official messages hold it. OTLP writes ids in hex, not in base64."""
    request = json.loads(line)
    for record in request["resourceLogs"][0]["scopeLogs"][0]["logRecords"]:
        for key, size in (("traceId", 16), ("spanId", 8)):
            if key in record:
                identifier = bytes.fromhex(record[key])
                assert len(identifier) == size
                record[key] = base64.b64encode(identifier).decode()
    return json_format.ParseDict(request, ExportLogsServiceRequest())


def random_records(count):
    chance = random.Random(4)
    scalars = ["", 'é\n"', "7", 7, -(2**63), 2.0, 0.25, True, None]

    def value(depth):
        kind = chance.choice("sssld" if depth else "s")
        if kind == "d":
            return {key: value(depth - 1) for key in chance.sample("abc", chance.randint(0, 2))}
        return [value(depth - 1) for _ in range(2)] if kind == "l" else chance.choice(scalars)

    for _ in range(count):
        optional = {
            "level": chance.choice(["trace", "INFO", "warn", "severe", "fatal", "odd"]),
            "service": "cart",
            "msg": "paid\nin full",
            chance.choice(["trace.id", "trace_id"]): chance.choice([TRACE, SPAN, "t-1", "abc123"]),
            "span.id": SPAN,
            "host.name": "web1",
            "client.ip": "192.0.2.7",
            "process.pid": chance.choice([7, "none"]),
            "took": "2s",
            "x": value(7),
        }
        kept = {key: each for key, each in optional.items() if chance.random() < 0.7}
        yield json.dumps({"time": NANOS, **kept})


@pytest.mark.parametrize("output", ["otel", "otlp"])
def test_reading_the_output_gives_the_same_event(output):
    for line in random_records(300):
        again = event(written(output, line))
        assert (again.format, facts(again)) == (output, facts(event(line)))


def test_the_official_messages_accept_every_otlp_line():
    odd = [
        '{"n":123456789012345678901234567890,"time":"1960-01-01T00:00:00Z"}',
        "up_total NaN",
        "hi",
    ]
    odd += ['{"Timestamp":1,"TraceFlags":"x","SeverityNumber":99,"Name":3,"Body":[1],"TraceId":5}']
    for line in (*random_records(100), *odd):
        (record,) = accepted(written("otlp", line)).resource_logs[0].scope_logs[0].log_records
        assert record.time_unix_nano or record.observed_time_unix_nano or "1960" in line


ECS = {
    "@timestamp": "2024-03-15T12:34:56.000000007Z",
    "log.level": "warn",
    "message": "slow",
    "service.name": "cart",
    "service.node.name": "n1",
    "service.state": "up",
    "agent.name": "beat",
    "client.ip": "192.0.2.7",
    "source.ip": "192.0.2.8",
    "host.ip": ["10.0.0.1"],
    "trace.id": TRACE,
    "event.duration": 5000000,
    "tags": ["a"],
    "labels": {"tier": "gold"},
}
HEC = {
    "time": 1710506096.5,
    "host": "web1",
    "source": "cart",
    "sourcetype": "shop",
    "index": "main",
    "event": {"message": "paid", "level": "warn", "order": {"id": 7}, "a.b": "true"},
    "fields": {"tier": ["gold"], "took": "2s"},
}
SIGNALFX = {
    "category": "JOB",
    "eventType": "backup",
    "dimensions": {"service": "db", "primary": "true"},
    "properties": {"rows": 7},
    "timestamp": 1710506096789,
}
OTEL = {
    "Timestamp": NANOS,
    "TraceId": SPAN,
    "SpanId": SPAN,
    "TraceFlags": 0,
    "SeverityText": "Notice",
    "SeverityNumber": 10,
    "Name": "checkout",
    "Body": {"of": {"depth": 2}},
    "Resource": {"service.name": "cart", "rack": 4},
    "Attributes": {"rack": "true", "map": {"a.b": 1.0}},
}


@pytest.mark.parametrize(
    ("name", "record"),
    [
        *(("ecs", ECS), ("hec", HEC), ("signalfx", SIGNALFX), ("otel", OTEL)),
        *(("hec", {"event": body}) for body in ("text", 7, [1, "a"], {"a": None})),
    ],
)
def test_a_format_keeps_its_data_directly_and_by_way_of_the_model(name, record):
    assert event(json.dumps(record)).format == name
    assert converted(name, record) == record
    assert converted(name, converted("otel", record)) == record


@pytest.mark.parametrize(("name", "record"), [("ecs", ECS), ("hec", HEC), ("signalfx", SIGNALFX)])
def test_a_format_keeps_its_data_by_way_of_otlp(name, record):
    assert converted(name, converted("otlp", record)) == record


def test_ecs_fields_go_to_resource_and_attributes():
    record = converted("otel", ECS)
    assert record["Resource"] == {
        "service.name": "cart",
        "service.instance.id": "n1",
        "telemetry.sdk.name": "beat",
        "host.ip": ["10.0.0.1"],
    }
    assert record["Attributes"] == {
        "service.state": "up",
        "net.peer.ip": "192.0.2.7",
        "net.host.ip": "192.0.2.8",
        "event.duration": 5000000,
        "tags": ["a"],
        "tier": "gold",
    }


def test_a_label_does_not_replace_a_field_of_its_name():
    record = converted("otel", {"@timestamp": 1, "labels": {"tags": "x"}, "tags": ["y"]})
    assert record["Attributes"] == {"labels.tags": "x", "tags": ["y"]}


def test_hec_and_signalfx_fields_go_to_resource_and_attributes():
    hec, signalfx = converted("otel", HEC), converted("otel", SIGNALFX)
    assert hec["Resource"] == {"host.hostname": "web1", "service.name": "cart"}
    assert (hec["Body"], hec["Attributes"]["source.type"]) == (HEC["event"], "shop")
    assert (signalfx["Name"], signalfx["Resource"]) == ("backup", SIGNALFX["dimensions"])
    assert signalfx["Attributes"] == {"rows": 7, "com.splunk.signalfx.event_category": "JOB"}


@pytest.mark.parametrize("output", ["ecs", "hec", "signalfx"])
def test_any_event_keeps_its_heads_in_any_schema(output):
    line = "2024-03-15 12:34:56,789 - shop.db - WARNING - slow query"
    again = event(written(output, line))
    assert (again.format, facts(again)[:4]) == (output, facts(event(line))[:4])


def test_hec_fields_are_plain_values_or_lists_of_them():
    attributes = {"map": {"a": {"b": 1}}, "items": [{"n": 1}], "tags": ["a", 2], "none": None}
    record = converted("hec", {"Body": "b", "Attributes": attributes | {"source.type": 7}})
    assert record["sourcetype"] == "7"
    assert record["fields"] == {
        "map.a.b": 1,
        "items": '[{"n":1}]',
        "tags": ["a", 2],
        "none": "null",
    }


@pytest.mark.parametrize(
    ("attrs", "wanted"),
    [
        ({"error": "boom", "user": "ann", "url": "/a"}, {"error.message": "boom", "user.name": "ann", "url.original": "/a"}),
        ({"user": "ann", "user.name": "bob"}, {"user.name": "bob", "labels": {"user": "ann"}}),
        ({"user": "ann", "user.id": 7}, {"user.name": "ann", "user.id": 7}),
        ({"tls": True, "labels": ["a"]}, {"labels": {"tls": True, "labels": '["a"]'}}),
        ({"cart": 1, "cart.size": 2}, {"cart.size": 2, "labels": {"cart": 1}}),
        ({"user": {"name": {"first": "ann"}}}, {"labels": {"user_name_first": "ann"}}),
        ({"client.ip": "pc.test", "url.port": "www"}, {"client.address": "pc.test", "labels": {"url_port": "www"}}),
    ],
)  # fmt: skip
def test_ecs_gives_each_value_a_place_of_its_type(attrs, wanted):
    record = converted("ecs", {"msg": "m", **attrs})
    heads = ("@timestamp", "message", "ecs.version")
    assert {key: value for key, value in record.items() if key not in heads} == wanted


def test_hec_writes_a_time_as_text_where_a_float_would_round_it():
    assert converted("hec", OTEL)["time"] == "1710506096.000000007"


def test_an_unknown_time_is_not_written_as_the_records_own():
    assert "Timestamp" not in converted("otel", "hello")


@pytest.mark.parametrize(
    ("number", "text", "level"),
    [(1, None, "trace"), (8, None, "debug"), (12, "Fine", "info"), (17, "Severe", "severe"), (24, "", "fatal"), (0, "WARNING", "warn")],
)  # fmt: skip
def test_the_severity_number_ranks_and_the_text_names(number, text, level):
    record = {"SeverityNumber": number, "SeverityText": text, "Body": "b"}
    assert event(json.dumps(record)).level == level


def test_a_structured_body_gives_its_message_and_attrs():
    found = event(json.dumps(HEC))
    assert (found.message, found.level, found.attrs["body.order.id"]) == ("paid", "warn", 7)


def test_each_record_of_a_batch_is_an_event_with_its_own_raw():
    records = [
        {"timeUnixNano": "5", "severityNumber": "SEVERITY_NUMBER_WARN2", "body": {"stringValue": "a"}},
        {"observed_time_unix_nano": NANOS, "traceId": "", "body": {"intValue": "3"}},
    ]  # fmt: skip
    line = json.dumps(batch(*records, resource=[pair("service.name", stringValue="cart")]))
    first, second = events(line)
    assert [json.loads(each.raw) for each in (first, second)] == records
    assert facts(first) == (5, "warn", "cart", "a", "{}")
    assert facts(second) == (NANOS, "", "cart", "3", '{"body": 3}')


def test_otlp_keeps_its_resource_scope_and_types():
    record = {
        "timeUnixNano": str(NANOS),
        "observedTimeUnixNano": str(NANOS + 1),
        "severityNumber": 10,
        "severityText": "Information",
        "traceId": TRACE,
        "flags": 257,
        "droppedAttributesCount": 2,
        "body": {"bytesValue": "AQI="},
        "attributes": [pair("n", doubleValue=2.0), pair("t", stringValue="true"), pair("e")],
    }
    scope = {"name": "lib", "attributes": [pair("s", boolValue=False)]}
    whole = batch(record, resource=[pair("rack", intValue="4")], scope=scope)
    assert converted("otlp", whole) == whole


@pytest.mark.parametrize("broken", [7, [7], [{"scopeLogs": [{"logRecords": {}}]}]])
def test_a_misshapen_batch_warns_and_keeps_its_line(broken):
    found = event(line := json.dumps({"resourceLogs": broken}))
    assert found.raw == line and found.warnings[0].startswith("otlp: expected a list")


def test_no_value_in_any_field_breaks_reading_or_writing():
    odd = [None, "", "x", 0, -1, 1.5, 10**30, True, [], [None], {}, {"a": {}}, {"values": 3}]
    records = [
        ECS,
        HEC,
        SIGNALFX,
        OTEL,
        {"timeUnixNano": "1", "body": {}, "attributes": [], "flags": 1},
    ]
    records += [{"type": "client", "error": 1, "app": 1, "timestamp": 1, "message": 1, "ip": 1}]
    records += [{"ts": 1, "severity": 30, "code": 1, "labels": 1, "level": 1}]
    for record in records:
        for key in (*record, "InstrumentationScope", "_parse_warn"):
            for value in odd:
                found = event(json.dumps({**record, key: value}))
                for output in ("otel", "ecs", "hec", "signalfx", "logsource"):
                    assert json.loads(writer_for(output).write(found))
                assert accepted(writer_for("otlp").write(found)).resource_logs


@pytest.mark.parametrize(
    "line",
    [
        '{"time":"2024-03-15T12:34:56Z","event":"login"}',
        '{"eventType":"click","user":7}',
        '{"body":"text","severityText":"x"}',
        '{"Timestamp":1,"Message":"m","Attributes":{}}',
        '{"ts":1,"code":404}',
    ],
)
def test_lookalikes_are_not_taken(line):
    assert event(line).format not in ("hec", "signalfx", "otlp", "otel", "gateway")


@pytest.mark.parametrize("name", ["otel", "otlp", "hec", "signalfx", "client", "gateway", "ecs"])
def test_the_explanation_points_at_the_time_and_the_message(name):
    (example,) = (dialect.example for dialect in DIALECTS if dialect.name == name)
    found = event(example)
    parts = {
        f.name: found.raw[slice(*f.extent)] for f in explain(found, reader()).fields if f.extent
    }
    assert found.format == name and found.message in parts["message"]
    assert "1710506096" in parts["timestamp"] or "12:34:56" in parts["timestamp"]


def test_the_explanation_finds_an_otlp_attribute_by_its_key():
    found = event(
        json.dumps(
            batch(
                {"severityNumber": 9, "timeUnixNano": "1", "attributes": [pair("n", intValue="9")]}
            )
        )
    )
    (extent,) = (field.extent for field in explain(found, reader()).fields if field.name == "n")
    assert found.raw[slice(*extent)] == '"9"'


@pytest.mark.parametrize("output", [name for name in OUTPUTS if "gateway" not in name])
def test_the_deepest_record_can_be_masked_and_written(output):
    line = '{"a":' * 199 + '"token=k9Zq"' + "}" * 199
    data = writer_for(output).write(event(line, filters=(Redactor(True, True),)))
    assert data and b"k9Zq" not in data
