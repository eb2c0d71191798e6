"""Asks a question of some lines, a page at a time as the workers would."""

import json

from support import NOW, reader

from logview.parse.bulk.page import Page
from logview.parse.definitions.catalog import Catalog
from logview.parse.framing.chunk import Chunk
from logview.questions.asking import ask
from logview.questions.table import write_table
from logview.readers import Readers


def pages(lines, size=500):
    texts = [line if isinstance(line, str) else json.dumps(line) for line in lines]
    for start in range(0, len(texts), size):
        data = "".join(f"{text}\n" for text in texts[start : start + size]).encode()
        yield Page.of(Chunk(data, first_line=start + 1, observed=NOW), reader())


def asked(kind, text, lines, size=500):
    question = ask(kind, text, Readers(Catalog([], ""), now=NOW))
    answer = question.answer()
    try:
        for page in pages(lines, size):
            answer.add(question.measure(page, range(len(page.sheet))))
        return answer.table()
    finally:
        answer.close()


def records(table):
    return [json.loads(line) for line in write_table(table, "json")]
