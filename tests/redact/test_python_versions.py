"""Before Python 3.11.5, `re` mishandles a possessive group, such as (?:ab)*+."""

import ast
import re
from pathlib import Path

import pytest

import logview

PACKAGE = Path(logview.__file__).parent
FOR_PCRE2 = PACKAGE / "parse/bulk/formats/objects.py"  # there they spare its stack
PIECE = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|(?P<group>\)(?:[*+?]|\{[\d,]+\})\+)", re.DOTALL)


def possessive_groups(pattern):
    return [piece[0] for piece in PIECE.finditer(pattern) if piece["group"]]


def texts_of(path):
    text = path.read_text()
    if path.suffix == ".grok":
        return text.splitlines()
    nodes = ast.walk(ast.parse(text if path.suffix == ".py" else f"({text})"))
    return [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]


def test_only_a_group_that_is_possessive_counts():
    assert possessive_groups(r"(?:a)*+(b){1,3}+ \)++ [)]*+ (?>(?:a)*) a++") == [")*+", "){1,3}+"]


@pytest.mark.parametrize("suffix", ["py", "fmt", "grok"])
def test_no_pattern_in_the_source_has_a_possessive_group(suffix):
    paths = set(PACKAGE.rglob(f"*.{suffix}")) - {FOR_PCRE2}
    texts = [(path.name, text) for path in paths for text in texts_of(path)]
    assert texts
    assert [(name, text) for name, text in texts if possessive_groups(text)] == []
