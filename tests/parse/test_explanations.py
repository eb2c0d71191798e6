"""An explanation points at the right part of the line."""

import pytest
from samples import BROKEN, RECORDS
from support import event, reader

from logview.parse.explain import explain


def explained(text, **settings):
    return explain(event(text, **settings), reader(**settings))


def sources(text):
    return {f.name: f.extent and text[slice(*f.extent)] for f in explained(text).fields}


@pytest.mark.parametrize("text", RECORDS)
def test_every_field_has_a_place_or_a_rule(text):
    found = event(text)
    fields = {field.name: field for field in explained(text).fields}
    assert [name for name, field in fields.items() if not (field.extent or field.rule)] == []
    if found.time_source == "parsed":
        assert any(map(str.isdigit, text[slice(*fields["timestamp"].extent)]))


def test_places_in_a_line_that_repeats_itself():
    text = "Feb 19 15:04:05 till till[7]: till"
    extents = {field.name: field.extent for field in explained(text).fields}
    assert [extents[name] for name in ("host.name", "service", "message")] == [
        (16, 20),
        (21, 25),
        (30, 34),
    ]


def test_places_inside_envelopes():
    text = '{"log":"level=WARN msg=low\\n","stream":"stdout","time":"2024-02-19T15:04:05Z"}'
    assert sources(text).items() >= {"level": "WARN", "message": "low"}.items()
    text = "Feb 19 15:04:05 kiosk till: ts=2020-01-01T00:00:00Z level=warn msg=low"
    assert sources(text).items() >= {"timestamp": "Feb 19 15:04:05", "level": "warn"}.items()


def test_a_continuation_line_does_not_move_the_places():
    found = sources("2024-02-19 15:04:05 WARN below:\n  ERROR old")
    assert (found["timestamp"], found["level"]) == ("2024-02-19 15:04:05", "WARN")


def test_rules_name_what_was_assumed():
    timestamp, *_ = explained("Feb 19 15:04:05 kiosk till: open").fields
    assert "year assumed 2024" in timestamp.rule
    assert "--tz" in timestamp.rule


@pytest.mark.parametrize("text", BROKEN)
def test_every_warning_has_a_caret_and_says_what_was_expected(text):
    problems = explained(text).problems
    assert problems
    assert all(problem.extent and problem.expected for problem in problems)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        (b"caf\xe9", "--encoding"),
        ("2024-02-19 15:04:05 IST INFO open", "--tz"),
        ("02/03/2024 15:04:05 INFO open", "--date-order"),
    ],
)
def test_remedies(text, remedy):
    (problem,) = explained(text).problems
    assert remedy in problem.remedy


def test_the_nearest_format_says_how_far_it_got():
    nearest = explained("192.0.2.4 - - yesterday GET /").misses[0]
    assert (nearest.format, nearest.column, nearest.found) == ("access", 14, "'yesterday'")
    assert nearest.expected.startswith("a time")


def test_no_format_is_near_to_prose():
    assert {miss.column for miss in explained("the doors open at nine").misses} == {0}


def test_a_forced_format_explains_what_it_refuses():
    text = "2024/02/19 15:04:05 [loud] 1#1: hello"
    (problem,) = explained(text, forced="nginx-error").problems
    assert (problem.extent[0], problem.expected) == (20, "a level in brackets")
