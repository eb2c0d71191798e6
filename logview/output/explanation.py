"""An explanation in words, for `--explain` and the detail pane."""

import unicodedata

from logview.event import Event, rfc3339
from logview.output.text import WARNING_MARK, visible
from logview.parse.explain import Explanation, Extent, FieldOrigin, Problem, explain
from logview.parse.reader import Reader
from logview.query.fields import as_text

_LONGEST_QUOTE = 60


def _width(text: str) -> int:
    wide = (unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + sum(wide) - sum(unicodedata.combining(char) > 0 for char in text)


def shortened(text: str, most: int) -> str:
    return visible(text if len(text) <= most else text[: most - 1] + "…")


def caret_lines(raw: str, extent: Extent, width: int) -> tuple[str, str]:
    """The part of a line around `extent`, and carets to stand under it."""
    start, end = extent
    line_start = raw.rfind("\n", 0, start) + 1
    line_end = raw.find("\n", start) if "\n" in raw[start:] else len(raw)
    left = line_start if start - line_start < width * 2 // 3 else start - width // 3
    before = "…" * (left > line_start) + visible(raw[left:start])
    while _width(before) > width * 2 // 3:
        before = "…" + before[2:]
    rest = shortened(raw[start:line_end], max(2, width - _width(before)))
    while _width(before + rest) > width and len(rest) > 2:
        rest = rest[:-2] + "…"
    return before + rest, " " * _width(before) + "^" * max(1, _width(rest[: end - start]))


def value_text(field: FieldOrigin) -> str:
    return rfc3339(field.value) if field.name == "timestamp" else as_text(field.value)


def origin_text(field: FieldOrigin, raw: str) -> str:
    """What the line had, where that is not the value itself, and the rule applied."""
    written = raw[slice(*field.extent)] if field.extent else ""
    differs = value_text(field) not in written and f"'{written}'" not in field.rule
    return "  ".join(filter(None, (shortened(written, _LONGEST_QUOTE) * differs, field.rule)))


def layer_lines(found: Explanation, width: int) -> list[str]:
    """What each wrapper holds, from the outside in."""
    inner = [*(layer.format for layer in found.layers[1:]), found.inner_format]
    return [
        f"{layer.format} holds {format}: {shortened(layer.holds, width)}"
        for layer, format in zip(found.layers, inner, strict=False)
    ]


def advice(problem: Problem) -> list[str]:
    lines = [f"expected {problem.expected}"] if problem.expected else []
    return [*lines, f"remedy: {problem.remedy}"] if problem.remedy else lines


def _place(raw: str, extent: Extent | None) -> str:
    if extent is None:
        return ""
    start, end = extent
    lines_above, line_start = raw.count("\n", 0, start), raw.rfind("\n", 0, start) + 1
    if lines_above or "\n" in raw[start:end]:
        return f"its line {lines_above + 1}, column {start - line_start + 1}"
    return f"columns {start + 1}-{end}" if end > start + 1 else f"column {start + 1}"


def explanation_text(event: Event, reader: Reader) -> str:
    found, raw = explain(event, reader), event.raw
    taker = "text (no format took it)" if event.format == "text" else event.format
    lines = [f"{event.source.removeprefix('file:')}:{event.line}: format {taker}"]
    lines += (f"  | {shortened(line, 2000)}" for line in raw.split("\n"))
    lines += (f"  {line}" for line in layer_lines(found, 200))
    width = min(32, max(len(field.name) for field in found.fields))
    for field in found.fields:
        origin = "  ".join(filter(None, (_place(raw, field.extent), origin_text(field, raw))))
        value = shortened(value_text(field), 200)
        lines.append(f"  {field.name:{width}}  {value}" + (f"  ← {origin}" if origin else ""))
    for problem in found.problems:
        lines.append(f"  {WARNING_MARK} {problem.warning}")
        carets = caret_lines(raw, problem.extent, 100) if problem.extent else ()
        lines += (f"      {line}" for line in (*carets, *advice(problem)))
    lines += (f"  not {miss}" for miss in found.misses)
    if found.seen:
        lines.append(f"  it has {'; '.join(found.seen)}")
    return "".join(visible(line) + "\n" for line in lines) + "\n"
