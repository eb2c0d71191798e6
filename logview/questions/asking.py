"""From a question's text to the question. Each kind is imported only when it is asked."""

from logview.errors import UsageError
from logview.questions.question import Question
from logview.readers import Readers


def ask(kind: str, text: str, readers: Readers) -> Question:
    """`kind` is "stats", "compare" or "sql". Raises UsageError for a mistake in the text."""
    if kind == "stats":
        from logview.questions.stats.syntax import parse

        return parse(text)
    if kind == "sql":
        from logview.questions.sql.statement import Statement

        return Statement.of(text)
    from logview.questions.compare.comparison import Comparison

    if not text.strip():
        raise UsageError("--compare needs a query, such as 'level>=error'")
    return Comparison(readers.query(text))
