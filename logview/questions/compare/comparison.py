"""The question: what sets the events that match a query apart from the rest?"""

from collections.abc import Sequence
from dataclasses import dataclass

from logview.parse.bulk.page import Page
from logview.query.fields import PATTERN_FIELD, SHORT_NAMES
from logview.query.query import Query
from logview.query.syntax import split_field, tokenize
from logview.questions.compare.candidates import Search
from logview.questions.compare.ranking import Finding, Ranking
from logview.questions.compare.sample import Drawn, Sample, draw
from logview.questions.question import Answer
from logview.questions.table import Column, Row, Table

SAMPLE_SIZE = 10_000  # events of each side
COLUMNS = (
    *(Column("field"), Column("value"), Column("count", "number"), Column("share", "share")),
    *(Column("rest_count", "number"), Column("rest_share", "share")),
    *(Column("query", "query"), Column("remark")),
)


@dataclass
class Comparison:
    """Its answer lowers `highest_lots` as it fills, so that later pages have less parsed."""

    query: Query
    highest_lots: tuple[float, float] = (1, 1)

    def answer(self) -> "Differences":
        return Differences(self, Sample(SAMPLE_SIZE), Sample(SAMPLE_SIZE))

    def measure(self, page: Page, rows: Sequence[int]) -> tuple[Drawn, Drawn]:
        return self.draw(page, rows, self.query.select(page) or b"")

    def measure_matches(self, page: Page, matches: Sequence[int]) -> tuple[Drawn, Drawn]:
        """For a page whose matches are known, against all its other rows."""
        flags = bytearray(len(page.sheet))
        for row in matches:
            flags[row] = 1
        return self.draw(page, range(len(flags)), flags)

    def draw(self, page: Page, rows: Sequence[int], flags: Sequence[int]) -> tuple[Drawn, Drawn]:
        these, rest = [row for row in rows if flags[row]], [row for row in rows if not flags[row]]
        return draw(page, these, self.highest_lots[0]), draw(page, rest, self.highest_lots[1])


class Differences(Answer):
    def __init__(self, comparison: Comparison, these: Sample, rest: Sample) -> None:
        self._comparison, self.these, self.rest = comparison, these, rest
        comparison.highest_lots = these.highest_lot, rest.highest_lot

    def add(self, part: tuple[Drawn, Drawn]) -> None:
        self.these.add(part[0])
        self.rest.add(part[1])
        self._comparison.highest_lots = self.these.highest_lot, self.rest.highest_lot

    def table(self) -> Table:
        these, rest = self.these.traits(), self.rest.traits()
        if not (these and rest):
            which = "every" if these else "no"
            return Table(COLUMNS, [], [f"{which} event matches, so there is nothing to compare"])
        search = Search(these, rest)
        findings = Ranking(search.sizes).of(
            search.candidates(), _own_fields(self._comparison.query)
        )
        sides = f"these {self.these.events:,} events from the other {self.rest.events:,}"
        notes = [] if findings else [f"nothing stands out: no trait tells {sides}"]
        if len(these) + len(rest) < self.these.events + self.rest.events:
            sample = f"{len(these):,} of these and {len(rest):,} of the rest"
            notes.append(f"estimated from a random sample: {sample}")
        return Table(COLUMNS, [self._row(each, *search.sizes) for each in findings], notes)

    def _row(self, finding: Finding, these: int, rest: int) -> Row:
        found = finding.candidate
        share, rest_share = found.counts.these / these, found.counts.rest / rest
        remarks = ["surged" if rest_share else "new"] * (found.field == PATTERN_FIELD)
        if finding.twins:
            remarks.append("the same events as " + ", ".join(t.query for t in finding.twins[:3]))
        return (
            *(found.field, found.value, round(share * self.these.events), round(share, 4)),
            *(round(rest_share * self.rest.events), round(rest_share, 6)),
            *(found.query, "; ".join(remarks)),
        )


def _own_fields(query: Query) -> set[str]:
    """The fields that the query names, under all their names, and what follows from a status."""
    named = {parts[0] for token in tokenize(query.text) if (parts := split_field(token.text))}
    own = named | query.field_names
    own |= {"status"} if "status_class" in own else set()
    for short, names in SHORT_NAMES.items():
        if own & {short, *names}:
            own |= {short, *names}
    return own | {"status_class", "level"} if "status" in own else own
