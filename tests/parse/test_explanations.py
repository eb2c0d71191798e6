"""An explanation points at the right part of the line."""

import pytest
from samples import BROKEN, RECORDS
from support import event, reader

from logview.output.explanation import layer_lines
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


def test_a_key_is_found_in_the_inner_record_and_not_by_its_value():
    text = 'till-1  | {"msg":"lane 1","lane":{"id":1}}'
    extents = {field.name: field.extent for field in explained(text).fields}
    assert extents["lane.id"] == (len(text) - 3, len(text) - 2)


def test_a_wrappers_attr_that_is_named_like_a_field_does_not_explain_the_field():
    found = explained('{"log":"[WARN] low\\n","stream":"stdout","time":1708355045,"level":"x"}')
    rules = {field.name: field.rule for field in found.fields}
    assert ("docker" in rules["level"], rules["attrs.level"]) == (False, "from docker")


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
    found = explained("the doors open at nine")
    assert (found.misses, found.seen) == ([], ["no date and no clock", "no level"])


@pytest.mark.parametrize(
    ("line", "seen"),
    [
        ("2024-02-19 the doors open", "a date, '2024-02-19', with no clock beside it"),
        ("the doors open at 9:30", "a clock, '9:30', with no date beside it"),
        ("19 Feb 2024 doors open by 9:30", "with other text between them"),
        ("there was an error at the door", "the word 'error', but not where a level stands"),
        ("door|north|open|by hand", "4 columns between bars"),
    ],
)
def test_a_line_that_no_format_took_says_what_it_has_and_lacks(line, seen):
    assert seen in "; ".join(explained(line).seen)


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("café fermé", "cp1252"),
        ("Касса закрыта", "cp1251"),
        ("Касса закрыта", "koi8-r"),
        ("レジは閉まっています", "cp932"),
        ("收银台已经关闭请等待", "gbk"),
        ("계산대가 닫혔습니다", "cp949"),
    ],
)
def test_bytes_that_are_not_utf8_suggest_their_encoding(words, encoding):
    (problem,) = explained(f"2024-02-19 15:04:05 INFO {words}".encode(encoding)).problems
    assert problem.remedy.endswith(f"--encoding {encoding}")


@pytest.mark.parametrize(
    ("line", "liberty"),
    [('  "Body": "a // b" // says who', "// says who"), ('  "Body": "a // b",', ",")],
)
def test_json_as_people_write_it_is_read_and_the_first_liberty_shown(line, liberty):
    text = f'{{\n  "Timestamp": 1708355045000,\n{line}\n}}'
    assert (event(text).format, event(text).message) == ("otel", "a // b")
    (problem,) = explained(text).problems
    assert text[slice(*problem.extent)] == liberty
    assert "line 3" in problem.warning


def test_a_broken_object_of_several_lines_is_one_event_with_a_caret_at_the_break():
    text = '{\n  "level": "warn"\n  "msg": "low"\n}'
    (problem,) = explained(text).problems
    assert text[problem.extent[0] :].startswith('"msg"')


def test_each_layer_is_shown_from_the_outside_in():
    found = explained("till-1  | Feb 19 15:04:05 kiosk till: level=warn msg=low")
    assert layer_lines(found, 80) == [
        "compose holds rfc3164: Feb 19 15:04:05 kiosk till: level=warn msg=low",
        "rfc3164 holds logfmt: level=warn msg=low",
    ]
    rules = {field.name: field.rule for field in found.fields}
    assert (rules["container.name"], rules["service"]) == ("from compose", "from rfc3164")


def test_a_forced_format_explains_what_it_refuses():
    text = "2024/02/19 15:04:05 [loud] 1#1: hello"
    (problem,) = explained(text, forced="nginx-error").problems
    assert (problem.extent[0], problem.expected) == (20, "a level in brackets")
