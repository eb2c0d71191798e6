"""A pattern run down a column gives what `re` gives for each text."""

import random
import re

import pytest
from misleading import SEEDS

from logview.parse.bulk.text_column import REST, Matches, TextColumn

ATOMS = [
    *"abK1 é.-",
    *(r"\d", r"\D", r"\s", r"\S", r"\w", r"\W", r"\.", r"\[", r"\n", r"\t", r"\x41", r"\u00e9"),
    *(r"\xe9", r"\u212a", r"[\x80-\xff]", "[a\n]"),
    *("[ab]", "[^a]", r"[^\s]", r"[\s\d]", r"[^\S]", r"[\W]", "[]a]", "[^]a]", "[^-a]", "[ -~]"),
    *(r"[\t-\r]", r"[\x00-\x1f]", r"[\u2000-\u200a]", r"[^\u2028]", r"[\w\]]", r"[:a:]", r"\v"),
]
ANCHORS = ["^", "$", r"\b", r"\B", r"\A", r"\Z", "(?<=a)", "(?<!a)", r"(?<!\S)", r"(?<=\s)"]
COUNTS = ["", "", "", "?", "*", "+", "*?", "+?", "{2}", "{1,2}", "{,2}"]
FLAGS = [0, re.A, re.A, re.I, re.A | re.I, re.A | re.S, re.A | re.X, re.A | re.M]
CHARACTERS = [*"aaabbkKA11  .-[]:\t", *"éÉ\u212a\u2003\u2028٣\r\v\x1c\x85\n\0\udcff"]


def random_source(rng, depth=2):
    def step():
        if depth and rng.random() < 0.25:
            opening = rng.choice(["(?:", "(?:", "(?>", "(?=", "(?!", "(?i:", "(?x:"])
            return f"{opening}{random_source(rng, depth - 1)}|{random_source(rng, depth - 1)})"
        if rng.random() < 0.12:
            return rng.choice(ANCHORS)
        return rng.choice(ATOMS).replace(" ", r"\ ") + rng.choice(COUNTS)

    return "".join(step() for _ in range(rng.randint(1, 3)))


def random_texts(rng):
    characters = CHARACTERS[: rng.choice([19, 19, 25, 29, None])]
    return ["".join(rng.choices(characters, k=rng.randrange(6))) for _ in range(40)]


@pytest.mark.parametrize("seed", SEEDS)
def test_any_pattern_on_any_texts(seed):
    rng = random.Random(seed)
    for _ in range(1500):
        source = f"(?P<one>{random_source(rng)})(?:(?P<two>{random_source(rng)})|)"
        pattern, texts = re.compile(source, rng.choice(FLAGS)), random_texts(rng)
        expected = {row: found for row, found in enumerate(map(pattern.match, texts)) if found}
        matches = Matches(TextColumn(texts), pattern)
        assert [*matches.rows] == [*TextColumn(texts).matching(pattern)] == [*expected], pattern
        assert matches.groups(["one", "two"]) == [m.groups() for m in expected.values()], pattern
        assert matches.group(REST) == [m.string[m.end() :] for m in expected.values()], pattern


@pytest.mark.parametrize("seed", SEEDS)
def test_any_search_in_any_texts(seed):
    rng = random.Random(seed)
    for _ in range(1500):
        source = rng.choice(ATOMS).replace(" ", r"\ ") + random_source(rng)
        pattern, texts = re.compile(source, rng.choice(FLAGS)), random_texts(rng)
        expected = [row for row, text in enumerate(texts) if pattern.search(text)]
        assert TextColumn(texts).holding(pattern) == expected, pattern
        assert TextColumn(texts).holds(pattern) or not expected, pattern


def test_a_text_that_takes_too_many_steps_is_still_matched():
    texts = ["ab" * 200_000 + "c", "abc", "ab" * 200_000]
    matches = Matches(TextColumn(texts), re.compile(r"(?P<pairs>(?:a|b)*?)c", re.ASCII))
    assert [*matches.rows] == [0, 1]
    assert matches.group("pairs") == [texts[2], "ab"]
