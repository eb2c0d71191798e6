"""The sidebar of fields' values with their counts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from textual import events
from textual.binding import BindingType
from textual.message import Message

from logview.store.counts.coverage import Coverage
from logview.widgets.answers.bars import bar
from logview.widgets.bar import Hint
from logview.widgets.keys import keys
from logview.widgets.line import Line, fit
from logview.widgets.listing import Listing
from logview.widgets.palette import palette_of

if TYPE_CHECKING:
    from logview.store.counts.facets import Facet, Value

_FEW, _MANY = 8, 200


class Facets(Listing):
    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("space", "choose"),
        ("minus", "exclude"),
        ("a", "ask"),
        ("d", "drop"),
    )
    HINTS = (
        *(Hint("enter", "include"), Hint("minus", "exclude"), Hint("a", "add a field")),
        *(Hint("d", "remove it"), Hint("tab", "table"), Hint("escape", "close")),
    )
    chooses_on_click = True

    @dataclass
    class Toggled(Message):
        name: str
        value: str
        exclude: bool

    class Asked(Message):
        pass

    @dataclass
    class Dropped(Message):
        name: str

    def __init__(self) -> None:
        super().__init__()
        self._facets: Sequence[Facet] = ()
        self._unfolded: set[str] = set()
        self._right_click = False
        self._aim = "level"

    def describe(self, facets: Sequence["Facet"]) -> None:
        self._facets, lines = facets, list[Line]()
        coverage = facets[-1].coverage if facets else Coverage()
        if coverage.progress == 1 and not coverage.is_whole:
            accent = palette_of(self.app).accent
            lines.append(Line().add(f" {coverage.text}", accent))
            lines += [Line().add(" A counts all of it", accent)] * coverage.can_extend
        for facet in facets:
            lines += [*self._lines(facet), Line()]
        self.show(lines)
        if aimed := next((x.value for x in lines if x.value and x.value[0] == self._aim), None):
            self.select(aimed)
            if all(facet.progress == 1 for facet in facets if facet.name == self._aim):
                self._aim = ""

    def _lines(self, facet: "Facet") -> list[Line]:
        palette = palette_of(self.app)
        note = f" {facet.note}" if facet.progress == 1 else f" {facet.progress:.0%}"
        lines = [Line().add(f" {facet.name.upper()}", palette.bold).add(note, palette.dim)]
        most = _MANY if facet.name in self._unfolded or facet.percentiles else _FEW
        shown = [v for n, v in enumerate(facet.values[:_MANY]) if n < most or v.state]
        lines += (self._line(facet, value) for value in shown)
        if len(facet.values) > len(shown) or facet.has_more:
            more = f"   {len(facet.values) - len(shown):,}{'+' * facet.has_more} more…"
            lines.append(Line(value=(facet.name, None)).add(more, palette.dim))
        for name, number in facet.percentiles:
            lines.append(Line().add(f"   {name}  ", palette.dim).add(number))
        return lines

    def _line(self, facet: "Facet", value: "Value") -> Line:
        palette, count = palette_of(self.app), f" {value.events:,}"
        mark = {"in": (" ✓ ", palette.good), "out": (" ✗ ", palette.error)}
        line = Line(value=(facet.name, value.text)).add(*mark.get(value.state, ("   ", None)))
        width = (self.size.width or 25) - 1 - line.width
        if value.terms:
            tallest = max(each.events for each in facet.values)
            count = count.rjust(len(f" {tallest:,}"))
            line.add(fit(value.text, label := max(len(each.text) for each in facet.values) + 1))
            line.add(
                bar(value.events / tallest, max(0, width - label - len(count))), palette.accent
            )
        else:
            style = palette.level(value.text) if facet.name == "level" else None
            text = fit(value.text or "(none)", width - len(count))
            line.add(text, style if value.text else palette.dim)
        return line.add(count, palette.dim)

    def aim_at(self, name: str) -> None:
        """The cursor goes to this facet as soon as it has a value."""
        self._aim = name

    def on_listing_moved(self) -> None:
        self._aim = ""

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self._right_click = event.button == 3

    def action_choose(self) -> None:
        self._toggle(self._right_click)
        self._right_click = False

    def action_exclude(self) -> None:
        self._toggle(exclude=True)

    def action_ask(self) -> None:
        self.post_message(self.Asked())

    def action_drop(self) -> None:
        if self.value:
            self.post_message(self.Dropped(self.value[0]))

    def _toggle(self, exclude: bool) -> None:
        if self.value and self.value[1] is None:
            self._unfolded ^= {self.value[0]}
            self.describe(self._facets)
        elif self.value:
            self.post_message(self.Toggled(self.value[0], self.value[1], exclude))
