"""The marked events as a timeline in Markdown, for an incident report."""

import re
from collections.abc import Callable, Sequence

from logview.event import Event, rfc3339
from logview.output.text import visible
from logview.parse.times.stamps import SECOND
from logview.store.picks.marks import Mark
from logview.store.view.events import Events
from logview.store.work import in_slices

_PUNCTUATION = re.compile(r"[\\`*_{}\[\]<>#|~&!$@]|^[-+=]|(?<=\d)[.)](?!\S)")


async def timeline_report(marks: Sequence[Mark], events: Events, mask: Callable[[str], str]) -> str:
    """All that comes from a log stands in code spans and fences, where nothing is markup."""
    sections, first = ["# Timeline\n"], None
    async for mark in in_slices(sorted(marks, key=lambda mark: mark.row.time)):
        event = events.of(mark.row)
        if first is None and event.time_source != "observed":
            first = event.timestamp
        facts = (_place(event, mask(mark.row.track.stream.label)), event.level, event.service)
        sections.append(f"## {_heading(event, first)}\n")
        if mark.note:
            sections.append(f"{_prose(mask(mark.note))}\n")
        sections.append(" ".join(map(_code_span, filter(None, facts))) + "\n")
        sections.append(_fenced(event.raw))
    return "\n".join(sections)


def _heading(event: Event, first: int | None) -> str:
    if first is None or event.time_source == "observed":
        return "No time"
    clock = rfc3339(event.timestamp)[:23].replace("T", " ")
    return f"{clock} UTC" + f" (+{_length(event.timestamp - first)})" * (event.timestamp > first)


def _length(nanos: int) -> str:
    minutes, rest = divmod(nanos, 60 * SECOND)
    hours, minutes = divmod(minutes, 60)
    seconds = f"{rest / SECOND:.3f}".rstrip("0").rstrip(".")
    return f"{hours} h " * bool(hours) + f"{minutes} min " * bool(hours or minutes) + f"{seconds} s"


def _place(event: Event, label: str) -> str:
    return f"{label}:{event.line}" if event.line else label


def _prose(text: str) -> str:
    return _PUNCTUATION.sub(r"\\\g<0>", visible(text))


def _backticks(text: str, least: int) -> str:
    """More than any run of them in the text, which therefore cannot close it."""
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def _code_span(text: str) -> str:
    ticks, padding = _backticks(text, 1), " " * ("`" in text)
    return f"{ticks}{padding}{visible(text)}{padding}{ticks}"


def _fenced(text: str) -> str:
    fence = _backticks(text, 3)
    return "\n".join([f"{fence}text", *map(visible, text.split("\n")), f"{fence}\n"])
