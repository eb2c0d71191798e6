"""The status line: what is open, whether it is followed, and how much of it is shown."""

from logview.output.text import WARNING_MARK
from logview.store.browser import Browser
from logview.widgets.bar import Bar
from logview.widgets.line import Line, fit, plural
from logview.widgets.palette import Palette, palette_of


def _sources_text(browser: Browser) -> str:
    streams = {track.stream.source: track.stream for track in browser.ring.tracks}
    if len(streams) == 1:
        return fit(browser.readers.mask(streams.popitem()[1].label), 24).rstrip()
    are_files = streams and all(stream.path for stream in streams.values())
    return plural(len(streams) or len(browser.intake.sources), "file" if are_files else "source")


def _mode(browser: Browser, palette: Palette) -> Line:
    sources = browser.intake.sources
    if sources and browser.is_loading:
        return Line().add("◌ loading", palette.accent)
    if sources and all(source.done for source in sources):
        state = sources[0].state if len(sources) == 1 else "ended"
        return Line().add(f"■ {fit(state, 28).rstrip()}", palette.dim)
    if browser.view.is_following:
        return Line().add("● following", palette.good)
    unseen = browser.unseen
    return Line().add(f"‖ paused{f', {unseen:,} new' * bool(unseen)}", palette.level("warn"))


def _badges(browser: Browser, palette: Palette) -> list[Line]:
    readers = browser.readers
    names = ["REDACTED"] * readers.redact + ["IPs MASKED"] * readers.privacy_mask
    names += ["LINT"] * readers.lint + [detour.kind.upper() for detour in browser.detours[-1:]]
    names += ["RANGE"] * bool(browser.selection.start)
    names += filter(None, [browser.hidden])
    names += [f"±{browser.context:,} ROWS"] * bool(browser.context and not browser.detours)
    names += ["FOLDED"] * readers.fold_unstamped
    names += [f"{len(browser.marks):,} marked"] * bool(browser.marks)
    badges = [Line().add(f" {name} ", palette.badge) for name in names]
    if browser.found:
        badges.append(Line().add(f" {browser.found} ", palette.match))
    if failed := sum(bool(source.last_error) for source in browser.intake.sources):
        badges.append(Line().add(f"✗ {failed} failed", palette.error))
    return badges


def _count_text(browser: Browser) -> str:
    view, ring = browser.shown, browser.ring
    if view.query and not view.reaches_outside:
        return f"{view.match_count:,} of {plural(ring.events, 'event')}"
    return plural(view.match_count, "match" if view.query else "event")


class Status(Bar):
    def describe(self, browser: Browser) -> None:
        palette = palette_of(self.app)
        warned = browser.shown.order.warned
        name, sources = Line().add("logview", palette.bold), Line(_sources_text(browser))
        mode, badges = _mode(browser, palette), _badges(browser, palette)
        left = [name, sources, mode, *badges]
        right = [Line(_count_text(browser)), Line().add(browser.coverage, palette.accent)]
        right.append(Line().add(f"{WARNING_MARK} {warned:,}" * bool(warned), palette.warning))
        for spare in (name, sources, mode, *reversed(badges[1:])):  # the counts always stay
            if _joined(left).width + _joined(right).width > self.size.width:
                left.remove(spare)
        start, end = _joined(left), _joined(right)
        self.show(start.add(" " * (self.size.width - start.width - end.width)).extend(end))


def _joined(pieces: list[Line]) -> Line:
    line = Line()
    for piece in pieces:
        if piece.text:
            line.add(" ").extend(piece).add(" ")
    return line
