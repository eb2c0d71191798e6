"""Each key of a .fmt file."""

import json
import random
import string

import pytest
from support import event, events, reader

from logview.event import rfc3339
from logview.parse.definitions.directives import describe
from logview.parse.explain import explain


def own(record, fields=None, **keys):
    return {"placeholder": r"%\w", "record": record, "fields": fields or {}, **keys}


def test_literal_text_needs_no_escaping(described):
    chance = random.Random(3)
    marks = sorted(set(string.punctuation) - set("%\\"))
    for _ in range(40):
        a, b, c = ("".join(chance.choices(marks, k=3)) for _ in range(3))
        found = described(own(f"x{a}%a{b}%b{c}"), f"x{a}one{b}two{c}")
        assert found.attrs == {"a": "one", "b": "two"}


def test_a_rewrite_simplifies_placeholders_and_one_that_escapes_does_no_harm(described):
    rewrite = {r"%\d+(\w)": "%$1", r"([\[\]])": r"\\$1"}
    assert described(own("[%12a] %b", rewrite=rewrite), "[x] y").attrs == {"a": "x", "b": "y"}


def test_the_separator_ends_a_value_of_unknown_shape(described):
    assert described(own("%a;%b", separator=";"), "x y;z w").attrs == {"a": "x y", "b": "z w"}


def test_groups_within_a_field(described):
    fields = {
        "%w": {"id": "wrapped", "rx": r"<(\w+)>|'(\w+)'"},
        "%p": {"id": "pair", "rx": r"(?<left>\d)-(?<right>\d)"},
    }
    assert described(own("%w %p %w", fields), "<a> 1-2 'b'").attrs == {
        "wrapped": "a",
        "wrapped2": "b",
        "pair": "1-2",
        "left": "1",
        "right": "2",
    }


def test_types_and_their_warnings(described):
    fields = {
        "%i": {"id": "count", "type": "int"},
        "%f": {"id": "share", "grok": "NUMBER", "type": "float"},
        "%b": {"id": "cached", "type": "bool"},
    }
    assert described(own("%i %i %f %b", fields), "7 many .5 yes").attrs == {
        "count": 7,
        "count2": "many",
        "share": 0.5,
        "cached": True,
        "_parse_warn": ["int coercion failed: count2 = 'many'"],
    }


def test_expand_makes_fields_and_heeds_quotes(described):
    expand = {
        r"%\{(\w+)\}h": {"id": "header_$1", "rx": r"\S+", "if_quoted": '[^"]*'},
        r"%\{([\w-]+)\}v": {"rx": r"\d+"},
    }
    found = described(own('%{a}h "%{b}h" %{Retry-No}v', expand=expand), 'x "y z" 3')
    assert found.attrs == {"header_a": "x", "header_b": "y z", "retryno": "3"}


def test_expand_recurses_into_another_class(described):
    expand = {r"@\((.+?)\)": {"id": "when", "class": "strftime", "record": "$1"}}
    found = described(own("@(%d.%m.%Y %R) %a", expand=expand), "03.04.2024 05:06 x")
    assert rfc3339(found.timestamp) == "2024-04-03T05:06:00.000000000Z"


def test_an_alias_moves_a_field_to_a_canonical_name_and_copies_it_to_any_other(described):
    alias = {"level": "l", "client.ip": "c", "who": "u", "duration_ms": "d"}
    found = described(own("%l %c %u %d", alias=alias, levels={"!": "error"}), "! ::1 bo 1.5s")
    assert found.level == "error"
    assert found.attrs == {
        "client.ip": "::1",
        "u": "bo",
        "who": "bo",
        "d": "1.5s",
        "duration_ms": 1500,
    }


def test_contained_fields_are_normalized_too(described):
    container = {"m": [{"rx": r"(\w+)=(\S+)"}, {"rx": r"#(\w+)", "id": "tag", "value": "$1"}]}
    found = described(own("%m", {"%m": ".+"}, container=container), "lvl=ERR took=2s #a #b")
    assert (found.level, found.attrs["duration_ms"]) == ("error", 2000)
    assert (found.attrs["tag"], found.attrs["tag2"]) == ("a", "b")


def test_the_most_specific_file_wins_key_by_key(described):
    classes = {
        "named/till.fmt": own("%a", {"%a": {"id": "base", "rx": r"\d+"}, "%b": {"id": "b0"}}),
        "config/formats/till.sales.fmt": {"fields": {"%a": {"id": "lane", "type": "int"}}},
    }
    descriptor = {"class": "till sales", "record": "%a%b", "fields": {"%b": {"id": "mine"}}}
    assert described(descriptor, "12x", classes).attrs == {"lane": 12, "mine": "x"}


