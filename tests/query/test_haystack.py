import pytest
from support import reader

from logview.parse.framing.chunk import Chunk
from logview.query.query import Query


@pytest.mark.parametrize(
    ("text", "line", "may_match"),
    [
        ("timeout", "upstream TimeOut", True),
        ("TIMEOUT", "naïve timeout", True),
        ("straße", "STRASSE 5", True),
        ("strasse", "Straße 5", True),
        ("timeout", "GET / HTTP/1.1", False),
        ("timeout", "naïve", False),
        ("naïve", "naive", False),
        ("timeout", "2024-03-15T12:00:00Z stdout P time", True),
        ("timeout", "time P out", False),
        pytest.param("a" * 70_000, "A" * 70_000, True, id="too long for a pattern"),
    ],
)
def test_a_chunk_is_skipped_only_if_its_bytes_rule_the_words_out(text, line, may_match):
    assert Query(text).may_match(Chunk(line.encode() + b"\n"), reader()) is may_match
