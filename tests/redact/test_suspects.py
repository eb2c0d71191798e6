"""A line that is no suspect gives the same event with redaction as without."""

import json
import random

import pytest
from planted import CARRIERS, HARMLESS, PAIRS, SHAPES, plant
from support import events

from logview.parse.formats.registry import DIALECTS, FORMATS
from logview.redact.cues import LONG, Cues, folded
from logview.redact.finders.shapes import SHAPE_CUES
from logview.redact.redactor import Redactor

SECRETS = Redactor(secrets=True, privacy_mask=False, extra_keys=("card-number",))
ORDINARY = [
    '203.0.113.9 - ann [15/Mar/2024:12:34:56 +0000] "GET /api/session/new?q=red%20keyboard HTTP/1.1" 200 5 "https://shop.test:8443/" "Mozilla/5.0 AppleWebKit/537.36"',
    '{"@timestamp":1710506096789012,"service":"auth","msg":"token check passed","user":"ann@mail.test","trace_id":"4bf92f3577b34da6a3ce929d0e0e4736"}',
    '{"log":"{\\"msg\\":\\"session opened\\",\\"task_id\\":7}\\n","stream":"stdout","time":"2024-03-15T12:34:56Z"}',
    "Mar 15 12:34:56 web sshd[7]: Failed password for ann from 192.0.2.1 key=cart:7",
]


def lines_of_every_kind():
    texts = [*map(plant, PAIRS), *(text.replace("<>", secret) for text, secret in SHAPES)]
    carried = (carry(text) for carry in CARRIERS for text in (*texts, *HARMLESS))
    nested = ({outer: {inner: "k9"}} for outer, inner in [("api", "key"), ("card", "number")])
    examples = (format.example for format in (*FORMATS, *DIALECTS))
    lines = (*carried, *map(json.dumps, nested), *examples)
    return [line for line in lines if type(line) is str and line and "\n" not in line]


def mutated(line, chance):
    start = chance.randrange(len(line))
    piece = chance.choice(["", "", " ", '"', "\\", "=", ":", "@", "%", "-", ".", "\\n", "/"])
    return line[:start] + piece + line[start + chance.choice([0, 1, 5, 200]) :]


@pytest.mark.parametrize("seed", range(3))
def test_redaction_changes_only_suspects(seed):
    chance = random.Random(seed)
    lines = chance.sample(lines_of_every_kind(), 1200)
    lines += [mutated(line, chance) for line in lines]
    chance.shuffle(lines)
    suspects = set(SECRETS.suspects(lines))
    others = [line for index, line in enumerate(lines) if index not in suspects]
    assert len(others) > 100
    assert [line for line in others if events(line, filters=(SECRETS,)) != events(line)] == []


def test_ordinary_lines_are_no_suspects():
    assert SECRETS.suspects([*ORDINARY, "é password=k9", *ORDINARY]) == [len(ORDINARY)]


def test_a_secret_column_makes_every_line_a_suspect():
    assert SECRETS.suspects(["a,b", "c,d"], names=["user", "password"]) == [0, 1]


def test_the_privacy_mask_suspects_every_line():
    assert Redactor(secrets=False, privacy_mask=True).suspects(["a", "b"]) == [0, 1]


def test_a_line_is_as_suspect_in_a_long_log_as_alone():
    padding = ["ab " * 10_000]
    for line in random.Random(0).sample(lines_of_every_kind(), 500):
        assert SECRETS.suspects([line, *padding]) == SECRETS.suspects([line, "ab"]), line


def test_each_cue_is_found_in_a_long_text_that_lacks_all_the_others():
    cues = Cues(SHAPE_CUES)
    for cue in SHAPE_CUES:
        assert (LONG, cue) in cues.places(folded("~" * LONG + cue))
