import pytest

from logview.query.query import Query


@pytest.mark.parametrize(
    "pattern",
    [
        "(a{9999}){9999}",
        "((a{99}){99}){99}",
        "(" * 30 + "a" + ")+" * 30,
        "(?x)(a{9 999}) {9999}",
        "(a{9999})(?#and){9999}",
        "a{99999999999999999999}",
    ],
)
def test_a_pattern_too_large_to_compile_is_refused(pattern):
    with pytest.raises(ValueError, match="repeats come to over"):
        Query(f"/{pattern}/")


@pytest.mark.parametrize(
    "pattern", [r"(\d{1,3}\.){3}\d+", "(a{1,9999}){0,9999}", "[(]{9999}[)]{9999}"]
)
def test_large_counts_that_cost_little_are_taken(pattern):
    assert Query(f"/{pattern}/").has_regex