def test_a_descriptor_adds_a_variable_to_a_built_in_class(described):
    fields = {"$tries": {"id": "attempts", "type": "int"}, "#why": "a map sets it"}
    found = described({"class": "nginx", "record": "$status ${tries}x", "fields": fields}, "200 3x")
    assert found.attrs == {"http.response.status_code": 200, "attempts": 3}


def test_the_json_class_names_keys(described):
    descriptor = {"class": "json", "alias": {"timestamp": "at", "message": "what.text"}}
    found = described(descriptor, '{"at":1710506096,"what":{"text":"sold"},"n":1}')
    assert (found.time_source, found.message, found.attrs) == ("parsed", "sold", {"n": 1})


@pytest.mark.parametrize("odd", [{"": "7"}, {"": 1710506096}, {"level": ["a"], "app": [1]}])
def test_an_empty_key_or_a_list_fills_no_field_of_the_event(described, odd):
    found = described({"class": "json"}, json.dumps({"msg": "hi", **odd}))
    assert (found.time_source, found.level, found.service) == ("observed", "", "")
    assert (found.message, found.attrs) == ("hi", odd)


def test_a_null_is_no_part_of_the_time(described):
    found = described({"class": "json"}, '{"date":"2024-03-15","time":"12:34:56","tz":null}')
    assert (rfc3339(found.timestamp), found.attrs) == ("2024-03-15T12:34:56.000000000Z", {})


@pytest.mark.parametrize("named", [{}, {"class": "python"}])
def test_a_directive_as_the_record_brings_its_date_format(described, named):
    record = "logging.Formatter('%(asctime)s %(message)s', '%d/%m/%Y %H:%M:%S')"
    found = described({"record": record, **named}, "03/04/2024 05:06:07 hi")
    assert (rfc3339(found.timestamp), found.attrs) == ("2024-04-03T05:06:07.000000000Z", {})


def test_a_status_is_not_taken_for_http_without_a_request(described):
    found = described(own("%s", {"%s": {"id": "status"}}), "500")
    assert (found.level, found.attrs) == ("", {"status": "500"})


def test_refused_lines_go_through_detection(catalog_of):
    format = catalog_of().draft("$status $request_time")
    found = events('200 0.100\n{"msg":"reloaded"}\n', custom=(format,))
    assert [each.format for each in found] == ["nginx", "json"]


@pytest.mark.parametrize(
    ("text", "line", "column", "expected"),
    [
        ("[$time_local] $status", "15/Mar/2024", 0, "'['"),
        ("$remote_addr $status $pipe", "::1 OK p", 4, "$status"),
        ("%a|%>s", "::1 200", 3, "'|' after %a"),
        ("%a|%>s", "::1|200 more", 7, "the end of the line"),
        ("%{IP:peer} %{INT:size}", "::1 big", 4, "%{INT:size}"),
        ("%{SYSLOGBASE} x", "Mar 15 12:34:56 !", 16, "%{SYSLOGHOST:host.name}"),
    ],
)
def test_a_miss_names_the_placeholder_and_the_column(catalog_of, text, line, column, expected):
    format = catalog_of().draft(text)
    nearest = explain(event(line, custom=(format,)), reader(custom=(format,))).misses[0]
    assert (nearest.format, nearest.column, nearest.expected) == (format.name, column, expected)


def test_an_explanation_points_at_each_field(catalog_of):
    custom = (catalog_of().draft('%k %{%F %T}t %>s %D "%r"'),)
    line = '500 2024-03-15 12:34:56 500 500 "GET /500 HTTP/1.1"'
    fields = explain(event(line, custom=custom), reader(custom=custom)).fields
    extents = {field.name: field.extent for field in fields}
    assert extents["keepalives"] == (0, 3)
    assert extents["timestamp"] == (4, 23)
    assert extents["level"] == extents["http.response.status_code"] == (24, 27)
    assert extents["duration_ms"] == (28, 31)
    assert extents["url.path"] == (37, 41)


def test_a_format_from_logging_conf_needs_no_quotes():
    pasted = "[formatter_plain]\nformat = %(asctime)s %(message)s\ndatefmt = %d/%m/%Y %H:%M"
    assert describe(pasted) == {
        "class": "python",
        "record": "%(asctime)s %(message)s",
        "time_format": "%d/%m/%Y %H:%M",
    }


@pytest.mark.parametrize(
    ("value", "source"), [("[15/Mar/2024:12:34:56 +0000]", "parsed"), ("[0.25]", "observed")]
)
def test_a_field_named_like_a_time_is_the_time_if_it_holds_a_stamp(described, value, source):
    found = described(own("%t", {"%t": {"id": "request_time", "rx": r"\[(.*)\]"}}), value)
    assert (found.time_source, found.warnings) == (source, [])
